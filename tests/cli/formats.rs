//! Files of format version 1 keep opening, and a seed keeps its meaning. Never regenerate these.

use crate::*;

fn released() -> Folder {
    let folder = Folder::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/format-1"))
        .unwrap()
        .map(Result::unwrap)
    {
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
    let folder = released();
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
fn saved_results_still_open_in_diff() {
    for file in ["audit.json", "reproduction.json"] {
        assert_eq!(released().json(&format!("diff {file} {file}"))["regressions"], 0);
    }
}

#[test]
fn a_released_shard_has_no_checksum_of_its_settings_and_still_shows_an_edited_delta() {
    let folder = released();
    for shard in ["shard-1-of-2.json", "shard-2-of-2.json"] {
        folder.edit(shard, "\"study\": {\"delta\": 0.2", "\"study\": {\"delta\": 0.3");
    }
    folder.refuses("merge shard-1-of-2.json shard-2-of-2.json", &["damaged"]);
}
