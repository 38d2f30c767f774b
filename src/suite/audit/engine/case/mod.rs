//! One bound in one audit: its truths, and the engine that runs its trials.

use std::ops::Range;
use std::sync::Arc;

use super::fixed::Fixed;
use super::redrawn::Redrawn;
use super::stage::Stage;
use super::stepwise::{self, Stepwise};
use super::trial::{Judge, Observer, Trial};
use super::truths::{Truths, Values};
use super::{Counts, worst_case};
use crate::core::bound::Bound;
use crate::core::optimize::{Goal, Output};
use crate::engine::predict::suited_to;
use crate::engine::strategy::{PlainLoop, Problem, Strategy};
use crate::suite::audit::{Audit, Method, Replay, Scope};
use crate::suite::simulate::{Design, Truth};
use crate::{Error, Points, Result};

pub(in crate::suite::audit) struct Case {
    pub judge: Judge,
    engine: Engine,
    /// The truths under which an optimizer's `safe_action` is unsafe.
    pub unsafe_fallbacks: usize,
    /// A typical width, in whose units widths are summed.
    pub width_unit: f64,
    /// The same for regrets, where there are any.
    pub regret_unit: Option<f64>,
    pub observations: usize,
    /// 0 where each candidate has its own.
    truths: usize,
}

enum Engine {
    Fixed(Box<Fixed>),
    Redrawn(Redrawn),
    Stepwise(Box<Stepwise>),
}

impl Case {
    /// `points` is the design, if it is fixed.
    pub fn new(
        audit: &Audit,
        bound: &Arc<dyn Bound>,
        points: Option<&Points>,
        shared: &Truths,
    ) -> Result<Self> {
        let observations = audit.design.size()?;
        let judge = judge(audit, bound, observations)?;
        let (model, predictor) = (&audit.output.model, judge.predictor());
        let last = points.map(|points| Stage::new(predictor, points)).transpose()?;

        let worst = match (audit.truth, &last) {
            (Truth::WorstCase, None) => Some(stepwise::worst_case(audit, &judge)),
            // In a pointwise audit each candidate has its own.
            (Truth::WorstCase, Some(last)) if audit.scope != Scope::Pointwise => {
                Some(worst_case::most_damaging(audit, &judge, last)?)
            }
            _ => None,
        };
        let worst =
            worst.map(|function| Values::of(&function, audit, &shared.extra)).transpose()?;
        let truths = worst.map_or(shared.values.clone(), |worst| Arc::from([worst]));
        let is_unsafe =
            |truth: &Values| (0..audit.candidates.len()).any(|x| judge.is_unsafe(truth, x));
        if audit.scope == Scope::Safety && !truths.iter().any(is_unsafe) {
            return Err(Error::combination(
                "no candidate is unsafe under this truth, so the scope `safety` could never find a \
                 miss; move `at_least` or `at_most`",
            ));
        }

        let engine = match last {
            Some(last) if audit.scope != Scope::Anytime || last.prefixes_are_affordable() => {
                Engine::Fixed(Box::new(Fixed::new(audit, &judge, last, truths.clone())?))
            }
            None if audit.design.is_redrawn() && audit.scope != Scope::Anytime => {
                Engine::Redrawn(Redrawn::new(audit, &judge, truths.clone())?)
            }
            _ => Engine::Stepwise(Box::new(Stepwise::new(
                audit,
                &judge,
                shared.extra.clone(),
                truths.clone(),
            )?)),
        };
        let falls_back = audit.design.is_optimizer();
        let has_unsafe_fallback = |truth: &&Values| {
            let is_unsafe = |value: &f64| !judge.allowed().contains(judge.prior_mean() + value);
            falls_back && truth.at_extra.iter().any(is_unsafe)
        };
        let unsafe_fallbacks = truths.iter().filter(has_unsafe_fallback).count();
        let width_unit =
            model.norm_bound() * predictor.largest_prior_variance().sqrt() + model.noise_sd();
        let regret_unit =
            if let Engine::Stepwise(own) = &engine { own.regret_unit() } else { None };
        let case = Self {
            judge,
            engine,
            unsafe_fallbacks,
            width_unit,
            regret_unit,
            observations,
            truths: truths.len(),
        };
        if audit.method == Method::Importance
            && case.fixed().is_none_or(|fixed| fixed.importance.is_empty())
        {
            return Err(Error::combination(format!(
                "importance sampling cannot audit `{}` here: it needs one fixed design, Gaussian noise, \
                 the scope `simultaneous` or `anytime` (`pointwise` has an exact rate), and a bound \
                 that is linear in the readings to 7 digits, which rounding spoils at very low `noise_sd`",
                bound.name()
            )));
        }
        Ok(case)
    }

