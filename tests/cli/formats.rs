//! Files of format version 1 keep opening, and a seed keeps its meaning. Never regenerate these.
//!
//! The first release saved those in `format-1`, the third, b4ad402, those in `release-3`, and the
//! fourth, cd2015e, those in `release-4`.

use super::*;

/// A scratch folder with the files of this folder beside the tests.
pub fn folder_with(name: &str) -> Folder {
    let folder = Folder::new();
    let saved = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/cli").join(name);
    for file in fs::read_dir(saved).unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    folder
}

/// Every key of `old` is in `new` with the same value, up to rounding.
#[track_caller]
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), _) => old.iter().for_each(|(key, value)| {
            assert_kept(value, new.get(key).expect(key), &format!("{place}.{key}"))
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_kept(old, new, place))
        }
        (Value::Number(_), Value::Number(_)) => assert!(
            (number(old) - number(new)).abs() <= 1e-6 * number(old).abs(),
            "{place} was released as {old}, and is now {new}"
        ),
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn each_command_still_gives_every_key_and_value_that_it_gave() {
    let folder = folder_with("format-1");
    let commands = [
        ("prediction.json", PREDICT),
        ("suggestion.json", SUGGEST),
        ("audit.json", "audit audit.toml"),
        ("audit.json", "merge shard-1-of-2.json shard-2-of-2.json"),
        ("reproduction.json", "reproduce --runs 3 --steps 15"),
    ];
    for (file, line) in commands {
        assert_kept(&serde_json::from_str(&folder.read(file)).unwrap(), &folder.json(line), file);
    }
}

#[test]
fn so_does_each_with_side_conditions_and_laboratory_data() {
    let folder = folder_with("release-3");
    let commands = [
        ("prediction.json", PREDICT),
        ("suggestion.json", SUGGEST),
        ("audit.json", "audit audit.toml"),
        ("audit.json", "merge shard-1-of-2.json shard-2-of-2.json"),
        (
            "reproduction.json",
            "reproduce --runs 3 --steps 15 --bounds wiener,bound.toml --guaranteed",
        ),
    ];
    for (file, line) in commands {
        let mut old: Value = serde_json::from_str(&folder.read(file)).unwrap();
        let new = folder.json(line);
        assert_same_keys(&old, &new, file);
        // These are sentences, which may be reworded.
        old.as_object_mut()
            .unwrap()
            .retain(|key, _| !["warnings", "not_guaranteed_because"].contains(&&key[..]));
        assert_kept(&old, &new, file);
    }
}

/// Every key of `old` is in `new` with a value of the same type. The first entry stands for a list.
#[track_caller]
fn assert_same_keys(old: &Value, new: &Value, place: &str) {
    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}: {new}");
    match old {
        // Which parameters a setting has depends on where the search ended.
        Value::Object(_) if place.ends_with(".parameters") => {}
        Value::Object(old) => old.iter().for_each(|(key, value)| {
            assert_same_keys(value, new.get(key).expect(key), &format!("{place}.{key}"))
        }),
        Value::Array(old) if !old.is_empty() => assert_same_keys(&old[0], &new[0], place),
        _ => {}
    }
}

/// A search may come by its result in another way, so its figures are not held.
#[test]
fn a_check_still_gives_every_key_and_its_standing() {
    let folder = folder_with("release-3");
    let claim = "--coverage one-point --sampling fixed --noise";
    let mut commands = vec![
        ("backed.json", "check bound.toml --strict".to_owned()),
        (
            "refuted.json",
            format!("check b+2*sd_wk {claim} gaussian --assume R<=2 --sides two --seed 3"),
        ),
        ("open.json", format!("check b+z(delta/11.4)*sd_wk {claim} bounded")),
    ];
    if cfg!(unix) {
        let flags = "--kernels linear --time-limit 60 --program sh program.sh";
        commands.push(("code.json", format!("check {claim} gaussian {flags}")));
    }
    for (file, line) in commands {
        let old: Value = serde_json::from_str(&folder.read(file)).unwrap();
        let new =
            serde_json::from_str(&folder.run(&format!("--format json {line}")).stdout).unwrap();
        assert_same_keys(&old, &new, file);
        for key in ["standing", "passed", "claim", "assume", "sides", "understood_as", "backed_by"]
        {
            assert_eq!(old[key], new[key], "{file}: {key}");
        }
    }
}

#[test]
fn each_command_still_has_its_flags() {
    let flags = [
        ("check", "coverage sampling noise ridge assume sides allowance seed effort strict"),
        ("check", "kernels time-limit program"),
        ("reproduce", "preset runs steps seed bounds strategy allowance guaranteed"),
        ("predict", "bound decimal at"),
        ("suggest", "bound decimal"),
        ("init", "output input kernel decimal"),
        ("audit", "bounds trials seed shard replay strict decimal"),
        ("merge", "strict"),
        ("diff", "format threads out"),
    ];
    for (command, names) in flags {
        let help = Folder::new().ok(&format!("{command} --help")).stdout;
        for flag in names.split(' ').map(|name| format!("--{name}")) {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn saved_results_still_open_in_diff() {
    for folder in ["format-1", "release-3", "release-4"].map(folder_with) {
        for file in ["audit.json", "reproduction.json"] {
            assert_eq!(folder.json(&format!("diff {file} {file}"))["regressions"], 0);
        }
    }
}

#[test]
fn a_released_shard_has_no_checksum_of_its_settings_and_still_shows_an_edited_delta() {
    let folder = folder_with("format-1");
    for shard in ["shard-1-of-2.json", "shard-2-of-2.json"] {
        folder.edit(shard, "\"study\": {\"delta\": 0.2", "\"study\": {\"delta\": 0.3");
    }
    folder.refuses("merge shard-1-of-2.json shard-2-of-2.json", &["damaged"]);
}

#[test]
fn a_sweep_of_the_fourth_release_still_merges_and_serves_as_a_baseline() {
    let folder = folder_with("release-4");
    let merge = "merge shard-1-of-2.json shard-2-of-2.json";
    let mut released: Value = serde_json::from_str(&folder.read("audit.json")).unwrap();
    // A result names the version that wrote it.
    released["version"] = env!("CARGO_PKG_VERSION").into();
    assert_kept(&released, &folder.json(merge), "audit.json");
    let run = folder.ok(merge);
    assert!(run.stderr.contains("nothing shows that all shards met the same"), "{}", run.stderr);
    assert!(run.stdout.contains("leaves out that the truths are random"), "{}", run.stdout);

    let reproduce = "reproduce --runs 3 --steps 15 --bounds mixture --allowance 0.09";
    for (file, line) in [("audit.json", "audit audit.toml"), ("reproduction.json", reproduce)] {
        folder.write("new.json", folder.json(line).to_string());
        let changes = folder.json(&format!("diff {file} new.json"))["changes"].take();
        assert!(changes.as_array().unwrap().iter().all(|change| change["status"] == "same"));
    }

    folder.write("new.json", folder.json("audit audit.toml --shard 2/2").to_string());
    folder.refuses("merge shard-1-of-2.json new.json", &["version", "0.1.0"]);
}

#[test]
fn released_shards_that_met_a_coarsely_rounded_truth_break_no_promise() {
    let folder = folder_with("release-4");
    let merged = folder.json("merge rounded-shard.json")["results"][0].take();
    assert_eq!(merged["verdict"], "violated");
    assert!(merged["not_promised_because"].as_str().unwrap().contains("run them again"));
    let again = folder.json("audit rounded.toml --trials 1000 --strict");
    assert_eq!(again["results"][0]["promised"], true);
}
