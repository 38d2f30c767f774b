//! The *invariants*: properties that every bound should have, and that need no simulation.
//!
//! Each is tried on one small, fixed data set. Most change one thing, such as δ or the order of the
//! readings, and compare the intervals with those of the unchanged data, the *baseline*.
//!
//! A `Predictor` gives intervals from one fit of all data (`envelope`), and a `Tracker` from one
//! reading at a time. `is_open` says whether an interval has an end that stands for infinity.

use std::sync::Arc;

use super::finite::is_open;
use crate::core::bound::{Bound, Interval};
use crate::core::regression::Model;
use crate::engine::predict::{Predictor, Tracker};
use crate::suite::audit::{LinearForm, Stage};
use crate::suite::simulate::Noise;
use crate::{Error, Points, Result};

/// The invariants hold at any δ, so this one is arbitrary.
const DELTA: f64 = 0.05;
/// The candidates are spread evenly over [−1, 1].
const CANDIDATES: usize = 21;
/// The candidates that are read. Some are read repeatedly, and some are far from any reading.
const CANDIDATES_READ: [usize; 10] = [0, 3, 3, 4, 9, 10, 10, 10, 15, 17];
/// What is added to the readings and the prior mean. Its size is arbitrary.
const SHIFT: f64 = 7.0;
/// The share of an interval's width that is put down to rounding.
const TOLERANCE: f64 = 1e-7;

/// The first invariant that the bound breaks, in words and with the data.
///
/// All are tried before any is reported, so an error of the bound wins over a broken invariant.
pub(super) fn first_broken(bound: &Arc<dyn Bound>, model: &Model) -> Result<Option<String>> {
    let baseline = Baseline::new(bound, model)?;
    let tracker = baseline.tracker_fed_in_reverse()?;
    let moves_with_the_prior_mean = baseline.moves_with_the_prior_mean()?;
    let holds_the_prior = baseline.holds_the_prior()?;
    let is_linear_if_claimed = baseline.is_linear_if_claimed()?;

    let invariants = [
        (baseline.is_repeatable()?, "the same data give the same intervals"),
        (
            baseline.ignores_other_questions()?,
            "an interval does not depend on which other points are asked for",
        ),
        (
            baseline.agrees_with(&tracker)?,
            "rank-one updates in any order give the batch fit's intervals",
        ),
        (
            moves_with_the_prior_mean,
            "shifting the readings and the prior mean shifts the intervals",
        ),
        (baseline.never_narrows_for_a_smaller_delta()?, "a smaller δ never narrows an interval"),
        (
            // A heuristic promises nothing about the functions within the norm bound.
            bound.guarantee().is_none() || holds_the_prior,
            "without data, the intervals hold every function within the norm bound, and within twice that if it is doubled",
        ),
        (
            is_linear_if_claimed,
            "a bound that claims `is_linear` has an affine centre, and a width that ignores the readings",
        ),
    ];
    for (holds, statement) in invariants {
        if !holds {
            return Ok(Some(baseline.describe_failure(statement)));
        }
    }
    Ok(None)
}

/// The fixed data set, and what the bound makes of it.
struct Baseline<'a> {
    bound: &'a Arc<dyn Bound>,
    model: &'a Model,
    candidates: Arc<Points>,
    x: Points,
    y: Vec<f64>,
    predictor: Predictor,
    /// The interval at each candidate.
    intervals: Vec<Interval>,
}

impl<'a> Baseline<'a> {
    fn new(bound: &'a Arc<dyn Bound>, model: &'a Model) -> Result<Self> {
        let candidates = Arc::new(Points::line(-1.0, 1.0, CANDIDATES)?);
        let x = candidates.select(CANDIDATES_READ);
        // The truth is 0 and the noise is small, so the data fit any model.
        let draws = Noise::Uniform.draws(0, 0).take(x.len());
        let y: Vec<f64> = draws.map(|noise| 0.5 * model.noise_sd() * noise).collect();
        let predictor = Predictor::new(model.clone(), bound.clone(), DELTA, candidates.clone())?;

        let mut baseline =
            Self { bound, model, candidates, x, y, predictor, intervals: Vec::new() };
        baseline.intervals = baseline.intervals_with(model, DELTA, &baseline.y)?;
        Ok(baseline)
    }

    // The invariants.

    fn is_repeatable(&self) -> Result<bool> {
        Ok(self.intervals_with(self.model, DELTA, &self.y)? == self.intervals)
    }

    fn ignores_other_questions(&self) -> Result<bool> {
        let mut asked_alone = Vec::new();
        for index in 0..self.candidates.len() {
            let point = self.candidates.select([index]);
            asked_alone.push(self.predictor.envelope(&self.x, &self.y, &point)?.intervals[0]);
        }
        Ok(self.has_intervals(&asked_alone))
    }

