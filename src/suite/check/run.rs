//! The steps of a check: search, shrink, confirm, control, compare and prove, search again, and sum up.

use std::ops::Range;

use super::refute::confirm::Test;
use super::refute::setting::DELTAS;
use super::refute::setting::Key::{Delta, ZeroBias};
use super::refute::target::NO_WEIGHTS;
use super::search::climb::{LARGEST_FACTOR, Margin, Optimum, RandomSearch};
use super::search::{shrink, unusual};
use super::streams::{TestOf, Use};
use super::{
    Attack, Attempt, Call, Check, Comparison, Counterexample, Nearest, Outcome, Parameters, Rate,
    Setting, Standing, Verdict,
};
use crate::base::numeric::in_parallel;
use crate::core::bound::Guarantee;
use crate::suite::formula::Sides;
use crate::{Error, Result};

/// The rates of one start, at an effort of 1.
const RATES: u64 = 400;
/// A counterexample this small is not worth the search for a smaller one.
const SMALL: f64 = 5000.0;
pub(crate) const BANDS: usize = DELTAS.len() - 1;
/// The bands of δ in which suspects are followed, and whether exact ones are.
const STAGES: [(Range<usize>, bool); 4] = [
    (0..BANDS - 1, true),
    (0..BANDS - 1, false),
    (BANDS - 1..BANDS, true),
    (BANDS - 1..BANDS, false),
];

/// Shrinking can exploit the errors of an estimate. So it keeps one at so many times δ. If trials do
/// not confirm its result, it is done again with a wider margin, and then not at all.
const ROUNDS: [Option<f64>; 3] = [Some(1.6), Some(8.0), None];
/// The first search, and the one that is aimed at a shortfall. Both can refute.
const RUNS: usize = 2;
/// The share of a check's time that the first search takes, about.
const SEARCH_SHARE: f64 = 0.8;

/// One start of the search, for one attack and one band of δ, and where it led.
pub(crate) struct Start {
    pub attack: usize,
    pub band: usize,
    pub has_zero_bias: bool,
    pub optimum: Optimum,
}

pub(crate) struct Run<'a> {
    pub check: &'a Check,
    pub claim: Guarantee,
    pub starts: Vec<Start>,
    /// Whether they start where the width is below a theorem's. Such a run has trials of its own.
    is_aimed: bool,
}

impl Check {
    /// Runs the search, in parallel.
    ///
    /// # Errors
    /// If nothing could be tried, or if the bound has a negative or undefined width.
    pub fn run(&self) -> Result<Outcome> {
        self.run_with_progress(|_| {})
    }

    /// The same, telling `advanced` of each further share of the work that is done. These add up to 1.
    /// [`CodeCheck::run_with_progress`](super::code::CodeCheck::run_with_progress) tells of totals.
    pub fn run_with_progress(&self, advanced: impl Fn(f64) + Sync) -> Result<Outcome> {
        run(self, self.claim()?, &advanced)
    }
}

