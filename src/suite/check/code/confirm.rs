//! From a plan that looks like a refutation to evidence that it is one: fresh trials of the code.

use super::outcome::CodeCounterexample;
use super::search::{Rated, Search, TINY};
use crate::Result;
use crate::suite::check::FALSE_ALARM_RATE;
use crate::suite::check::refute::code::call::{Call, Given};
use crate::suite::check::refute::code::judge::Trial;
use crate::suite::check::refute::code::plain;
use crate::suite::check::refute::code::plan::Number::Delta;
use crate::suite::check::refute::confirm::{is_above, lower_end};

/// The work after which a lead is given up, so that a near miss cannot use up the search.
const MOST_CONFIRMING: f64 = 2500.0;
/// The rate must pass δ by this factor, since code that works out 1 − δ/N keeps few digits of δ.
const ROUNDED_DELTA: f64 = 1.02;

impl Search<'_> {
    fn trial(&mut self, rated: &Rated) -> Result<Trial> {
        match &rated.aimed {
            Some(aimed) => aimed.trial(&mut self.caller, &mut self.draw),
            None => plain::trial(self.check, &rated.plan, &mut self.caller, &mut self.draw),
        }
    }

    /// The k-th confirmation may err with the share 1/(k(k + 1)) of the false-alarm rate.
    pub fn confirm(&mut self, lead: &Rated) -> Result<Option<CodeCounterexample>> {
        self.confirmations += 1.0;
        let alpha = FALSE_ALARM_RATE / (self.confirmations * (self.confirmations + 1.0));
        let (allowed, mut weights) = (ROUNDED_DELTA * lead.plan[Delta], Vec::new());
        let mut clearest: Option<Trial> = None;
        let end = self.caller.work + MOST_CONFIRMING * self.check.effort as f64;
        while self.caller.work < end {
            for _ in 0..(weights.len() / 4).max(16) {
                let trial = self.trial(lead)?;
                weights.push(if trial.excess > 0.0 { trial.weight } else { 0.0 });
                if trial.excess > clearest.as_ref().map_or(0.0, |known| known.excess) {
                    clearest = Some(trial);
                }
            }
            let count = weights.len() as f64;
            let mean = weights.iter().sum::<f64>() / count;
            let error =
                weights.iter().map(|weight| (weight - mean).powi(2)).sum::<f64>().sqrt() / count;
            if let Some(trial) = clearest.take_if(|_| is_above(&weights, allowed, alpha)) {
                if self.has_lost_delta(&trial.call)? {
                    break;
                }
                let rates = [mean.min(1.0), lower_end(&weights, allowed, mean, alpha)];
                let noise = lead.aimed.as_ref().and_then(|aimed| aimed.noise.typical());
                return CodeCounterexample::new(&lead.plan, noise, trial, rates, weights.len())
                    .map(Some);
            }
            // Code that fails at random, and seldom, gives leads that are far too good.
            if mean + 2.0 * error < 1.04 * allowed && (lead.ratio < 1e3 || count > 200.0) {
                break;
            }
        }
        Ok(None)
    }

    /// Whether a tiny δ gives the same answer as a far smaller one, as it does once 1 − δ rounds to 1.
    fn has_lost_delta(&mut self, call: &Call) -> Result<bool> {
        let smaller =
            Call { model: Given { delta: 1e-3 * call.model.delta, ..call.model }, ..call.clone() };
        Ok(call.model.delta <= TINY.1[1] && self.caller.ask(call)? == self.caller.ask(&smaller)?)
    }
}
