//! Formulas whose standing is known.

use std::sync::Arc;

use serde::Deserialize;
use wiener_kernel::Error;
use wiener_kernel::bound::{Coverage, Guarantee, NoiseClass, Predictor, Sampling};
use wiener_kernel::check::{Check, Outcome, Standing};
use wiener_kernel::formula::{Formula, Sides};

use super::without_faulty_attack;
use crate::support::sampled;

#[derive(Deserialize)]
pub struct Zoo {
    pub invalid: Vec<Entry>,
    #[serde(default)]
    pub doubtful: Vec<Entry>,
    #[serde(default)]
    pub remote: Vec<Entry>,
    pub valid: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Entry {
    pub name: String,
    pub half_width: String,
    pub coverage: Coverage,
    pub sampling: Sampling,
    pub noise: NoiseClass,
    ridge: Option<String>,
    #[serde(default)]
    allowance: f64,
    #[serde(default)]
    assume: Vec<String>,
    #[serde(default)]
    sides: Sides,
    pub open: Option<String>,
}

impl Entry {
    pub fn typed(&self) -> Formula {
        Formula::new(&self.name, &self.half_width).unwrap()
    }

    fn claimed(&self, formula: Formula) -> Arc<Formula> {
        let formula = formula.with_claim(Guarantee::new(self.coverage, self.sampling, self.noise));
        Arc::new(self.ridge.as_deref().into_iter().try_fold(formula, Formula::with_ridge).unwrap())
    }

    pub fn check(&self) -> Check {
        self.check_of(self.typed())
    }

    /// Its claim and conditions, for another half-width.
    pub fn check_of(&self, formula: Formula) -> Check {
        let check = Check::new(self.claimed(formula));
        let check = check.with_sides(self.sides).with_allowance(self.allowance);
        self.assume
            .iter()
            .try_fold(check.unwrap(), |check, own| check.with_assumption(own))
            .unwrap()
    }
}

pub fn zoo() -> Zoo {
    toml::from_str(concat!(include_str!("zoo.toml"), "\n", include_str!("hard.toml"))).unwrap()
}

pub fn literature() -> Zoo {
    toml::from_str(include_str!("literature.toml")).unwrap()
}

/// The bound files of the examples, each with its text.
fn catalogue() -> Vec<(String, Entry)> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/bounds")).unwrap();
    let mut texts =
        Vec::from_iter(files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()));
    texts.sort();
    assert!(texts.len() > 10);
    texts.into_iter().map(|text| (text.clone(), toml::from_str(&text).unwrap())).collect()
}

pub fn all_lists() -> Zoo {
    let lists = [
        include_str!("zoo.toml"),
        include_str!("hard.toml"),
        include_str!("conditions.toml"),
        include_str!("literature.toml"),
    ];
    let mut all: Zoo = toml::from_str(&lists.join("\n")).unwrap();
    for (text, entry) in catalogue() {
        let is_refuted = text.contains("# Standing: refuted");
        (if is_refuted { &mut all.invalid } else { &mut all.valid }).push(entry);
    }
    all
}

/// These are refuted only by a trial with more readings or points than a real regression is given.
const TOO_LARGE_TO_REPLAY: [&str; 4] =
    ["only-at-large-N", "iterated-logarithm-too-small", "points-plus-times", "chi-square-by-clt"];

fn is_for_size(refusal: &Error) -> bool {
    ["past the limit", "more candidates than"]
        .iter()
        .any(|words| refusal.to_string().contains(words))
}

#[test]
fn invalid_formulas_are_refuted_and_miss_in_the_real_regression() {
    let invalid = zoo().invalid;
    for name in TOO_LARGE_TO_REPLAY {
        assert!(invalid.iter().any(|entry| entry.name == name), "there is no entry {name}");
    }
    let mut replayed = 0;
    for entry in sampled(invalid, 24) {
        let check = entry.check();
        let found =
            check.run().map(without_faulty_attack).unwrap().counterexample.expect(&entry.name);
        assert!(found.miss_rate >= found.ci_low && found.ci_low > found.delta, "{found}");
        let may_be_too_large = TOO_LARGE_TO_REPLAY.contains(&&entry.name[..]);
        let example = match check.example(&found) {
            Ok(example) => example,
            Err(refusal) if may_be_too_large && is_for_size(&refusal) => continue,
            Err(refusal) => panic!("{}: {refusal}", entry.name),
        };
        let predictor = Predictor::new(
            example.model,
            entry.claimed(entry.typed()),
            found.delta,
            example.candidates,
        );
        let prediction = predictor.unwrap().predict(&example.x, &example.y, &example.at).unwrap();
        assert!(!prediction.intervals[0].contains(example.truth), "{}", entry.name);
        replayed += 1;
    }
    assert!(replayed > 0, "the sample has no formula that can be replayed");
}

#[test]
fn invalid_and_doubtful_formulas_are_not_backed() {
    let Zoo { invalid, doubtful, .. } = zoo();
    sampled(invalid.into_iter().chain(doubtful), 8).into_iter().for_each(|entry| {
        assert_eq!(entry.check().compare().unwrap().backed_by, None, "{}", entry.name);
    });
}

#[test]
fn valid_formulas_are_backed_unless_they_say_why_not() {
    sampled(zoo().valid, 24).into_iter().for_each(|entry| {
        let expected = if entry.open.is_some() { Standing::Open } else { Standing::Backed };
        let outcome = entry.check().run().map(without_faulty_attack).unwrap();
        assert_eq!(outcome.standing, expected, "{}", entry.name);
    });
}

#[test]
fn files_of_the_catalogue_have_the_standing_that_they_state() {
    sampled(catalogue(), 17).into_iter().for_each(|(text, entry)| {
        let Outcome { standing, proved, .. } =
            entry.check().run().map(without_faulty_attack).unwrap();
        assert_eq!(proved, standing == Standing::Backed, "{text}");
        let word = format!("{standing:?}").to_lowercase();
        assert!(text.contains(&format!("# Standing: {word}\n")), "{text}");
    });
}
