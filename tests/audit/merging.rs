//! Tallies are joined only if they met the same bound.

use wiener_kernel::audit::{Scope, Shard, Tally};
use wiener_kernel::check::code::{Answer, CodeBound, Given};
use wiener_kernel::optimize::Strategy;
use wiener_kernel::simulate::{Design, Noise, Truth};

use super::*;

fn half(audit: &Audit, index: u64) -> Tally {
    audit.plan().unwrap().tally(Shard::new(index, 2).unwrap(), |_| {}).unwrap()
}

fn refusal(merging: &Audit, tallies: &[Tally]) -> String {
    merging.plan().unwrap().findings(tallies).unwrap_err().to_string()
}

#[test]
fn tallies_from_before_and_after_an_edit_are_refused() {
    for design in [Design::Even(5), Design::Redrawn(5), Design::Optimizer(Strategy::SafeUcb, 5)] {
        let scaled = |scale: f64| {
            let bound = Altered { scale, ..Altered::new("mixture") };
            let audit = audit(smooth(1.0), 7, bound, 0.1).with_design(design.clone());
            audit.with_truth(Truth::Zero).with_trials(6)
        };
        let before = scaled(1.0);
        let after = scaled(0.9999);
        let mixed = refusal(&before, &[half(&before, 1), half(&after, 2)]);
        assert!(mixed.contains("`mixture` answers differently") && mixed.contains("from trial 3"));
        let alike = [half(&before, 1), half(&before, 2)];
        assert!(refusal(&after, &alike).contains("in this build"));
        assert_eq!(before.plan().unwrap().findings(&alike).unwrap(), before.run().unwrap());
    }
}

/// Its centre is `weight` times the mean reading, and with one reading its half-width is `first`.
fn code(weight: f64, first: f64) -> Audit {
    let intervals = move |_: &Points, y: &[f64], at: &Points, _: &Given| -> Answer {
        let centre = weight * y.iter().sum::<f64>() / y.len() as f64;
        Ok(vec![Interval::around(centre, if y.len() == 1 { first } else { 1.0 }); at.len()])
    };
    let audit = audit(smooth(1.0), 7, CodeBound::new("code", intervals), 0.1);
    audit.with_scope(Scope::Anytime).with_truth(Truth::Zero).with_trials(6)
}

#[test]
fn so_is_code_that_differs_only_in_its_centre_or_only_early() {
    let usual = code(1.0, 1.0);
    for edited in [code(0.99, 1.0), code(1.0, 1.01)] {
        let refusal = refusal(&usual, &[half(&usual, 1), half(&edited, 2)]);
        assert!(refusal.contains("answers differently"), "{refusal}");
    }
}

/// The same random code is refused with a probability below 1e-7.
#[test]
fn code_that_answers_at_random_is_told_apart_only_from_other_code() {
    let random = |seed: u64, half_width: f64| {
        let mut draws = Noise::Gaussian.draws(seed, 0);
        let intervals = move |_: &Points, _: &[f64], at: &Points, _: &Given| -> Answer {
            let noise = 0.01 * draws.next().unwrap();
            Ok(vec![Interval::around(noise, half_width + noise); at.len()])
        };
        let audit = audit(smooth(1.0), 7, CodeBound::new("code", intervals), 0.1);
        audit.with_truth(Truth::Zero).with_trials(6)
    };
    let tallies = [half(&random(1, 1.0), 1), half(&random(2, 1.0), 2)];
    assert_eq!(random(3, 1.0).plan().unwrap().findings(&tallies).unwrap()[0].trials, 6);
    let tallies = [half(&random(1, 1.0), 1), half(&random(2, 1.3), 2)];
    assert!(refusal(&random(3, 1.0), &tallies).contains("answers differently"));
}
