//! Each bound against its formula, evaluated with an explicit inverse.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use wiener_kernel::bound::{self, Coverage, Guarantee, Interval, NoiseClass, Sampling};
use wiener_kernel::regression::Model;
use wiener_kernel::{Error, Points};

use crate::support::direct::{Direct, folded_quantile};
use crate::support::*;

const DELTA: f64 = 0.03;
const NORM: f64 = 1.7;
const COUNT: usize = 9;

struct Data {
    model: Model,
    x: Points,
    y: Vec<f64>,
    at: Points,
}

impl Data {
    fn new(noise_sd: f64, ridge: f64) -> Self {
        let x = scattered(1, COUNT, 1, 1.0);
        let y = x
            .iter()
            .zip(normals(2, COUNT))
            .map(|(x, noise)| (3.0 * x[0]).sin() + noise_sd * noise)
            .collect();
        let model = model(gaussian_kernel(0.9, 0.5), noise_sd, NORM).with_ridge(ridge).unwrap();
        Self { model, x, y, at: Points::line(-1.5, 1.5, 7).unwrap() }
    }

    fn direct(&self, ridge: f64) -> Direct<'_> {
        Direct::new(self.model.kernel(), &self.x, ridge)
    }

    fn intervals(&self, bound: &str) -> wiener_kernel::Result<Vec<Interval>> {
        Ok(predictor(&self.model, bound, DELTA, &self.at)
            .predict(&self.x, &self.y, &self.at)?
            .intervals)
    }

    #[track_caller]
    fn assert_half_width(&self, bound: &str, half_width: impl Fn(&Direct<'_>, &[f64]) -> f64) {
        let direct = self.direct(self.model.ridge());
        let expected: Vec<_> = self
            .at
            .iter()
            .map(|x| Interval::around(direct.mean(x, &self.y), half_width(&direct, x)))
            .collect();
        assert_same_intervals(&self.intervals(bound).unwrap(), &expected, 1e-10);
    }
}

fn tail_log() -> f64 {
    (1.0 / DELTA).ln()
}

#[test]
fn fiedler_anytime_is_abbasi_yadkori_up_to_ridge_1_and_wider_above() {
    for ridge in [0.4, 2.5] {
        let data = Data::new(0.3, ridge);
        data.assert_half_width("fiedler-anytime", |direct, x| {
            let bar = ridge.max(1.0);
            let log_det = (&direct.gram * (bar / ridge) + DMatrix::identity(COUNT, COUNT) * bar)
                .determinant()
                .ln();
            (NORM + 0.3 / ridge.sqrt() * (log_det + 2.0 * tail_log()).sqrt())
                * direct.variance(x).sqrt()
        });
        assert_eq!(
            data.intervals("fiedler-anytime") == data.intervals("abbasi-yadkori"),
            ridge < 1.0
        );
    }
}

#[test]
fn chowdhury_gopalan_needs_its_ridge_and_stops_at_its_horizon() {
    for ridge in [1.0 + 2.0 / 9.0, 1.222223, 1.01] {
        Data::new(0.3, ridge).assert_half_width("chowdhury-gopalan", |direct, x| {
            (NORM + 0.3 * (direct.log_det() + 2.0 + 2.0 * tail_log()).sqrt())
                * direct.variance(x).sqrt()
        });
    }
    for ridge in [0.5, 1.0, 1.2223, 1.0 + 2.0 / 8.0] {
        let message = Data::new(0.3, ridge).intervals("chowdhury-gopalan").unwrap_err().to_string();
        assert!(message.contains("`ridge` = 1 + 2/T") && message.contains("1.2222"), "{message}");
    }
}

fn greedy_gain(data: &Data, count: usize) -> f64 {
    let mut design = vec![data.at[0][0]];
    while design.len() < count {
        let points = line(&design);
        let direct = Direct::new(data.model.kernel(), &points, data.model.ridge());
        let widest = data.at.iter().reduce(|best, x| {
            if direct.variance(x) > direct.variance(best) + 1e-7 { x } else { best }
        });
        design.push(widest.unwrap()[0]);
    }
    0.5 * Direct::new(data.model.kernel(), &line(&design), data.model.ridge()).log_det()
}

fn srinivas_half_width(gain: f64, direct: &Direct<'_>, x: &[f64]) -> f64 {
    (2.0 * NORM * NORM + 300.0 * gain * ((COUNT as f64 + 1.0) / DELTA).ln().powi(3)).sqrt()
        * direct.variance(x).sqrt()
}

