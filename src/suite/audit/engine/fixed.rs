//! Trials on a design that is fixed before the noise.

use std::sync::Arc;

use super::events::Events;
use super::exact;
use super::importance::Importance;
use super::linear::LinearForm;
use super::stage::Stage;
use super::trial::{Judge, Observer, Trial};
use super::truths::Values;
use super::worst_case::OwnTruths;
use crate::suite::audit::{Audit, Method, Scope};
use crate::suite::simulate::Noise;
use crate::{Result, limits};

pub(in crate::suite::audit) struct Fixed {
    /// The stages before the last, in an `anytime` audit.
    earlier: Vec<Stage>,
    last: Stage,
    /// Empty where each candidate has its own.
    truths: Arc<[Values]>,
    /// Each candidate's own truth, and that whitened at each ridge.
    pub own: Option<(OwnTruths, Vec<Vec<Vec<f64>>>)>,
    /// The shortcut for a linear bound.
    pub linear: Option<Linear>,
    /// Whether the bound claims to be linear, and is not within the tolerance.
    pub fails_linearity: bool,
    /// One sampler for each truth, or none.
    pub importance: Vec<Importance>,
    /// For each truth, if all have one.
    pub exact_rates: Option<Vec<f64>>,
    pub exact_rates_along: Option<Vec<f64>>,
}

pub(in crate::suite::audit) struct Linear {
    pub events: Events,
    pub half_widths: Vec<f64>,
}

impl Fixed {
    pub fn new(audit: &Audit, judge: &Judge, last: Stage, truths: Arc<[Values]>) -> Result<Self> {
        let sizes = if audit.scope == Scope::Anytime { 1..last.size() } else { 0..0 };
        let earlier = sizes
            .map(|size| Stage::new(judge.predictor(), &last.points.slice(0..size)))
            .collect::<Result<Vec<_>>>()?;
        limits::STORED.check(&[earlier.len() + 1, audit.candidates.len(), truths.len(), 4])?;
        let measure =
            |stage| LinearForm::measure(stage, truths.iter().map(|truth| &truth.at_extra[..]));
        let mut forms: Option<Vec<LinearForm>> =
            earlier.iter().chain([&last]).map(measure).collect::<Result<_>>()?;

        let mut own = None;
        if truths.is_empty() {
            let count = audit.candidates.len();
            let mut aimed = None;
            if let Some(form) = forms.as_ref().map(|forms| &forms[0]) {
                let functions = OwnTruths::new(audit, &last.points, form);
                let signals =
                    (0..count).step_by(count.div_ceil(16)).map(|x| functions.at_design(x));
                aimed = form.holds_on(&last, signals)?.then_some(functions);
            }
            forms = forms.filter(|_| aimed.is_some());
            let functions = match aimed {
                Some(functions) => functions,
                None => OwnTruths::new(audit, &last.points, &LinearForm::around_mean(&last)?),
            };
            let whitened =
                (0..audit.candidates.len()).map(|x| last.whiten(functions.at_design(x))).collect();
            own = Some((functions, whitened));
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
            exact_rates_along: None,
        };
        if let Some(forms) = forms {
            fixed.use_linearity(audit, judge, forms);
        }
        Ok(fixed)
    }

    fn use_linearity(&mut self, audit: &Audit, judge: &Judge, mut forms: Vec<LinearForm>) {
        let error = |truth: usize, form: &LinearForm, x: usize| {
            let (at_design, value) = self.truth_at(truth, x);
            form.centre(x, at_design) - value
        };
        let events = Events::new(&forms, audit.true_noise(), self.truths.len().max(1), error);
        if audit.true_noise().law == Noise::Gaussian {
            self.solve_exactly(judge, &events);
            let rare = audit.delta <= 1e-4 && audit.delta * (audit.trials as f64) < 100.0;
            let is_wanted =
                audit.method == Method::Importance || (audit.method == Method::Auto && rare);
            if is_wanted && matches!(audit.scope, Scope::Simultaneous | Scope::Anytime) {
                let samplers: Vec<_> =
                    (0..self.truths.len()).map(|truth| Importance::new(&events, truth)).collect();
                let pays = samplers.iter().all(|sampler| sampler.total <= 1.0);
                if audit.method == Method::Importance || pays {
                    self.importance = samplers;
                }
            }
        }
        // Which action is chosen takes all the intervals, so nothing can be screened out.
        if let Some(form) = forms.pop().filter(|_| audit.scope != Scope::Safety) {
            self.linear = Some(Linear { events, half_widths: form.half_widths });
        }
    }

