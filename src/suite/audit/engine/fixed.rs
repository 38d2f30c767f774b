//! Trials on a design that is fixed before the noise.
//!
//! A *trial* adds fresh noise to a *truth*, the function behind the readings, and asks whether the
//! bound's intervals miss that truth at the *candidates*. A [`Judge`] holds the rule for a miss,
//! which the audit's *scope* chooses. A [`Stage`] turns the readings at the design, or at its first
//! few points, into intervals.
//!
//! Usually all candidates face the same truths. In a `pointwise` audit of the worst case, each
//! faces its *own truth* instead: the function that is worst for it (`worst_case/mod.rs`).
//! That candidate is the function's *home*.
//!
//! [`Fixed::run`] calls the bound, and so works for any bound. If the bound is linear in the
//! readings (`linear.rs`), its misses are also written as [`Events`], half-spaces of the noise.
//! They allow exact rates, importance sampling, and trials that rarely need to call the bound.
//! The bound's *linear form* at a stage is its measured weights and half-widths there.
//!
//! To *whiten* values at the design is to multiply them by L⁻¹, where LLᵀ = K + λI. That is linear,
//! so a truth and the noise can be whitened apart, and each used many times.

use std::sync::Arc;

use super::events::Events;
use super::exact;
use super::importance::Importance;
use super::linear::LinearForm;
use super::stage::{Stage, Whitened};
use super::trial::{Judge, Observer, Trial};
use super::truths::Values;
use super::worst_case::OwnTruths;
use crate::suite::audit::{Audit, Method, Scope};
use crate::suite::simulate::Noise;
use crate::{Result, limits};

/// For each truth, an event stores two ranges of two ends each: the noise that causes no miss, and
/// the slightly narrower range that surely causes none (`screen.rs`).
const NUMBERS_PER_EVENT: usize = 4;
/// The most own truths on which a linear form is tested. Each costs a call of the bound.
const OWN_TRUTHS_TESTED: usize = 16;
/// Misses are too rare to count if δ is at most this, and if at the rate δ the trials would have
/// fewer than [`ENOUGH_MISSES`].
const SMALL_DELTA: f64 = 1e-4;
/// A count of this many gives a rate to about a tenth of itself.
const ENOUGH_MISSES: f64 = 100.0;

pub(in crate::suite::audit) struct Fixed {
    /// In an `anytime` audit, a stage for each shorter prefix of the design.
    earlier: Vec<Stage>,
    /// The whole design.
    last: Stage,
    /// The truths that all candidates face. Empty where each has its own.
    truths: Arc<[Values]>,
    /// The own truths, where there are no shared ones.
    pub own: Option<WhitenedOwnTruths>,
    /// The shortcut through the trials of a linear bound.
    pub linear: Option<Linear>,
    /// Whether the bound claims to be linear, and is not within the tolerance.
    pub fails_linearity: bool,
    /// One sampler for each truth, or none.
    pub importance: Vec<Importance>,
    /// The miss rate in closed form for each truth, if all have one.
    pub exact_rates: Option<Vec<f64>>,
    /// The same for each candidate, under the truth that is worst for it.
    pub exact_rates_by_candidate: Option<Vec<f64>>,
}

pub(in crate::suite::audit) struct Linear {
    pub events: Events,
    /// At each candidate, after the last observation.
    pub half_widths: Vec<f64>,
}

/// Each candidate's own truth, with the part of its regression that every trial shares.
pub(in crate::suite::audit) struct WhitenedOwnTruths {
    functions: OwnTruths,
    /// For each candidate, its truth's values at the design after [`Stage::whiten`].
    whitened: Vec<Whitened>,
}

