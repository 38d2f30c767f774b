//! Regression problems that reach the hard places: every kernel, 1 to 6 inputs, repeated and nearly
//! repeated points, more and fewer observations than features, and noise over many decades.

use std::any::Any;
use std::cell::RefCell;
use std::fmt::Debug;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use wiener_kernel::kernel::{Features, Kernel, Polynomial, Shape, Stationary};
use wiener_kernel::regression::{Estimates, Fit, Model, Sequential};
use wiener_kernel::{Error, Points};

use super::tried::{Generated, Tried};

/// Powers of ten for σ_M: down to where the library refuses, and where plain formulas still work.
pub const ANY_NOISE: Range<f64> = -7.0..3.0;
pub const MODERATE_NOISE: Range<f64> = -1.0..2.0;

pub const CASES: u32 = 300;

/// Tries a statement on [`CASES`] seeded cases, and shrinks the first that fails.
#[track_caller]
pub fn for_all<S: Strategy<Value: Generated + Clone> + 'static>(
    cases: S,
    statement: impl Fn(S::Value),
) -> Tried {
    where_it_applies(CASES, cases, |case| {
        statement(case);
        true
    })
}

/// For a statement that is silent on some cases, and returns whether it had anything to check.
/// Only those count as tried. A quarter must, so that it cannot hold for want of cases.
#[track_caller]
pub fn where_it_applies<S: Strategy<Value: Generated + Clone> + 'static>(
    count: u32,
    cases: S,
    statement: impl Fn(S::Value) -> bool,
) -> Tried {
    let tried = RefCell::new(Tried::default());
    let cases = cases.prop_map(|case| Rc::new(case) as Rc<dyn Value>).boxed();
    run(count, cases, &|case| {
        let case: &S::Value = (case as &dyn Any).downcast_ref().unwrap();
        if statement(case.clone()) {
            tried.borrow_mut().add(case);
        }
    });
    let (tried, drawn) = (tried.into_inner(), u64::from(super::cases(count)));
    assert!(4 * tried.cases >= drawn, "it applied to only {} of {drawn} cases", tried.cases);
    tried
}

/// A case of any type, so that proptest's runner is compiled once.
trait Value: Any + Debug {}
impl<T: Any + Debug> Value for T {}

#[track_caller]
fn run(count: u32, cases: BoxedStrategy<Rc<dyn Value>>, statement: &dyn Fn(&dyn Value)) {
    let config = Config {
        cases: super::cases(count),
        rng_seed: RngSeed::Fixed(2411),
        failure_persistence: None,
        ..Config::default()
    };

    let passes = |case: Rc<dyn Value>| {
        statement(&*case);
        Ok(())
    };
    match TestRunner::new(config).run(&cases, passes) {
        Err(TestError::Fail(reason, case)) => panic!("{reason}\nThe smallest such case: {case:?}"),
        other => other.unwrap(),
    }
}

#[derive(Debug, Clone)]
pub enum KernelSpec {
    Stationary(Shape, f64, Vec<f64>),
    Polynomial(f64, f64, u32),
    /// So many features; see [`features`].
    Features(usize),
}

#[derive(Debug, Clone)]
pub struct Case {
    pub kernel: KernelSpec,
    pub noise_sd: f64,
    pub x: Points,
    pub y: Vec<f64>,
    /// Some fresh points, and the first input of the data.
    pub at: Points,
    /// One coefficient for each point of `at`, to build a function from.
    pub coefficients: Vec<f64>,
}

/// An explicit feature map of any length, for any number of inputs.
pub fn features(count: usize, x: &[f64]) -> Vec<f64> {
    let phase = |feature: usize| {
        x.iter()
            .enumerate()
            .map(|(input, x)| x * ((7 * feature + 3 * input) % 11) as f64 / 4.0)
            .sum::<f64>()
    };
    (0..count).map(|feature| (phase(feature) + feature as f64).cos()).collect()
}

impl Case {
    pub fn kernel(&self) -> Arc<dyn Kernel> {
        match self.kernel.clone() {
            KernelSpec::Stationary(shape, sd, scales) => {
                Arc::new(Stationary::with_lengthscales(shape, sd, &scales).unwrap())
            }
            KernelSpec::Polynomial(sd, offset, degree) => {
                Arc::new(Polynomial::new(sd, offset, degree).unwrap())
            }
            KernelSpec::Features(count) => {
                Arc::new(Features::new(move |x: &[f64]| features(count, x)))
            }
        }
    }