#[test]
fn srinivas_uses_the_greedy_gain_or_the_larger_gain_of_its_data() {
    let mut data = Data::new(0.3, 0.09);
    data.at = line(&[-1.4, -0.9, -0.3, 0.1, 0.8, 1.5]);
    let gain = greedy_gain(&data, COUNT + 1) / (1.0 - 1.0 / std::f64::consts::E);
    data.assert_half_width("srinivas", |direct, x| srinivas_half_width(gain, direct, x));
    data.at = line(&[0.0]);
    data.assert_half_width("srinivas", |direct, x| {
        srinivas_half_width(0.5 * direct.log_det(), direct, x)
    });
}

#[test]
fn the_greedy_design_visits_each_isolated_candidate_once_at_any_scale() {
    for scale in [1.0, 1e-20] {
        let (model, at) = (model(gaussian_kernel(scale, 0.01), scale, 1.0), line(&[0.0, 1.0, 2.0]));
        let gain = 1.5 * 2f64.ln() / (1.0 - 1.0 / std::f64::consts::E);
        let expected = scale * (2.0 + 300.0 * gain * (3.0 / DELTA).ln().powi(3)).sqrt();
        assert_close(
            half_widths(&model, "srinivas", DELTA, &line(&[0.0, 1.0]), &at)[2],
            expected,
            1e-12,
        );
    }
}

#[test]
fn a_large_fit_is_neither_spared_nor_refused_by_its_trial_on_a_few_rows() {
    let (x, at) = (Points::line(0.0, 1.0, 2001).unwrap(), line(&[0.0]));
    // The fit of all the rows would fail on its ridge, so the bound's refusal came before it.
    let refusal = |bound: &str, noise_sd: f64| {
        predictor(&model(paper_kernel(), noise_sd, 1.0), bound, DELTA, &at)
            .predict(&x, &[0.0; 2001], &at)
            .unwrap_err()
    };
    assert!(matches!(refusal("srinivas", 2e-5), Error::Condition { .. }));
    assert!(matches!(refusal("wiener", 1e-9), Error::Singular { needed, .. } if needed > 1e-9));
}

#[test]
fn a_guarantee_reads_as_a_sentence() {
    let sentence = named("wiener-exact").guarantee().unwrap().to_string();
    assert_eq!(
        sentence,
        "at one point at a time, for inputs chosen before the noise and Gaussian noise"
    );
}

#[test]
fn srinivas_refuses_another_ridge_and_a_kernel_above_1() {
    for ridge in [0.089, 0.091] {
        assert!(
            Data::new(0.3, ridge)
                .intervals("srinivas")
                .unwrap_err()
                .to_string()
                .contains("`ridge`")
        );
    }
    let with_sd = |sd: f64| {
        Data { model: model(gaussian_kernel(sd, 0.5), 0.3, NORM), ..Data::new(0.3, 0.09) }
            .intervals("srinivas")
    };
    assert!(with_sd(1.0).is_ok());
    assert!(with_sd(1.001).unwrap_err().to_string().contains("k(x,x) ≤ 1"));
}

#[test]
fn mixture_dual_is_the_intersection_over_five_ridges() {
    let (mut off_centre, mut narrower) = (false, false);
    for (noise_sd, ridge) in [(0.3, 0.09), (0.1, 0.2), (0.5, 0.01)] {
        let data = Data::new(noise_sd, ridge);
        let own = data.direct(ridge);
        let rho_squared =
            ridge * own.data_fit(&data.y) + noise_sd.powi(2) * (own.log_det() + 2.0 * tail_log());
        let intersection = |x: &[f64]| {
            let each = [0.1, 0.3, 1.0, 3.0, 10.0].map(|multiple| {
                let other = data.direct(multiple * ridge);
                let radicand = NORM * NORM + rho_squared / other.ridge - other.data_fit(&data.y);
                Interval::around(other.mean(x, &data.y), (radicand * other.variance(x)).sqrt())
            });
            each.into_iter()
                .reduce(|a, b| Interval {
                    lower: a.lower.max(b.lower),
                    upper: a.upper.min(b.upper),
                })
                .unwrap()
        };
        let dual = data.intervals("mixture-dual").unwrap();
        assert_same_intervals(&dual, &data.at.iter().map(intersection).collect::<Vec<_>>(), 1e-9);
        for (dual, mixture) in dual.iter().zip(data.intervals("mixture").unwrap()) {
            off_centre |= (dual.centre() - mixture.centre()).abs() > 0.01;
            narrower |= dual.width() < 0.9 * mixture.width();
        }
    }
    assert!(off_centre && narrower);
}

