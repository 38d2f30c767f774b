//! Every attack's closed forms, against the real regression and against its own trials.

use std::sync::Arc;

use super::Example;
use crate::Error;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::{self, Bound, Coverage, Guarantee, Interval, NoiseClass, Sampling};
use crate::core::regression::Fit;
use crate::suite::check::refute::attacks;
use crate::suite::check::refute::noise::{Question, Record};
use crate::suite::check::refute::setting::Key::{Delta, NormBound, Ridge};
use crate::suite::check::{Attack, Check, Draw, Rate, Setting};
use crate::suite::formula::Formula;
use crate::suite::simulate::Band;

/// Small settings with moderate scales, for the claims that make each variant differ.
fn small_settings(attack: &dyn Attack, count: u64) -> Vec<Setting> {
    use {Coverage::*, NoiseClass::*};
    let in_each_class = |coverage| {
        [SubGaussian, Bounded].map(|noise| Guarantee::new(coverage, Sampling::Adaptive, noise))
    };
    let claims = [OnePoint, AllCandidates, AllCandidatesAllTimes, AllTimes].map(in_each_class);
    let mut settings = Vec::new();
    for claim in claims.concat().into_iter().filter(|&claim| attack.objection(claim).is_none()) {
        let mut usual = Setting::new(claim, |claim| attack.parameters(claim), None);
        for key in usual.keys() {
            let range = usual.parameter_mut(key);
            let (low, high) = if range.whole { (0.0, range.low + 6.0) } else { (0.3, 3.0) };
            range.low = range.low.max(low);
            range.high = range.high.min(high);
        }
        let free = usual.free_keys();
        let mut stream = stream(3, Purpose::Probe, settings.len() as u64);
        settings.extend((0..count).map(|_| usual.redrawn(&free, &mut stream).with(Delta, 0.3)));
    }
    settings
}

/// The random numbers of a trial that keeps a record of its readings.
fn recording_draw(index: u64) -> Draw {
    let mut draw = Draw::new(stream(3, Purpose::Example, index));
    draw.record = Some(Record::default());
    draw
}

/// Whether the real regression and the closed form give the same interval, up to rounding.
fn agree(real: Interval, closed: Interval) -> bool {
    let error = (real.lower - closed.lower).abs() + (real.upper - closed.upper).abs();
    error < 1e-7 * real.width()
}

/// A copy of `wiener`. The unit tests run first, so one that failed after an edit to the built-in
/// bound would keep cargo from running the paper's checks, which say what that edit broke.
struct TheoremOne;

impl Bound for TheoremOne {
    fn name(&self) -> &str {
        "theorem-1"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::SubGaussian))
    }

    fn intervals(&self, posterior: &bound::Posterior<'_>) -> crate::Result<Vec<bound::Interval>> {
        let beta = (2.0 * (2.0 / posterior.delta()).ln()).sqrt();
        Ok(posterior.around_mean(move |x| x.worst_bias() + beta * x.sd_wk()))
    }

    fn is_linear(&self) -> bool {
        true
    }
}

#[test]
fn every_recorded_trial_has_the_interval_of_the_real_regression() {
    let mut bounds: Vec<Arc<dyn Bound>> = bound::all();
    // The real regression rounds the maximum information gain up, so `srinivas` differs.
    bounds.retain(|bound| bound.name() != "srinivas");
    bounds.push(Arc::new(Formula::new("mine", "k_xx + q_norm*D + N").unwrap()));
    for attack in attacks::all().into_iter().chain([attacks::lopsided()]) {
        let mut compared = 0;
        for (index, setting) in small_settings(&*attack, 12).iter().enumerate() {
            for bound in &bounds {
                let check = Check::new(bound.clone());
                // A narrowed bound misses, so that trials reach their end.
                let target = check.target(&*attack, setting, 0.05).unwrap();
                let mut draw = recording_draw(index as u64);
                let trial = attack.trials(&target).and_then(|trial| trial(&mut draw));
                // A bound that counts the candidates refuses a net.
                assert!(matches!(trial, Ok(_) | Err(Error::Condition { .. })));
                let record = draw.record.unwrap();
                let Some(Question { scene, .. }) = &record.question else { continue };
                let real = Example::from_record(&target, &record)
                    .and_then(|example| example.final_interval());
                let Some(closed) = target.interval(scene).unwrap() else {
                    assert!(matches!(real, Err(Error::Contradiction { .. })));
                    continue;
                };
                // A width that grows with N is infinite on a net.
                if closed.upper >= crate::base::require::LARGEST {
                    continue;
                }
                let real = real.unwrap();
                assert!(agree(real, closed), "{bound:?}: {real:?}, {closed:?}, {setting:?}");
                compared += 1;
            }
        }
        assert!(compared >= 100, "{}: only {compared}", attack.name());
    }
}

