//! Cases that differ in δ alone, and so can share the work of their trials.

use std::ops::Range;

use nalgebra::DMatrix;

use super::events::Events;
use super::screen::Screen;
use super::trial::Trial;
use super::{Case, Counts};
use crate::Result;
use crate::base::numeric::{Purpose, larger, stream};
use crate::engine::predict::is_code;
use crate::suite::audit::Audit;

pub(in crate::suite::audit) struct Family<'a> {
    pub cases: &'a [&'a Case],
    /// If they are linear on a fixed design.
    screen: Option<Screen>,
}

fn events_of(case: &Case) -> Option<&Events> {
    Some(&case.fixed()?.linear.as_ref()?.events)
}

impl<'a> Family<'a> {
    /// Among cases that differ in δ alone, the run that can share its work with the one at `index`,
    /// after the position at which that run starts.
    pub fn around(cases: &'a [&'a Case], index: usize) -> (usize, Self) {
        let can_share = |a: &Case, b: &Case| {
            // Code shares no work, and by itself a case is finished sooner.
            if is_code(a.bound()) {
                return false;
            }
            events_of(a).zip(events_of(b)).is_some_and(|(a, b)| a.is_parallel_to(b))
                || a.redrawn().zip(b.redrawn()).is_some_and(|(a, b)| a.is_linear == b.is_linear)
        };
        let mut first = index;
        while first > 0 && can_share(cases[first - 1], cases[first]) {
            first -= 1;
        }
        let mut last = index;
        while last + 1 < cases.len() && can_share(cases[last], cases[last + 1]) {
            last += 1;
        }
        let cases = &cases[first..=last];
        let lists: Option<Vec<_>> = cases.iter().map(|case| events_of(case)).collect();
        (first, Self { cases, screen: lists.as_deref().map(Screen::new) })
    }

    /// Trials that a thread takes at a time.
    pub fn batch_size(&self) -> u64 {
        if self.screen.is_some() { 128 } else { 8 }
    }

    /// `counts` has one entry for each case.
    pub fn count(
        &self,
        audit: &Audit,
        mut trials: Range<u64>,
        counts: &mut [Counts],
    ) -> Result<()> {
        let (first, judges) =
            (self.cases[0], Vec::from_iter(self.cases.iter().map(|own| &own.judge)));
        match (&self.screen, first.redrawn()) {
            (Some(screen), _) => self.count_screened(audit, screen, trials, counts),
            (None, Some(redrawn)) => trials.try_for_each(|index| {
                let trial = Trial::new(audit, index, first.observations);
                redrawn.count(&judges, &trial, first.width_unit, counts)
            }),
            (None, None) => first.count(audit, trials, &mut counts[0]),
        }
    }

    /// The linear form decides what is clear. The bound itself decides what is near an end.
    fn count_screened(
        &self,
        audit: &Audit,
        screen: &Screen,
        trials: Range<u64>,
        counts: &mut [Counts],
    ) -> Result<()> {
        let lists = Vec::from_iter(self.cases.iter().filter_map(|case| events_of(case)));
        let (size, truths) = (lists[0].observations, 0..lists[0].ranges.len());
        let mut noise = DMatrix::zeros(size, trials.clone().count());
        for (index, z) in trials.clone().zip(noise.as_mut_slice().chunks_exact_mut(size)) {
            audit.true_noise().law.fill(&mut stream(audit.seed, Purpose::Noise, index), z);
        }
        let fixed = Vec::from_iter(self.cases.iter().filter_map(|case| case.fixed()));
        for ((fixed, events), counts) in fixed.iter().zip(&lists).zip(&mut *counts) {
            for (truth, sampler) in fixed.importance.iter().enumerate() {
                let hits = sampler.hits(events, screen, audit.seed, trials.clone());
                hits.into_iter().for_each(|hits| counts.add_share(truth, (hits as f64).recip()));
            }
        }
        // For each case, the trial and the truth that the bound itself has last judged.
        let (mut judged, mut outcome) = (vec![None; lists.len()], Ok(()));
        let mut trial = Trial::new(audit, trials.start, size);
        screen.sift(lists[0], &noise, truths, |column, truth, event, value| {
            let (index, candidate) = (trials.start + column as u64, event % lists[0].candidates);
            for (own, events) in lists.iter().enumerate() {
                let ((low, high), margin) = (events.ranges[truth][event], events.margins[event]);
                let outside = larger(low - value, value - high);
                if outside > margin {
                    counts[own].of(truth, index, 1.0).mark(candidate);
                } else if outside >= -margin && outcome.is_ok() {
                    let function = if fixed[own].own.is_some() { candidate } else { truth };
                    if judged[own].replace((index, function)) == Some((index, function)) {
                        continue;
                    }
                    if trial.index != index {
                        trial = Trial::new(audit, index, size);
                    }
                    let mut counter = counts[own].of(truth, index, 1.0).with_widths_for(0);
                    outcome =
                        fixed[own].run(&self.cases[own].judge, function, &trial, &mut counter);
                }
            }
        });
        outcome
    }
}
