//! **Each built-in bound is never narrower than its formula, and that formula is proved from a theorem.**
//! The comparison reaches far past any attack, so an edit that narrows a bound fails here, with the
//! place where it falls short.

use std::sync::Arc;

use wiener_kernel::bound::{self, Bound};
use wiener_kernel::check::{Check, Comparison};
use wiener_kernel::formula::Formula;

use crate::kit::runner::statement;
use crate::support::*;

statement! { "Backing":
    wiener_is_never_narrower_than_theorem_1,
    wiener_uniform_is_never_narrower_than_its_union,
    abbasi_yadkori_is_never_narrower_than_table_1,
    fiedler_is_never_narrower_than_table_1,
    fiedler_anytime_is_never_narrower_than_its_source,
    chowdhury_gopalan_is_never_narrower_than_its_source,
    srinivas_is_never_narrower_than_its_source,
    mixture_is_never_narrower_than_its_source,
    a_slightly_wider_source_is_told_apart,
    a_source_without_a_width_backs_nothing,
    each_formula_is_proved_from_a_theorem,
    every_other_built_in_bound_is_backed_by_a_theorem,
}

#[track_caller]
fn assert_backed(name: &str, comparison: Comparison) {
    if let Some(nearest) = comparison.nearest {
        panic!("`{name}` falls short. {nearest}");
    }
    assert!(comparison.backed_by.is_some(), "`{name}` is {comparison}");
}

/// The half-width of its source, as the bound states it.
fn formula_of(name: &str) -> Arc<dyn Bound> {
    let bound = named(name);
    Arc::new(Formula::new(bound.formula(), bound.formula()).unwrap())
}

/// A bound can be narrowed and still be above some theorem, so it is held to its formula too.
#[track_caller]
fn assert_as_published(name: &str) {
    assert_backed(name, Check::new(named(name)).compare_with(&formula_of(name)).unwrap());
}

/// Gives each bound a check of its own, so that the name of a failure says which one moved.
macro_rules! published {
    ($($test:ident: $name:literal,)*) => {
        const PUBLISHED: &[&str] = &[$($name),*];
        $(fn $test() {
            assert_as_published($name);
        })*
    };
}

published! {
    wiener_is_never_narrower_than_theorem_1: "wiener",
    wiener_uniform_is_never_narrower_than_its_union: "wiener-uniform",
    abbasi_yadkori_is_never_narrower_than_table_1: "abbasi-yadkori",
    fiedler_is_never_narrower_than_table_1: "fiedler",
    fiedler_anytime_is_never_narrower_than_its_source: "fiedler-anytime",
    chowdhury_gopalan_is_never_narrower_than_its_source: "chowdhury-gopalan",
    srinivas_is_never_narrower_than_its_source: "srinivas",
    mixture_is_never_narrower_than_its_source: "mixture",
}

fn a_slightly_wider_source_is_told_apart() {
    let wider = Formula::new("wider", "1.001*b + sqrt(2*ln(2/delta))*sd_wk").unwrap();
    let wider: Arc<dyn Bound> = Arc::new(wider);
    assert_eq!(Check::new(named("wiener")).compare_with(&wider).unwrap().backed_by, None);
}

/// The first source is undefined everywhere, and the second wherever the bound is claimed.
fn a_source_without_a_width_backs_nothing() {
    let narrow = Check::new(Arc::new(Formula::new("narrow", "0.001*sd_gp").unwrap()));
    let narrow = narrow.with_assumption("delta >= 0.01").unwrap();
    for source in ["sqrt(-1 - B)", "sqrt(L - 5)*sd_gp"] {
        let source: Arc<dyn Bound> = Arc::new(Formula::new("source", source).unwrap());
        let comparison = narrow.compare_with(&source).unwrap();
        assert_eq!(comparison.backed_by, None);
        assert!(comparison.to_string().contains("`source` gives a width in hardly any setting"));
    }
}

/// For the claim that the bound makes. `srinivas` follows from no theorem here.
fn each_formula_is_proved_from_a_theorem() -> String {
    for &name in PUBLISHED {
        let mut check = Check::new(formula_of(name));
        if name == "chowdhury-gopalan" {
            // Its ridge is 1 + 2/T.
            check = check.with_assumption("lambda > 1").unwrap();
        }
        let proof = check.with_claim(named(name).guarantee().unwrap()).prove().unwrap();
        let is_proved = proof.is_some_and(|proof| proof.only_where.is_none());
        assert_eq!(is_proved, name != "srinivas", "whether the formula of `{name}` has its claim");
    }
    format!("{} formulas are proved from a theorem, for all values", PUBLISHED.len() - 1)
}

/// `docs/auditing/standing.md` says why these three are open. A new built-in bound is checked without a line here.
fn every_other_built_in_bound_is_backed_by_a_theorem() -> String {
    let (mut backed, mut open) = (0, Vec::new());
    for bound in bound::all().into_iter().filter(|bound| bound.guarantee().is_some()) {
        let comparison = Check::new(bound.clone()).compare().unwrap();
        match comparison.backed_by {
            Some(_) => backed += 1,
            None => open.push(format!("`{}`", bound.name())),
        }
        match bound.name() {
            "srinivas" => assert!(comparison.nearest.is_some()),
            "mixture-dual" | "wiener-optimal" => {
                assert!(comparison.not_compared_because.is_some())
            }
            name => assert_backed(name, comparison),
        }
    }
    format!(
        "a search finds {backed} bounds never narrower than a theorem, and leaves open {}",
        open.join(", ")
    )
}