#[test]
fn mixture_dual_reports_a_contradiction_in_place_of_an_empty_interval() {
    // As the readings grow, first the intersection empties and then a radicand turns negative.
    let mut outcomes = Vec::new();
    for step in 0..400 {
        let mut data = Data::new(0.3, 0.09);
        data.y.iter_mut().for_each(|y| *y *= 1.0 + 0.02 * f64::from(step));
        outcomes.push(match data.intervals("mixture-dual") {
            Ok(intervals) => intervals.iter().all(|interval| interval.width() >= 0.0),
            Err(Error::Contradiction { .. }) => false,
            Err(error) => panic!("{error}"),
        });
    }
    assert!(outcomes[0] && !outcomes[399] && outcomes.is_sorted_by(|a, b| a >= b));
}

#[test]
fn wiener_exact_is_the_folded_normal_quantile_for_any_bias_and_delta() {
    let x = line(&[0.0]);
    for norm in [1e-4, 0.3, 1.0, 4.0, 9.0, 11.0, 1e3] {
        for delta in [0.9, 0.5, 0.05, 1e-9, 1e-200] {
            let model = model(gaussian_kernel(1.0, 1.0), 1.0, norm);
            assert_close(
                half_widths(&model, "wiener-exact", delta, &x, &x)[0],
                folded_quantile(norm / 2.0, 0.5, delta).max(norm / 2.0),
                1e-11,
            );
        }
    }
}

#[test]
fn wiener_optimal_is_within_half_a_percent_of_the_best_ridge() {
    for (noise_sd, ridge) in [(0.3, 0.09), (0.05, 1.0), (2.0, 0.01)] {
        let data = Data::new(noise_sd, ridge);
        let ridges: Vec<Direct<'_>> =
            (-45..50).map(|power| data.direct(1.2f64.powi(power))).collect();
        let exact = data.intervals("wiener-exact").unwrap();
        for ((x, optimal), exact) in
            data.at.iter().zip(data.intervals("wiener-optimal").unwrap()).zip(exact)
        {
            let half_width = |direct: &Direct<'_>| {
                folded_quantile(
                    NORM * direct.residual_norm(x),
                    noise_sd * direct.weights(x).norm(),
                    DELTA,
                )
            };
            let best = ridges.iter().map(half_width).fold(f64::INFINITY, f64::min);
            assert_close(optimal.width() / 2.0, best, 0.005);
            assert!(optimal.width() <= exact.width());
        }
    }
}

#[test]
fn wiener_optimal_is_centred_on_the_mean_of_the_ridge_that_sets_its_width() {
    // One reading y at x: the ridge α gives the weight q = 1/(1 + α), the bias B(1 − q) and sd R·q.
    let (x, model) = (line(&[0.0]), model(gaussian_kernel(1.0, 1.0), 0.8, 1.5));
    let interval = intervals(&model, "wiener-optimal", DELTA, &x, &[2.0], &x)[0];
    let weight = interval.centre() / 2.0;
    assert!((weight - 1.0 / 1.64).abs() > 0.05);
    assert_close(
        interval.width() / 2.0,
        folded_quantile(1.5 * (1.0 - weight), 0.8 * weight, DELTA),
        1e-10,
    );
}

#[test]
fn wiener_uniform_splits_delta_over_the_candidates_or_the_points_if_more() {
    let data = Data::new(0.3, 0.2);
    data.assert_half_width("wiener-uniform", |direct, x| {
        NORM * direct.residual_norm(x)
            + (2.0 * (14.0 / DELTA).ln()).sqrt() * 0.3 * direct.weights(x).norm()
    });
    let among = |candidates: usize| {
        let predictor = predictor(
            &data.model,
            "wiener-uniform",
            DELTA,
            &Points::line(0.0, 1.0, candidates).unwrap(),
        );
        predictor.predict(&data.x, &data.y, &data.at).unwrap().intervals
    };
    assert_eq!(among(2), data.intervals("wiener-uniform").unwrap());
    assert_same_intervals(
        &among(100),
        &intervals(&data.model, "wiener", DELTA / 100.0, &data.x, &data.y, &data.at),
        1e-12,
    );
}

#[test]
fn two_sigma_is_two_sigma() {
    Data::new(0.3, 0.2).assert_half_width("two-sigma", |direct, x| 2.0 * direct.variance(x).sqrt());
}

