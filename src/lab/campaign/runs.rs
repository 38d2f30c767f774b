//! Which action a run was meant for, and which actions keep failing. A failure teaches the
//! regression nothing, so those would be chosen for ever.

use std::cell::OnceCell;

use crate::Points;
use crate::engine::predict::Predictor;
use crate::lab::evidence::{ALIKE, gaps};

/// One failure may be bad luck.
pub(crate) const MOST_TRIES: usize = 2;
/// An action that has given results may fail so many times more for each.
const TRIES_PER_RESULT: usize = 5;
/// A logged input is off by this share of B·√k(x,x) at most, which is about a tenth of a lengthscale.
const JITTER: f64 = 0.1;

/// One output's runs that gave no reading.
pub(crate) struct Unread {
    pub failed: Points,
    /// Those that were off the scale, and past a limit.
    pub past_limit: Points,
}

impl Unread {
    /// For each output, where any missing reading is a failure.
    pub fn among(x: &Points, readings: &[Vec<Option<f64>>]) -> Vec<Self> {
        let failed = |own: &[Option<f64>]| x.select((0..x.len()).filter(|&row| own[row].is_none()));
        readings
            .iter()
            .map(|own| Self { failed: failed(own), past_limit: x.empty_like() })
            .collect()
    }
}

/// The inputs of some runs, as one output's model sees them.
pub(crate) struct Runs<'a> {
    predictor: &'a Predictor,
    x: &'a Points,
    variances: Vec<f64>,
    /// For each, the nearest candidate and the gap to it.
    homes: Vec<OnceCell<(usize, f64)>>,
    /// For each, the largest gap to an action that is not alike it, and of which it still says something.
    reaches: Vec<f64>,
}

impl<'a> Runs<'a> {
    pub fn new(predictor: &'a Predictor, x: &'a Points) -> Self {
        let variances = x.iter().map(|x| predictor.model().kernel().covariance(x, x)).collect();
        let homes = vec![OnceCell::new(); x.len()];
        Self { predictor, x, variances, homes, reaches: vec![f64::INFINITY; x.len()] }
    }

    /// For runs that are past a limit by these `margins`. Such a run says nothing against an action
    /// from which a function of norm B can differ by more.
    pub fn past_limit_by(self, margins: Vec<f64>) -> Self {
        Self { reaches: margins, ..self }
    }

    /// Those that are alike the `action`, or are its own.
    pub fn at(&self, action: &[f64]) -> Vec<usize> {
        let (gaps, alike) = (self.gaps(action), ALIKE * self.predictor.model().noise_sd());
        (0..gaps.len())
            .filter(|&run| gaps[run] <= alike || self.is_of(action, run, gaps[run]))
            .collect()
    }

    /// The candidates that any is at.
    pub fn candidates(&self) -> Vec<usize> {
        let of_run = |run: usize| {
            let &(home, gap) = self.home(run);
            let is_own = self.is_of(&self.predictor.candidates()[home], run, gap);
            candidates_alike(self.predictor, &self.x[run]).into_iter().chain(is_own.then_some(home))
        };
        (0..self.x.len()).flat_map(of_run).collect()
    }

    /// Whether these runs failed far more often at the `action` than it gave a result, and nearer to it
    /// than the results of other actions are.
    pub fn keep_failing(&self, action: &[f64], results: &Self) -> bool {
        let (own, theirs) = (self.gaps(action), results.gaps(action));
        let (good, others): (Vec<_>, Vec<_>) =
            (0..theirs.len()).partition(|&run| results.is_of(action, run, theirs[run]));
        let nearest = others.into_iter().map(|run| theirs[run]).fold(f64::INFINITY, f64::min);
        let (at, tries) = (self.at(action), MOST_TRIES + TRIES_PER_RESULT * good.len());
        let within = |gap: f64| at.iter().filter(|&&run| own[run] <= gap).count();
        // Among many scattered runs, a few failures lie side by side by chance.
        within(nearest / 8.0) >= tries || within(nearest) >= 3 * tries
    }

    /// Each candidate that keeps failing, and then those that are alike it and have no result either.
    pub fn failing(&self, results: &Self) -> Vec<Vec<usize>> {
        let mut homes = Vec::from_iter((0..self.x.len()).map(|run| self.home(run).0));
        homes.sort_unstable();
        homes.dedup();
        let mut found: Vec<Vec<usize>> = Vec::new();
        for (home, action) in homes.into_iter().map(|own| (own, &self.predictor.candidates()[own]))
        {
            if !found.iter().flatten().any(|&own| own == home) && self.keep_failing(action, results)
            {
                let (gaps, mut alike) =
                    (results.gaps(action), candidates_alike(self.predictor, action));
                for run in
                    (0..gaps.len()).filter(|&run| gaps[run] <= self.predictor.model().noise_sd())
                {
                    alike.retain(|&candidate| candidate != results.home(run).0);
                }
                found.push([vec![home], alike].concat());
            }
        }
        found
    }

    /// Whether a run at this `gap` from the `action` may be its jitter, and is nearer to no other candidate.
    fn is_of(&self, action: &[f64], run: usize, gap: f64) -> bool {
        let model = self.predictor.model();
        let jitter = JITTER * model.norm_bound() * self.variances[run].sqrt();
        let is_nearest = |&(home, least): &(usize, f64)| {
            gap < least || self.x[run] == *action || self.predictor.candidates()[home] == *action
        };
        gap <= jitter.min(self.reaches[run]).max(ALIKE * model.noise_sd())
            && is_nearest(self.home(run))
    }

    fn gaps(&self, action: &[f64]) -> Vec<f64> {
        gaps(self.predictor.model(), action, self.x, &self.variances)
    }

    fn home(&self, run: usize) -> &(usize, f64) {
        self.homes[run].get_or_init(|| {
            let (gaps, candidates) =
                (gaps_to_candidates(self.predictor, &self.x[run]), self.predictor.candidates());
            let by_gap = |a: &usize, b: &usize| gaps[*a].total_cmp(&gaps[*b]);
            let home =
                candidates.position(&self.x[run]).or((0..gaps.len()).min_by(by_gap)).unwrap_or(0);
            (home, gaps[home])
        })
    }
}

/// From `x` to each candidate.
pub(super) fn gaps_to_candidates(predictor: &Predictor, x: &[f64]) -> Vec<f64> {
    let variances = &predictor.shared_candidates().prior_variances;
    gaps(predictor.model(), x, predictor.candidates(), variances)
}

/// The candidates that are alike `x`.
fn candidates_alike(predictor: &Predictor, x: &[f64]) -> Vec<usize> {
    let gaps = gaps_to_candidates(predictor, x);
    let reach = ALIKE * predictor.model().noise_sd();
    (0..gaps.len()).filter(|&candidate| gaps[candidate] <= reach).collect()
}