fn run(check: &Check, claim: Guarantee, advanced: &(impl Fn(f64) + Sync)) -> Result<Outcome> {
    check.refuse_unmet_conditions()?;
    let mut run = Run { check, claim, starts: search(check, claim, advanced)?, is_aimed: false };
    let fault = run.fault();
    if let Some((error, false)) = fault {
        return Err(error);
    }
    let mut warnings = Vec::new();
    let mut counterexample = run.counterexample(&mut warnings)?;
    run.starts.iter().try_for_each(|start| start.optimum.tightest.0.refuse_misspelt_names())?;
    match fault {
        // Past δ = ½ one end may rightly lie beyond μ, and no use of it asks for such a δ.
        Some((error, _)) if counterexample.is_none() && check.conditions.sides() == Sides::Two => {
            return Err(error);
        }
        other => warnings.extend(other.map(|(error, _)| error.to_string())),
    }
    let name = check.bound.name();
    if run.starts.iter().any(|start| start.optimum.log.needs_weights) {
        warnings.push(format!(
            "the bound `{name}` {NO_WEIGHTS}, so it was checked only where σ_WK > 0"
        ));
    } else if run.starts.iter().any(|start| start.optimum.log.needs_data) {
        warnings.push(format!(
            "the bound `{name}` has no proper half-width without data, so it was checked from D = 1"
        ));
    }
    check.confirm_weights_unread()?;
    let (mut comparison, mut proof) = (Comparison::default(), None);
    if counterexample.is_none() {
        let (compared, proved) = rayon::join(|| check.compare(), || check.prove());
        comparison = compared?;
        // Should the two ever disagree, the shortfall counts.
        proof = proved?.filter(|_| comparison.nearest.is_none());
    }
    // A proof also backs a formula that rounding keeps from being compared.
    if let Some(proof) = proof.as_ref().filter(|_| comparison.backed_by.is_none()) {
        comparison = Comparison { backed_by: Some(proof.theorem.clone()), ..Default::default() };
    }
    if let Some(nearest) = &comparison.nearest {
        let aimed =
            Run { check, claim, starts: search_near(check, claim, nearest), is_aimed: true };
        counterexample = aimed.counterexample(&mut warnings)?;
        run.starts.extend(aimed.starts);
        comparison.nearest.take_if(|_| counterexample.is_some());
    }
    let standing = match (&counterexample, &comparison.backed_by) {
        (Some(_), _) => Standing::Refuted,
        (None, Some(_)) => Standing::Backed,
        (None, None) => Standing::Open,
    };
    let attacks = run.attempts(counterexample.as_ref());
    let closest_call = highest(attacks.iter().flat_map(|attempt| attempt.calls.iter().cloned()));
    let slack = run.slack(counterexample.is_some());
    let outcome = Outcome {
        bound: check.bound.name().to_owned(),
        claim,
        standing,
        comparison,
        proved: proof.is_some(),
        proof,
        verdict: if counterexample.is_some() { Verdict::Refuted } else { Verdict::Survived },
        closest_call: closest_call.ok_or_else(|| nothing_tried(check, &attacks))?,
        slack,
        slack_is_capped: slack >= LARGEST_FACTOR,
        counterexample,
        attacks,
        warnings,
    };
    advanced(1.0 - SEARCH_SHARE);
    Ok(outcome)
}

/// Each band of δ gets two starts. Where the bias dominates, every bound that is tight in it has
/// the critical factor 1, and that plateau would draw the search away from the noise term. So one
/// of the two has zero bias.
fn search(check: &Check, claim: Guarantee, advanced: &(impl Fn(f64) + Sync)) -> Result<Vec<Start>> {
    let mut settings = Vec::new();
    for (index, attack) in check.attacks.iter().enumerate() {
        if attack.objection(claim).is_some() {
            continue;
        }
        let usual = check.usual(&**attack, claim);
        if let Some(bad) =
            usual.keys().map(|key| usual.parameter(key)).find(|range| !range.is_valid())
        {
            let range = format!("from {} to {}", bad.low, bad.high);
            return Err(Error::parameter(bad.name, range, "a finite, positive range"));
        }
        for (band, ends) in DELTAS.windows(2).enumerate() {
            let within = usual.with_deltas(ends[0], ends[1]);
            settings.extend([0.0, 1.0].map(|zero| (index, band, within.with(ZeroBias, zero))));
        }
    }
    let explore = |number: usize| {
        let (attack, band, ref start) = settings[number];
        let search = RandomSearch::new(check, &*check.attacks[attack], Use::Climb(number));
        let optimum = search.explore(start, RATES * check.effort);
        advanced(SEARCH_SHARE / settings.len() as f64);
        Start { attack, band, has_zero_bias: start[ZeroBias] > 0.0, optimum }
    };
    Ok(in_parallel(settings.len(), explore).collect())
}