#[test]
fn without_noise_a_rigorous_bound_is_the_norm_times_sd_gp_or_wider() {
    let data = Data {
        model: model(gaussian_kernel(0.9, 0.1), 0.0, 30.0),
        x: line(&[-0.9, 0.1, 0.4]),
        y: vec![0.2, -0.1, 0.5],
        ..Data::new(0.3, 0.2)
    };
    let exactly = [
        "wiener",
        "abbasi-yadkori",
        "fiedler",
        "fiedler-anytime",
        "mixture",
        "mixture-dual",
        "wiener-exact",
        "wiener-optimal",
        "wiener-uniform",
    ];
    for bound in exactly {
        data.assert_half_width(bound, |direct, x| 30.0 * direct.variance(x).sqrt());
    }
    // Lemma 1 is attained, so a width that ignores the readings cannot be less.
    let direct = data.direct(0.0);
    for bound in bound::all().iter().filter(|own| own.guarantee().is_some() && own.is_linear()) {
        let intervals = match data.intervals(bound.name()) {
            Err(Error::Condition { .. }) => continue,
            other => other.unwrap(),
        };
        for (interval, x) in intervals.iter().zip(data.at.iter()) {
            let least = 30.0 * direct.variance(x).sqrt();
            assert!(interval.width() / 2.0 >= (1.0 - 1e-10) * least, "{}", bound.name());
        }
    }
}

/// Fiedler, Scherer and Trimpe (2021), Table 1. Its figures come back with R/√λ = 1, so
/// their R = 0.5 is R = √0.5 here. The mean of 25 designs has a standard error below 0.008.
#[test]
fn table_1_of_fiedler_scherer_and_trimpe_comes_back() {
    use wiener_kernel::kernel::{Shape, Stationary};
    for (shape, published) in [
        (Shape::SquaredExponential, [6.95, 7.39, 7.80, 8.19]),
        (Shape::Matern32, [7.36, 7.78, 8.16, 8.53]),
    ] {
        let model = model(Stationary::new(shape, 1.0, 0.2).unwrap(), 0.5f64.sqrt(), 2.0)
            .with_ridge(0.5)
            .unwrap();
        for (delta, published) in [0.1, 0.01, 0.001, 0.0001].into_iter().zip(published) {
            let multiplier = |design: u64| {
                let draws = scattered(design, 50, 1, 1.0);
                let x = line(
                    &draws
                        .iter()
                        .map(|x| (500.0 * (x[0] + 1.0)).floor() / 499.5 - 1.0)
                        .collect::<Vec<_>>(),
                );
                let at = line(&[0.0]);
                let prediction = predictor(&model, "fiedler-anytime", delta, &at)
                    .predict(&x, &[0.0; 50], &at)
                    .unwrap();
                prediction.intervals[0].upper / prediction.sd_gp[0]
            };
            let mean = (0..25).map(multiplier).sum::<f64>() / 25.0;
            println!("{shape:?} {delta}: {mean:.3}");
            assert!((mean - published).abs() < 0.05, "{mean} against {published}");
        }
    }
}

/// The guarantee in the last three cells of a row of the manual's table.
fn tabulated(coverage: &str, sampling: &str, noise: &str) -> Option<Guarantee> {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let coverage = match coverage {
        "nothing" => return None,
        "one x" => OnePoint,
        "all candidates" => AllCandidates,
        "all candidates, all times" => AllCandidatesAllTimes,
        "all x, one D" => AllPoints,
        "all x, all times" | "all x, all times up to T" => AllTimes,
        other => panic!("`{other}` is no coverage"),
    };
    let sampling = match sampling {
        "fixed" => Fixed,
        "adaptive" => Adaptive,
        other => panic!("`{other}` is no design"),
    };
    let noise = match noise {
        "Gaussian" => Gaussian,
        "bounded by R" => Bounded,
        "sub-Gaussian" => SubGaussian,
        "finite variance" => FiniteVariance,
        other => panic!("`{other}` is no noise"),
    };
    Some(Guarantee::new(coverage, sampling, noise))
}

#[test]
fn each_bound_has_a_row_in_the_manual_with_the_guarantee_that_it_declares() {
    let page = include_str!("../../docs/reference/bounds.md");
    let table = page.split("## ").find(|section| section.starts_with("The table")).unwrap();
    let rows = table.lines().filter_map(|row| row.strip_prefix("| `")).map(|row| {
        // From the right, since a half-width may have bars of its own.
        let cells = Vec::from_iter(row.rsplit('|').map(str::trim));
        (row.split('`').next().unwrap(), tabulated(cells[3], cells[2], cells[1]))
    });
    let all = bound::all();
    let declared = all.iter().map(|bound| (bound.name(), bound.guarantee()));
    assert_eq!(BTreeMap::from_iter(declared), BTreeMap::from_iter(rows), "declared, tabulated");
}