    /// With so many observations at most.
    pub fn first(mut self, count: usize) -> Self {
        self.x = Points::from_rows(&Vec::from_iter(self.x.iter().take(count))).unwrap();
        self.y.truncate(count);
        self
    }

    pub fn model(&self, norm_bound: f64) -> Model {
        Model::new(self.kernel(), self.noise_sd, norm_bound).unwrap()
    }

    /// The regression of `y` at `at`, by each path that accepts it. A path may refuse only where the
    /// ridge is within a few hundred rounding errors of the trace.
    pub fn regressions(&self, norm_bound: f64, y: &[f64]) -> Vec<Estimates> {
        let model = self.model(norm_bound);
        let batch = Fit::new(&model, &self.x, y).and_then(|fit| fit.estimates(&self.at));
        let mut sequential = Sequential::new(&model, &self.at).unwrap();
        let told = self.x.iter().zip(y).try_for_each(|(x, &y)| sequential.observe(x, y));
        let accepted = |result| match result {
            Err(Error::Singular { .. }) if self.is_near_singular() => None,
            other => Some(Result::unwrap(other)),
        };
        [batch, told.and_then(|()| sequential.estimates().cloned())]
            .into_iter()
            .filter_map(accepted)
            .collect()
    }

    pub fn is_near_singular(&self) -> bool {
        let kernel = self.kernel();
        self.noise_sd.powi(2) < 2e-13 * self.x.iter().map(|x| kernel.covariance(x, x)).sum::<f64>()
    }
}

/// Half are spread over the decades down to 1e-9, and half evenly up to `largest`.
pub fn delta_below(largest: f64) -> BoxedStrategy<f64> {
    let tiny = (-9.0..-1.0).prop_map(|power: f64| 10f64.powf(power));
    prop_oneof![tiny, 0.1..largest].boxed()
}

pub fn any_kernel(inputs: usize) -> BoxedStrategy<KernelSpec> {
    let shape = prop::sample::select(vec![
        Shape::SquaredExponential,
        Shape::Matern12,
        Shape::Matern32,
        Shape::Matern52,
    ]);
    let stationary = (shape, 0.2..5.0, vec(0.2..5.0, inputs))
        .prop_map(|(shape, sd, scales)| KernelSpec::Stationary(shape, sd, scales));
    let polynomial = (0.1..1.0, 0.1..2.0, 1..4u32)
        .prop_map(|(sd, offset, degree)| KernelSpec::Polynomial(sd, offset, degree));
    prop_oneof![4 => stationary, 1 => polynomial, 1 => feature_kernel(inputs)].boxed()
}

pub fn feature_kernel(_inputs: usize) -> BoxedStrategy<KernelSpec> {
    (1..16usize).prop_map(KernelSpec::Features).boxed()
}

pub fn case(
    kernel: fn(usize) -> BoxedStrategy<KernelSpec>,
    noise_power: Range<f64>,
) -> impl Strategy<Value = Case> {
    (1..=6usize).prop_flat_map(move |inputs| {
        let point = || vec(-1.5..1.5, inputs);
        // Each row is a fresh point, or else its predecessor moved by nothing or by next to nothing.
        let tiny = (-12.0..-2.0).prop_map(|power: f64| Some(10f64.powf(power)));
        let nudge = prop_oneof![3 => Just(None), 1 => Just(Some(0.0)), 1 => tiny];
        let (rows, probes) =
            (vec((point(), nudge, -3.0..3.0), 1..25), vec((point(), -1.0..1.0), 1..5));
        (kernel(inputs), noise_power.clone(), rows, probes).prop_map(
            |(kernel, noise_power, rows, probes)| {
                let (mut x, mut y) = (Vec::<Vec<f64>>::new(), Vec::new());
                for (fresh, nudge, reading) in rows {
                    let moved = nudge.zip(x.last()).map(|(by, last)| {
                        last.iter().zip(&fresh).map(|(x, step)| x + by * step).collect()
                    });
                    x.push(moved.unwrap_or(fresh));
                    y.push(reading);
                }
                let (at, coefficients): (Vec<_>, _) =
                    probes.into_iter().chain([(x[0].clone(), 0.5)]).unzip();
                let [x, at] = [x, at].map(|rows| Points::from_rows(&rows).unwrap());
                Case { kernel, noise_sd: 10f64.powf(noise_power), x, y, at, coefficients }
            },
        )
    })
}
