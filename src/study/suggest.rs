//! The next experiment for a study's data.

use std::sync::Arc;

use serde::Serialize;

use super::data::Data;
use super::evidence::ESTIMATED;
use super::failure::{Failure, Result, Within, refuse};
use super::file::BoundFile;
use super::loaded::Study;
use super::log::{Concern, Log, Warning};
use super::progress::Meter;
use super::result::{Header, Kind, Named};
use super::words::{exact, resolved, rounded};
use crate::Error;
use crate::bound::{Bound, Interval};
use crate::lab::campaign;
use crate::optimize::{Decision, Problem, Strategy, Suggestion};

const NO_LIMITS: &str = "No output has `at_least` or `at_most`, so every candidate counts as safe";
const ADAPTIVE: &str = "Choosing experiments from readings is adaptive use, so safety is not guaranteed; \
     the bound `mixture` does guarantee it";

/// From this δ on, an unsafe step would be as likely as not. Then a confidence is surely meant.
const SENSELESS_DELTA: f64 = 0.5;
/// A `safe_action` may lie this share of an input's range outside it. Further out it is likely a slip.
const MOST_OUTSIDE: f64 = 0.25;

/// The result of [`Study::suggest`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Advice {
    #[serde(flatten)]
    header: Header,
    /// What to try next. `None` if the data leave nothing that can be trusted.
    pub action: Option<Named<f64>>,
    /// Whether the intervals show it to be safe. If not, it is the `safe_action`.
    pub certified: bool,
    /// Whether a backed claim covers adaptive use, and nothing that is known speaks against its assumptions.
    pub guaranteed: bool,
    /// All that does. It is empty if the advice is `guaranteed`.
    pub not_guaranteed_because: Vec<String>,
    /// Whether the data refute an output's model.
    pub model_refuted: bool,
    /// See the method of this name.
    must_stop: bool,
    /// Why the action is not certified.
    pub reason: Option<String>,
    /// Each output's interval at the action.
    pub intervals: Option<Named<Interval>>,
    /// How many candidates are certified.
    pub safe_size: usize,
    /// How many there are.
    pub candidates: usize,
    /// The certified candidate to use if the search stopped now.
    pub best: Option<Choice>,
    /// The bound's name.
    pub bound: String,
    /// Its file, if it has one.
    pub formula: Option<BoundFile>,
    /// How the action was chosen.
    pub strategy: Strategy,
    /// The probability with which the intervals of the outputs with limits may fail.
    pub delta: f64,
    /// How many rows the study's `where` left out.
    pub rows_left_out: usize,
    /// All that the log held.
    pub warnings: Vec<Warning>,
    /// The safe set and the intervals at every candidate.
    #[serde(skip)]
    pub decision: Decision,
}

/// An action with each output's interval there.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The value of each input.
    pub action: Named<f64>,
    /// The interval of each output.
    pub intervals: Named<Interval>,
}

impl Advice {
    /// Whether a loop must stop, because the model is refuted, a limited output drifts, or no action is left.
    pub fn must_stop(&self) -> bool {
        self.must_stop
    }
}

impl Study {
    /// The next action after the experiments in `data`.
    pub fn suggest(&self, data: &Data, log: &mut Log) -> Result<Advice> {
        self.admit(data)?;
        self.refuse_unsafe_settings().within(&self.place)?;
        let meter = Meter::new(log, (self.candidates.len() * self.outputs.len()) as u64);
        let problem = self.problem(meter.watch(self.bound.bound())).within(&self.place)?;
        let Suggestion { decision, at_action, warnings } =
            campaign::suggest_beside(&problem, &data.x, &data.readings, &self.unread(data))
                .map_err(|error| self.blame_any(data, error))?;
        let backing = self.backing()?;
        let claim_doubt = backing.doubt(self.bound.bound.name());
        if let Some(doubt) = claim_doubt.as_ref().filter(|_| backing.is_against()) {
            refuse!("{doubt}. So it certifies nothing; mend it, or use another bound");
        }
        let evidence: Vec<String> =
            warnings.iter().map(|warning| self.in_words(&problem, data, warning)).collect();
        evidence.iter().for_each(|text| log.warn(Concern::Evidence, text));
        let voids = |own: &campaign::Warning| {
            decision.action.is_empty() || !matches!(own, campaign::Warning::Failing { .. })
        };
        let mut against = Vec::from_iter(
            warnings.iter().zip(&evidence).filter(|own| voids(own.0)).map(|own| own.1.clone()),
        );
        for (output, copies) in decision.copies.iter().enumerate().filter(|own| !own.1.is_empty()) {
            let text = self.of_copies(data, output, copies);
            log.warn(Concern::Evidence, &text);
            against.extend(self.outputs[output].is_constraint().then_some(text));
        }
        if !decision.action.is_empty() {
            self.of_due(&problem, data, &decision.action)
                .iter()
                .for_each(|text| log.warn(Concern::Table, text));
        }
        self.warn_of_settings(log);
        let off_scale = (0..self.outputs.len()).filter_map(|own| self.of_off_scale(data, own));
        let mut doubts = Vec::from_iter(off_scale.map(|text| (Concern::Evidence, text)));
        doubts.extend(claim_doubt.map(|text| (Concern::Guarantee, text)));
        doubts.extend(self.doubts(&problem, &decision));
        for (concern, doubt) in doubts {
            log.warn(concern, &doubt);
            against.push(doubt);
        }

        let (inputs, outputs, has_action) =
            (self.input_names(), self.output_names(), !decision.action.is_empty());
        let best = problem.best(&decision).map(|best| Choice {
            action: Named::new(&inputs, self.candidates[best].iter().copied()),
            intervals: Named::new(&outputs, decision.intervals.iter().map(|all| all[best])),
        });
        let must_stop = decision.must_stop();
        let reason = || {
            if must_stop {
                evidence.join("; ")
            } else {
                why_nothing_is_certified(self, &decision.intervals)
            }
        };
        Ok(Advice {
            header: Kind::Suggestion.header(),
            action: has_action.then(|| Named::new(&inputs, decision.action.iter().copied())),
            certified: decision.is_certified(),
            guaranteed: against.is_empty(),
            not_guaranteed_because: against,
            rows_left_out: data.left_out,
            model_refuted: decision.is_model_refuted(),
            must_stop,
            reason: (!decision.is_certified()).then(reason),
            intervals: has_action.then(|| Named::new(&outputs, at_action)),
            safe_size: decision.safe_size(),
            candidates: self.candidates.len(),
            best,
            bound: self.bound.bound.name().to_owned(),
            formula: self.bound.formula.clone(),
            strategy: self.file.strategy,
            delta: self.delta(),
            warnings: log.warnings().to_vec(),
            decision,
        })
    }