    pub fn fixed(&self) -> Option<&Fixed> {
        match &self.engine {
            Engine::Fixed(fixed) => Some(fixed),
            _ => None,
        }
    }

    pub fn redrawn(&self) -> Option<&Redrawn> {
        if let Engine::Redrawn(redrawn) = &self.engine { Some(redrawn) } else { None }
    }

    pub fn bound(&self) -> &dyn Bound {
        self.judge.predictor().bound()
    }

    pub fn blank_counts(&self) -> Counts {
        let candidates = self.judge.predictor().candidates().len();
        let counts = Counts::new(self.truths.max(1), candidates, self.regret_unit.is_some());
        let has_fixed_widths = self.fixed().is_some_and(|fixed| fixed.linear.is_some());
        if has_fixed_widths { counts } else { counts.with_width_parts() }
    }

    /// Counts by calling the bound for each truth.
    pub fn count(&self, audit: &Audit, trials: Range<u64>, counts: &mut Counts) -> Result<()> {
        let mut spare = None;
        let mut regrets = Vec::new();
        for index in trials {
            let trial = Trial::new(audit, index, self.observations);
            regrets.clear();
            for function in self.functions(audit) {
                let truth = if self.truths == 0 { 0 } else { function };
                let mut counter = counts.of(truth, index, self.width_unit);
                regrets.push(self.run(function, &trial, &mut spare, &mut counter)?);
            }
            if let Some(unit) = self.regret_unit {
                counts.add_regret(index, &regrets, unit);
            }
        }
        Ok(())
    }

    pub fn replay(&self, audit: &Audit, index: u64) -> Result<Vec<Replay>> {
        let trial = Trial::new(audit, index, self.observations);
        let mut replays = Vec::new();
        for truth in self.functions(audit) {
            let bound = self.judge.predictor().bound().name().to_owned();
            let mut replay =
                Replay { bound, truth, inputs: vec![], readings: vec![], misses: vec![] };
            self.run(truth, &trial, &mut None, &mut replay)?;
            replays.extend(Some(replay).filter(|replay| !replay.misses.is_empty()));
        }
        Ok(replays)
    }

    /// The true functions that each trial faces.
    fn functions(&self, audit: &Audit) -> Range<usize> {
        0..if self.truths == 0 { audit.candidates.len() } else { self.truths }
    }

    /// One trial against one of them, with its regret. It leaves its loop in `spare` for the next.
    fn run(
        &self,
        function: usize,
        trial: &Trial,
        spare: &mut Option<PlainLoop>,
        observer: &mut impl Observer,
    ) -> Result<f64> {
        match &self.engine {
            Engine::Fixed(fixed) => fixed.run(&self.judge, function, trial, observer).map(|()| 0.0),
            Engine::Redrawn(own) => own.run(&self.judge, function, trial, observer).map(|()| 0.0),
            Engine::Stepwise(stepwise) => {
                let plain_loop = spare.get_or_insert_with(|| stepwise.fresh.clone());
                stepwise.run(&self.judge, plain_loop, function, trial, observer)
            }
        }
    }
}

/// The audited problem. If the ridge was left open, the bound gets the one that it needs.
fn judge(audit: &Audit, bound: &Arc<dyn Bound>, observations: usize) -> Result<Judge> {
    let model = suited_to(&audit.output.model, &**bound, observations)?;
    // Without a goal of its own, the choice presses against the limit.
    let allowed = audit.output.allowed;
    let has_floor_alone = allowed.lower.is_finite() && allowed.upper.is_infinite();
    let goal = if has_floor_alone { Goal::Minimize } else { Goal::Maximize };
    let output = Output { model, goal: audit.output.goal.or(Some(goal)), ..audit.output.clone() };
    let strategy = match audit.design {
        Design::Optimizer(strategy, _) => strategy,
        _ => Strategy::SafeUcb,
    };
    let mut problem =
        Problem::new(audit.candidates.clone(), vec![output], bound.clone(), audit.delta)?;
    if let Some(action) = &audit.safe_action {
        problem = problem.with_safe_action(action)?;
    }
    Ok(Judge { problem: problem.with_strategy(strategy), scope: audit.scope })
}
