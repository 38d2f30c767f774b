//! From the suspects of a search to its smallest confirmed counterexample.
//!
//! A *suspect* is a setting in which the search expects more misses than δ. Each is shrunk
//! (`search/shrink.rs`), confirmed (`refute/confirm.rs`) and put to the control (`control.rs`).
//! All confirmations of a check share its false-alarm rate, so this file counts and numbers them.
//!
//! The *control* drops a counterexample whose setting would refute a known theorem too. A `Run` is
//! one search over all attacks, in several *bands* of δ. An *aimed* run starts where the width is
//! below a theorem's (`starts.rs`).

use std::ops::Range;

use super::refute::confirm::Test;
use super::refute::evidence::Evidence;
use super::refute::setting::Key::Delta;
use super::report::outcome::Source;
use super::search::climb::{Margin, RatedSetting};
use super::search::{shrink, unusual};
use super::starts::{LARGE_DELTA_BAND, ORDINARY_BANDS, Run};
use super::streams::TestOf;
use super::{Attack, Counterexample, Parameters, Rate, Setting};
use crate::base::numeric::in_parallel;
use crate::{Error, Result};

/// A counterexample of this [size](Run::size) is not worth the search for a smaller one.
const SMALL: f64 = 5000.0;

/// A kind of suspect. Each attack has at most one of each kind.
struct Stage {
    bands: Range<usize>,
    has_exact_rate: bool,
}

/// Those with δ ≤ ½ come first, since they convince more. Among them exact ones come first, which
/// are surer and cheaper.
const STAGES: [Stage; 4] = [
    Stage { bands: ORDINARY_BANDS, has_exact_rate: true },
    Stage { bands: ORDINARY_BANDS, has_exact_rate: false },
    Stage { bands: LARGE_DELTA_BAND, has_exact_rate: true },
    Stage { bands: LARGE_DELTA_BAND, has_exact_rate: false },
];

/// What is done to a suspect before it is confirmed.
enum Round {
    /// It is shrunk, while its estimated miss rate stays at so many times δ.
    Shrunk {
        margin: f64,
    },
    AsFound,
}

/// Shrinking can exploit the errors of an estimate. So if trials do not confirm its result, it is done
/// again with a wider margin, and then not at all.
const ROUNDS: [Round; 3] =
    [Round::Shrunk { margin: 1.6 }, Round::Shrunk { margin: 8.0 }, Round::AsFound];

/// The first search, and the aimed one. Both can refute.
const RUNS: usize = 2;

