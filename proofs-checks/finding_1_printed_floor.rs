//! **Finding 1.** The text has g_min = −5.168, and the authors' code g(−4.5) = −5.861. Only the second
//! gives the reported increases in regret, of 116.92% and 210.22%.

use wiener_kernel::simulate::{Band, Experiment, Preset};

use crate::kit::runner::statement;
use crate::support::*;

statement! { "Finding 1":
    only_the_floor_of_the_authors_code_gives_the_reported_increases,
    the_other_bounds_have_the_regrets_of_a_separate_program,
}

fn runs() -> usize {
    effort(60, 200)
}

fn regrets(preset: Preset, bounds: &[&str]) -> Vec<Band> {
    let experiment = Experiment::new(preset).with_runs(runs()).unwrap();
    let results = experiment
        .with_bounds(bounds.iter().map(|name| named(name)).collect())
        .unwrap()
        .run()
        .unwrap();
    results.curves.iter().map(|curves| curves.regret[99]).collect()
}

/// `expected` is the mean of 1000 runs of a separate NumPy program. Each comparison errs with
/// probability 7e-6.
#[track_caller]
fn assert_regrets(regrets: &[Band], expected: &[f64]) {
    for (regret, expected) in regrets.iter().zip(expected) {
        let error = regret.sd() * (1.0 / runs() as f64 + 1.0 / 1000.0).sqrt();
        assert!(
            (regret.mean() - expected).abs() <= SIGMAS * error,
            "the mean regret is {:.1}, where a separate program has {expected} ± {error:.1}",
            regret.mean()
        );
    }
}

fn only_the_floor_of_the_authors_code_gives_the_reported_increases() -> String {
    assert_close(Preset::Paper.floor(), -5.86125, 1e-15);
    let table_1 = ["wiener", "abbasi-yadkori", "fiedler"];
    let (paper, printed) = (regrets(Preset::Paper, &table_1), regrets(Preset::AsPrinted, &table_1));
    assert_regrets(&paper, &[39.5, 83.4, 118.9]);
    assert_regrets(&printed, &[51.5, 118.1, 236.6]);
    // The paper's 100 runs leave about 4 points of standard error in the second increase.
    let increase =
        |regrets: &[Band], bound: usize| 100.0 * (regrets[bound].mean() / regrets[0].mean() - 1.0);
    let distance = |regrets: &[Band]| (increase(regrets, 2) - 210.22).abs();
    assert!(distance(&paper) < 25.0 && distance(&printed) > 100.0);
    let [paper, printed] = [paper, printed]
        .map(|regrets| format!("{:.0}% and {:.0}%", increase(&regrets, 1), increase(&regrets, 2)));
    format!(
        "{} runs give increases of {paper} with the code's g_min, and {printed} with the printed one",
        runs()
    )
}

fn the_other_bounds_have_the_regrets_of_a_separate_program() {
    assert_regrets(
        &regrets(Preset::Paper, &["wiener-exact", "mixture", "wiener-uniform"]),
        &[32.0, 48.8, 56.4],
    );
}
