//! A bound in one setting, as an attack sees it.
//!
//! A *setting* gives each parameter of an attack a value, and so fixes the model and δ. A *scene*
//! is some data in summary, with the true value at one point, the *question*. An attack builds
//! scenes, and the [`Target`] tells it how the bound fares in them.
//!
//! This file has what the setting fixes. Each further job has a file:
//!
//! - `interval` calls the bound on a scene, and `side_conditions` keeps that within the claim.
//! - `misses` decides whether the interval leaves the truth out.
//! - `covered` finds the range of noise for which it does not, with the root finders of `edge`.
//! - `linearity` tests a bound's word that it is linear in the readings.

mod covered;
mod edge;
mod interval;
mod linearity;
mod misses;
mod side_conditions;

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

pub(crate) use super::choices::ridge_by_rule;
use super::choices::{Bias, Choices, End, JudgedEnds, Orientation};
use super::setting::{Key, Setting};
use super::shift::Shift;
use crate::core::bound::Bound;
use crate::core::regression::Model;
use crate::suite::formula::{Conditions, Leeway, Quantities};
pub(crate) use interval::NO_WEIGHTS;

/// A bound with a model and a δ.
#[derive(Debug)]
pub struct Target<'a> {
    subject: Subject<'a>,
    setting: &'a Setting,
    choices: Choices,
    model: Model,
    /// The ridges beside the model's at which the bound wants a regression.
    other_ridges: Vec<f64>,
    shift: Shift,
    /// What the half-width is multiplied by. The search varies it to see how near a miss is.
    factor: f64,
    role: Role,
    /// How often the bound was asked. The search's budget counts these.
    calls: AtomicU64,
    first_scene: OnceLock<FirstScene>,
}

/// The bound under attack, and the side conditions of its claim.
#[derive(Debug, Clone, Copy)]
pub(super) struct Subject<'a> {
    /// The bound as it was given.
    pub plain: &'a Arc<dyn Bound>,
    /// The same, but it refuses whatever breaks a side condition.
    pub guarded: &'a Arc<dyn Bound>,
    pub conditions: &'a Conditions,
}

/// What a target's answers are used for.
#[derive(Debug)]
enum Role {
    /// They guide the search, which may ignore the last digits of a side condition.
    Search,
    /// A verdict rests on them.
    Verdict,
    /// The bound is never called. The first scene leaves its quantities here, the values that side
    /// conditions read, and then stops the attack with an error.
    Probe(OnceLock<Quantities>),
}

/// Whether the first scene met the side conditions. It takes slow, exact arithmetic to find that
/// out, so the answer is kept: most scenes have the same quantities, such as D and N, as the first.
#[derive(Debug)]
struct FirstScene {
    quantities: Quantities,
    /// How far the quantities may be from values that meet the conditions exactly. It is `None` if
    /// the scene broke a condition.
    leeway: Option<Leeway>,
}

impl<'a> Target<'a> {
    pub(super) fn new(
        subject: Subject<'a>,
        setting: &'a Setting,
        choices: Choices,
        model: Model,
        factor: f64,
    ) -> Self {
        let mut target = Self {
            subject,
            setting,
            choices,
            other_ridges: subject.plain.other_ridges(&model),
            model,
            shift: Shift::NONE,
            factor,
            role: Role::Search,
            calls: AtomicU64::new(0),
            first_scene: OnceLock::new(),
        };
        target.shift = Shift::of(setting, target.largest_truth());
        target
    }

    /// The same target for a test that can refute the claim.
    pub(super) fn for_verdict(self) -> Self {
        Self { role: Role::Verdict, ..self }
    }

    /// The bound. It refuses whatever breaks a side condition of the claim.
    pub fn bound(&self) -> &'a Arc<dyn Bound> {
        self.subject.guarded
    }

    /// The claim, and the attack's own parameters.
    pub fn setting(&self) -> &'a Setting {
        self.setting
    }

    /// B, R, λ and the linear kernel of every [`Scene`](crate::check::Scene).
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The miss rate that is allowed.
    pub fn delta(&self) -> f64 {
        self.setting[Key::Delta]
    }

    /// k(x,x) at a unit vector.
    pub fn prior_variance(&self) -> f64 {
        self.setting[Key::PriorVariance]
    }

    /// The most that the truth may be at a unit vector: B·√k(x,x), or 0 in a setting without bias.
    pub fn largest_truth(&self) -> f64 {
        match self.choices.bias {
            Bias::Worst => self.model.norm_bound() * self.prior_variance().sqrt(),
            Bias::Negligible => 0.0,
        }
    }

    /// How far the truth and each reading may be from the function of norm B: the allowance ε, or
    /// 0 in a setting without bias.
    pub fn largest_error(&self) -> f64 {
        match self.choices.bias {
            Bias::Worst => self.model.allowance(),
            Bias::Negligible => 0.0,
        }
    }

    /// λ/k(x,x) at a unit vector.
    pub(super) fn ridge_ratio(&self) -> f64 {
        self.model.ridge() / self.prior_variance()
    }

    /// How the setting moves the question off the points that are read.
    pub(super) fn shift(&self) -> Shift {
        self.shift
    }

    /// What is left of [`largest_truth`](Self::largest_truth) for the points that are read. A shift
    /// onto an unread axis spends all of the norm there.
    pub(super) fn truth_at_readings(&self) -> f64 {
        if self.shift.across > 0.0 { 0.0 } else { self.largest_truth() }
    }

    /// What every reading and the truth of a scene are multiplied by before the bound sees them.
    pub(crate) fn sign(&self) -> f64 {
        match self.choices.orientation {
            Orientation::Upright => 1.0,
            Orientation::Mirrored => -1.0,
        }
    }

    /// The name of the end that alone is judged, if the claim is one-sided.
    pub(crate) fn judged_end(&self) -> Option<&'static str> {
        match self.choices.judged {
            JudgedEnds::Only(End::Lower) => Some("lower"),
            JudgedEnds::Only(End::Upper) => Some("upper"),
            JudgedEnds::Both | JudgedEnds::Neither => None,
        }
    }

    /// How often the bound was asked so far.
    pub(crate) fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    fn count_call(&self) {
        self.calls.fetch_add(1, Relaxed);
    }
}
