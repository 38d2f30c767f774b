//! What reaches the output folder and the terminal.

use super::*;

#[test]
fn a_table_of_the_users_is_not_overwritten_even_if_the_command_never_read_it() {
    let folder = Folder::new();
    let design = "x\n-1\n0\n1\n";
    folder
        .edit("audit.toml", "type = \"even\", size = 50", "type = \"file\", path = \"audit.csv\"")
        .write("audit.csv", design);
    folder.ok("audit audit.toml --trials 9 --shard 1/1 --out .");
    folder.refuses("merge shard-1-of-1.json --out .", &["audit.csv", "will not be overwritten"]);
    folder
        .write("curves.csv", DATA)
        .refuses("reproduce --out .", &["curves.csv", "will not be overwritten"]);
    assert_eq!([folder.read("audit.csv"), folder.read("curves.csv")], [design, DATA]);
    assert!(!folder.path("audit.json").exists());
    for line in [
        "merge shard-1-of-1.json",
        PREDICT,
        SUGGEST,
        "bounds",
        "check wiener",
        "reproduce --runs 1 --steps 2",
    ]
    .repeat(2)
    {
        folder.ok(&format!("{line} --out out"));
    }
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("out/prediction.json", "").write("kept/table.csv", "");
    symlink("../kept/table.csv", folder.path("out/prediction.csv")).unwrap();
    symlink(folder.path("kept/new.svg"), folder.path("out/prediction.svg")).unwrap();
    folder.ok(&format!("{PREDICT} --out out"));
    let modes =
        [("out/prediction.json", 0o600), ("kept/table.csv", 0o640), ("kept/new.svg", 0o604)];
    for (file, mode) in modes {
        fs::set_permissions(folder.path(file), fs::Permissions::from_mode(mode)).unwrap();
    }
    folder.ok(&format!("{PREDICT} --out out"));
    let mode = |file: &str| fs::metadata(folder.path(file)).unwrap().permissions().mode() & 0o777;
    assert_eq!(modes.map(|(file, _)| (file, mode(file))), modes);
    assert!(
        folder.path("out/prediction.csv").is_symlink()
            && folder.path("out/prediction.svg").is_symlink()
    );
    assert!(
        folder.read("kept/table.csv").contains("y_mean")
            && folder.read("kept/new.svg").contains("<svg")
    );
}

/// These runs would take hours. Not even root can make a file in /proc.
#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_cannot_be_written_is_refused_before_the_work() {
    let folder = Folder::new();
    folder.refuses("reproduce --runs 1000000 --out /proc", &["--out /proc", "cannot write"]);
    folder
        .write("out/audit.csv/file", "")
        .refuses("audit audit.toml --trials 10000000000 --out out", &["audit.csv"]);
}

#[test]
fn the_drafts_of_a_killed_run_are_cleared_and_those_of_a_live_one_are_not() {
    let folder = Folder::new();
    let files = ["out/.wkr-killed.part", "out/.wkr-living.part", "out/mine.part"];
    files.iter().for_each(|file| _ = folder.write(file, "half"));
    let living = fs::File::open(folder.path(files[1])).unwrap();
    living.lock().unwrap();
    folder.ok("bounds --out out");
    assert_eq!(files.map(|file| folder.path(file).exists()), [false, true, true]);
}

#[test]
fn control_characters_reach_neither_the_terminal_nor_a_picture() {
    for (sign, in_toml) in [
        ('\u{1b}', "\\u001b"),
        ('\u{9b}', "\\u009b"),
        ('\u{7}', "\\u0007"),
        ('\u{FFFF}', "\\uFFFF"),
    ] {
        let (folder, name) = (Folder::new(), format!("y{sign}[2Jµ"));
        folder.edit("study.toml", "\"y\"", &format!("\"y{in_toml}[2Jµ\""));
        folder.edit("data.csv", "x,y\n", &format!("x,{name}\n1,\n"));
        let lines = ["", " --format csv", " --format json", " --out out"]
            .map(|flag| format!("{SUGGEST}{flag}"));
        for line in lines
            .into_iter()
            .chain([format!("predict {name} data.csv"), format!("init data.csv --output {name}")])
        {
            let run = folder.run(&line);
            let text = run.stdout + &run.stderr;
            assert!(
                text.contains("[2Jµ")
                    && !text.contains(|own: char| own.is_control() && own != '\n'),
                "{line}"
            );
        }
        assert!(folder.json(PREDICT)["outputs"][&name].is_object());
        assert!(!folder.read("out/suggestion.svg").contains(sign));
    }
}

#[test]
fn tables_round_the_ends_of_an_interval_outwards() {
    for prior_mean in [0.0, 123_456.0, -3e17] {
        let folder = Folder::new();
        folder.edit("study.toml", "noise_sd", &format!("prior_mean = {prior_mean:?}\nnoise_sd"));
        folder.write("data.csv", format!("x,y\n0,{prior_mean:?}\n"));
        let (table, exact) =
            (folder.ok(PREDICT).stdout, folder.json(PREDICT)["outputs"]["y"].take());
        let rows = Vec::from_iter(table.lines().skip(3));
        for (index, row) in rows[..1001].iter().enumerate() {
            let cells: Vec<f64> =
                row.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
            let [lower, upper] = ["lower", "upper"].map(|end| number(&exact[end][index]));
            assert!(
                cells[4] <= lower
                    && upper <= cells[5]
                    && cells[5] - cells[4] < 2.0 * (upper - lower),
                "{row}"
            );
        }
    }
    let folder = Folder::new();
    let (table, exact) = (folder.ok(SUGGEST).stdout, folder.json(SUGGEST)["intervals"]["y"].take());
    let shown: Vec<f64> = table
        .split(['[', ']'])
        .nth(1)
        .unwrap()
        .split(", ")
        .map(|end| end.parse().unwrap())
        .collect();
    assert!(shown[0] <= number(&exact["lower"]) && number(&exact["upper"]) <= shown[1]);
}
