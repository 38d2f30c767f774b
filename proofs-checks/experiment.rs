//! **Figure 1, for every bound.** Seeded curves of the regret and the safe region, as snapshots.
//!
//! They show what a change moved; the other files say whether it is wrong.
//! `docs/changing/changing-a-bound.md` says how to review and accept a change.

use std::fmt::Write;
use std::panic::catch_unwind;

use wiener_kernel::bound;
use wiener_kernel::simulate::{Curves, Experiment, Preset};

#[test]
fn seeded_curves_match_their_snapshots() {
    let experiment =
        Experiment::new(Preset::Paper).with_runs(4).unwrap().with_bounds(bound::all()).unwrap();
    // One that has moved must not hide the others.
    let mut moved = experiment.run().unwrap().curves;
    moved.retain(|curves| catch_unwind(|| assert_snapshot(&curves.bound, curves)).is_err());
    let moved = Vec::from_iter(moved.iter().map(|curves| &curves.bound));
    assert!(
        moved.is_empty(),
        "the curves of {moved:?} have moved; see docs/changing/changing-a-bound.md"
    );
}

pub fn assert_snapshot(name: &str, curves: &Curves) {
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
    insta::with_settings!({
        snapshot_path => "../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, table);
    });
}
