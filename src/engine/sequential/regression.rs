//! Rank-one updates, whose cost follows what the data hold and not how many they are.
//!
//! A regression starts with one row for each reading. When the rows have outgrown what the data
//! need, the readings so far are replayed in a smaller form: in a basis of the kernel if there is a
//! small one, and otherwise with one row for each distinct input.
//!
//! `update.rs` has the formulas of one update. Their terms come from one of two solvers: *rows*
//! (`rows.rs`), a growing Cholesky factor of K + λI, or *features* (`features.rs`), which work in
//! the basis. Each has a *column* of numbers for each candidate. A *site* is a distinct input with
//! its readings. The *weights* are q = (K + λI)⁻¹k(x), and σ_WK needs ‖q‖².

use std::collections::btree_map::{BTreeMap, Entry};
use std::sync::Arc;

use super::Candidates;
use super::basis::Basis;
use super::features::Features;
use super::rows::Rows;
use super::update::{Site, Update};
use crate::base::numeric::{Rounding, Strips, Sums};
use crate::base::replicates::Group;
use crate::base::require::{finite, require};
use crate::core::regression::{Estimates, Model, Summary};
use crate::{Points, Result, limits};

/// Rows are merged once they are twice the distinct inputs and so many more, so that a short run
/// never pays for a replay.
const SPARE_ROWS: usize = 8;

/// A regression over N fixed candidates that takes one observation at a time.
///
/// A step costs O(r·N), where r is the number of distinct inputs, or the kernel's numerical rank on
/// the candidates if that is less. Readings away from the candidates are allowed, and add O(r²).
#[derive(Debug, Clone)]
pub struct Sequential {
    model: Model,
    candidates: Arc<Candidates>,
    estimates: Estimates,
    /// tr(K + λI).
    trace: f64,
    /// The distinct inputs so far.
    sites: Vec<Site>,
    /// Where each of them stands in `sites`, by the bits of its coordinates.
    places: BTreeMap<Vec<u64>, usize>,
    /// The rows are in use unless there are features.
    rows: Rows,
    features: Option<Features>,
    /// Whether a basis is ruled out, by these data or by `keep_rows`.
    keeps_rows: bool,
    /// The basis that a run starts in, if it is known to be long.
    from_the_start: Option<Arc<Basis>>,
}

/// A reading that has passed every check.
pub(crate) struct Prepared {
    /// Boxed, since it is handed on often.
    update: Box<Update>,
    /// The regression to go on from, if the reading takes it out of its basis.
    in_rows: Option<Box<Sequential>>,
}

/// A regression at some of its candidates, on which readings can be tried.
pub(crate) struct Excerpt<'a> {
    whole: &'a Sequential,
    points: Points,
    columns: Strips,
    estimates: Estimates,
}

impl Sequential {
    /// The prior over `candidates`. The ridge must be positive; interpolate with
    /// [`Fit`](crate::regression::Fit).
    pub fn new(model: &Model, candidates: &Points) -> Result<Self> {
        Self::shared(model, Arc::new(Candidates::new(model, Arc::new(candidates.clone()))?), true)
    }

    /// The same over candidates whose caches other regressions share. ‖q‖² is kept only `with_weights`.
    pub(crate) fn shared(
        model: &Model,
        candidates: Arc<Candidates>,
        with_weights: bool,
    ) -> Result<Self> {
        let requirement = "positive for rank-one updates (it is `noise_sd` squared unless set)";
        require("ridge", model.ridge(), model.ridge() > 0.0, requirement)?;
        let sums = Sums::prior(candidates.prior_variances.clone());
        Ok(Self {
            estimates: Estimates { summary: Summary::prior(model, with_weights), sums },
            rows: Rows::new(candidates.points.len()),
            model: model.clone(),
            candidates,
            trace: 0.0,
            sites: Vec::new(),
            places: BTreeMap::new(),
            features: None,
            keeps_rows: false,
            from_the_start: None,
        })
    }

    /// Adds the reading `y` at `x`. If the reading is refused, nothing changes.
    pub fn observe(&mut self, x: &[f64], y: f64) -> Result<()> {
        let candidate = self.candidates.points.position(x);
        self.commit(self.prepare(x, candidate, y)?);
        Ok(())
    }

    /// The regression at each candidate.
    pub fn estimates(&self) -> Result<&Estimates> {
        // Refuses a variance that is more negative than rounding explains.
        self.estimates.summary.rounding.admit(&self.estimates.sums)?;
        Ok(&self.estimates)
    }

