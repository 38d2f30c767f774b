//! A bound, applied to one observation at a time.
//!
//! A tracker has one `Sequential` regression for the model's ridge λ, and one for each other ridge
//! that the bound asks for. A reading goes in by two steps, so that a refused one changes nothing:
//! `prepare` checks it and works out the updates, and `commit` applies them.
//!
//! A regression stores *rows*, about one for each distinct input, or else uses a *basis* of the
//! kernel (`engine/sequential`). *Running code* is a bound that calls a user's implementation with
//! the raw data (`backstage.rs`).

use super::{Observed, Predictor, is_code};
use crate::base::replicates::Replicates;
use crate::core::bound::Interval;
use crate::core::regression::Estimates;
use crate::engine::sequential::{Prepared, Sequential};
use crate::{Error, Points, Result, limits};

/// With so few candidates, working out all intervals costs less than picking out one candidate.
const FEW_CANDIDATES: usize = 8;

/// A [`Predictor`]'s intervals at its candidates, kept up by rank-one updates.
#[derive(Debug, Clone)]
pub struct Tracker {
    pub(super) predictor: Predictor,
    /// At the model's ridge, then at the bound's others.
    regressions: Vec<Sequential>,
    /// Which of those are in use. One is set aside when its ridge becomes too small.
    usable: Vec<bool>,
    /// The readings, which are kept for running code alone.
    history: Vec<Observation>,
}

#[derive(Debug, Clone)]
struct Observation {
    x: Vec<f64>,
    y: f64,
}

impl Predictor {
    /// Starts from no data, for one observation at a time.
    pub fn tracker(&self) -> Result<Tracker> {
        let candidates = self.shared_candidates();
        let with_weights = self.needs_weights();
        let regressions = self
            .at_each_ridge(|model| Sequential::shared(model, candidates.clone(), with_weights))?;
        let usable = vec![true; regressions.len()];
        Ok(Tracker { predictor: self.clone(), regressions, usable, history: Vec::new() })
    }
}

/// A checked reading: one update for each regression that can take it.
pub(crate) struct Reading {
    updates: Vec<Option<Prepared>>,
    for_history: Option<Observation>,
}

impl Tracker {
    /// Adds the reading `y` at `x`. If the reading is refused, nothing changes.
    pub fn observe(&mut self, x: &[f64], y: f64) -> Result<()> {
        let candidate = self.predictor.candidates().position(x);
        self.commit(self.prepare(x, candidate, y)?);
        Ok(())
    }

    /// The interval at each candidate.
    pub fn intervals(&self) -> Result<Vec<Interval>> {
        let observed = || self.observed(0..self.predictor.candidates().len());
        self.predictor.intervals(&self.estimates()?, &observed)
    }

    /// Tests now that the bound's `reads_weights` and `is_linear` are true (`overrides.rs`).
    /// `intervals` does so only from time to time.
    pub(crate) fn confirm_overrides(&self) -> Result<()> {
        // 0, since no points are asked for beyond the candidates.
        self.predictor.confirm_overrides(&self.estimates()?, 0)
    }

    /// The data so far, for running code that is asked `at` these candidates.
    pub(super) fn observed(&self, at: impl IntoIterator<Item = usize>) -> Observed {
        let candidates = self.predictor.candidates();
        let mut observed =
            Observed { x: candidates.empty_like(), y: Vec::new(), at: candidates.select(at) };
        for Observation { x, y } in &self.history {
            observed.x.push(x);
            observed.y.push(*y);
        }
        observed
    }

    pub(crate) fn interval_at(&self, candidate: usize) -> Result<Interval> {
        if self.predictor.candidates().len() <= FEW_CANDIDATES {
            return Ok(self.intervals()?[candidate]);
        }
        let there: Vec<Estimates> =
            self.estimates()?.iter().map(|all| all.select(&[candidate])).collect();
        Ok(self.predictor.intervals(&Vec::from_iter(&there), &|| self.observed([candidate]))?[0])
    }

    /// The regressions that are in use.
    pub(super) fn in_use(&self) -> impl Iterator<Item = &Sequential> {
        let flagged = self.regressions.iter().zip(&self.usable);
        flagged.filter_map(|(regression, &is_usable)| is_usable.then_some(regression))
    }

    pub(super) fn estimates(&self) -> Result<Vec<&Estimates>> {
        self.in_use().map(Sequential::estimates).collect()
    }

