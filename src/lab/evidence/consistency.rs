//! The test of the model: whether the data can have come from it.
//!
//! A true model is refuted with probability δ at most over a whole campaign, however the inputs are
//! chosen and however often the test is asked. The order of the rows does not matter.
//!
//! `docs/own-data/model-test.md` derives the test from six events about the noise, which share δ.
//! Each refutation contradicts one of them:
//!
//! | | the event | tested by |
//! |---|---|---|
//! | 1 | the noise of all readings together is small | `global_contradiction` |
//! | 2 | so is that of each pool | `noisiest_pool` |
//! | 3, 5 | one reading and the regression without it both locate the truth | `compare_row` |
//! | 4, 6 | so do the mean of a pool and the regression without it | `compare_pool` |
//!
//! A *pool* holds the readings at one input, or at several that count as the same (`pools.rs`).
//! An event has many *cases*, such as one for each pool. A *level* is the probability with which one
//! case may fail. The *allowance* is how far the truth may be from a function of norm B.
//! A pool's *spread* is the most that such a function can differ between the pool's inputs.
//! The *data fit* is yᵀ(K + λI)⁻¹y. `tails.rs` gives the limit, in units of the noise scale R, that
//! noise passes with no more than a level's probability.

use super::contradiction::Contradiction;
use super::left_out::{LeftOut, mixture_multiplier};
use super::operating_points::REACHES;
use super::pools::Pool;
use super::tails;
use crate::Result;
use crate::base::replicates::Group;
use crate::core::bound::Interval;
use crate::core::regression::{Estimates, Fit, Model};

/// So many events share δ evenly.
const EVENTS: f64 = 6.0;
/// The factor on the level of a pool of several inputs. Such pools are sought at several *reaches*,
/// which are limits on how far apart their inputs may be (`operating_points.rs`).
/// Without the factor, the pools of one reach would spend 5/4 of an event's share of δ. With it, all
/// reaches together spend one share. The six events leave room for that: they use only 29/6 shares.
const FOR_OPERATING_POINTS: f64 = 0.8 / REACHES.len() as f64;

pub(super) struct ModelTest<'a> {
    model: &'a Model,
    /// One event's share of δ.
    event_delta: f64,
    fit: &'a Fit,
    /// The estimates at no points, for what they say of the data as a whole: the number of readings,
    /// the log determinant and the data fit.
    all_data: Estimates,
}

/// A contradiction that lies with the readings of one pool.
struct LocalFault {
    evidence: Contradiction,
    /// The position of that pool.
    pool: usize,
}

/// Two intervals for the true value at one input. Under a true model they overlap.
struct Comparison {
    /// From some readings at that input alone, without any kernel.
    alone: Interval,
    /// From the regression on all the other readings.
    others: Interval,
    /// How many readings `alone` rests on.
    count: usize,
    /// One of their rows.
    row: usize,
    /// The position of the pool that holds them.
    pool: usize,
}

impl Comparison {
    /// It is positive if the intervals do not overlap.
    fn separation(&self) -> f64 {
        (self.alone.lower - self.others.upper).max(self.others.lower - self.alone.upper)
    }
}

/// w(i) = 1/(i(i+1)): the share of an event's δ that its i-th case gets. These shares sum to 1.
///
/// The order in which the cases came is unknown. So each is given the share of the last, which is
/// the smallest.
fn share(cases: usize) -> f64 {
    (cases.max(1) as f64 * (cases + 1) as f64).recip()
}

impl<'a> ModelTest<'a> {
    pub fn new(model: &'a Model, delta: f64, fit: &'a Fit) -> Result<Self> {
        let all_data = fit.estimates(&fit.data.points.empty_like())?;
        Ok(Self { model, event_delta: delta / EVENTS, fit, all_data })
    }

    /// What refutes the model, if anything does. `without_row` has, for each reading of `y`, the
    /// regression on all the others.
    pub fn contradiction(
        &self,
        y: &[f64],
        pools: &[Pool],
        without_row: &[LeftOut],
    ) -> Option<Contradiction> {
        let local_fault =
            self.widest_disagreement(y, pools, without_row).or_else(|| self.noisiest_pool(pools));
        // One pool is blamed only if the norm B would suffice without it. Its `data_fit` is what its
        // readings add to the whole.
        if let Some(fault) = local_fault
            && self.norm_needed_without(pools[fault.pool].data_fit).is_none()
        {
            return Some(fault.evidence);
        }
        self.global_contradiction()
    }

    /// The contradiction, if all replicates together scatter too much or the data need a larger norm.
    /// *Scatter* is the sum of the squares of the readings about the mean at their input.
    pub fn global_contradiction(&self) -> Option<Contradiction> {
        let data = &self.fit.data;
        if data.scatter() > self.most_total_noise() {
            let degrees_of_freedom = self.all_data.observations() - data.groups.len();
            let observed_sd = (data.scatter() / degrees_of_freedom as f64).sqrt();
            return Some(Contradiction::Replicates { observed_sd, row: None });
        }
        self.norm_needed_without(0.0).map(|needed_norm| Contradiction::Norm { needed_norm })
    }

