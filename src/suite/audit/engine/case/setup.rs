//! Builds a *case*, which is one bound in one audit: poses its problem, settles its *truths* (the
//! true functions), and picks the engine that will run its trials.
//!
//! A *stage* is a fixed design, factored for the bound. The *last* stage has all the observations.
//! The audit's *scope* says which intervals must hold the truth: see [`Scope`].
//! The *judge* holds the bound, its problem and the rule for a miss (`../trial.rs`). The *worst
//! case* is a truth that is built to give this bound its largest bias (`../worst_case/mod.rs`).

use std::sync::Arc;

use super::{Case, Engine, TruthsFaced};
use crate::core::bound::Bound;
use crate::core::optimize::{Goal, Output};
use crate::engine::predict::suited_to;
use crate::engine::strategy::{Problem, Strategy};
use crate::suite::audit::engine::fixed::Fixed;
use crate::suite::audit::engine::redrawn::Redrawn;
use crate::suite::audit::engine::stage::Stage;
use crate::suite::audit::engine::stepwise::{self, Stepwise};
use crate::suite::audit::engine::trial::Judge;
use crate::suite::audit::engine::truths::{Truths, Values};
use crate::suite::audit::engine::worst_case;
use crate::suite::audit::{Audit, Method, Scope};
use crate::suite::simulate::{Design, Truth};
use crate::{Error, Points, Result};

impl Case {
    /// `design` is given if it is fixed. `shared` are the truths that do not depend on the bound.
    pub fn new(
        audit: &Audit,
        bound: &Arc<dyn Bound>,
        design: Option<&Points>,
        shared: &Truths,
    ) -> Result<Self> {
        let observations = audit.design.size()?;
        let judge = judge_for(audit, bound, observations)?;
        let last_stage = match design {
            Some(points) => Some(Stage::new(judge.predictor(), points)?),
            None => None,
        };
        let truths = truths_for(audit, &judge, last_stage.as_ref(), shared)?;
        if audit.scope == Scope::Safety {
            require_unsafe_candidate(audit, &judge, &truths)?;
        }
        let engine = engine_for(audit, &judge, last_stage, &shared.extra, truths.clone())?;
        if audit.method == Method::Importance {
            require_importance_sampler(&engine, &**bound)?;
        }
        let regret_unit = match &engine {
            Engine::Stepwise(stepwise) => stepwise.regret_unit(),
            Engine::Fixed(_) | Engine::Redrawn(_) => None,
        };
        Ok(Self {
            unsafe_fallbacks: count_unsafe_fallbacks(audit, &judge, &truths),
            width_unit: typical_width(audit, &judge),
            regret_unit,
            observations,
            truths: match truths.len() {
                // `truths_for` gives no truths where each candidate has its own worst case.
                0 => TruthsFaced::OnePerCandidate,
                count => TruthsFaced::Common(count),
            },
            judge,
            engine,
        })
    }
}

/// The audited problem, with the rule for a miss.
fn judge_for(audit: &Audit, bound: &Arc<dyn Bound>, observations: usize) -> Result<Judge> {
    // If the ridge was left open, the bound gets the one that it needs.
    let model = suited_to(&audit.output.model, &**bound, observations)?;
    let output = Output { model, goal: Some(goal_of(audit)), ..audit.output.clone() };
    let strategy = match audit.design {
        Design::Optimizer(strategy, _) => strategy,
        // Without an optimizer, an action is chosen only in the scope `safety`. Algorithm 1 chooses
        // it, after the last observation.
        _ => Strategy::SafeUcb,
    };
    let mut problem =
        Problem::new(audit.candidates.clone(), vec![output], bound.clone(), audit.delta)?;
    if let Some(action) = &audit.safe_action {
        problem = problem.with_safe_action(action)?;
    }
    Ok(Judge { problem: problem.with_strategy(strategy), scope: audit.scope })
}

/// The audit's goal. Without one, choices press against the limit, where a miss does harm.
fn goal_of(audit: &Audit) -> Goal {
    let allowed = audit.output.allowed;
    let has_floor_alone = allowed.lower.is_finite() && allowed.upper.is_infinite();
    let towards_limit = if has_floor_alone { Goal::Minimize } else { Goal::Maximize };
    audit.output.goal.unwrap_or(towards_limit)
}

