//! What a search can say beside its verdict: the slack, and how near each attack came.
//!
//! The *slack* is the largest factor on the half-width that is still refuted where the bias is
//! negligible. A *call*, as in "a close call", is the miss rate in one setting.
//!
//! A *start* is one search for one attack in one *band*, or range, of δ. A setting's *critical
//! factor* is the largest factor on the half-width at which it still refutes the bound.

use super::refute::confirm::Test;
use super::refute::setting::Key::Delta;
use super::search::climb::{RatedSetting, Tightest};
use super::search::log::Log;
use super::search::shrink;
use super::starts::{BANDS, ORDINARY_BANDS, Run, Start, band_of};
use super::streams::TestOf;
use super::{Attempt, Call, Counterexample, Method, Parameters, Rate, Verdict};
use crate::base::numeric::in_parallel;

/// A critical factor may rest on an estimate. So these shares of it are tested, until one is confirmed.
const SHARES_OF_CRITICAL: [f64; 5] = [1.0, 0.99, 0.97, 0.9, 0.7];
/// A factor is worth a test only if it would raise the slack by more than this factor.
const LEAST_GAIN: f64 = 1.002;

impl Run<'_> {
    /// The largest factor that a test confirms as refuting, among shares of the critical factors of
    /// the starts with zero bias. It is 0 if none is confirmed.
    /// The band above δ = ½ is left out. Nobody asks for such a δ, and a ratio can be huge there.
    pub fn slack(&self, verdict: Verdict) -> f64 {
        let counts = |start: &&Start| start.has_zero_bias && ORDINARY_BANDS.contains(&start.band);
        let mut starts = Vec::from_iter(self.starts.iter().filter(counts));
        let critical_factor = |start: &Start| start.optimum.tightest.critical_factor;
        starts.sort_by(|a, b| critical_factor(b).total_cmp(&critical_factor(a)));

        let mut slack = 0.0;
        for (rank, start) in starts.into_iter().enumerate() {
            let Tightest { setting, critical_factor } = &start.optimum.tightest;
            // A test works out the exact miss rate or runs fresh trials. `rank` picks their streams.
            let test = Test::for_report(TestOf::Slack(rank));
            for share in SHARES_OF_CRITICAL {
                let factor = share * critical_factor;
                if factor <= LEAST_GAIN * slack {
                    break;
                }
                let evidence = test.at(self.check, self.attack(start.attack), setting, factor);
                // A slack of 1 or more says that the bound is refuted, which only the verdict may say.
                let fits_verdict = verdict == Verdict::Refuted || factor < 1.0;
                if fits_verdict && evidence.is_ok_and(|evidence| evidence.refutes) {
                    slack = factor;
                    break;
                }
            }
        }
        slack
    }

    /// How near the attacks came, with one entry for each name among them. The *variants* of an
    /// attack share its name.
    pub fn attempts(&self, counterexample: Option<&Counterexample>) -> Vec<Attempt> {
        let mut names: Vec<&str> = Vec::new();
        for attack in &self.check.attacks {
            if !names.contains(&attack.name()) {
                names.push(attack.name());
            }
        }
        in_parallel(names.len(), |index| self.attempt(names[index], counterexample)).collect()
    }

    fn attempt(&self, name: &str, counterexample: Option<&Counterexample>) -> Attempt {
        let is_variant = |&index: &usize| self.attack(index).name() == name;
        let variants = Vec::from_iter((0..self.check.attacks.len()).filter(is_variant));
        let starts = self.starts.iter().filter(|start| variants.contains(&start.attack));
        let logs = Vec::from_iter(starts.map(|start| &start.optimum.log));

        let closest_in = |band: usize| {
            let searched = variants.iter().filter_map(|&index| self.closest_call(index, band));
            let refuting =
                counterexample.filter(|found| found.attack == name && band_of(found.delta) == band);
            Call::closest(searched.chain(refuting.map(Counterexample::as_call)))
        };
        let calls = Vec::from_iter(in_parallel(BANDS, closest_in).flatten());
        Attempt {
            name: name.to_owned(),
            skipped: calls.is_empty().then(|| self.why_skipped(&variants, &logs)),
            miss_rate_over_delta: calls.iter().map(Call::ratio).reduce(f64::max),
            settings: logs.iter().map(|log| log.tried).sum(),
            refusals: logs.iter().map(|log| log.refused).sum(),
            calls,
        }
    }

    fn why_skipped(&self, variants: &[usize], logs: &[&Log]) -> String {
        if let Some(refusal) = logs.iter().find_map(|log| log.refusal.as_ref()) {
            return format!("every setting was refused: {refusal}");
        }
        let objection = variants.iter().find_map(|&index| self.attack(index).objection(self.claim));
        objection.unwrap_or_else(|| "it gave no miss rate".to_owned())
    }

    /// The call with the highest ratio of miss rate to δ, of the attack at this `index`, in one band of δ.
    fn closest_call(&self, index: usize, band: usize) -> Option<Call> {
        let RatedSetting { setting, rate } = self.closest(index, band..band + 1)?;
        let attack = self.attack(index);
        // `spelled_out` gives B and λ as the numbers that the model had, even if a rule chose them.
        let mut call = Call {
            attack: attack.name().to_owned(),
            parameters: Parameters::of(&shrink::spelled_out(self.check, attack, setting)),
            delta: setting[Delta],
            miss_rate: rate.value(),
            method: if matches!(rate, Rate::Exact(_)) { Method::Exact } else { Method::Estimate },
        };
        // An estimate above δ would read as a refutation, so a test replaces it. The 1 is the factor
        // on the half-width. If the test fails to run, there is no call.
        if call.miss_rate > call.delta {
            let test = Test::for_report(TestOf::ClosestCall(index * BANDS + band));
            let evidence = test.at(self.check, attack, setting, 1.0).ok()?;
            call.miss_rate = evidence.miss_rate;
            call.method = evidence.method;
        }
        Some(call)
    }
}
