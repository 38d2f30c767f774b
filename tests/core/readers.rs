//! Seeded property tests of the readers of files. `fuzz/` has a coverage-guided fuzzer for tables.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use wiener_kernel::study::{Log, Result, Source, Study};

use crate::support::effort;

fn study(text: &str) -> Result<Study> {
    Study::parse(text, Path::new("study.toml"), None, None, &mut Log::default())
}

/// The columns `x` and `y`, unless the file is refused.
fn read(bytes: &[u8]) -> Option<Vec<Vec<Option<f64>>>> {
    thread_local!(static STUDY: Study = study(include_str!("../../examples/study.toml")).unwrap());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut data =
        STUDY.with(|own| own.read_data(Source::File(file.path()), &mut Log::default())).ok()?;
    Some(vec![data.x.iter().map(|x| Some(x[0])).collect(), data.readings.remove(0)])
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![
        (-1.0..1.0, -300..100).prop_map(|(digits, power): (f64, i32)| digits * 10f64.powi(power)),
        (-99_999..99_999).prop_map(|n| f64::from(n) / 1000.0),
        (-9..9).prop_map(f64::from)
    ]
}

proptest! {
    #![proptest_config(Config { cases: effort(150, 3000), rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_bytes_give_finite_numbers_or_an_error(tail in prop_oneof![vec(any::<u8>(), 0..60), "[-0-9.,;e\"#x \t\r\n]{0,60}".prop_map(String::into_bytes)], header in "(x[,;\t ]y\n)?") {
        let bytes = [header.as_bytes(), &tail].concat();
        prop_assert!(read(&bytes).iter().flatten().flatten().flatten().all(|value| value.is_finite()));
    }

    #[test]
    fn a_cell_that_rust_can_read_is_that_number_or_refused(cell in "[-+]?[0-9]{0,4}\\.?[0-9]{0,4}(e-?[0-9]{1,3})?") {
        let value = read(format!("x,y\n{cell},1\n").as_bytes()).and_then(|columns| columns[0].first().copied()?);
        let is_usable = |value: f64| value.is_normal() && value.abs() <= 1e100;
        prop_assert!(value.map_or(!cell.parse().is_ok_and(is_usable), |value| Ok(value) == cell.parse()));
    }

    #[test]
    fn any_short_text_is_refused_as_a_study_without_a_panic(text in "\\PC{0,60}|[-0-9.,;=e\"#x \t\n]{0,60}") {
        prop_assert!(study(&text).is_err());
    }

    #[test]
    fn a_table_in_any_dialect_reads_back_the_same(
        rows in vec((any_number(), any_number()), 0..6),
        (delimiter, mark) in prop::sample::select(vec![(",", "."), (";", ","), ("\t", "."), ("  ", "."), (" | ", "."), (";", "."), ("\t", ",")]),
        (title, line_end) in (prop::sample::select(vec!["", "Run 7, x and y\n\n"]), prop::sample::select(vec!["\n", "\r\n", "\r", "\n\n"])),
        utf16 in any::<bool>(),
    ) {
        let lines = rows.iter().map(|(x, y)| format!("{y:?}{delimiter}{x:?}\n").replace('.', mark));
        let text = format!("{title}Y{delimiter}x\n{}", lines.collect::<String>()).replace('\n', line_end);
        let bytes: Vec<u8> = if utf16 { format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into() };
        let expected = vec![rows.iter().map(|row| Some(row.0)).collect::<Vec<_>>(), rows.iter().map(|row| Some(row.1)).collect()];
        // A file of numbers like 1.234 alone is ambiguous, unless its delimiter settles the mark.
        let mut cells = rows.iter().flat_map(|&(x, y)| [format!("{x:?}"), format!("{y:?}")]);
        let is_unsettled = cells.all(|cell| cell.split_once('.').is_none_or(|(_, decimals)| decimals.len() == 3));
        let may_refuse = is_unsettled && ![(",", "."), ("  ", "."), (";", ",")].contains(&(delimiter, mark));
        prop_assert!(read(&bytes).map_or(may_refuse, |values| values == expected));
    }
}
