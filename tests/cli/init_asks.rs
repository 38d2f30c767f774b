//! `wkr init` writes no value that only the user can know, and asks where a column may be a result.

use wiener_kernel::simulate::Noise;

use super::*;

const FIRST: &str = include_str!("cases/first.csv");
const RESULT_AS_INPUT: &str = include_str!("cases/result-as-input.csv");
const CODED: &str = include_str!("cases/coded.csv");
const INIT: &str = "init data.csv --output y";

fn with_data(data: &str) -> Folder {
    let folder = Folder::new();
    folder.write("data.csv", data);
    folder
}

/// Each row gets two standard normal numbers.
fn table(header: &str, rows: usize, row: impl Fn(usize, [f64; 2]) -> String) -> Folder {
    let noise = Vec::from_iter(Noise::Gaussian.draws(1, 0).take(2 * rows));
    let mut text = format!("{header}\n");
    for index in 0..rows {
        text += &row(index, [noise[2 * index], noise[2 * index + 1]]);
        text += "\n";
    }
    with_data(&text)
}

/// Two inputs from 0 to 1 that fill the square, without levels or even steps.
fn scattered(row: usize) -> [f64; 2] {
    [2.0, 3.0].map(|base: f64| ((row * row + 1) as f64 * base.sqrt()).fract())
}

/// The study, which is also written to study.toml, and the messages.
fn init(folder: &Folder, command: &str) -> (toml::Value, String) {
    let run = folder.ok(command);
    folder.write("study.toml", &run.stdout);
    (toml::from_str(&run.stdout).unwrap(), run.stderr)
}

#[test]
fn the_safe_action_is_left_for_the_user_to_fill_in() {
    let folder = with_data(FIRST);
    let (study, messages) = init(&folder, INIT);
    assert!(study.get("safe_action").is_none() && messages.contains("fill in `safe_action`"));

    // Nothing can be certified under this limit, which the first row breaks most.
    folder.edit("study.toml", "# goal", "goal");
    folder.edit("study.toml", "# at_most = 0.0", "at_most = 7.5");
    folder.refuses(SUGGEST, &["no `safe_action`"]);
    folder.edit("study.toml", "# safe_action", "safe_action").refuses(SUGGEST, &["study.toml"]);
    folder.edit("study.toml", "x = ?", "x = 0");
    assert_eq!(folder.json(SUGGEST)["action"]["x"], 0.0);
}

#[test]
fn the_blank_safe_action_names_every_input_even_of_a_single_run() {
    let folder = with_data("feed rate,t,y\n3,20,1.5\n");
    let (study, _) = init(&folder, INIT);
    assert!(study.get("safe_action").is_none());
    assert!(folder.read("study.toml").contains("\n# safe_action = { \"feed rate\" = ?, t = ? }\n"));
}

#[test]
fn a_second_result_is_named_and_the_users_choice_stands() {
    let folder = with_data(RESULT_AS_INPUT);
    let command = "init data.csv --output yield_pct";
    folder.refuses(command, &["`product_g` nearly determines `yield_pct`", "with --input"]);
    for (flags, inputs) in [
        ("--input temp", &["temp"][..]),
        ("--output product_g", &["temp"]),
        ("--input temp --input product_g", &["temp", "product_g"]),
    ] {
        assert_eq!(input_names(&init(&folder, &format!("{command} {flags}")).0), inputs);
    }
}

#[test]
fn a_result_is_noticed_however_it_is_related_to_the_output() {
    let peak = |a: f64| 50.0 + 30.0 * (3.0 * a).sin();
    let with_its_own_noise = table("a,b,other,y", 30, |row, [z, w]| {
        let [a, b] = scattered(row);
        format!("{a},{b},{},{}", 0.1 * peak(a) + 0.2 * w, peak(a) + z)
    });
    let curved_and_in_two_units = table("other,twice,a,y", 24, |row, [z, _]| {
        let [a, _] = scattered(row);
        let y = peak(a) + 3.0 * z;
        let other = (y / 20.0).exp();
        format!("{other},{},{a},{y}", 2.0 * other)
    });
    let of_pure_noise = table("a,y,other", 20, |row, [z, _]| {
        format!("{},{z},{}", scattered(row)[0], 1.8 * z + 32.0)
    });
    let of_a_small_design = table("a,b,c,other,y", 8, |row, [z, w]| {
        format!("{},{},{},{},{z}", row % 2, row / 2 % 2, row / 4, z + 0.1 * w)
    });
    let rising_with_the_input = table("a,other,y", 10, |row, [z, w]| {
        let y = 10.0 * (row as f64).sqrt() + 0.2 * z;
        format!("{row}.5,{},{y}", y + 0.3 * w)
    });
    for folder in [
        with_its_own_noise,
        curved_and_in_two_units,
        of_pure_noise,
        of_a_small_design,
        rising_with_the_input,
    ] {
        folder.refuses(INIT, &["`other` nearly determines `y`", "with --input"]);
    }
    let unrelated = table("a,b,other,y", 36, |row, [z, w]| {
        let a = (row % 6) as f64 / 5.0;
        format!("{a},{},{},{}", row / 6, peak(a) + w, (row / 6) as f64 + 0.1 * z)
    });
    unrelated.refuses(INIT, &["`other` follows the other columns", "with --input"]);
}