    /// ln det(I + K/λ).
    pub(crate) fn log_det(&self) -> f64 {
        self.estimates.log_det()
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Rules out a basis, which does not pay for one table of data.
    pub(crate) fn keep_rows(&mut self) {
        self.keeps_rows = true;
    }

    /// Returns to the prior, and keeps the memory.
    pub(crate) fn reset(&mut self) {
        self.sites.clear();
        self.places.clear();
        self.keeps_rows = false;
        self.replay(self.from_the_start.clone().map(Features::new));
        self.condense();
    }

    /// The same, for runs that will each read so many inputs. They start in a basis, and skip the
    /// rows, if there is one with at most half as many features.
    pub(crate) fn reset_for(&mut self, readings: usize) {
        self.from_the_start = (0..=readings / 2).find_map(|rows| self.candidates.basis(rows));
        self.reset();
    }

    /// Works out what the reading `y` at `x`, which is `candidate` if any, would change.
    pub(crate) fn prepare(&self, x: &[f64], candidate: Option<usize>, y: f64) -> Result<Prepared> {
        let mean = finite("y", y)? - self.model.prior_mean();
        self.prepare_group(x, candidate, Group { count: 1, mean, scatter: 0.0 })
    }

    /// The same for several readings at once, which must be the first at `x`.
    pub(crate) fn prepare_group(
        &self,
        x: &[f64],
        candidate: Option<usize>,
        readings: Group,
    ) -> Result<Prepared> {
        self.candidates.points.admit("x", x)?;
        self.admit_rows(self.rows.len() + 1)?;
        let prior_variance = self.model.prior_variance(x)?;
        let site = Site { x: x.to_vec(), candidate, prior_variance, readings };
        if let Some(update) = self.work_out(site)? {
            return Ok(Prepared { update, in_rows: None });
        }
        // The basis cannot take this reading, so a copy goes back to rows for it.
        self.admit_rows(self.sites.len() + 1)?;
        let mut in_rows = Box::new(self.clone());
        in_rows.give_up_basis();
        let update = in_rows.prepare_group(x, candidate, readings)?.update;
        Ok(Prepared { update, in_rows: Some(in_rows) })
    }

    /// Takes a reading that `prepare` has checked.
    pub(crate) fn commit(&mut self, Prepared { update, in_rows }: Prepared) {
        if let Some(in_rows) = in_rows {
            *self = *in_rows;
        }
        // Adding 0 turns −0 into 0.
        match self.places.entry(update.site.x.iter().map(|x| (x + 0.0).to_bits()).collect()) {
            Entry::Occupied(place) => {
                // This is a single reading, since several at once must be the first at their input.
                self.sites[*place.get()].readings.add(update.site.readings.mean)
            }
            Entry::Vacant(place) => {
                place.insert(self.sites.len());
                self.sites.push(update.site.clone());
            }
        }
        self.apply(*update);
        self.condense();
    }

    /// The regression at these `candidates`.
    pub(crate) fn excerpt(&self, candidates: &[usize]) -> Excerpt<'_> {
        Excerpt {
            whole: self,
            points: self.candidates.points.select(candidates.iter().copied()),
            columns: self.columns().select(candidates),
            estimates: self.estimates.select(candidates),
        }
    }

    /// Refuses so many `rows` if their columns and their Cholesky factor would pass the limit.
    fn admit_rows(&self, rows: usize) -> Result<()> {
        limits::STORED.check(&[rows, self.candidates.points.len() + rows])
    }

    fn columns(&self) -> &Strips {
        self.features.as_ref().map_or(&self.rows.columns, |features| &features.basis.features)
    }

    /// The rounding error in the basis for `count` readings with tr(K + λI) = `trace`, unless it
    /// would be too large. `left_out` is the share of k(x,x) that the basis misses.
    fn rounding_in_basis(&self, left_out: f64, count: usize, trace: f64) -> Option<Rounding> {
        let largest = self.candidates.largest_prior_variance;
        Features::rounding(self.model.precision(), left_out, count, trace, largest)
    }