/// A new bound needs no line here.
#[test]
fn the_released_bounds_keep_their_properties() {
    // Whether it is linear, reads the weights, and covers optimization.
    let properties = [
        ("wiener", [true, true, false]),
        ("abbasi-yadkori", [true, false, true]),
        ("fiedler", [true, true, false]),
        ("fiedler-anytime", [true, false, true]),
        ("chowdhury-gopalan", [true, false, true]),
        ("srinivas", [true, false, true]),
        ("mixture", [true, false, true]),
        ("mixture-dual", [false, false, true]),
        ("wiener-exact", [true, true, false]),
        ("wiener-optimal", [true, true, false]),
        ("wiener-uniform", [true, true, false]),
        ("two-sigma", [true, false, false]),
    ];
    for (name, expected) in properties {
        let bound = named(name);
        let optimizes = bound.guarantee().is_some_and(Guarantee::covers_optimization);
        assert_eq!([bound.is_linear(), bound.reads_weights(), optimizes], expected, "{name}");
    }
    let table_one = bound::table_one();
    assert!(table_one.iter().map(|bound| bound.name()).eq(["wiener", "abbasi-yadkori", "fiedler"]));
}

#[test]
fn a_guarantee_implies_only_weaker_ones() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let has = Guarantee::new(AllPoints, Fixed, Gaussian);
    assert!(has.implies(has) && has.implies(Guarantee::new(OnePoint, Fixed, Gaussian)));
    for needed in [
        (AllTimes, Fixed, Gaussian),
        (OnePoint, Adaptive, Gaussian),
        (OnePoint, Fixed, Bounded),
        (OnePoint, Fixed, SubGaussian),
    ] {
        assert!(!has.implies(Guarantee::new(needed.0, needed.1, needed.2)));
    }
    assert!(
        Guarantee::new(OnePoint, Fixed, SubGaussian)
            .implies(Guarantee::new(OnePoint, Fixed, Bounded))
    );
}

#[test]
fn an_interval_includes_its_ends() {
    let interval = Interval::around(1.0, 0.5);
    assert_eq!(
        [0.4, 0.5, 1.5, 1.6, f64::NAN].map(|value| interval.contains(value)),
        [false, true, true, false, false]
    );
}

#[test]
fn all_points_and_all_candidates_at_all_times_do_not_imply_each_other() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let [candidates, arms, points, all] =
        [AllCandidates, AllCandidatesAllTimes, AllPoints, AllTimes]
            .map(|coverage| Guarantee::new(coverage, Adaptive, SubGaussian));
    assert!(!arms.implies(points) && !points.implies(arms) && !arms.implies(all));
    assert!(all.implies(arms) && arms.implies(candidates));
    assert!(arms.covers_optimization() && !points.covers_optimization());
    // Programs that test for `>= AllPoints` must not take the finite claim for that.
    assert!(AllCandidates < AllCandidatesAllTimes && AllCandidatesAllTimes < AllPoints);
}

#[test]
fn finite_variance_includes_every_other_class_of_noise() {
    use {Coverage::*, NoiseClass::*, Sampling::*};
    let widest = Guarantee::new(OnePoint, Fixed, FiniteVariance);
    for noise in [Gaussian, Bounded, SubGaussian] {
        let narrower = Guarantee::new(OnePoint, Fixed, noise);
        assert!(widest.implies(narrower) && !narrower.implies(widest));
    }
}

#[test]
fn srinivas_refuses_a_kernel_above_1_at_the_data_or_at_the_points_asked_for() {
    let model = model(wiener_kernel::kernel::Polynomial::new(1.0, 0.0, 1).unwrap(), 0.3, NORM);
    let (inside, outside) = (line(&[0.5]), line(&[2.0]));
    let predictor = predictor(&model, "srinivas", DELTA, &inside);
    assert!(predictor.predict(&inside, &[0.0], &inside).is_ok());
    assert!(predictor.predict(&outside, &[0.0], &inside).is_err());
    assert!(predictor.predict(&inside, &[0.0], &outside).is_err());
    let mut tracker = predictor.tracker().unwrap();
    tracker.observe(&[2.0], 0.0).unwrap();
    assert!(tracker.intervals().unwrap_err().to_string().contains("reaches 4"));
}