    fn solve_exactly(&mut self, judge: &Judge, events: &Events) {
        let mut along = vec![0.0f64; events.candidates];
        let mut rates = Vec::new();
        for (truth, ranges) in events.ranges.iter().enumerate() {
            let each = exact::each(events, ranges);
            along.iter_mut().zip(&each).for_each(|(worst, &rate)| *worst = worst.max(rate));
            let rate = match judge.scope {
                Scope::Pointwise => each.into_iter().reduce(f64::max),
                Scope::Simultaneous | Scope::Anytime => exact::union(events, ranges),
                Scope::Safety => self
                    .uncertified(judge, events, truth)
                    .and_then(|ranges| exact::union(events, &ranges)),
            };
            rates.push(rate);
        }
        self.exact_rates = rates.into_iter().collect();
        self.exact_rates_along =
            matches!(judge.scope, Scope::Pointwise | Scope::Simultaneous).then_some(along);
    }

    /// Where every candidate is unsafe and there is one limit, an unsafe action is chosen exactly if
    /// any is certified. These are the ranges of noise in which each is not.
    fn uncertified(&self, judge: &Judge, events: &Events, truth: usize) -> Option<Vec<(f64, f64)>> {
        let (allowed, values) = (judge.allowed(), &self.truths[truth]);
        let range = |(x, &(low, high)): (usize, &(f64, f64))| {
            let beyond = |limit: f64| {
                events.in_units(x, limit - judge.prior_mean() - values.at_candidates[x])
            };
            match (judge.is_unsafe(values, x), allowed.lower.is_finite(), allowed.upper.is_finite())
            {
                (true, true, false) => Some((f64::NEG_INFINITY, high + beyond(allowed.lower))),
                (true, false, true) => Some((low + beyond(allowed.upper), f64::INFINITY)),
                _ => None,
            }
        };
        events.ranges[truth].iter().enumerate().map(range).collect()
    }

    /// The truth that candidate `x` faces: its values at the design, and at `x`.
    fn truth_at(&self, truth: usize, x: usize) -> (&[f64], f64) {
        match &self.own {
            Some((own, _)) => (own.at_design(x), own.at_home[x]),
            None => (&self.truths[truth].at_extra, self.truths[truth].at_candidates[x]),
        }
    }

    /// One trial by calling the bound. Where each candidate has its own truth, `truth` is the candidate.
    pub fn run(
        &self,
        judge: &Judge,
        truth: usize,
        trial: &Trial,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let (at_design, size) =
            (self.truth_at(truth, if self.own.is_some() { truth } else { 0 }).0, self.last.size());
        let readings = at_design.iter().zip(&trial.noise).map(|(value, noise)| value + noise);
        for (x, y) in self.last.points.iter().zip(readings.clone()) {
            observer.reading(x, judge.prior_mean() + y);
        }
        if let Some((own, whitened)) = &self.own {
            let noise = trial.whitened.get_or_init(|| self.last.whiten(&trial.noise));
            let interval = self.last.interval_at(truth, readings, [&whitened[truth], noise])?;
            observer.width(truth, interval.map_or(0.0, |interval| interval.width()));
            judge.cover(size, truth, own.at_home[truth], interval, observer);
            return Ok(());
        }
        let (readings, truth): (Vec<f64>, _) = (readings.collect(), &self.truths[truth]);
        for stage in &self.earlier {
            judge.cover_all(stage.size(), truth, stage.intervals(&readings)?.as_deref(), observer);
        }
        judge.last(size, truth, self.last.intervals(&readings)?, observer);
        Ok(())
    }
}