    /// The update for the readings of a site. `None` if the basis cannot take them.
    fn work_out(&self, site: Site) -> Result<Option<Box<Update>>> {
        let ridge = self.model.ridge();
        let count = site.readings.count as f64;
        let trace = self.trace + count * (site.prior_variance + ridge);
        let mut summary = self.estimates.summary;
        summary.observations += site.readings.count;

        let solved = if let Some(features) = &self.features {
            let Some(solved) = features.solve(&self.model, &site, summary.has_weights) else {
                return Ok(None);
            };
            match self.rounding_in_basis(solved.left_out, summary.observations, trace) {
                Some(rounding) => summary.rounding = rounding,
                None => return Ok(None),
            }
            solved
        } else {
            summary.rounding = Rows::rounding(self.model.precision(), summary.observations, trace)?;
            self.rows.solve(&self.model, &site, summary.has_weights)
        };

        // σ_GP² + λ/n and ȳ − μ at the site, for its n readings with the mean ȳ.
        let pivot = solved.variance + ridge / count;
        let residual = site.readings.mean - solved.offset;
        if !pivot.sqrt().is_normal() {
            return Err(self.model.precision().breakdown(trace, pivot));
        }
        summary.largest_prior_variance = summary.largest_prior_variance.max(site.prior_variance);
        // ln det(I + K/λ) and yᵀ(K + λI)⁻¹y. The scatter is the readings' sum of squares about ȳ.
        summary.log_det += (pivot * count / ridge).ln();
        summary.data_fit += residual * residual / pivot + site.readings.scatter / ridge;
        Ok(Some(Box::new(Update { site, solved, pivot, residual, trace, summary })))
    }

    fn apply(&mut self, update: Update) {
        self.trace = update.trace;
        if let Some(features) = &mut self.features {
            update.apply(&features.basis.features, None, &mut self.estimates);
            return features.push(&update);
        }
        // The update turns these prior covariances into posterior ones, in place. `refresh` then
        // computes ‖q‖² afresh wherever its running sum has lost too many digits.
        let mut covariances = self.candidates.covariances(&update.site);
        update.apply(&self.rows.columns, Some(&mut covariances), &mut self.estimates);
        self.rows.refresh(&update, &self.rows.columns, &covariances, &mut self.estimates.sums);
        self.rows.push(update, &covariances);
    }

    /// Changes to a smaller form where there is one. A basis is kept only if it can take the next
    /// reading at any candidate.
    fn condense(&mut self) {
        // `basis` searches only at certain numbers of rows, and is `None` at all others. That
        // includes 0, which is the number while a basis is in use.
        if !self.keeps_rows
            && let Some(basis) = self.candidates.basis(self.rows.len())
        {
            self.replay(Some(Features::new(basis)));
        }
        let next_trace = self.trace + self.candidates.largest_prior_variance + self.model.ridge();
        let next_count = self.estimates.observations() + 1;
        let is_spent =
            |left_out: f64| self.rounding_in_basis(left_out, next_count, next_trace).is_none();
        match &self.features {
            Some(features) if is_spent(features.left_out) => self.give_up_basis(),
            // Waiting until half the rows are repeats spreads the cost of merging over as many steps.
            None if self.rows.len() >= 2 * self.sites.len() + SPARE_ROWS => self.replay(None),
            _ => {}
        }
    }

    fn give_up_basis(&mut self) {
        self.keeps_rows = true;
        self.replay(None);
    }

    /// Takes all readings again, one site at a time: in these `features`, or else in rows.
    fn replay(&mut self, features: Option<Features>) {
        let sums = &mut self.estimates.sums;
        sums.reset();
        if features.is_some() {
            // `peak` is the largest term that goes into ‖q‖², and sets its rounding error. In a
            // basis, ‖q‖² is a difference of terms up to k(x,x)/λ.
            sums.peak =
                sums.prior_variance.iter().map(|variance| variance / self.model.ridge()).collect();
        }
        self.estimates.summary = Summary::prior(&self.model, self.estimates.summary.has_weights);
        self.trace = 0.0;
        self.features = features;
        self.rows.clear();
        for site in 0..self.sites.len() {
            match self.work_out(self.sites[site].clone()) {
                Ok(Some(update)) => self.apply(*update),
                Ok(None) => return self.give_up_basis(),
                // These data passed once, so only a kernel that is no covariance function ends
                // here. The NaN makes every later call of `estimates` fail and say so.
                Err(_) => return self.estimates.sums.variance.fill(f64::NAN),
            }
        }
    }
}

impl Excerpt<'_> {
    /// The estimates after the reading `y` at any `candidate` of the whole.
    pub fn after(&self, candidate: usize, y: f64) -> Result<Estimates> {
        let Sequential { model, candidates, rows, features, .. } = self.whole;
        // A reading at a candidate never needs `in_rows`: `condense` has seen to that.
        let update = self.whole.prepare(&candidates.points[candidate], Some(candidate), y)?.update;
        let mut estimates = self.estimates.clone();
        if features.is_some() {
            update.apply(&self.columns, None, &mut estimates);
        } else {
            let mut covariances = model.covariances(&update.site.x, &self.points);
            update.apply(&self.columns, Some(&mut covariances), &mut estimates);
            rows.refresh(&update, &self.columns, &covariances, &mut estimates.sums);
        }
        Ok(estimates)
    }
}
