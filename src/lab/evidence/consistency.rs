//! Whether data can have come from the model. `docs/own-data/model-test.md` derives the test.
//!
//! A true model is refuted with probability δ at most over a whole campaign, however the inputs are
//! chosen and however often the test is asked. The order of the rows does not matter.

use std::fmt;

use super::left_out::LeftOut;
use super::operating_points::REACHES;
use super::patterns::{Patterns, patterns};
use super::pools::{Pool, pools};
use super::tails;
use crate::Result;
use crate::base::error::brief;
use crate::base::replicates::Group;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit, Model};

/// The test rests on this many kinds of event, which share δ evenly.
const EVENTS: f64 = 6.0;
/// They leave 7/6 of one share unused. The events of each reach need 5/4 of theirs, so they get this much.
const FOR_SETTINGS: f64 = 0.8 / REACHES.len() as f64;

/// Evidence at level δ that `norm_bound`, `noise_sd`, `prior_mean` or the kernel is wrong.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Contradiction {
    /// Readings at the same input differ by more than the noise allows.
    #[non_exhaustive]
    Replicates {
        /// Their standard deviation.
        observed_sd: f64,
        /// A row at the input in question, from 0. `None` if all inputs were pooled.
        row: Option<usize>,
    },
    /// No function within the norm bound comes close enough to the readings.
    #[non_exhaustive]
    Norm {
        /// The least norm that this test would let pass.
        needed_norm: f64,
    },
    /// Some readings at one input are too far from what the others allow there.
    #[non_exhaustive]
    Readings {
        /// One of their rows, from 0.
        row: usize,
        /// How many they are: one, or all at that setting.
        count: usize,
        /// Where they put the true value, without any kernel.
        own: Interval,
        /// Where the other readings put it.
        others: Interval,
    },
    /// The bound found its own interval empty.
    Empty,
}

/// What a fit's readings say of its model.
pub(crate) struct Review {
    pub contradiction: Option<Contradiction>,
    /// For each row, how far its reading is from the mean of the regression on all the others.
    pub surprises: Vec<f64>,
    /// The readings of each distinct input, and of each setting.
    pub pools: Vec<Pool>,
    /// They are not sought once the model is refuted.
    pub patterns: Patterns,
}

impl Review {
    /// Tests the `fit` of the readings `y`. A true model is refuted with probability `delta` at most.
    pub(crate) fn new(model: &Model, delta: f64, fit: &Fit, y: &[f64]) -> Result<Self> {
        let summary = &fit.estimates(&fit.data.points.empty_like())?;
        let test = Test { model, delta: delta / EVENTS, fit, summary };
        if model.noise_sd() == 0.0 {
            let (surprises, pools) =
                (vec![0.0; y.len()], fit.data.groups.iter().enumerate().map(Pool::exact));
            let (contradiction, patterns) = (test.of_energy(), Patterns::default());
            return Ok(Self { contradiction, surprises, pools: pools.collect(), patterns });
        }
        let (data, pools) = (&fit.data, pools(fit, model)?);
        let without_row = |(&y, &input): (&f64, &usize)| {
            let reading = y - model.prior_mean();
            pools[input].rest.with_all_but(reading, data.groups[input], model.ridge())
        };
        let without_row: Vec<LeftOut> = y.iter().zip(&data.membership).map(without_row).collect();
        let surprise = |(y, rest): (&f64, &LeftOut)| (y - model.prior_mean() - rest.offset).abs();
        let local =
            test.of_readings(y, &pools, &without_row).or_else(|| test.of_each_scatter(&pools));
        // One setting is blamed only if the model would pass as a whole without it.
        let blamed =
            local.filter(|(_, culprit)| test.needed_norm(pools[*culprit].data_fit).is_none());
        let contradiction = blamed.map(|(evidence, _)| evidence).or_else(|| test.of_energy());
        let patterns = contradiction.is_none().then(|| patterns(fit, model, delta, y));
        Ok(Self {
            contradiction,
            patterns: patterns.unwrap_or_default(),
            surprises: y.iter().zip(&without_row).map(surprise).collect(),
            pools,
        })
    }
}

