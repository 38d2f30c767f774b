//! Keeps `README.md` and its pictures true to a plain run.
//!
//! The page's words are written by hand. The last cell of each statement's row, the coverage table
//! and the pictures come from the run.

mod pictures;

use std::fs;
use std::path::PathBuf;

use crate::kit::evidence::{Line, collected};
use crate::kit::quiet::quietly;
use crate::kit::snapshot::{RENEW, changes};
use crate::*;

/// Every test that gives evidence. Within a file, this is the order on the page.
const WITH_EVIDENCE: &[fn()] = &[
    solvers::the_batch_fit_and_updates_in_rows_are_the_printed_equations,
    allowance::the_widening_covers_the_worst_error,
    appendix_a::the_woodbury_identities_hold_for_every_size,
    appendix_a::the_variance_gap_is_the_form_of_a_and_a_is_a_square,
    appendix_a::the_closed_form_of_a_gives_the_librarys_variance_gap,
    backing::every_other_built_in_bound_is_backed_by_a_theorem,
    experiment::the_wiener_bound_has_the_least_regret_of_table_1,
    finding_1_printed_floor::only_the_floor_of_the_authors_code_gives_the_reported_increases,
    finding_2_cubic_outside_rkhs::in_long_arithmetic_it_goes_on_growing,
    finding_3_theorem_1_is_conservative::the_exact_and_the_optimal_interval_take_up_the_slack,
    finding_4_not_uniform_in_x::the_wiener_bound_misses_somewhere_more_often_than_delta,
    finding_5_unsafe_action_certified::an_unsafe_action_is_certified_three_times_in_four,
    finding_6_adaptive_design_misses::stopping_at_the_first_miss_breaks_wiener_and_not_mixture,
    finding_7_lemma_5_needs_conditions::part_a_is_an_equality_where_the_kernel_vanishes,
    finding_7_lemma_5_needs_conditions::part_b_is_an_equality_where_the_data_say_nothing,
    finding_8_variance_gap_cancels::widened_values_enclose_the_exact_ones,
    guaranteed::a_function_of_norm_3_is_within_the_allowance_of_the_cubic,
    guaranteed::the_guaranteed_run_is_safe_at_the_regret_of_a_separate_program,
    lemma_1::sd_gp_is_the_length_of_the_residual,
    lemma_1::the_interpolation_error_is_at_most_the_norm_times_sd_gp,
    lemma_2::holds_with_a_bound_that_is_uniform_and_adaptive,
    lemma_2::fails_with_the_wiener_bound,
    lemma_3::the_variance_gap_is_the_squared_length_of_the_residual,
    lemma_3::the_bias_is_at_most_the_norm_times_the_root_of_the_variance_gap,
    lemma_4::the_variance_gap_is_a_sum_of_squares,
    lemma_4::wiener_variance_never_exceeds_gp_variance,
    lemma_5::a_wiener_is_tighter_than_abbasi_yadkori,
    lemma_5::b_wiener_is_tighter_than_fiedler,
    lemma_6::the_wiener_safe_region_contains_the_others,
    mixture::the_objective_is_its_minimum_plus_a_square,
    mixture::sd_gp_is_the_length_of_the_features_in_the_dual_norm,
    mixture::in_the_library_that_square_bounds_the_error,
    prover::random_identities_that_it_accepts_hold_on_exact_matrices,
    remark_1::fiedler_anytime_is_abbasi_yadkori_up_to_ridge_1_and_wider_above,
    remark_2::holds_for_noise_of_plus_or_minus_sigma,
    remark_3::gamma_is_the_product_over_the_eigenvalues,
    remark_3::one_observation_is_enough_below_delta_one_half,
    remark_4::the_vector_in_the_square_gives_back_the_features,
    remark_4::the_variances_are_equal_exactly_where_the_features_vanish,
    section_2::the_ridge_solution_predicts_the_gp_mean,
    section_2::ridge_regression_in_weight_space_is_the_gp_mean,
    section_5::a_fitted_norm_never_exceeds_the_true_norm,
    theorem_1::the_error_splits_into_a_bias_and_a_noise_term,
    theorem_1::the_noise_term_has_the_wiener_variance,
    theorem_1::the_worst_case_miss_rate_is_at_most_delta,
];