/// A width that is improper out there is no counterexample, so the faults of these starts are dropped.
fn search_near(check: &Check, claim: Guarantee, nearest: &Nearest) -> Vec<Start> {
    // Two starts with zero bias, and two with any.
    const EACH: usize = 4;
    let explore = |number: usize| {
        let (index, has_zero_bias) = (number / EACH, number.is_multiple_of(2));
        let attack =
            Some(&*check.attacks[index]).filter(|attack| attack.objection(claim).is_none())?;
        let usual = check.usual(attack, claim);
        let start = usual.aimed_at(nearest, check.allowance).with(ZeroBias, has_zero_bias.into());
        let mut optimum = RandomSearch::new(check, attack, Use::AimedClimb(number))
            .explore(&start, RATES * check.effort);
        optimum.tightest.0.released(&usual);
        let (closest, _) = optimum.closest.as_mut()?;
        closest.released(&usual);
        Some(Start { attack: index, band: band_of(closest[Delta]), has_zero_bias, optimum })
    };
    in_parallel(EACH * check.attacks.len(), explore).flatten().collect()
}

/// The first band also takes what is below it.
pub(crate) fn band_of(delta: f64) -> usize {
    DELTAS[1..BANDS].partition_point(|&end| end < delta)
}

pub(crate) fn highest(calls: impl Iterator<Item = Call>) -> Option<Call> {
    calls.min_by(|a, b| b.ratio().total_cmp(&a.ratio()))
}

fn ratio((setting, rate): &(Setting, Rate)) -> f64 {
    rate.value() / setting[Delta]
}

fn nothing_tried(check: &Check, attacks: &[Attempt]) -> Error {
    let mut reasons: Vec<&str> =
        attacks.iter().filter_map(|attempt| attempt.skipped.as_deref()).collect();
    reasons.sort_unstable();
    reasons.dedup();
    let reason = ["could not be tried at all, which is no pass"].into_iter().chain(reasons);
    Error::condition(check.bound.name(), reason.collect::<Vec<_>>().join("; "))
}