struct Test<'a> {
    model: &'a Model,
    /// The share of one kind of event.
    delta: f64,
    fit: &'a Fit,
    summary: &'a Estimates,
}

/// The share of δ for member number `count` of an endless list. The shares sum to 1, and those of
/// the earlier members are larger, so this one serves for them all, in any order.
fn share(count: usize) -> f64 {
    (count.max(1) as f64 * (count + 1) as f64).recip()
}

/// The multiplier of σ_GP in `mixture`, for a regression that is no [`Posterior`](crate::bound::Posterior).
/// It is for the function of norm B, and has ‖q‖ ≤ σ_GP/√λ in the allowance's term.
pub(crate) fn left_out_multiplier(model: &Model, summary: &Estimates, delta: f64) -> f64 {
    let noise = model.noise_sd().powi(2) / model.ridge() * (summary.log_det() - 2.0 * delta.ln());
    let errors = model.allowance() * (summary.observations() as f64 / model.ridge()).sqrt();
    model.norm_bound().hypot(noise.sqrt()) + errors
}

impl Test<'_> {
    /// The sum of so many squared noise terms passes this with probability `delta` at most. The
    /// allowance and the `spread` of their inputs add to each term.
    fn energy(&self, terms: usize, spread: f64, delta: f64) -> f64 {
        let errors = (self.model.allowance() + spread) * (terms as f64).sqrt();
        (self.model.noise_sd() * tails::of_length(terms as f64, delta) + errors).powi(2)
    }

    fn total_energy(&self) -> f64 {
        let count = self.summary.observations();
        self.energy(count, 0.0, self.delta * share(count))
    }

    /// The least norm that could pass with this much taken off the data fit, if it is above B. The
    /// data fit is the least value of ‖g‖² + ‖y − g(x)‖²/λ, and the true function is one g.
    fn needed_norm(&self, taken_off: f64) -> Option<f64> {
        let noise = Some(self.total_energy()).filter(|&noise| noise > 0.0);
        let allowance = noise.map_or(0.0, |noise| noise / self.model.ridge());
        let needed = (self.summary.data_fit().0 - taken_off - allowance).sqrt();
        (needed > self.model.norm_bound()).then_some(needed)
    }

    fn of_energy(&self) -> Option<Contradiction> {
        let (data, count) = (&self.fit.data, self.summary.observations());
        if data.scatter() > self.total_energy() {
            let observed_sd = (data.scatter() / (count - data.groups.len()) as f64).sqrt();
            return Some(Contradiction::Replicates { observed_sd, row: None });
        }
        self.needed_norm(0.0).map(|needed_norm| Contradiction::Norm { needed_norm })
    }

    fn level(&self, pool: &Pool) -> f64 {
        self.delta
            * share(self.fit.data.groups.len())
            * if pool.inputs.len() > 1 { FOR_SETTINGS } else { 1.0 }
    }

    /// A row of each distinct input.
    fn first_rows(&self) -> Vec<usize> {
        let mut rows = vec![0; self.fit.data.groups.len()];
        for (row, &input) in self.fit.data.membership.iter().enumerate().rev() {
            rows[input] = row;
        }
        rows
    }

    /// The pool whose readings scatter most, among those that do so too much, with its position.
    fn of_each_scatter(&self, pools: &[Pool]) -> Option<(Contradiction, usize)> {
        let noisy = pools.iter().enumerate().filter_map(|(index, pool)| {
            let Group { count, scatter, .. } = pool.readings;
            let most = self.energy(count, pool.spread, self.level(pool) * share(count));
            (scatter > most).then(|| (index, (scatter / (count - 1) as f64).sqrt()))
        });
        let (index, observed_sd) = noisy.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let row = Some(self.first_rows()[pools[index].inputs[0]]);
        Some((Contradiction::Replicates { observed_sd, row }, index))
    }

    /// The widest gap between an interval from some readings alone, and `mixture` on the others,
    /// with the position of their pool.
    fn of_readings(
        &self,
        y: &[f64],
        pools: &[Pool],
        without_row: &[LeftOut],
    ) -> Option<(Contradiction, usize)> {
        let (model, data, first_rows) = (self.model, &self.fit.data, self.first_rows());
        let others = |rest: LeftOut, delta: f64| {
            let half_width = rest.half_width(left_out_multiplier(model, self.summary, delta));
            Interval::around(model.prior_mean() + rest.offset, half_width)
        };
        let per_row = self.delta * share(y.len());
        let of_pool = |(index, pool): (usize, &Pool)| {
            let Group { count, mean, .. } = pool.readings;
            let reach = model.noise_sd() * tails::of_running_mean(count as f64, self.level(pool));
            let half_width = reach + model.allowance() + pool.spread;
            let alone = Interval::around(model.prior_mean() + mean, half_width);
            (first_rows[pool.inputs[0]], count, [alone, others(pool.rest, self.level(pool))], index)
        };
        let reach = model.noise_sd() * tails::of_one(per_row) + model.allowance();
        let of_row = |row: usize| {
            let alone = Interval::around(y[row], reach);
            (row, 1, [alone, others(without_row[row], per_row)], data.membership[row])
        };
        let gap =
            |[own, others]: [Interval; 2]| (own.lower - others.upper).max(others.lower - own.upper);
        let all = pools.iter().enumerate().map(of_pool).chain((0..y.len()).map(of_row));
        let (row, count, [own, others], index) =
            all.filter(|found| gap(found.2) > 0.0).max_by(|a, b| gap(a.2).total_cmp(&gap(b.2)))?;
        Some((Contradiction::Readings { row, count, own, others }, index))
    }
}

