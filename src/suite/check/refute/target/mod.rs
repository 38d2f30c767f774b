//! A bound in one setting, as an attack sees it.

mod edge;

use std::cell::Cell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use self::edge::{curved_edge, straight_edge};
use super::setting::JUDGED_END;
use super::setting::Key::*;
use super::shift::Shift;
use crate::core::bound::{Bound, Interval, NoiseClass, Posterior};
use crate::core::kernel::Polynomial;
use crate::core::regression::{Estimates, Model};
use crate::engine::predict::intervals_with_allowance;
use crate::suite::check::{Axes, Scene, Setting};
use crate::suite::formula::{Conditions, Leeway, Quantities, Sides, widened};
use crate::{Error, Result};

/// A truth this near an end, relative to the sizes involved, is no miss. Rounding is far smaller.
const TOLERANCE: f64 = 1e-12;
/// A covered range is widened by this share: for rounding, and where its edge is only estimated.
const EXACT_PLAY: f64 = 1e-9;
const ESTIMATED_PLAY: f64 = 2e-3;
/// A linear bound's end may be off its line by this share.
const LINEAR_TOLERANCE: f64 = 1e-7;

/// The reason for skipping a scene in which a width such as `b/sd_wk` is 0/0.
pub(crate) const NO_WEIGHTS: &str = "has no proper half-width where no reading has a weight";

thread_local! {
    /// Regressions whose memory the next call can use. Their values are never read again.
    static SPARE: Cell<Vec<Estimates>> = const { Cell::new(Vec::new()) };
}

/// A bound with a model and a δ.
#[derive(Debug)]
pub struct Target<'a> {
    subject: Subject<'a>,
    setting: &'a Setting,
    model: Model,
    other_ridges: Vec<f64>,
    shift: Shift,
    /// What the half-width is multiplied by.
    factor: f64,
    /// Whether a miss of the lower end counts, and one of the upper.
    judged: [bool; 2],
    calls: AtomicU64,
    /// If there is one, the first scene leaves its quantities here and ends the attack.
    probe: Option<OnceLock<Quantities>>,
    /// Exact arithmetic is slow, and most scenes have the quantities of the first.
    first_scene: OnceLock<Judged>,
    /// Whether a verdict rests on it. A search may ignore the last digits of an equation.
    is_decisive: bool,
}

/// Some quantities, and how nearly they meet the side conditions.
#[derive(Debug)]
struct Judged {
    at: Quantities,
    leeway: Option<Leeway>,
}

/// The bound, and the fine print of its claim.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub plain: &'a Arc<dyn Bound>,
    pub guarded: &'a Arc<dyn Bound>,
    pub conditions: &'a Conditions,
    pub allowance: f64,
}

/// Bounds may refuse all but the customary ridges, so the `rule` 1 gives R², and 2 gives 1 + 2/T.
pub(crate) fn ridge_by_rule(rule: f64, drawn: f64, model: &Model, horizon: usize) -> f64 {
    match rule as u8 {
        0 => drawn,
        1 => model.noise_sd().powi(2),
        _ => 1.0 + 2.0 / horizon as f64,
    }
}

