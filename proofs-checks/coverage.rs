//! **Definition 3, for every bound.** Each covers with probability 1 − δ in each setting that it
//! promises, in audits on smooth kernels and against every attack of `wkr check`.
//!
//! A valid bound fails with probability 1e-4 at most, even if it is tight.

use std::sync::Arc;

use wiener_kernel::Points;
use wiener_kernel::audit::{Conformance, Scope, Verdict, conformance};
use wiener_kernel::bound::*;
use wiener_kernel::check::Check;
use wiener_kernel::simulate::Design;

use crate::kit::settings::audit;
use crate::support::*;

/// A plain run only attacks these. Any higher `WKR_DEPTH` audits them too.
const SLOW_TO_AUDIT: [&str; 6] = [
    "abbasi-yadkori",
    "fiedler-anytime",
    "chowdhury-gopalan",
    "srinivas",
    "mixture-dual",
    "wiener-optimal",
];

fn assert_keeps_its_promise(bound: impl Bound + 'static) {
    if effort(SLOW_TO_AUDIT.contains(&bound.name()), false) {
        let outcome = Check::new(Arc::new(bound)).run().unwrap();
        assert!(outcome.warnings.is_empty(), "{}", outcome.warnings.join("\n"));
        return outcome.counterexample.map_or((), |found| panic!("{found}"));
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
}

macro_rules! covers {
    ($($name:ident: $bound:expr,)*) => {
        $(
            #[test]
            fn $name() {
                assert_keeps_its_promise($bound);
            }
        )*

        /// A new built-in bound is checked without a line here.
        #[test]
        fn every_other_built_in_bound_covers() {
            let listed = [$($bound.name()),*];
            let (all, heuristics): (Vec<_>, Vec<_>) =
                all().into_iter().partition(|bound| bound.guarantee().is_some());
            heuristics.into_iter().for_each(|bound| assert_eq!(conformance(bound), Ok(Vec::new())));
            let (old, new): (Vec<_>, Vec<_>) = all.into_iter().partition(|bound| listed.contains(&bound.name()));
            assert_eq!(old.len(), listed.len());
            new.into_iter().for_each(assert_keeps_its_promise);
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

#[test]
fn two_sigma_does_not_cover() {
    let audit = audit(
        &model(paper_kernel(), 1.0, 3.0),
        &Points::line(-5.0, 5.0, 21).unwrap(),
        &["two-sigma"],
        0.05,
    );
    let finding =
        audit.with_scope(Scope::Pointwise).with_design(Design::Even(10)).run().unwrap().remove(0);
    assert!(finding.ci_low > 0.05 && finding.verdict == Verdict::Violated && !finding.promised);
}
