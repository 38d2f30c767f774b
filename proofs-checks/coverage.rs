//! **Definition 3, for every bound.** Each covers with probability 1 − δ in each setting that it
//! promises: in audits that press it, in those of `conformance`, and against every attack.
//!
//! A valid bound fails with probability 2e-4 at most, even if it is tight.

use std::sync::Arc;

use wiener_kernel::audit::{Conformance, Verdict, conformance};
use wiener_kernel::bound::*;
use wiener_kernel::check::Check;

use crate::kit::evidence::{evidence, grouped, significant};
use crate::kit::pressing::{Pressed, pressed};
use crate::kit::snapshot;
use crate::support::*;

/// A plain run gives these only the audits that press them. Any higher `WKR_DEPTH` gives them all.
const SLOW_TO_AUDIT: [&str; 6] = [
    "abbasi-yadkori",
    "fiedler-anytime",
    "chowdhury-gopalan",
    "srinivas",
    "mixture-dual",
    "wiener-optimal",
];

/// The attacks, with the audits of `conformance` if there is time. Returns the number of those.
fn conforms(bound: Arc<dyn Bound>) -> usize {
    if effort(SLOW_TO_AUDIT.contains(&bound.name()), false) {
        let outcome = Check::new(bound).run().unwrap();
        assert!(outcome.warnings.is_empty(), "{}", outcome.warnings.join("\n"));
        return outcome.counterexample.map_or(0, |found| panic!("{found}"));
    }
    let Conformance { findings, outcome, .. } =
        Conformance::of(bound).unwrap_or_else(|failure| panic!("{failure}"));
    assert!(outcome.is_some_and(|outcome| outcome.passes(false)));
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

fn keeps_its_promise(bound: Arc<dyn Bound>) {
    evidence(bound.name(), || {
        let further = match conforms(bound.clone()) {
            0 => String::new(),
            count => format!("{count} further audits and "),
        };
        let pressed = pressed(&bound);
        for finding in &pressed.findings {
            let (rate, delta) = (finding.miss_rate, finding.delta);
            assert!(finding.promised, "its guarantee does not cover {}", pressed.setting);
            let chance = SIGMAS * (delta * (1.0 - delta) / finding.trials as f64).sqrt();
            assert!(rate <= delta + chance, "it misses at a rate of {rate} at δ = {delta}");
        }
        format!("{}; it passes {further}every attack", in_words(pressed))
    });
}

macro_rules! covers {
    ($($name:ident: $bound:expr,)*) => {
        $(
            #[test]
            fn $name() {
                keeps_its_promise(Arc::new($bound));
            }
        )*

        fn has_a_test(name: &str) -> bool {
            [$($bound.name()),*].contains(&name)
        }
    };
}

covers! {
    wiener_covers: Wiener,
    abbasi_yadkori_covers: AbbasiYadkori,
    fiedler_covers: Fiedler,
    fiedler_anytime_covers: FiedlerAnytime,
    chowdhury_gopalan_covers: ChowdhuryGopalan,
    srinivas_covers: Srinivas,
    mixture_covers: Mixture,
    mixture_dual_covers: MixtureDual,
    wiener_exact_covers: WienerExact,
    wiener_optimal_covers: WienerOptimal,
    wiener_uniform_covers: WienerUniform,
}

/// A heuristic promises nothing, so it must keep only the invariants.
fn judge(bound: Arc<dyn Bound>) {
    if bound.guarantee().is_some() {
        return keeps_its_promise(bound);
    }
    evidence(bound.name(), || {
        assert_eq!(conformance(bound.clone()), Ok(Vec::new()));
        format!("{}; it promises nothing", in_words(pressed(&bound)))
    });
}

/// A new built-in bound is checked without a line above.
#[test]
fn any_other_bound_covers_but_two_sigma_does_not() {
    all().into_iter().filter(|bound| !has_a_test(bound.name())).for_each(judge);
    let findings = &pressed(&crate::support::named("two-sigma")).findings;
    assert!(findings.iter().all(|finding| finding.verdict == Verdict::Violated));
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

/// This shows what a change moved. The tests above say whether it is wrong.
#[test]
fn miss_rates_and_widths_match_their_snapshot() {
    snapshot::assert_unmoved(&[("coverage", table())]);
}