/// The small settings are too short for the closed form to forget any input.
#[test]
fn a_long_approach_has_the_interval_of_the_real_regression() {
    let claim =
        Guarantee::new(Coverage::AllCandidatesAllTimes, Sampling::Fixed, NoiseClass::Gaussian);
    let mut all = attacks::all().into_iter();
    let attack = all.find(|attack| attack.name() == "approaching").unwrap();
    let formula = "b + sd_gp/100 + (3 + log_det/1000 + D/10000)*sd_wk";
    let check = Check::new(Arc::new(Formula::new("mine", formula).unwrap()));
    // The filter remembers 10, 20 and 63 inputs.
    for ridge in [1e-4, 1.4e-3, 1.1e-2] {
        let mut setting = check.usual(&*attack, claim).with(Ridge, ridge).with(NormBound, 0.01);
        for key in setting.attack_keys() {
            match setting.parameter(key).name {
                "steps" => setting[key] = 400.0,
                "readings" => setting[key] = 2.0,
                _ => {}
            }
        }
        let target = check.target(&*attack, &setting, 1.0).unwrap();
        let trial = attack.trials(&target).unwrap();
        let mut longest = 0;
        for index in 0..20 {
            let mut draw = recording_draw(index);
            trial(&mut draw).unwrap();
            let record = draw.record.unwrap();
            let scene = &record.question.as_ref().unwrap().scene;
            let closed = target.interval(scene).unwrap().unwrap();
            let real = Example::from_record(&target, &record).unwrap().final_interval().unwrap();
            assert!(agree(real, closed), "{real:?}, {closed:?}, {setting:?}");
            longest = longest.max(record.readings.len() / 2);
        }
        assert!(longest > 200, "at the ridge {ridge}, no trial has more than {longest} inputs");
    }
}

#[test]
fn no_recorded_truth_is_past_the_norm_bound() {
    let check = Check::new(Arc::new(TheoremOne));
    for attack in attacks::all().into_iter().chain([attacks::lopsided()]) {
        for setting in small_settings(&*attack, 12) {
            let target = check.target(&*attack, &setting, 0.05).unwrap();
            let mut draw = recording_draw(0);
            attack.trials(&target).unwrap()(&mut draw).unwrap();
            let record = draw.record.unwrap();
            if record.question.is_none() {
                continue;
            }
            let Example { model, mut x, truths: mut y, at, truth, .. } =
                Example::from_record(&target, &record).unwrap();
            x.push(&at[0]);
            y.push(truth);
            // At a vanishing ridge, the data fit is the least squared norm that has these values.
            let fit = Fit::new(&model.with_ridge(1e-8).unwrap(), &x, &y).unwrap();
            let norm = fit.estimates(&at).unwrap().data_fit().0.sqrt();
            assert!(norm <= setting[NormBound] * (1.0 + 1e-6), "{setting:?}");
        }
    }
}

/// Each of under 200 comparisons allows 5.5 standard errors, so the test errs with probability 8e-6.
#[test]
fn trials_give_the_exact_rates_and_come_near_the_estimates() {
    let check = Check::new(Arc::new(TheoremOne));
    for attack in attacks::all().into_iter().chain([attacks::lopsided()]) {
        for (index, setting) in small_settings(&*attack, 2).iter().enumerate() {
            let target = check.target(&*attack, setting, 0.7).unwrap();
            let trial = attack.trials(&target).unwrap();
            let mut draw = Draw::new(stream(3, Purpose::Confirmation, index as u64));
            let weights: Band = (0..4000).map(|_| trial(&mut draw).unwrap()).collect();
            let (rate, allowed) = match attack.rate(&target).unwrap() {
                Rate::Exact(rate) => (rate, 1e-3 * rate),
                Rate::Estimate(rate) => (rate, 0.02 + 0.6 * rate.max(weights.mean())),
            };
            let error = (weights.mean() - rate).abs();
            let chance = 5.5 * weights.standard_error();
            assert!(error <= allowed + chance, "{rate}, {weights:?}, {setting:?}");
        }
    }
}