impl<'a> Target<'a> {
    pub(crate) fn new(
        subject: Subject<'a>,
        ridge: &dyn Fn(&Model) -> f64,
        setting: &'a Setting,
        factor: f64,
    ) -> Result<Self> {
        let bound = subject.plain;
        let (noise_sd, sd) = (setting[NoiseSd], setting[PriorVariance].sqrt());
        let model_at = |norm_bound: f64| {
            let model = Model::new(Polynomial::new(sd, 0.0, 1)?, noise_sd, norm_bound)?
                .with_allowance(subject.allowance)?;
            let ridge = ridge(&model);
            model.with_ridge(ridge).map_err(|error| {
                Error::condition(bound.name(), format!("cannot be tried: {error}"))
            })
        };
        let mut model = model_at(setting[NormBound])?;
        if setting[ZeroBias] > 0.0 {
            let share = (sd * sd / model.ridge()).clamp(1e-20, 1.0);
            let usual_ridge = model.ridge();
            model = model_at(1e-9 * share * noise_sd / sd)?;
            // One reading leaves a bias in proportion to B·λ. So under a ridge such as R²/B², it
            // is a large B that makes the bias negligible.
            let bias = |model: &Model| model.norm_bound() * model.ridge();
            let large = (model.ridge() != usual_ridge).then(|| model_at(1e7 * noise_sd / sd).ok());
            model = large.flatten().filter(|large| bias(large) < bias(&model)).unwrap_or(model);
        }
        let judged = match subject.conditions.sides() {
            Sides::One => [2.0, 1.0].map(|end| setting.find(JUDGED_END) == Some(end)),
            Sides::Two => [true; 2],
        };
        let target = Self {
            subject,
            setting,
            shift: Shift::NONE,
            factor,
            judged,
            calls: AtomicU64::new(0),
            other_ridges: bound.other_ridges(&model),
            model,
            probe: None,
            first_scene: OnceLock::new(),
            is_decisive: false,
        };
        Ok(Self { shift: Shift::of(setting, target.largest_truth()), ..target })
    }

    /// The same for a test, whose misses must not rest on the last digits of an equation.
    pub(crate) fn decisive(self) -> Self {
        Self { is_decisive: true, ..self }
    }