    /// μ ± σ_GP at each candidate.
    pub(crate) fn likely(&self) -> Result<Vec<Interval>> {
        let estimates = self.regressions[0].estimates()?;
        Ok(estimates.iter().map(|x| Interval::around(x.mean(), x.sd_gp())).collect())
    }

    /// Adds a whole table to a fresh tracker, one update for each distinct input.
    pub(crate) fn observe_all(&mut self, x: &Points, y: &[f64]) -> Result<()> {
        let data = Replicates::merge(x, y, self.predictor.model().prior_mean())?;
        self.admit(data.groups.len())?;
        // Seeking a basis does not pay for one table.
        self.regressions.iter_mut().for_each(Sequential::keep_rows);
        let variances: f64 = self.predictor.model().prior_variances(x)?.iter().sum();
        for (x, &readings) in data.points.iter().zip(&data.groups) {
            let reading =
                self.prepare_each(|regression| regression.prepare_group(x, None, readings));
            // Advice on the ridge allows for the whole table, and for 1 further reading.
            self.commit(reading.map_err(|error| self.foreseeing(error, variances, 1))?);
        }
        Ok(())
    }

    /// `Error::Singular` advises a ridge that would do for the readings so far. This raises that
    /// advice to last for readings whose k(x,x) sum to `variances`, plus `more` readings at any
    /// candidates. Any other `error` is returned as it is.
    pub(crate) fn foreseeing(&self, error: Error, variances: f64, more: usize) -> Error {
        let total = variances + more as f64 * self.predictor.largest_prior_variance();
        match (error, self.predictor.model().precision().refusal(total)) {
            (Error::Singular { needed: now, .. }, later @ Error::Singular { needed, .. })
                if needed > now =>
            {
                later
            }
            (error, _) => error,
        }
    }

    /// ln det(I + K/λ), at the model's ridge.
    pub(crate) fn log_det(&self) -> f64 {
        self.regressions[0].log_det()
    }

    /// Refuses at once a run of `steps` that would outgrow the memory on the way.
    pub(crate) fn admit(&self, steps: usize) -> Result<()> {
        let [rows, candidates, ridges] = self.stored(steps);
        limits::STORED.check(&[rows, candidates, ridges])?;
        // Growing lists hold up to twice what they need.
        limits::ask_for_memory(&[2, rows, candidates, ridges])
    }

    /// The factors whose product is how many numbers are kept after so many `steps`.
    fn stored(&self, steps: usize) -> [usize; 3] {
        let candidates = self.predictor.candidates().len();
        // `Sequential` merges repeated inputs before it has more rows than this.
        let most_rows = 2 * candidates + 10;
        [steps.min(most_rows), candidates, self.regressions.len()]
    }

    /// Prepares a fresh tracker for runs of so many `steps`, which spread over the candidates.
    pub(crate) fn expect(&mut self, steps: usize) {
        self.regressions.iter_mut().for_each(|regression| regression.reset_for(steps));
    }

    pub(crate) fn reset(&mut self) {
        self.regressions.iter_mut().for_each(Sequential::reset);
        self.usable.fill(true);
        self.history.clear();
    }

    /// Checks the reading `y` at `x`, which is `candidate` if any. Nothing changes until `commit`.
    pub(crate) fn prepare(&self, x: &[f64], candidate: Option<usize>, y: f64) -> Result<Reading> {
        limits::STORED.check(&self.stored(self.regressions[0].rows() + 1))?;
        let reading = self.prepare_each(|regression| regression.prepare(x, candidate, y))?;
        Ok(Reading {
            for_history: is_code(self.predictor.bound()).then(|| Observation { x: x.to_vec(), y }),
            ..reading
        })
    }

    fn prepare_each(&self, prepare: impl Fn(&Sequential) -> Result<Prepared>) -> Result<Reading> {
        // Each step of each trial comes here, where a loop is faster than `collect`.
        let mut updates = Vec::with_capacity(self.regressions.len());
        for (index, regression) in self.regressions.iter().enumerate() {
            if !self.usable[index] {
                updates.push(None);
                continue;
            }
            updates.push(match prepare(regression) {
                // This ridge has become too small. The bound can do without any but the first.
                Err(Error::Singular { .. }) if index > 0 => None,
                prepared => Some(prepared?),
            });
        }
        Ok(Reading { updates, for_history: None })
    }

    pub(crate) fn commit(&mut self, reading: Reading) {
        self.history.extend(reading.for_history);
        for (index, update) in reading.updates.into_iter().enumerate() {
            match update {
                Some(update) => self.regressions[index].commit(update),
                None => self.usable[index] = false,
            }
        }
    }
}
