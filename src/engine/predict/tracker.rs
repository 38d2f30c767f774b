//! A bound, applied to one observation at a time.

use super::{Observed, Predictor, is_code};
use crate::base::replicates::Replicates;
use crate::core::bound::Interval;
use crate::core::regression::Estimates;
use crate::engine::sequential::{Excerpt, Sequential, Update};
use crate::{Error, Points, Result, limits};

/// A [`Predictor`]'s intervals at its candidates, kept up by rank-one updates.
#[derive(Debug, Clone)]
pub struct Tracker {
    predictor: Predictor,
    /// At the model's ridge, then at the bound's others.
    regressions: Vec<Sequential>,
    /// Which of those are in use. One is set aside when its ridge becomes too small.
    usable: Vec<bool>,
    /// The readings, which are kept for running code alone.
    history: Vec<(Vec<f64>, f64)>,
}

impl Predictor {
    /// Starts from no data, for one observation at a time.
    pub fn tracker(&self) -> Result<Tracker> {
        let (candidates, with_weights) = (self.shared_candidates(), self.needs_weights());
        let regressions = self
            .at_each_ridge(|model| Sequential::shared(model, candidates.clone(), with_weights))?;
        let usable = vec![true; regressions.len()];
        Ok(Tracker { predictor: self.clone(), regressions, usable, history: Vec::new() })
    }
}

/// A checked reading: one update for each regression that can take it.
pub(crate) struct Reading {
    updates: Vec<Option<Update>>,
    for_history: Option<(Vec<f64>, f64)>,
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

    /// Holds the bound to its overrides now, where `intervals` does so only from time to time.
    pub(crate) fn confirm_overrides(&self) -> Result<()> {
        self.predictor.confirm_overrides(&self.estimates()?, 0)
    }

    fn observed(&self, at: impl IntoIterator<Item = usize>) -> Observed {
        let (mut x, at) =
            (self.predictor.candidates().empty_like(), self.predictor.candidates().select(at));
        self.history.iter().for_each(|reading| x.push(&reading.0));
        Observed { x, y: self.history.iter().map(|reading| reading.1).collect(), at }
    }

    pub(crate) fn interval_at(&self, candidate: usize) -> Result<Interval> {
        // Picking one of a few costs more than working out all.
        if self.predictor.candidates().len() <= 8 {
            return Ok(self.intervals()?[candidate]);
        }
        let there: Vec<Estimates> =
            self.estimates()?.iter().map(|all| all.select(&[candidate])).collect();
        Ok(self.predictor.intervals(&Vec::from_iter(&there), &|| self.observed([candidate]))?[0])
    }

    /// The regressions that are in use.
    fn in_use(&self) -> impl Iterator<Item = &Sequential> {
        self.regressions.iter().zip(&self.usable).filter(|pair| *pair.1).map(|pair| pair.0)
    }

    fn estimates(&self) -> Result<Vec<&Estimates>> {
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
        self.regressions.iter_mut().for_each(Sequential::keep_rows);
        let variances: f64 = self.predictor.model().prior_variances(x)?.iter().sum();
        for (x, &readings) in data.points.iter().zip(&data.groups) {
            let reading =
                self.prepare_each(|regression| regression.prepare_group(x, None, readings));
            self.commit(reading.map_err(|error| self.foreseeing(error, variances, 1))?);
        }
        Ok(())
    }

    /// A ridge is refused at the first update that it is too small for. This makes the advice hold to
    /// the end: for observations whose k(x,x) sum to `variances`, and for `more` at candidates.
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

    pub(crate) fn log_det(&self) -> f64 {
        self.regressions[0].log_det()
    }

    /// Refuses at once a run of `steps` that would outgrow the memory on the way.
    pub(crate) fn admit(&self, steps: usize) -> Result<()> {
        limits::STORED.check(&self.stored(steps))?;
        // Growing lists hold up to twice what they need.
        limits::ask_for_memory(&[&self.stored(steps)[..], &[2]].concat())
    }