impl Fixed {
    pub fn new(audit: &Audit, judge: &Judge, last: Stage, truths: Arc<[Values]>) -> Result<Self> {
        let earlier = earlier_stages(audit, judge, &last)?;
        let stages = earlier.len() + 1;
        let candidates = audit.candidates.len();
        limits::STORED.check(&[stages, candidates, truths.len(), NUMBERS_PER_EVENT])?;

        let mut forms = linear_forms(earlier.iter().chain([&last]), &truths)?;
        let mut own = None;
        if truths.is_empty() {
            // This sets `forms` to `None` if the bound is not linear on these truths.
            let functions = own_truths(audit, &last, &mut forms)?;
            let whiten = |candidate| last.whiten(functions.at_design(candidate));
            let whitened = (0..candidates).map(whiten).collect();
            own = Some(WhitenedOwnTruths { functions, whitened });
        }
        let mut fixed = Self {
            earlier,
            last,
            truths,
            own,
            linear: None,
            fails_linearity: forms.is_none() && judge.predictor().bound().is_linear(),
            importance: Vec::new(),
            exact_rates: None,
            exact_rates_by_candidate: None,
        };
        if let Some(forms) = forms {
            fixed.add_shortcuts(audit, judge, forms);
        }
        Ok(fixed)
    }

    /// Sets up what linearity allows, from the linear form of each stage.
    fn add_shortcuts(&mut self, audit: &Audit, judge: &Judge, mut forms: Vec<LinearForm>) {
        let error_without_noise = |truth: usize, form: &LinearForm, candidate: usize| {
            let (at_design, value) = self.truth_faced_by(candidate, truth);
            form.centre(candidate, at_design) - value
        };
        // The own truths count as one, since each event faces just one of them.
        let truth_count = self.truths.len().max(1);
        let events = Events::new(&forms, audit.true_noise(), truth_count, error_without_noise);

        // Exact rates and importance sampling both rest on normal tails.
        if audit.true_noise().law == Noise::Gaussian {
            let rates = exact::rates(judge, &events, &self.truths);
            self.exact_rates = rates.by_truth;
            self.exact_rates_by_candidate = rates.by_candidate;
            // With own truths this count is 0, so there are no samplers.
            self.importance = importance_samplers(audit, &events, self.truths.len());
        }
        // To choose an action, all the intervals are needed, so no trial can skip the bound.
        if audit.scope == Scope::Safety {
            return;
        }
        if let Some(last_form) = forms.pop() {
            self.linear = Some(Linear { events, half_widths: last_form.half_widths });
        }
    }

    /// The values at the design, and at `candidate`, of its own truth or else of the shared `truth`.
    fn truth_faced_by(&self, candidate: usize, truth: usize) -> (&[f64], f64) {
        if let Some(WhitenedOwnTruths { functions, .. }) = &self.own {
            return (functions.at_design(candidate), functions.at_home[candidate]);
        }
        let values = &self.truths[truth];
        // On a fixed design, a truth's extra points are those of the design.
        (&values.at_extra, values.at_candidates[candidate])
    }

    /// One trial by calling the bound. Where each candidate has its own truth, `truth` is the
    /// candidate. The `observer` hears of the readings, the widths and the misses.
    pub fn run(
        &self,
        judge: &Judge,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        match &self.own {
            Some(own_truths) => self.run_on_own_truth(judge, own_truths, truth, trial, observer),
            None => self.run_on_shared_truth(judge, &self.truths[truth], trial, observer),
        }
    }

    /// Judges all the candidates, at every stage.
    fn run_on_shared_truth(
        &self,
        judge: &Judge,
        truth: &Values,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let readings = Vec::from_iter(readings(&truth.at_extra, trial));
        self.report_readings(judge, readings.iter().copied(), observer);
        // `cover_all` tells the observer of a stage's misses. `Judge::last` reports the widths too,
        // and in a safety audit it judges the chosen action instead of the intervals.
        for stage in &self.earlier {
            let intervals = stage.intervals(&readings)?;
            judge.cover_all(stage.size(), truth, intervals.as_deref(), observer);
        }
        judge.last(self.last.size(), truth, self.last.intervals(&readings)?, observer);
        Ok(())
    }

