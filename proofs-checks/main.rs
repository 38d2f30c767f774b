//! An executable companion to "Towards safe Bayesian optimization with Wiener kernel regression".
//!
//! First the equations as printed, then one file for each statement and for each finding about the paper.
//! `README.md` has the results. All is seeded. `WKR_DEPTH=100` tries a hundred times as many generated cases.
#![allow(non_snake_case, mixed_script_confusables, reason = "proofs use the paper's symbols")]

mod kit;
#[path = "../tests/support/mod.rs"]
mod support;

#[path = "01_solvers.rs"]
mod solvers;

mod allowance;
mod appendix_a;
mod backing;
mod coverage;
mod experiment;
mod finding_1_printed_floor;
mod finding_2_cubic_outside_rkhs;
mod finding_3_theorem_1_is_conservative;
mod finding_4_not_uniform_in_x;
mod finding_5_unsafe_action_certified;
mod finding_6_adaptive_design_misses;
mod finding_7_lemma_5_needs_conditions;
mod finding_8_variance_gap_cancels;
mod guaranteed;
mod lemma_1;
mod lemma_2;
mod lemma_3;
mod lemma_4;
mod lemma_5;
mod lemma_6;
mod mixture;
mod page;
mod prover;
mod remark_1;
mod remark_2;
mod remark_3;
mod remark_4;
mod section_2;
mod section_5;
mod theorem_1;

fn main() -> std::process::ExitCode {
    let in_order = [
        solvers::checks,
        section_2::checks,
        lemma_1::checks,
        coverage::checks,
        lemma_2::checks,
        remark_1::checks,
        lemma_3::checks,
        theorem_1::checks,
        remark_2::checks,
        lemma_4::checks,
        lemma_5::checks,
        remark_3::checks,
        lemma_6::checks,
        section_5::checks,
        experiment::checks,
        appendix_a::checks,
        remark_4::checks,
        finding_1_printed_floor::checks,
        finding_2_cubic_outside_rkhs::checks,
        finding_3_theorem_1_is_conservative::checks,
        finding_4_not_uniform_in_x::checks,
        finding_5_unsafe_action_certified::checks,
        finding_6_adaptive_design_misses::checks,
        finding_7_lemma_5_needs_conditions::checks,
        finding_8_variance_gap_cancels::checks,
        mixture::checks,
        backing::checks,
        allowance::checks,
        guaranteed::checks,
        prover::checks,
    ];
    let checks = in_order.into_iter().flat_map(|checks| checks()).collect();
    kit::runner::run(checks, ("page::the_page_shows_this_run", page::assert_up_to_date))
}