impl Run<'_> {
    pub fn attack(&self, index: usize) -> &dyn Attack {
        &*self.check.attacks[index]
    }

    /// The attack's closest call in these bands.
    pub fn closest(&self, attack: usize, bands: Range<usize>) -> Option<&(Setting, Rate)> {
        let starts = self
            .starts
            .iter()
            .filter(|start| start.attack == attack && bands.contains(&start.band));
        let calls = starts.filter_map(|start| start.optimum.closest.as_ref());
        calls.min_by(|a, b| ratio(b).total_cmp(&ratio(a)))
    }

    /// The simplest setting without a proper interval, and whether it takes δ > ½.
    fn fault(&self) -> Option<(Error, bool)> {
        let faults =
            self.starts.iter().filter_map(|start| Some((start, start.optimum.log.fault.as_ref()?)));
        let (start, fault) = faults.min_by_key(|(_, fault)| fault.needs_large_delta)?;
        let simplest = shrink::fault(self.check, self.attack(start.attack), &fault.setting);
        Some((simplest.unwrap_or_else(|| fault.error.clone()), fault.needs_large_delta))
    }

    /// One whose inputs are candidates if there is any, since an optimizer reads only those.
    fn counterexample(&self, warnings: &mut Vec<String>) -> Result<Option<Counterexample>> {
        match self.smallest(|attack| !attack.leaves_the_candidates(), warnings)? {
            None => self.smallest(|attack| attack.leaves_the_candidates(), warnings),
            found => Ok(found),
        }
    }

    /// The smallest that is confirmed. Those with δ ≤ ½ come first, since they convince more, and
    /// among them exact ones, which are surer and cheaper.
    fn smallest(
        &self,
        takes_part: fn(&dyn Attack) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Counterexample>> {
        let size = |found: &Counterexample| {
            let (attack, setting) = &found.source;
            let counts = setting.keys().filter(|&key| setting.parameter(key).whole);
            self.attack(*attack).observations(setting) + counts.map(|key| setting[key]).sum::<f64>()
        };
        let mut smallest: Option<Counterexample> = None;
        for (stage, (bands, exact)) in STAGES.into_iter().enumerate() {
            if smallest.as_ref().is_some_and(|found| size(found) <= SMALL) {
                break;
            }
            let suspect = |attack: usize| {
                let suspect @ (setting, rate) = self.closest(attack, bands.clone())?;
                let is_due =
                    matches!(rate, Rate::Exact(_)) == exact && takes_part(self.attack(attack));
                let is_suspect = is_due && Margin::LEAST.is_met(*rate, setting);
                is_suspect.then(|| self.follow(attack, stage, suspect).transpose()).flatten()
            };
            let found = in_parallel(self.check.attacks.len(), suspect).flatten();
            let mut found = found.collect::<Result<Vec<_>>>()?;
            found.retain(|new| smallest.as_ref().is_none_or(|old| size(new) < size(old)));
            found.sort_by(|a, b| size(a).total_cmp(&size(b)));
            smallest =
                found.into_iter().find(|found| self.survives_control(found, warnings)).or(smallest);
        }
        if let Some(Counterexample { source: (attack, setting), excluded_by, .. }) = &mut smallest {
            let attack = self.attack(*attack);
            let setting = shrink::spelled_out(self.check, attack, setting);
            *excluded_by = unusual::excluded_by(self.check, attack, &setting);
        }
        Ok(smallest)
    }

    fn survives_control(&self, found: &Counterexample, warnings: &mut Vec<String>) -> bool {
        let (attack, setting) = &found.source;
        let Some(theorem) = self.check.failing_control(self.attack(*attack), setting) else {
            return true;
        };
        warnings.push(format!(
            "the attack `{}` is at fault: with {} it would refute {theorem} too, so that counterexample was set aside",
            found.attack, found.parameters
        ));
        false
    }

    /// Shrinks a suspect and has it confirmed.
    fn follow(
        &self,
        index: usize,
        stage: usize,
        suspect: &(Setting, Rate),
    ) -> Result<Option<Counterexample>> {
        let (check, attack) = (self.check, self.attack(index));
        let tests = RUNS * check.attacks.len() * STAGES.len() * ROUNDS.len();
        for (round, wanted) in ROUNDS.into_iter().enumerate() {
            let setting = match wanted {
                Some(wanted) => {
                    shrink::counterexample(check, attack, &suspect.0, ratio(suspect), wanted)
                }
                None => suspect.0.clone(),
            };
            let number = (index * STAGES.len() + stage) * ROUNDS.len() + round;
            let of = if self.is_aimed { TestOf::AimedSuspect } else { TestOf::Suspect };
            let test = Test::for_verdict(of(number), tests);
            let evidence = match test.at(check, attack, &setting, 1.0) {
                Err(Error::Condition { .. }) => continue,
                Err(Error::Width { .. }) if self.is_aimed => continue,
                other => other?,
            };
            if evidence.refutes {
                let target = check.target(attack, &setting, 1.0)?;
                let end = target.judged_end().map(|end| format!(" Only the {end} end is judged."));
                return Ok(Some(Counterexample {
                    symbols: Parameters::of_symbols(check.quantities(attack, &setting, true)),
                    excluded_by: Vec::new(),
                    attack: attack.name().to_owned(),
                    parameters: Parameters::of(&shrink::spelled_out(check, attack, &setting)),
                    delta: setting[Delta],
                    miss_rate: evidence.miss_rate,
                    ci_low: evidence.ci_low,
                    method: evidence.method,
                    trials: evidence.trials,
                    explanation: attack.explain(&target)? + &end.unwrap_or_default(),
                    source: (index, setting),
                }));
            }
        }
        Ok(None)
    }
}