/// The truths that this bound faces: the `shared` ones, or else its own worst case. The list is
/// empty where each candidate has a worst case of its own, which the fixed engine then builds.
fn truths_for(
    audit: &Audit,
    judge: &Judge,
    last_stage: Option<&Stage>,
    shared: &Truths,
) -> Result<Arc<[Values]>> {
    if audit.truth != Truth::WorstCase {
        return Ok(shared.values.clone());
    }
    let worst = match last_stage {
        // The design is the adversary's: no other unfixed design may go with a worst case.
        None => stepwise::worst_case(audit, judge),
        // One worst case for each candidate. The shared list is empty.
        Some(_) if audit.scope == Scope::Pointwise => return Ok(shared.values.clone()),
        Some(stage) => worst_case::most_damaging(audit, judge, stage)?,
    };
    Ok(Arc::from([Values::of(&worst, audit, &shared.extra)?]))
}

/// `extra` are the points beside the candidates that a trial may read: the fixed design, or else the
/// safe action.
fn engine_for(
    audit: &Audit,
    judge: &Judge,
    last_stage: Option<Stage>,
    extra: &Points,
    truths: Arc<[Values]>,
) -> Result<Engine> {
    // The scope `anytime` needs intervals after every observation. For that the fixed engine stores
    // a stage for each prefix of the design, if there is room. The redrawn engine cannot do it.
    let needs_every_step = audit.scope == Scope::Anytime;
    Ok(match last_stage {
        Some(stage) if !needs_every_step || stage.prefixes_are_affordable() => {
            Engine::Fixed(Box::new(Fixed::new(audit, judge, stage, truths)?))
        }
        None if audit.design.is_redrawn() && !needs_every_step => {
            Engine::Redrawn(Redrawn::new(audit, judge, truths)?)
        }
        _ => Engine::Stepwise(Box::new(Stepwise::new(audit, judge, extra.clone(), truths)?)),
    })
}

/// Refuses a safety audit that no bound could fail.
fn require_unsafe_candidate(audit: &Audit, judge: &Judge, truths: &[Values]) -> Result<()> {
    let has_unsafe_candidate =
        |truth: &Values| (0..audit.candidates.len()).any(|x| judge.is_unsafe(truth, x));
    if truths.iter().any(has_unsafe_candidate) {
        return Ok(());
    }
    Err(Error::combination(
        "no candidate is unsafe under this truth, so the scope `safety` could never find a \
         miss; move `at_least` or `at_most`",
    ))
}

/// Refuses a request for importance sampling that the engine cannot meet.
fn require_importance_sampler(engine: &Engine, bound: &dyn Bound) -> Result<()> {
    if matches!(engine, Engine::Fixed(fixed) if !fixed.importance.is_empty()) {
        return Ok(());
    }
    Err(Error::combination(format!(
        "importance sampling cannot audit `{}` here: it needs one fixed design, Gaussian noise, \
         the scope `simultaneous` or `anytime` (`pointwise` has an exact rate), and a bound \
         that is linear in the readings to 7 digits, which rounding spoils at very low `noise_sd`",
        bound.name()
    )))
}

/// An optimizer falls back on the safe action when it can certify no candidate. This is the number
/// of truths under which that action is not safe at all.
fn count_unsafe_fallbacks(audit: &Audit, judge: &Judge, truths: &[Values]) -> usize {
    if !audit.design.is_optimizer() {
        return 0;
    }
    // A truth is stored as its offsets from the prior mean.
    let is_unsafe = |offset: &f64| !judge.allowed().contains(judge.prior_mean() + offset);
    // An optimizer has no fixed design, so its only extra point is the safe action.
    truths.iter().filter(|truth| truth.at_extra.iter().any(is_unsafe)).count()
}

/// B·max √k(x,x) + σ: the most that a function of norm B can be, plus the size of the noise.
fn typical_width(audit: &Audit, judge: &Judge) -> f64 {
    let model = &audit.output.model;
    model.norm_bound() * judge.predictor().largest_prior_variance().sqrt() + model.noise_sd()
}