impl Run<'_> {
    /// The smallest counterexample. One whose inputs are all candidates is preferred, since an
    /// optimizer reads only those.
    pub fn counterexample(&self, warnings: &mut Vec<String>) -> Result<Option<Counterexample>> {
        let mut found = self.smallest(|attack| !attack.leaves_the_candidates(), warnings)?;
        if found.is_none() {
            found = self.smallest(|attack| attack.leaves_the_candidates(), warnings)?;
        }
        if let Some(found) = &mut found {
            let attack = self.attack(found.source.attack);
            // Find the customary assumptions, such as R ≤ 1, that would rule this counterexample
            // out. `spelled_out` first turns any rule for B or λ into the number that it gave.
            let setting = shrink::spelled_out(self.check, attack, &found.source.setting);
            found.excluded_by = unusual::excluded_by(self.check, attack, &setting);
        }
        Ok(found)
    }

    /// The smallest counterexample of the attacks that take part.
    fn smallest(
        &self,
        takes_part: fn(&dyn Attack) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Counterexample>> {
        let mut smallest: Option<Counterexample> = None;
        for stage in 0..STAGES.len() {
            let mut confirmed = self.confirmed_in(stage, takes_part)?;
            if let Some(known) = &smallest {
                confirmed.retain(|found| self.size(found) < self.size(known));
            }
            confirmed.sort_by(|a, b| self.size(a).total_cmp(&self.size(b)));
            if let Some(found) =
                confirmed.into_iter().find(|found| self.survives_control(found, warnings))
            {
                smallest = Some(found);
            }
            if smallest.as_ref().is_some_and(|found| self.size(found) <= SMALL) {
                break;
            }
        }
        Ok(smallest)
    }

    /// Its observations, plus every count among its parameters.
    fn size(&self, found: &Counterexample) -> f64 {
        let Source { attack, setting } = &found.source;
        let counts = setting.keys().filter(|&key| setting.parameter(key).whole);
        self.attack(*attack).observations(setting) + counts.map(|key| setting[key]).sum::<f64>()
    }

    /// The counterexamples of one stage, in the order of the attacks.
    fn confirmed_in(
        &self,
        stage: usize,
        takes_part: fn(&dyn Attack) -> bool,
    ) -> Result<Vec<Counterexample>> {
        let follow_up = |attack: usize| match self.suspect(attack, &STAGES[stage]) {
            Some(suspect) if takes_part(self.attack(attack)) => {
                self.shrink_and_confirm(attack, stage, suspect)
            }
            _ => Ok(None),
        };
        let mut confirmed = Vec::new();
        for found in in_parallel(self.check.attacks.len(), follow_up) {
            confirmed.extend(found?);
        }
        Ok(confirmed)
    }

    /// The attack's setting in the stage's bands with the highest miss rate/δ, if that rate is of
    /// the stage's kind, exact or estimated, and far enough above δ.
    fn suspect(&self, attack: usize, stage: &Stage) -> Option<&RatedSetting> {
        self.closest(attack, stage.bands.clone()).filter(|closest| {
            let is_exact = matches!(closest.rate, Rate::Exact(_));
            is_exact == stage.has_exact_rate && Margin::LEAST.is_met(closest.rate, &closest.setting)
        })
    }

    fn shrink_and_confirm(
        &self,
        index: usize,
        stage: usize,
        suspect: &RatedSetting,
    ) -> Result<Option<Counterexample>> {
        let attack = self.attack(index);
        for (round, treatment) in ROUNDS.into_iter().enumerate() {
            let setting = match treatment {
                Round::Shrunk { margin } => {
                    shrink::counterexample(self.check, attack, suspect, margin)
                }
                Round::AsFound => suspect.setting.clone(),
            };
            // The 1.0 is a factor on the half-width, so the bound is tested as it is.
            let evidence =
                match self.test(index, stage, round).at(self.check, attack, &setting, 1.0) {
                    // The claim does not cover this setting, but it may cover the next round's.
                    Err(Error::Condition { .. }) => continue,
                    // An aimed search goes far outside the usual ranges. An improper width there is no fault.
                    Err(Error::Width { .. }) if self.is_aimed => continue,
                    result => result?,
                };
            if evidence.refutes {
                return Ok(Some(self.described(index, setting, evidence)?));
            }
        }
        Ok(None)
    }

    /// Each test that a check could make has its own trials, and an equal share of the false alarms.
    fn test(&self, attack: usize, stage: usize, round: usize) -> Test {
        let number = (attack * STAGES.len() + stage) * ROUNDS.len() + round;
        let purpose =
            if self.is_aimed { TestOf::AimedSuspect(number) } else { TestOf::Suspect(number) };
        let most_tests = RUNS * self.check.attacks.len() * STAGES.len() * ROUNDS.len();
        Test::for_verdict(purpose, most_tests)
    }

    /// The counterexample as it is reported, for the bound as it is: its half-width times 1.
    fn described(
        &self,
        index: usize,
        setting: Setting,
        evidence: Evidence,
    ) -> Result<Counterexample> {
        let attack = self.attack(index);
        let target = self.check.target(attack, &setting, 1.0)?;
        let mut explanation = attack.explain(&target)?;
        if let Some(end) = target.judged_end() {
            explanation += &format!(" Only the {end} end is judged.");
        }
        let wants_every_symbol = true;
        let quantities = self.check.quantities(attack, &setting, wants_every_symbol);
        Ok(Counterexample {
            attack: attack.name().to_owned(),
            parameters: Parameters::of(&shrink::spelled_out(self.check, attack, &setting)),
            symbols: Parameters::of_symbols(quantities),
            // Filling this takes a search, which only the smallest counterexample gets.
            excluded_by: Vec::new(),
            delta: setting[Delta],
            miss_rate: evidence.miss_rate,
            ci_low: evidence.ci_low,
            method: evidence.method,
            trials: evidence.trials,
            explanation,
            source: Source { attack: index, setting },
        })
    }

    fn survives_control(&self, found: &Counterexample, warnings: &mut Vec<String>) -> bool {
        let Source { attack, setting } = &found.source;
        let Some(theorem) = self.check.failing_control(self.attack(*attack), setting) else {
            return true;
        };
        warnings.push(format!(
            "the attack `{}` is at fault: with {} it would refute {theorem} too, so that counterexample was set aside",
            found.attack, found.parameters
        ));
        false
    }
}
