//! What a search can say beside its verdict: the slack, and how near each attack came.

use super::refute::confirm::Test;
use super::refute::setting::Key::Delta;
use super::run::{BANDS, Run, Start, band_of, highest};
use super::search::shrink;
use super::streams::TestOf;
use super::{Attempt, Call, Counterexample, Method, Parameters, Rate};
use crate::base::numeric::in_parallel;

impl Run<'_> {
    /// The largest critical factor of the starts with zero bias that is exact, or that trials confirm.
    /// The band above δ = ½ is left out. Nobody asks for such a δ, and a ratio can be huge there.
    pub fn slack(&self, is_refuted: bool) -> f64 {
        let mut unbiased: Vec<&Start> = self
            .starts
            .iter()
            .filter(|start| start.has_zero_bias && start.band < BANDS - 1)
            .collect();
        unbiased.sort_by(|a, b| b.optimum.tightest.1.total_cmp(&a.optimum.tightest.1));
        let mut slack = 0.0;
        for (rank, start) in unbiased.into_iter().enumerate() {
            let (setting, critical) = &start.optimum.tightest;
            let factors = [1.0, 0.99, 0.97, 0.9, 0.7].map(|share| share * critical);
            let confirms = |&factor: &f64| {
                let test = Test::for_report(TestOf::Slack(rank));
                let test = test.at(self.check, self.attack(start.attack), setting, factor);
                (is_refuted || factor < 1.0) && test.is_ok_and(|evidence| evidence.refutes)
            };
            let higher =
                factors.into_iter().take_while(|&factor| factor > 1.002 * slack).find(confirms);
            slack = higher.unwrap_or(slack);
        }
        slack
    }

    /// An estimate above δ would read as a refutation, so trials replace it.
    fn call(&self, index: usize, band: usize) -> Option<Call> {
        let ((setting, rate), attack) = (self.closest(index, band..band + 1)?, self.attack(index));
        let delta = setting[Delta];
        let (miss_rate, method) = match *rate {
            _ if rate.value() > delta => {
                let test = Test::for_report(TestOf::ClosestCall(index * BANDS + band));
                let evidence = test.at(self.check, attack, setting, 1.0).ok()?;
                (evidence.miss_rate, evidence.method)
            }
            Rate::Exact(rate) => (rate, Method::Exact),
            Rate::Estimate(rate) => (rate, Method::Estimate),
        };
        let parameters = Parameters::of(&shrink::spelled_out(self.check, attack, setting));
        Some(Call { attack: attack.name().to_owned(), parameters, delta, miss_rate, method })
    }

    pub fn attempts(&self, counterexample: Option<&Counterexample>) -> Vec<Attempt> {
        let mut names: Vec<&str> = Vec::new();
        for attack in &self.check.attacks {
            names.extend(Some(attack.name()).filter(|name| !names.contains(name)));
        }
        let attempt = |name: &str| {
            let variants =
                || (0..self.check.attacks.len()).filter(|&index| self.attack(index).name() == name);
            let in_band = |band: usize| {
                let refuting = counterexample
                    .filter(|found| found.attack == name && band_of(found.delta) == band);
                let refuting = refuting.cloned().map(|found| {
                    let Counterexample { attack, parameters, delta, miss_rate, method, .. } = found;
                    Call { attack, parameters, delta, miss_rate, method }
                });
                highest(variants().filter_map(|index| self.call(index, band)).chain(refuting))
            };
            let calls: Vec<Call> = in_parallel(BANDS, in_band).flatten().collect();
            let starts =
                self.starts.iter().filter(|start| self.attack(start.attack).name() == name);
            let logs = starts.map(|start| &start.optimum.log);
            let reason = || {
                let refusal = logs.clone().find_map(|log| log.refusal.as_ref());
                let objection =
                    variants().find_map(|index| self.attack(index).objection(self.claim));
                let refusal = refusal.map(|error| format!("every setting was refused: {error}"));
                refusal.or(objection).unwrap_or_else(|| "it gave no miss rate".to_owned())
            };
            Attempt {
                name: name.to_owned(),
                skipped: calls.is_empty().then(reason),
                miss_rate_over_delta: calls.iter().map(Call::ratio).reduce(f64::max),
                settings: logs.clone().map(|log| log.tried).sum(),
                refusals: logs.map(|log| log.refused).sum(),
                calls,
            }
        };
        in_parallel(names.len(), |index| attempt(names[index])).collect()
    }
}