    fn agrees_with(&self, tracker: &Tracker) -> Result<bool> {
        Ok(self.has_intervals(&tracker.intervals()?))
    }

    fn moves_with_the_prior_mean(&self) -> Result<bool> {
        let raised_readings: Vec<f64> = self.y.iter().map(|y| y + SHIFT).collect();
        let raised_model = self.model.clone().with_prior_mean(SHIFT)?;
        let mut intervals = self.intervals_with(&raised_model, DELTA, &raised_readings)?;
        for interval in &mut intervals {
            interval.lower -= SHIFT;
            interval.upper -= SHIFT;
        }
        Ok(self.has_intervals(&intervals))
    }

    fn never_narrows_for_a_smaller_delta(&self) -> Result<bool> {
        let stricter = self.intervals_with(self.model, DELTA / 100.0, &self.y)?;
        let mut pairs = stricter.iter().zip(&self.intervals);
        Ok(pairs.all(|(stricter, usual)| self.is_no_narrower(stricter, usual)))
    }

    fn holds_the_prior(&self) -> Result<bool> {
        Ok(self.holds_the_prior_of(self.model)?
            && self.holds_the_prior_of(&self.model.with_scaled_norm_bound(2.0))?)
    }

    /// Whether the intervals without data hold every function within this model's norm bound B.
    fn holds_the_prior_of(&self, model: &Model) -> Result<bool> {
        // Such a function has |f(x)| ≤ B·√k(x,x), and some reach that.
        let reach = model.norm_bound() * self.predictor.largest_prior_variance().sqrt();
        let possible_values = Interval::around(0.0, reach);
        let is_enlarged = model.norm_bound() > self.predictor.model().norm_bound();
        let intervals = match self.predictor_with(model, DELTA)?.tracker()?.intervals() {
            // A bound may accept the model, and yet refuse a larger B.
            Err(Error::Condition { .. }) if is_enlarged => return Ok(true),
            result => result?,
        };
        Ok(intervals.iter().all(|interval| self.contains(interval, &possible_values)))
    }

    fn is_linear_if_claimed(&self) -> Result<bool> {
        if !self.bound.is_linear() {
            return Ok(true);
        }
        // The auditor measures an affine form of the centre by calling the bound on this design,
        // and gives `None` if the bound departs from it. No truths are passed to try it on as well.
        let stage = Stage::new(&self.predictor, &self.x)?;
        Ok(LinearForm::measure(&stage, std::iter::empty())?.is_some())
    }

    // The same data, with one thing changed.

    fn predictor_with(&self, model: &Model, delta: f64) -> Result<Predictor> {
        Predictor::new(model.clone(), self.bound.clone(), delta, self.candidates.clone())
    }

    fn intervals_with(&self, model: &Model, delta: f64, y: &[f64]) -> Result<Vec<Interval>> {
        let predictor = self.predictor_with(model, delta)?;
        Ok(predictor.envelope(&self.x, y, &self.candidates)?.intervals)
    }

    /// The regression by rank-one updates, from the last reading to the first.
    fn tracker_fed_in_reverse(&self) -> Result<Tracker> {
        let mut tracker = self.predictor.tracker()?;
        for (x, &y) in self.x.iter().zip(&self.y).rev() {
            tracker.observe(x, y)?;
        }
        Ok(tracker)
    }

    // Comparisons, all up to rounding.

    /// Whether these are the baseline's intervals.
    fn has_intervals(&self, intervals: &[Interval]) -> bool {
        let mut pairs = intervals.iter().zip(&self.intervals);
        pairs.all(|(given, usual)| self.contains(given, usual) && self.contains(usual, given))
    }

    fn contains(&self, outer: &Interval, inner: &Interval) -> bool {
        // The width of an interval with an infinite end would excuse any error at its other end.
        let scale = if is_open(inner) { self.model.noise_sd() } else { inner.width() };
        let tolerance = TOLERANCE * scale;
        outer.lower <= inner.lower + tolerance && outer.upper >= inner.upper - tolerance
    }

    fn is_no_narrower(&self, interval: &Interval, reference: &Interval) -> bool {
        if is_open(reference) {
            self.contains(interval, reference)
        } else {
            interval.width() >= reference.width() * (1.0 - TOLERANCE)
        }
    }

    fn describe_failure(&self, statement: &str) -> String {
        let x: Vec<f64> = self.x.iter().map(|point| point[0]).collect();
        let y = &self.y;
        format!(
            "{statement}. It fails at δ = {DELTA} on {CANDIDATES} even candidates in [−1, 1], for x = {x:?} and y = {y:?}"
        )
    }
}