    fn problem(&self, bound: Arc<dyn Bound>) -> crate::Result<Problem> {
        let problem =
            Problem::new(self.candidates.clone(), self.outputs.clone(), bound, self.delta())?;
        let problem =
            problem.with_strategy(self.file.strategy).with_input_names(&self.input_names())?;
        self.safe_action.as_deref().into_iter().try_fold(problem, Problem::with_safe_action)
    }

    /// SafeOpt's rank-one updates need a larger ridge than a fit does, and more memory.
    fn blame_any(&self, data: &Data, error: Error) -> Failure {
        let may_be_its_own = self.file.strategy == Strategy::SafeOpt
            && !matches!(
                error,
                Error::Combination { .. } | Error::UnequalRepeats { .. } | Error::Kernel { .. }
            );
        let failure = match error.output() {
            Some(output) => self.blame(data, output, error),
            None => error.into(),
        };
        if may_be_its_own { failure.within("strategy `safeopt`") } else { failure }
    }

    /// Slips in the study under which a machine must not be run.
    fn refuse_unsafe_settings(&self) -> Result<()> {
        if self.delta() >= SENSELESS_DELTA {
            refuse!(
                "`delta` is {}, but δ is the probability of failing, and no confidence; {} may be meant",
                exact(self.delta()),
                rounded(1.0 - self.delta(), 1)
            );
        }
        let Some(action) = &self.safe_action else { return Ok(()) };
        let ranges = self.file.ranges(&self.candidates);
        let is_logarithmic = self.file.logarithmic();
        for (input, name) in self.input_names().into_iter().enumerate() {
            let place = |x: f64| if is_logarithmic[input] { x.ln() } else { x };
            let (min, max) = ranges[input];
            let outside =
                (place(min) - place(action[input])).max(place(action[input]) - place(max));
            if min < max && outside > MOST_OUTSIDE * (place(max) - place(min)) {
                refuse!(
                    "`safe_action` has `{name}` = {}, far outside that input's range from {} to {}; \
                     correct it, or let `min` and `max` include it",
                    exact(action[input]),
                    exact(min),
                    exact(max)
                );
            }
        }
        Ok(())
    }

    fn warn_of_settings(&self, log: &mut Log) {
        if self.limits().iter().all(Vec::is_empty) {
            log.warn(Concern::Setting, NO_LIMITS);
        }
        if let Some((name, x)) =
            self.safe_action.as_ref().and_then(|action| self.file.out_of_range(action))
        {
            log.warn(Concern::Setting, format!("`safe_action` has `{name}` = {x}, outside that input's `min` and `max`; make sure that it is meant"));
        }
    }

    /// What speaks against the guarantee, beside the decision's own warnings.
    fn doubts(&self, problem: &Problem, decision: &Decision) -> Vec<(Concern, String)> {
        let overruled = "the intervals call a candidate safe whose own readings are past a limit. It is not certified, \
             but the model may be wrong elsewhere too";
        let mut doubts = Vec::new();
        if decision.is_overruled && !decision.is_model_refuted() {
            doubts.push((Concern::Evidence, overruled.to_owned()));
        }
        if !problem.is_guaranteed() {
            let promise = self.bound.promise();
            doubts.push((Concern::Guarantee, format!("{promise}. {ADAPTIVE}")));
        }
        if self.file.estimated {
            doubts.push((Concern::Guarantee, ESTIMATED.to_owned()));
        }
        doubts
    }
}

fn why_nothing_is_certified(study: &Study, intervals: &[Vec<Interval>]) -> String {
    for (table, intervals) in study.file.output.iter().zip(intervals) {
        let shortfall = |interval: &Interval| {
            let sides = [
                table.at_least.map(|limit| limit - interval.lower),
                table.at_most.map(|limit| interval.upper - limit),
            ];
            sides.into_iter().flatten().fold(0.0, f64::max)
        };
        let least = intervals.iter().map(shortfall).fold(f64::INFINITY, f64::min);
        if least > 0.0 {
            return format!(
                "every candidate's interval for `{}` passes its limit, by {} at least",
                table.name,
                resolved(least, least)
            );
        }
    }
    "no candidate has all its intervals within the limits, and no reading or failure of its own against it"
        .to_owned()
}