    fn stored(&self, steps: usize) -> [usize; 3] {
        let candidates = self.predictor.candidates().len();
        [steps.min(2 * candidates + 10), candidates, self.regressions.len()]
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

    pub(crate) fn prepare(&self, x: &[f64], candidate: Option<usize>, y: f64) -> Result<Reading> {
        limits::STORED.check(&self.stored(self.regressions[0].rows() + 1))?;
        let reading = self.prepare_each(|regression| regression.prepare(x, candidate, y))?;
        Ok(Reading {
            for_history: is_code(self.predictor.bound()).then(|| (x.to_vec(), y)),
            ..reading
        })
    }

    fn prepare_each(&self, prepare: impl Fn(&Sequential) -> Result<Update>) -> Result<Reading> {
        // Each step of each trial comes here, where a loop is faster than `collect`.
        let mut updates = Vec::with_capacity(self.regressions.len());
        for (index, regression) in self.regressions.iter().enumerate() {
            updates.push(match self.usable[index].then(|| prepare(regression)).transpose() {
                Err(Error::Singular { .. }) if index > 0 => None,
                other => other?,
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

    /// For each candidate, the values that a mean there can reach by one of the `readings`, each a
    /// candidate and a value. `None` if an interval lies beside all the means, and so may not follow them.
    ///
    /// A reading y at a moves μ(x) by c(x)·(y − μ(a))/(σ²(a) + λ), and |c(x)| ≤ σ(x)·σ(a).
    pub(crate) fn reach(
        &self,
        intervals: &[Interval],
        readings: &[(usize, f64)],
    ) -> Result<Option<Vec<Interval>>> {
        let nothing = Interval { lower: f64::INFINITY, upper: f64::NEG_INFINITY };
        let (mut means, mut reach) =
            (vec![nothing; intervals.len()], vec![nothing; intervals.len()]);
        for estimates in self.estimates()? {
            let pull = |&(at, y): &(usize, f64)| {
                let at = estimates.get(at)?;
                let pivot = at.raw_variance_gp() + estimates.ridge();
                Some(at.sd_gp() * (y - at.mean()).abs() / pivot)
            };
            let pull = readings.iter().filter_map(pull).fold(0.0, f64::max);
            for ((means, reach), x) in means.iter_mut().zip(&mut reach).zip(estimates.iter()) {
                *means = means.hull(Interval::around(x.mean(), 0.0));
                *reach = reach.hull(Interval::around(x.mean(), pull * x.sd_gp()));
            }
        }
        Ok(means.iter().zip(intervals).all(|(means, own)| means.meets(own)).then_some(reach))
    }

    /// For trying out readings, at the cost of these `candidates` alone.
    pub(crate) fn preview(&self, candidates: &[usize]) -> Preview<'_> {
        let excerpts = self.in_use().map(|regression| regression.excerpt(candidates)).collect();
        Preview { tracker: self, candidates: candidates.to_vec(), excerpts }
    }
}

/// A tracker at some of its candidates.
pub(crate) struct Preview<'a> {
    tracker: &'a Tracker,
    candidates: Vec<usize>,
    excerpts: Vec<Excerpt<'a>>,
}

impl Preview<'_> {
    /// Their intervals after the reading `y` at any `candidate` of the tracker.
    pub fn after(&self, candidate: usize, y: f64) -> Result<Vec<Interval>> {
        let mut regressions = Vec::new();
        for (index, excerpt) in self.excerpts.iter().enumerate() {
            match excerpt.after(candidate, y) {
                Err(Error::Singular { .. }) if index > 0 => {}
                other => regressions.push(other?),
            }
        }
        let observed = || {
            let mut observed = self.tracker.observed(self.candidates.iter().copied());
            observed.x.push(&self.tracker.predictor.candidates()[candidate]);
            observed.y.push(y);
            observed
        };
        self.tracker.predictor.intervals(&Vec::from_iter(&regressions), &observed)
    }
}