/// Random designs without levels are asked about by chance, but these designs are fixed.
#[test]
fn an_input_with_a_strong_effect_is_no_result() {
    let alone = table("a,y", 12, |row, _| format!("{0},{0}", scattered(row)[0]));
    assert_eq!(input_names(&init(&alone, INIT).0), ["a"]);

    let factorial = table("a,b,y", 6, |row, [z, _]| {
        format!("{},{},{}", row % 3, row / 3, 100.0 * (row % 3) as f64 + 0.1 * z)
    });
    let space_filling = table("a,b,y", 25, |row, [z, _]| {
        let [a, b] = scattered(row);
        format!("{a},{b},{}", 100.0 * a + 2.0 * b + z)
    });
    let logged_as_measured = table("a,b,y", 60, |row, [z, w]| {
        let [a, b] = scattered(row / 3);
        format!("{},{},{}", a + 1e-3 * w, b + 1e-3 * z, 100.0 * a + z)
    });
    for folder in [factorial, space_filling, logged_as_measured] {
        let (study, _) = init(&folder, INIT);
        assert!(input_names(&study) == ["a", "b"] && study.get("candidates").is_none());
    }

    let mixture = table("a,b,c,y", 60, |row, [z, _]| {
        let [a, share] = scattered(row);
        let b = share * (1.0 - a);
        format!("{a},{b},{},{}", 1.0 - a - b, 100.0 * a + z)
    });
    assert_eq!(input_names(&init(&mixture, INIT).0), ["a", "b", "c"]);
}

#[test]
fn a_coded_twin_makes_the_rows_the_candidates() {
    let folder = with_data(CODED);
    let (_, messages) = init(&folder, "init data.csv --output finish");
    assert!(messages.contains("depend on each other: `x_feed` is about"), "{messages}");
    assert!(messages.contains("depend on each other: `x_speed` is about"), "{messages}");
    let points = &folder.json(PREDICT)["points"];
    let feeds = points["feed"].as_array().unwrap();
    assert!(feeds.len() >= 4);
    for (feed, coded) in feeds.iter().zip(points["x_feed"].as_array().unwrap()) {
        assert_eq!(number(feed), 10.0 + 5.0 * number(coded));
    }
}

#[test]
fn a_twin_is_noticed_in_any_code_and_in_the_smallest_design() {
    for data in [
        "a,code,y\n5,-1,1.1\n5,-1,1.3\n15,1,2.2\n15,1,2.1\n",
        "a,code,y\n5,-1,1.1\n10,0,1.9\n15,1,2.2\n",
        "a,b,code,y\n1,0,-1,1.1\n10,0,0,1.9\n100,0,1,2.2\n1,1,-1,1.4\n10,1,0,2.3\n100,1,1,2.4\n",
        "a,b,code,y\n1,0,0,1.1\n2,0,1,1.9\n3,0,-1,2.2\n1,1,0,1.4\n2,1,1,2.3\n3,1,-1,2.4\n",
    ] {
        let (study, messages) = init(&with_data(data), INIT);
        assert!(messages.contains("depend on each other: `code` is"), "{data}{messages}");
        assert!(study.get("candidates").is_some());
    }
    for free in [
        "a,b,c,y\n0,0,1,1.1\n1,0,0,1.9\n0,1,0,2.2\n1,1,1,2.8\n",
        "a,b,y\n0,0,1.1\n1,0,1.9\n0,1,2.2\n0,0,1.2\n",
    ] {
        assert!(init(&with_data(free), INIT).0.get("candidates").is_none(), "{free}");
    }
}