    /// The bound. It refuses whatever breaks a side condition of the claim.
    pub fn bound(&self) -> &'a Arc<dyn Bound> {
        self.subject.guarded
    }

    /// The claim, and the attack's own parameters.
    pub fn setting(&self) -> &'a Setting {
        self.setting
    }

    /// B, R, λ and the linear kernel of every [`Scene`].
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The miss rate that is allowed.
    pub fn delta(&self) -> f64 {
        self.setting[Delta]
    }

    /// k(x,x) at a unit vector.
    pub fn prior_variance(&self) -> f64 {
        self.setting[PriorVariance]
    }

    /// The most that the truth may be at a unit vector: B·√k(x,x), or 0 in a setting without bias.
    pub fn largest_truth(&self) -> f64 {
        (1.0 - self.setting[ZeroBias]) * self.model.norm_bound() * self.prior_variance().sqrt()
    }

    /// How far the truth and each reading may be from the function of norm B: ε, or 0 likewise.
    pub fn largest_error(&self) -> f64 {
        (1.0 - self.setting[ZeroBias]) * self.model.allowance()
    }

    /// Whether the bound leaves out the scene's truth. An empty interval does.
    pub fn misses(&self, scene: &Scene) -> Result<bool> {
        Ok(self.margins(scene)?.iter().any(|&margin| margin < 0.0))
    }

    /// Whether an interval that an attack got from a regression of its own leaves out `truth`.
    pub fn leaves_out(&self, interval: Interval, truth: f64) -> bool {
        self.calls.fetch_add(1, Relaxed);
        self.margins_of(interval, 0.0, truth).iter().any(|&margin| margin < 0.0)
    }

    /// The s for which the bound covers in `scene(s)`, whose `along` must be affine in s. The range
    /// is exact for a linear bound, and an estimate for any other. It may be empty or infinite.
    pub fn covered(&self, scene: impl Fn(f64) -> Scene) -> Result<Interval> {
        // A long step keeps the digits of the slope, and a short one stays near a curved edge.
        let step = match self.setting.claim().noise {
            _ if !self.subject.plain.is_linear() => 2.0,
            NoiseClass::FiniteVariance => 1e12 / self.delta().sqrt(),
            _ => 1e3,
        };
        let (start, next) = (self.margins(&scene(0.0))?, self.margins(&scene(step))?);
        let mut range = Interval { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
        for side in (0..2).filter(|&side| start[side] < f64::INFINITY) {
            if start[side] < 0.0 && (start[side] == next[side] || start[side].is_infinite()) {
                return Ok(Interval { lower: 0.0, upper: -f64::MIN_POSITIVE });
            }
            let mut edge = match next[side] {
                f64::NEG_INFINITY => step / 2.0,
                margin => step * start[side] / (start[side] - margin),
            };
            let margin = |s| Ok(self.margins(&scene(s))?[side]);
            if self.subject.plain.is_linear() {
                edge = straight_edge(start[side], step, edge, margin)?;
            } else if start[side] > 0.0 {
                edge = curved_edge(start[side], edge, margin)?;
            }
            // Noise that lands on the very edge is covered, and an estimated edge is only near.
            let share = if self.subject.plain.is_linear() { EXACT_PLAY } else { ESTIMATED_PLAY };
            let play = EXACT_PLAY + edge.abs() * share;
            if edge.is_finite() && (edge > 0.0) == (start[side] > 0.0) {
                range.upper = range.upper.min(edge + play);
            } else if edge.is_finite() {
                range.lower = range.lower.max(edge - play);
            }
        }
        Ok(range)
    }

    /// Whether a bound that claims to be linear acts so here, which exact rates rest on.
    pub(crate) fn acts_linearly(&self) -> Result<bool> {
        let noise_sd = self.model.noise_sd();
        let at = |noise: f64, scatter: f64| {
            let mean = noise * noise_sd;
            let axes =
                Axes { count: 1.0, readings: 4.0, overlap: 1.0, along: mean, energy: mean * mean };
            self.interval(
                &Scene::new(vec![axes], 0.0, 1.0).with_scatter(scatter * noise_sd.powi(2)),
            )
        };
        let (Some(start), Some(far)) = (at(0.0, 3.0)?, at(1e3, 3.0)?) else { return Ok(false) };
        for (noise, scatter) in [(-3.0, 0.1), (1.0, 30.0)] {
            let Some(actual) = at(noise, scatter)? else { return Ok(false) };
            let agrees = |end: fn(Interval) -> f64| {
                let expected = end(start) + (end(far) - end(start)) * noise / 1e3;
                let allowed = LINEAR_TOLERANCE * (end(start).abs() + expected.abs());
                end(actual) == end(start) && end(far) == end(start)
                    || (end(actual) - expected).abs() <= allowed
            };
            if !agrees(|interval| interval.lower) || !agrees(|interval| interval.upper) {
                return Ok(false);
            }
        }
        Ok(self.subject.plain.is_linear())
    }

    /// The bound's own interval, or `None` if it is empty.
    pub(crate) fn interval(&self, scene: &Scene) -> Result<Option<Interval>> {
        Ok(self.apply(scene)?.1)
    }

    /// Those of the first scene that `attack` asks for. Without one, D, N and k_max are NaN.
    pub(crate) fn quantities(self, attack: impl FnOnce(&Self)) -> Quantities {
        let target = Self { probe: Some(OnceLock::new()), ..self };
        attack(&target);
        let unseen = || Quantities::of_model(&target.model, target.delta());
        target.probe.as_ref().and_then(|seen| seen.get().copied()).unwrap_or_else(unseen)
    }

    /// Which end alone is judged, if the claim is one-sided.
    pub(crate) fn judged_end(&self) -> Option<&'static str> {
        (self.judged != [true; 2]).then_some(if self.judged[0] { "lower" } else { "upper" })
    }

    pub(crate) fn shift(&self) -> Shift {
        self.shift
    }

    /// What is left of [`largest_truth`](Self::largest_truth) for the points that are read.
    pub(crate) fn truth_at_readings(&self) -> f64 {
        if self.shift.across > 0.0 { 0.0 } else { self.largest_truth() }
    }

    pub(crate) fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    /// −1 if every reading and the truth change sign, and otherwise 1.
    pub(crate) fn sign(&self) -> f64 {
        1.0 - 2.0 * self.setting[Mirrored]
    }

    /// λ/k(x,x) at a unit vector.
    pub(crate) fn ridge_ratio(&self) -> f64 {
        self.model.ridge() / self.prior_variance()
    }

    /// How far the truth is inside each end.
    fn margins(&self, scene: &Scene) -> Result<[f64; 2]> {
        Ok(match self.apply(scene)? {
            (mean, Some(interval)) => self.margins_of(interval, mean, self.sign() * scene.truth),
            (_, None) => [f64::NEG_INFINITY; 2],
        })
    }

    fn margins_of(&self, interval: Interval, mean: f64, truth: f64) -> [f64; 2] {
        let centre = if interval.width().is_finite() { interval.centre() } else { mean };
        let [lower, upper] = self.judged;
        [(interval.lower, -1.0, lower), (interval.upper, 1.0, upper)].map(
            |(end, outwards, counts)| {
                if !counts {
                    return f64::INFINITY;
                }
                let scaled =
                    if self.factor == 1.0 { end } else { centre + self.factor * (end - centre) };
                outwards * (scaled - truth) + TOLERANCE * (end.abs() + centre.abs() + truth.abs())
            },
        )
    }

    /// The mean μ and the interval.
    fn apply(&self, scene: &Scene) -> Result<(f64, Option<Interval>)> {
        self.calls.fetch_add(1, Relaxed);
        let (model, variance) = (&self.model, self.prior_variance());
        let mut spare = SPARE.take();
        let mut at = |&ridge: &f64| {
            scene.regression(ridge, variance, self.sign()).estimates(model, spare.pop())
        };
        let (estimates, others): (_, Vec<Estimates>) =
            (at(&model.ridge()), self.other_ridges.iter().map(at).collect());
        let domain = scene.domain(model.ridge(), variance);
        let posterior = Posterior {
            model,
            delta: self.delta(),
            estimates: &estimates,
            others: &Vec::from_iter(&others),
            domain: &domain,
        };
        let mean = estimates.get(0).map_or(0.0, |x| x.mean());
        let intervals = self.intervals(&posterior);
        let has_idle_data =
            estimates.observations() > 0 && estimates.sums.weights_squared[0] == 0.0;
        spare.extend(others.into_iter().chain([estimates]));
        SPARE.set(spare);
        let is_improper = matches!(intervals, Err(Error::Width { .. }));
        let is_countless = scene.candidates as usize == usize::MAX;
        if is_countless && (is_improper || domain.was_counted.into_inner()) {
            let reason = "needs candidates that can be counted";
            return Err(Error::condition(self.subject.plain.name(), reason));
        }
        match intervals.as_deref() {
            Ok(&[interval]) if interval.width() >= 0.0 => Ok((mean, Some(interval))),
            Ok(_) | Err(Error::Width { .. }) if has_idle_data => {
                Err(Error::condition(self.subject.plain.name(), NO_WEIGHTS))
            }
            Ok(intervals) => Err(Error::Width {
                bound: self.subject.plain.name().to_owned(),
                fault: format!("{intervals:?} in place of one proper interval"),
                setting: format!("{model:?}, δ = {}, {scene:?}", self.delta()),
                output: None,
            }),
            Err(Error::Contradiction { .. }) => Ok((mean, None)),
            Err(error) => Err(error.clone()),
        }
    }

    /// Outside its conditions a claim says nothing, as at the first times under `D >= 10`.
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let bound = &**self.subject.plain;
        if let Some(seen) = &self.probe {
            seen.get_or_init(|| Quantities::of(posterior));
            return Err(Error::Stopped);
        }
        let Some(leeway) = self.leeway(posterior) else {
            return Ok(vec![Interval::around(0.0, f64::INFINITY)]);
        };
        let as_given = intervals_with_allowance(bound, posterior);
        let matters = self.is_decisive || matches!(as_given, Err(Error::Width { .. }));
        if matters { widened(as_given, bound, posterior, leeway) } else { as_given }
    }

    /// There is none outside the side conditions.
    fn leeway(&self, posterior: &Posterior<'_>) -> Option<Leeway> {
        let conditions = self.subject.conditions;
        if conditions.relations.is_empty() {
            return Some(Leeway::NONE);
        }
        let at = Quantities::of(posterior);
        let first = self.first_scene.get_or_init(|| Judged { at, leeway: conditions.leeway(&at) });
        if conditions.see_alike(&first.at, &at) { first.leeway } else { conditions.leeway(&at) }
    }
}