impl Contradiction {
    /// A row at the input that it concerns, if it concerns one.
    pub fn row(&self) -> Option<usize> {
        match *self {
            Self::Replicates { row, .. } => row,
            Self::Readings { row, .. } => Some(row),
            Self::Norm { .. } | Self::Empty => None,
        }
    }

    /// The same for a longer table, in which these data are the `rows`.
    pub(crate) fn among(mut self, rows: &[usize]) -> Self {
        if let Self::Replicates { row: Some(row), .. } | Self::Readings { row, .. } = &mut self {
            *row = rows[*row];
        }
        self
    }
}

impl fmt::Display for Contradiction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "the data contradict `norm_bound` and `noise_sd`, so the intervals may be too narrow: "
        )?;
        match self {
            Self::Replicates { observed_sd, .. } => write!(
                formatter,
                "replicates scatter with a standard deviation of {observed_sd:.3e}; raise `noise_sd`"
            ),
            Self::Norm { needed_norm } => write!(
                formatter,
                "they need a norm of at least {needed_norm:.3e}; move `prior_mean` to the level of \
                 the readings, or raise `norm_bound`, `noise_sd` or the kernel's `sd`"
            ),
            Self::Readings { count, own, others, .. } => {
                let [own, others] = [own, others]
                    .map(|ends| format!("[{}, {}]", brief(ends.lower), brief(ends.upper)));
                let these = if *count == 1 {
                    "one reading puts".to_owned()
                } else {
                    format!("the {count} readings at one input put")
                };
                write!(
                    formatter,
                    "{these} the true value in {own}, and the others in {others}; look for a fault \
                     there, or check `prior_mean`, shorten `lengthscale`, or raise `norm_bound` or `noise_sd`"
                )
            }
            Self::Empty => {
                write!(formatter, "the bound's interval is empty; check those two and `prior_mean`")
            }
        }
    }
}