/// Each bound has a line of its own there, which its rows of the coverage table show better.
const COVERAGE: &str = "coverage.rs";

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "proofs-checks", name].iter().collect()
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap_or_default()
}

/// The file that a statement's row links to first.
fn file_of(row: &str) -> Option<&str> {
    let link = row.strip_prefix("| [")?.split_once("](")?.1.split_once(')')?.0;
    link.ends_with(".rs").then_some(link)
}

/// The row with the evidence of this run. Its result must agree with that evidence.
fn renewed_row(row: &str, file: &str, lines: &[Line]) -> String {
    let own = lines.iter().filter(|line| line.file.ends_with(file));
    let texts = Vec::from_iter(own.map(|line| line.text.replace('|', "\\|")));
    let calls = read(file).matches(" evidence(").count();
    assert_eq!(
        texts.len(),
        calls,
        "`WITH_EVIDENCE` must list each test of {file} that has evidence"
    );
    let [statement, result, _] = Vec::from_iter(row.splitn(3, " | "))[..] else {
        panic!("the row of {file} needs three cells")
    };
    for (word, sign) in [("proved", "proved for every size"), ("refuted", "refuted")] {
        let is_shown = texts.iter().any(|text| text.contains(sign));
        let is_said = result.to_lowercase().contains(&format!("**{word}**"));
        assert_eq!(is_said, is_shown, "**{word}** in the row of {file}, and in its evidence");
    }
    format!("{statement} | {result} | {} |", texts.join("<br>"))
}

fn renewed_page(page: &str, lines: &[Line]) -> String {
    let mut rows = Vec::new();
    for row in page.lines() {
        match file_of(row).filter(|&file| file != COVERAGE) {
            Some(file) => rows.push(renewed_row(row, file, lines)),
            None if row.starts_with("| bound | setting |") => rows.push(coverage::table()),
            None if row.starts_with("| `") || row == "|---|---|---|---|---|---|---|" => {}
            None => rows.push(row.to_owned()),
        }
    }
    rows.join("\n") + "\n"
}

#[test]
fn each_statement_has_its_row() {
    let page = read("README.md");
    let mut linked = Vec::from_iter(page.lines().filter_map(file_of).map(String::from));
    let names = fs::read_dir(path("")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut files = Vec::from_iter(names.map(|name| name.into_string().unwrap()));
    files
        .retain(|name| name.ends_with(".rs") && !["main.rs", "00_equations.rs"].contains(&&**name));
    linked.sort();
    files.sort();
    assert_eq!(linked, files, "the rows of README.md, and the files beside it");
}

#[test]
fn the_page_shows_this_run() {
    let guaranteed = guaranteed::pinned_curves();
    let curves = Vec::from_iter(experiment::curves().iter().chain([&guaranteed]));
    let mut files = vec![
        ("page/coverage.svg", pictures::coverage()),
        ("page/regret.svg", pictures::regret(&curves)),
    ];
    // A deeper run tries more cases than the page counts.
    if support::depth() == 1 {
        let lines =
            quietly(|| collected(WITH_EVIDENCE)).expect("a statement fails, so mend that first");
        files.insert(0, ("README.md", renewed_page(&read("README.md"), &lines)));
    }
    files.retain(|(name, text)| read(name) != *text);
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        return files.iter().for_each(|(name, text)| fs::write(path(name), text).unwrap());
    }
    let Some((name, text)) = files.first() else { return };
    let moved =
        if name.ends_with(".md") { changes(&read(name), text) + "\n" } else { String::new() };
    panic!("proofs-checks/{name} is out of date.\n{moved}If you can explain it, run `{RENEW}`.");
}