    /// The least norm that would pass with `taken_off` less data fit, if that norm is above B.
    ///
    /// The data fit yᵀ(K + λI)⁻¹y is the least value of ‖g‖² + ‖y − g(x)‖²/λ, and the true function
    /// is one g. So its squared norm is at least the data fit, less the squared noise over λ.
    fn norm_needed_without(&self, taken_off: f64) -> Option<f64> {
        let noise = self.most_total_noise();
        // Without noise λ may be 0 as well.
        let explained_by_noise = if noise > 0.0 { noise / self.model.ridge() } else { 0.0 };
        let (least_data_fit, _) = self.all_data.data_fit();
        let needed = (least_data_fit - taken_off - explained_by_noise).sqrt();
        // If the noise explains everything the root is NaN, and this is false.
        if needed > self.model.norm_bound() { Some(needed) } else { None }
    }

    /// The limit on the sum of the squared noise of all readings.
    fn most_total_noise(&self) -> f64 {
        let count = self.all_data.observations();
        self.most_squared_noise(count, 0.0, self.event_delta * share(count))
    }

    /// The sum of so many squared noise `terms` passes this with probability `level` at most.
    /// The allowance, and the `spread` of the function between their inputs, add to each term.
    fn most_squared_noise(&self, terms: usize, spread: f64, level: f64) -> f64 {
        let noise = self.model.noise_sd() * tails::of_length(terms as f64, level);
        let systematic = (self.model.allowance() + spread) * (terms as f64).sqrt();
        (noise + systematic).powi(2)
    }

    /// Among the pools whose readings scatter too much, the one that scatters most.
    fn noisiest_pool(&self, pools: &[Pool]) -> Option<LocalFault> {
        let scatters_too_much = |pool: &Pool| {
            let Group { count, scatter, .. } = pool.readings;
            let level = self.level_of(pool) * share(count);
            scatter > self.most_squared_noise(count, pool.spread, level)
        };
        let sd = |pool: usize| {
            let Group { count, scatter, .. } = pools[pool].readings;
            (scatter / (count - 1) as f64).sqrt()
        };
        let noisiest = (0..pools.len())
            .filter(|&pool| scatters_too_much(&pools[pool]))
            .max_by(|&a, &b| sd(a).total_cmp(&sd(b)))?;
        let row = self.first_row_of_each_input()[pools[noisiest].inputs[0]];
        let evidence = Contradiction::Replicates { observed_sd: sd(noisiest), row: Some(row) };
        Some(LocalFault { evidence, pool: noisiest })
    }

    /// Among the pools and single readings that disagree with all the others, the furthest off.
    fn widest_disagreement(
        &self,
        y: &[f64],
        pools: &[Pool],
        without_row: &[LeftOut],
    ) -> Option<LocalFault> {
        let first_rows = self.first_row_of_each_input();
        let of_pools = pools
            .iter()
            .enumerate()
            .map(|(position, pool)| self.compare_pool(pool, position, first_rows[pool.inputs[0]]));
        let of_rows = (0..y.len()).map(|row| self.compare_row(y, row, without_row[row]));
        let Comparison { alone, others, count, row, pool } = of_pools
            .chain(of_rows)
            .filter(|comparison| comparison.separation() > 0.0)
            .max_by(|a, b| a.separation().total_cmp(&b.separation()))?;
        let evidence = Contradiction::Readings { row, count, own: alone, others };
        Some(LocalFault { evidence, pool })
    }

    /// The mean of the `pool` at this `position`, against the regression without any of its readings.
    fn compare_pool(&self, pool: &Pool, position: usize, first_row: usize) -> Comparison {
        let Group { count, mean, .. } = pool.readings;
        let level = self.level_of(pool);
        let noise = self.model.noise_sd() * tails::of_running_mean(count as f64, level);
        let half_width = noise + self.model.allowance() + pool.spread;
        Comparison {
            alone: Interval::around(self.model.prior_mean() + mean, half_width),
            others: self.mixture_interval(pool.rest, level),
            count,
            row: first_row,
            pool: position,
        }
    }

    /// The reading in this `row`, against the regression on all the others.
    fn compare_row(&self, y: &[f64], row: usize, without_row: LeftOut) -> Comparison {
        let level = self.event_delta * share(y.len());
        let half_width = self.model.noise_sd() * tails::of_one(level) + self.model.allowance();
        Comparison {
            alone: Interval::around(y[row], half_width),
            others: self.mixture_interval(without_row, level),
            count: 1,
            row,
            // The first pools are those of the distinct inputs, in order.
            pool: self.fit.data.membership[row],
        }
    }

    /// The interval of the bound `mixture` around a `regression` that leaves some readings out. It is
    /// μ ± a multiple of σ_GP, and holds however the inputs were chosen (`left_out.rs`).
    fn mixture_interval(&self, regression: LeftOut, level: f64) -> Interval {
        let multiplier = mixture_multiplier(self.model, &self.all_data, level);
        let centre = self.model.prior_mean() + regression.offset;
        Interval::around(centre, regression.half_width(multiplier))
    }

    /// The part of an event's δ that goes to this `pool`.
    fn level_of(&self, pool: &Pool) -> f64 {
        let of_one_input = self.event_delta * share(self.fit.data.groups.len());
        if pool.inputs.len() > 1 { of_one_input * FOR_OPERATING_POINTS } else { of_one_input }
    }

    fn first_row_of_each_input(&self) -> Vec<usize> {
        let mut rows = vec![0; self.fit.data.groups.len()];
        for (row, &input) in self.fit.data.membership.iter().enumerate().rev() {
            rows[input] = row;
        }
        rows
    }
}
