//! **Definition 3, for every bound.** Each covers with probability 1 − δ in each setting that it
//! promises: in audits that press it, in those of `conformance`, and against every attack.
//!
//! A valid bound fails with probability 2e-4 at most, even if it is tight.

use std::sync::Arc;

use wiener_kernel::audit::{Conformance, Finding, Verdict, conformance};
use wiener_kernel::bound::{Bound, all};
use wiener_kernel::check::Check;

use crate::kit::evidence::{grouped, significant};
use crate::kit::pressing::{Pressed, pressed};
use crate::kit::{runner, snapshot};
use crate::support::*;

/// A plain run gives these only the audits that press them. Any higher `WKR_DEPTH` gives them all.
const SLOW_TO_AUDIT: [&str; 8] = [
    "abbasi-yadkori",
    "fiedler",
    "mixture",
    "fiedler-anytime",
    "chowdhury-gopalan",
    "srinivas",
    "mixture-dual",
    "wiener-optimal",
];

/// One for each built-in bound, such as `wiener_covers`, and then the snapshot.
pub fn checks() -> Vec<runner::Check> {
    let of_bound = |bound: Arc<dyn Bound>| {
        let is_claimed = bound.guarantee().is_some();
        let check = if is_claimed { covers } else { promises_nothing };
        let claim = if is_claimed { "covers" } else { "promises_nothing" };
        let (title, name) = (bound.name().to_owned(), bound.name().replace('-', "_"));
        runner::Check::new(module_path!(), &format!("{name}_{claim}"), &title, move || {
            check(&bound)
        })
    };
    let name = "miss_rates_and_widths_match_their_snapshot";
    let pinned =
        runner::Check::new(module_path!(), name, "", miss_rates_and_widths_match_their_snapshot);
    all().into_iter().map(of_bound).chain([pinned]).collect()
}

/// The attacks, with the audits of `conformance` if there is time. Returns the number of those.
fn conforms(bound: Arc<dyn Bound>) -> usize {
    if effort(SLOW_TO_AUDIT.contains(&bound.name()), false) {
        let outcome = Check::new(bound).run().unwrap();
        assert!(outcome.warnings.is_empty(), "{}", outcome.warnings.join("\n"));
        return outcome.counterexample.map_or(0, |found| panic!("{found}"));
    }
    let Conformance { findings, outcome, .. } =
        Conformance::of(bound).unwrap_or_else(|failure| panic!("{failure}"));
    assert!(outcome.as_ref().is_some_and(|outcome| outcome.passes(false)));
    assert_eq!(outcome.unwrap().warnings, [""; 0]);
    assert!(findings.iter().all(|finding| finding.promised));
    let settled = findings.iter().filter(|finding| finding.verdict == Verdict::Holds).count();
    assert!(
        settled > 0 && 4 * settled >= 3 * findings.len(),
        "only {settled} of {} audits hold",
        findings.len()
    );
    findings.len()
}

fn in_words(Pressed { setting, findings }: &Pressed) -> String {
    let ratios = findings.iter().map(|finding| finding.miss_rate / finding.delta);
    let highest = ratios.fold(0.0, f64::max);
    let (count, trials) = (findings.len(), grouped(findings[0].trials));
    format!(
        "{count} audits of {trials} trials ({setting}); the highest miss rate is {highest:.2}·δ"
    )
}

fn covers(bound: &Arc<dyn Bound>) -> String {
    let further = match conforms(bound.clone()) {
        0 => String::new(),
        count => format!("{count} further audits and "),
    };
    let pressed = pressed(bound);
    for finding in &pressed.findings {
        let (rate, delta) = (finding.miss_rate, finding.delta);
        assert!(finding.promised, "its guarantee does not cover {}", pressed.setting);
        let chance = SIGMAS * (delta * (1.0 - delta) / finding.trials as f64).sqrt();
        assert!(rate <= delta + chance, "it misses at a rate of {rate} at δ = {delta}");
    }
    let is_above = pressed.findings.iter().any(|finding| finding.miss_rate > finding.delta);
    let excuse = if is_above { ", which chance explains" } else { "" };
    format!("{}{excuse}; it passes {further}every attack", in_words(pressed))
}

/// A heuristic must keep only the invariants. `two-sigma` shows that these audits can find a fault.
fn promises_nothing(bound: &Arc<dyn Bound>) -> String {
    assert_eq!(conformance(bound.clone()), Ok(Vec::new()));
    let is_violated = |finding: &Finding| finding.verdict == Verdict::Violated;
    assert!(bound.name() != "two-sigma" || pressed(bound).findings.iter().all(is_violated));
    format!("{}; it promises nothing", in_words(pressed(bound)))
}

/// One row for each bound and δ, in Markdown.
pub fn table() -> String {
    let mut rows = vec![
        "| bound | setting | δ | trials | miss rate | its interval | mean width |".to_owned(),
        "|---|---|---|---|---|---|---|".to_owned(),
    ];
    for bound in all() {
        let Pressed { setting, findings } = pressed(&bound);
        rows.extend(findings.iter().map(|finding| {
            let (name, delta, trials) = (bound.name(), finding.delta, grouped(finding.trials));
            let (rate, low, high) = (finding.miss_rate, finding.ci_low, finding.ci_high);
            let width = significant(finding.mean_width, 5);
            format!("| `{name}` | {setting} | {delta} | {trials} | {rate:.5} | {low:.5} to {high:.5} | {width} |")
        }));
    }
    rows.join("\n")
}

/// This shows what a change moved. The other checks say whether it is wrong.
fn miss_rates_and_widths_match_their_snapshot() {
    snapshot::assert_unmoved(&[("coverage", table())]);
}
