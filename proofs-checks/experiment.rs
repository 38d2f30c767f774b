//! **Figure 1, for every bound.** Seeded curves of the regret and the safe region, as snapshots.
//!
//! They show what a change moved; the other files say whether it is wrong.
//! `docs/changing/changing-a-bound.md` says how to review and accept a change.

use std::fmt::Write;
use std::sync::OnceLock;

use wiener_kernel::bound;
use wiener_kernel::simulate::{Curves, Experiment, Preset};

use crate::kit::runner::statement;
use crate::kit::snapshot;

statement! { "Figure 1":
    the_wiener_bound_has_the_least_regret_of_table_1,
    seeded_curves_match_their_snapshots,
}

pub const RUNS: usize = 4;

/// Those of every built-in bound, with Table I first.
pub fn curves() -> &'static [Curves] {
    static CURVES: OnceLock<Vec<Curves>> = OnceLock::new();
    CURVES.get_or_init(|| {
        let experiment = Experiment::new(Preset::Paper).with_runs(RUNS).unwrap();
        experiment.with_bounds(bound::all()).unwrap().run().unwrap().curves
    })
}

fn the_wiener_bound_has_the_least_regret_of_table_1() -> String {
    let (table_1, steps) = (&curves()[..3], curves()[0].regret.len());
    let regret = |curves: &Curves| curves.regret[steps - 1].mean();
    assert!(table_1[1..].iter().all(|other| regret(&table_1[0]) < regret(other)));
    let in_words = |curves: &Curves| format!("{:.1} for `{}`", regret(curves), curves.bound);
    let regrets = Vec::from_iter(table_1.iter().map(in_words)).join(", ");
    let unsafe_steps: u64 = table_1.iter().map(|curves| curves.violations).sum();
    format!(
        "{RUNS} runs of {steps} steps; the regret is {regrets}; {unsafe_steps} steps are unsafe"
    )
}

fn seeded_curves_match_their_snapshots() {
    let tables = curves().iter().map(|curves| (curves.bound.as_str(), table(curves)));
    snapshot::assert_unmoved(&Vec::from_iter(tables));
}

pub fn table(curves: &Curves) -> String {
    let mut table =
        format!("{:>4} {:>10} {:>10} {:>10} {:>10}\n", "step", "regret", "sd", "safe size", "sd");
    for step in [1, 2, 3, 5, 8, 14, 20, 30, 40, 50, 60, 70, 80, 90, 100] {
        let (regret, size) = (curves.regret[step - 1], curves.safe_size[step - 1]);
        writeln!(
            table,
            "{step:>4} {:>10.4} {:>10.4} {:>10.4} {:>10.4}",
            regret.mean(),
            regret.sd(),
            size.mean(),
            size.sd()
        )
        .unwrap();
    }
    writeln!(table, "unsafe steps: {}", curves.violations).unwrap();
    table
}
