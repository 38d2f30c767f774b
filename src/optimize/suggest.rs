//! The next action from a table of readings, with no state in between.

use super::{Decision, Output, Problem, Strategy};
use crate::bound::{Contradiction, Fitted, Interval, Wiener};
use crate::error::same_count;
use crate::{Points, Result};

/// A [`Decision`], with what a person should know before acting on it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The action and the safe set.
    pub decision: Decision,
    /// Each output's interval at the action.
    pub at_action: Vec<Interval>,
    /// Evidence against the assumptions.
    pub warnings: Vec<Warning>,
}

/// Evidence in the data against an assumption that safety rests on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// An output's readings contradict its model.
    #[non_exhaustive]
    Contradiction {
        /// The output's position in the problem.
        output: usize,
        /// What is contradicted.
        evidence: Contradiction,
    },
    /// The safe action breaks an output's limits by more than noise explains.
    #[non_exhaustive]
    UnsafeSafeAction {
        /// The output's position in the problem.
        output: usize,
    },
}

impl Problem {
    /// The next action after the experiments `x`. `readings` has one list for each output, with one
    /// entry for each experiment; `None` stands for a failed measurement.
    pub fn suggest<Y: Copy + Into<Option<f64>>>(
        &self,
        x: &Points,
        readings: &[Vec<Y>],
    ) -> Result<Suggestion> {
        same_count("readings", readings.len(), self.outputs.len(), "output")?;
        let mut data = Vec::new();
        for column in readings {
            same_count("readings", column.len(), x.len(), "point of `x`")?;
            let measured = column.iter().enumerate().filter_map(|(row, &y)| Some((row, y.into()?)));
            let (rows, y): (Vec<usize>, Vec<f64>) = measured.unzip();
            data.push((x.select(rows), y));
        }
        let fit = |output: usize| {
            let (x, y) = &data[output];
            self.predictors[output].fit(x, y, self.candidates().len())
        };
        let fits = (0..data.len()).map(fit).collect::<Result<Vec<_>>>()?;
        let decision = match self.strategy {
            Strategy::SafeUcb => self.decide_in_blocks(&fits)?,
            Strategy::SafeOpt => self.decide_by_updates(&data)?,
        };

        let (mut at_action, mut warnings) = (Vec::new(), Vec::new());
        for (output, fit) in fits.iter().enumerate() {
            let at = |action: &[f64]| {
                Ok(fit.predict(&Points::from_rows(&[action])?, false)?.intervals[0])
            };
            let chosen =
                decision.candidate.map(|candidate| Ok(decision.intervals[output][candidate]));
            at_action.push(chosen.unwrap_or_else(|| at(&decision.action))?);
            warnings.extend(
                fit.contradiction.map(|evidence| Warning::Contradiction { output, evidence }),
            );
            if let Some(action) = &self.safe_action {
                let plausible =
                    [Some(at(action)?), self.own_readings(output, action, &data[output])];
                if plausible
                    .iter()
                    .flatten()
                    .any(|interval| excludes(&self.outputs[output], interval))
                {
                    warnings.push(Warning::UnsafeSafeAction { output });
                }
            }
        }
        Ok(Suggestion { decision, at_action, warnings })
    }

    fn decide_in_blocks(&self, fits: &[Fitted<'_>]) -> Result<Decision> {
        let intervals = fits.iter().map(|fit| Ok(fit.predict(self.candidates(), false)?.intervals));
        let intervals = intervals.collect::<Result<Vec<_>>>()?;
        let safe = self.safe_set(&intervals);
        self.decide(self.safe_ucb(&intervals, &safe), safe, intervals)
    }

    /// SafeOpt tries out readings, which takes the state of the rank-one updates.
    fn decide_by_updates(&self, data: &[(Points, Vec<f64>)]) -> Result<Decision> {
        let mut optimizer = self.optimizer()?;
        for (tracker, (x, y)) in optimizer.trackers.iter_mut().zip(data) {
            tracker.observe_all(x, y)?;
        }
        optimizer.ask()
    }

    /// What the readings at `action` say by themselves, whatever the kernel and the norm.
    fn own_readings(
        &self,
        output: usize,
        action: &[f64],
        (x, y): &(Points, Vec<f64>),
    ) -> Option<Interval> {
        let own: Vec<f64> =
            x.iter().zip(y).filter(|(x, _)| *x == action).map(|(_, &y)| y).collect();
        let (count, predictor) = (own.len() as f64, &self.predictors[output]);
        let half_width =
            Wiener::beta(predictor.delta()) * predictor.model().noise_sd() / count.sqrt();
        (!own.is_empty()).then(|| Interval::around(own.iter().sum::<f64>() / count, half_width))
    }
}

fn excludes(output: &Output, interval: &Interval) -> bool {
    interval.upper < output.allowed.lower || interval.lower > output.allowed.upper
}
