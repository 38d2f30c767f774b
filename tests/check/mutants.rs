//! Small changes to valid formulas. The attacks and the comparison share no formula, so each checks
//! the other: no mutant may be both refuted and backed. The prover is asked by itself too.

use wiener_kernel::Error;

use super::zoo::{Entry, zoo};
use super::*;

/// Slips of the pen, each as what stood there and what may take its place.
const SWAPS: [(&str, &[&str]); 15] = [
    ("sd_gp", &["sd_wk", "sqrt(k_xx)"]),
    ("sd_wk", &["sd_gp", "q_norm", "(R*sd_gp/sqrt(lambda))"]),
    ("b", &["(B*sd_gp)", "(0.99*b)", "0"]),
    ("B", &["sqrt(B)", "(1.1*B)"]),
    ("R", &["sqrt(R)", "(0.95*R)"]),
    ("lambda", &["sqrt(lambda)", "1"]),
    ("log_det", &["gamma", "(2*gamma)", "D", "min(log_det, 1e4)"]),
    ("gamma", &["log_det", "(log_det/4)"]),
    ("D", &["N", "(D + 1)", "sqrt(D)", "min(D, 1e4)", "min(D, 1e11)"]),
    ("N", &["(D + 1)", "sqrt(N)", "(N + 1)", "min(N, 1e11)"]),
    ("L", &["ln(2/delta)", "min(L, 30)"]),
    ("delta", &["sqrt(delta)", "(delta^2)", "max(delta, 1e-12)"]),
    ("k_xx", &["sqrt(k_xx)"]),
    ("min", &["max"]),
    ("max", &["min"]),
];

/// Factors on the whole width that bite only at extremes.
const CAPS: [&str; 4] = ["1e12/R", "1e14*lambda", "1e13/(D + 1)", "1e15*delta"];

fn mutants(entry: &Entry) -> Vec<Entry> {
    let is_word = |sign: char| sign.is_alphanumeric() || "_.".contains(sign);
    let signs: Vec<char> = entry.half_width.chars().collect();
    let tokens: Vec<String> =
        signs.chunk_by(|&a, &b| is_word(a) && is_word(b)).map(String::from_iter).collect();
    let mut texts = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let swaps = SWAPS.iter().filter(|swap| swap.0 == token).flat_map(|swap| swap.1);
        let scaled = token.parse::<f64>().into_iter().filter(|&number| number > 0.0);
        let scaled = scaled
            .flat_map(|number| [0.5, 0.95, 1.5].map(|factor| format!("{:?}", factor * number)));
        let is_exponent = index > 1 && tokens[index - 2].ends_with('e') && tokens[index - 1] == "-";
        for other in swaps.map(|swap| swap.to_string()).chain(scaled).filter(|_| !is_exponent) {
            texts.push([&tokens[..index], &[other], &tokens[index + 1..]].concat().concat());
        }
    }
    texts.extend(CAPS.map(|cap| format!("({})*min(1, max(0.5, {cap}))", entry.half_width)));
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Entry)| {
        let mut mutant = entry.clone();
        change(&mut mutant);
        all.extend(Some(mutant).filter(|mutant| mutant != entry));
    };
    texts.iter().for_each(|text| add(&|mutant| mutant.half_width = text.clone()));
    for coverage in [Coverage::AllCandidatesAllTimes, Coverage::AllPoints] {
        add(&|mutant| mutant.coverage = mutant.coverage.max(coverage));
    }
    add(&|mutant| mutant.sampling = Sampling::Adaptive);
    add(&|mutant| mutant.noise = NoiseClass::FiniteVariance);
    all
}

fn all_mutants() -> Vec<Entry> {
    let backed = zoo().valid.into_iter().filter(|entry| entry.open.is_none());
    backed.flat_map(|entry| mutants(&entry)).collect()
}

/// Without the attacks, all of them can be tried.
#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn no_proved_mutant_falls_short() {
    let mut proved = all_mutants();
    proved.retain(|mutant| mutant.check().prove().unwrap().is_some());
    for mutant in &proved {
        assert_eq!(mutant.check().compare().unwrap().nearest, None, "{mutant:?}");
    }
    println!("{} are proved", proved.len());
    assert!(proved.len() >= 200);
}

/// A few by default, and all at a `WKR_DEPTH` of 100. `--nocapture` shows the counts.
#[test]
fn no_mutant_is_both_refuted_and_backed() {
    let all = all_mutants();
    assert!(all.len() >= 1000);
    let assert_unproved =
        |mutant: &Entry| assert_eq!(mutant.check().prove().unwrap(), None, "{mutant:?}");
    let proved = std::cell::Cell::new(0);
    let standing = |mutant: &Entry| match mutant.check().run().map(super::without_faulty_attack) {
        Ok(outcome) if outcome.standing == Standing::Refuted => {
            assert_eq!(mutant.check().compare().unwrap().backed_by, None, "{mutant:?}");
            assert_unproved(mutant);
            Some(Standing::Refuted)
        }
        Ok(outcome) if outcome.standing == Standing::Open => {
            println!("{mutant:?}\n  {}", outcome.comparison);
            assert_unproved(mutant);
            Some(Standing::Open)
        }
        Ok(outcome) => {
            proved.set(proved.get() + usize::from(outcome.proved));
            Some(outcome.standing)
        }
        Err(Error::Width { .. }) => {
            assert_unproved(mutant);
            None
        }
        Err(error) => panic!("{mutant:?}: {error}"),
    };
    let stride = effort(400, 100 / depth() as usize).max(1);
    let standings: Vec<_> = all.iter().step_by(stride).map(standing).collect();
    let [refuted, backed, open, undefined] =
        [Some(Standing::Refuted), Some(Standing::Backed), Some(Standing::Open), None]
            .map(|kind| standings.iter().filter(|&&own| own == kind).count());
    println!(
        "{refuted} refuted, {backed} backed ({} proved), {open} open, {undefined} with an undefined width",
        proved.get()
    );
    assert!(refuted > 0 && backed > 0);
}