    /// Judges one candidate, after the last observation.
    fn run_on_own_truth(
        &self,
        judge: &Judge,
        own_truths: &WhitenedOwnTruths,
        candidate: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let readings = readings(own_truths.functions.at_design(candidate), trial);
        self.report_readings(judge, readings.clone(), observer);
        let signal = &own_truths.whitened[candidate];
        // All the candidates share the trial's noise, so it is whitened once.
        let noise = trial.whitened.get_or_init(|| self.last.whiten(&trial.noise));
        let interval = self.last.interval_at(candidate, readings, signal, noise)?;
        // `None` is an empty interval.
        observer.width(candidate, interval.map_or(0.0, |interval| interval.width()));
        let true_value = own_truths.functions.at_home[candidate];
        judge.cover(self.last.size(), candidate, true_value, interval, observer);
        Ok(())
    }

    fn report_readings(
        &self,
        judge: &Judge,
        readings: impl Iterator<Item = f64>,
        observer: &mut impl Observer,
    ) {
        for (point, reading) in self.last.points.iter().zip(readings) {
            observer.reading(point, judge.prior_mean() + reading);
        }
    }
}

/// The readings: a truth's values at the design plus the trial's noise. Like the truth, they are
/// less the prior mean.
fn readings(at_design: &[f64], trial: &Trial) -> impl Iterator<Item = f64> + Clone {
    at_design.iter().zip(&trial.noise).map(|(value, noise)| value + noise)
}

/// Only the scope `anytime` judges intervals before the last observation.
fn earlier_stages(audit: &Audit, judge: &Judge, last: &Stage) -> Result<Vec<Stage>> {
    if audit.scope != Scope::Anytime {
        return Ok(Vec::new());
    }
    let stage_of_size = |size| Stage::new(judge.predictor(), &last.points.slice(0..size));
    (1..last.size()).map(stage_of_size).collect()
}

/// The bound's linear form at each stage, if at all of them it has one that holds on the `truths`.
fn linear_forms<'a>(
    stages: impl Iterator<Item = &'a Stage>,
    truths: &[Values],
) -> Result<Option<Vec<LinearForm>>> {
    let signals = || truths.iter().map(|truth| &truth.at_extra[..]);
    stages.map(|stage| LinearForm::measure(stage, signals())).collect()
}

/// Each candidate's own truth, aimed at the bound's weights if it is linear, and else at those of
/// the regression's mean. `forms` is set to `None` if the bound is not linear on these truths.
fn own_truths(
    audit: &Audit,
    stage: &Stage,
    forms: &mut Option<Vec<LinearForm>>,
) -> Result<OwnTruths> {
    // A pointwise audit has just one stage.
    if let Some(form) = forms.as_ref().and_then(|forms| forms.first()) {
        let functions = OwnTruths::new(audit, &stage.points, form);
        // These truths are made from the form, so it has so far been tested on noise alone.
        let candidates = audit.candidates.len();
        let tested = (0..candidates).step_by(candidates.div_ceil(OWN_TRUTHS_TESTED));
        if form.holds_on(stage, tested.map(|candidate| functions.at_design(candidate)))? {
            return Ok(functions);
        }
    }
    *forms = None;
    Ok(OwnTruths::new(audit, &stage.points, &LinearForm::around_mean(stage)?))
}

/// A sampler for each of the `truths`, or none if the audit is to count its misses plainly.
fn importance_samplers(audit: &Audit, events: &Events, truths: usize) -> Vec<Importance> {
    let is_demanded = audit.method == Method::Importance;
    let expected_misses = audit.delta * (audit.trials as f64);
    let misses_are_rare = audit.delta <= SMALL_DELTA && expected_misses < ENOUGH_MISSES;
    let is_wanted = is_demanded || (audit.method == Method::Auto && misses_are_rare);
    // A sampler estimates the chance that any event happens, which is the rate in these scopes.
    let suits_scope = matches!(audit.scope, Scope::Simultaneous | Scope::Anytime);
    if !(is_wanted && suits_scope) {
        return Vec::new();
    }
    let samplers = Vec::from_iter((0..truths).map(|truth| Importance::new(events, truth)));
    // At a miss rate p, a sampled trial has a variance of at most p·(total − p), where `total` is
    // the sum of the events' chances. A plain trial has p·(1 − p).
    let beats_counting = samplers.iter().all(|sampler| sampler.total <= 1.0);
    if is_demanded || beats_counting { samplers } else { Vec::new() }
}
