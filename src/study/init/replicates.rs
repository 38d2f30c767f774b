//! Inputs whose replicates scatter far more than the rest, by one fault or throughout.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::inputs::Input;
use super::sample::Sample;
use crate::base::numeric::Band;
use crate::study::data::Data;
use crate::study::words::rounded;

/// A `noise_sd` that is raised so many times would make honest replicates pass for copies.
const GROSS: f64 = 8.0;

impl Sample {
    /// Leaves out the gross faults, and returns the noise that the noisiest input needs beside those.
    pub fn review_replicates(&mut self, data: &Data, inputs: &[Input<'_>]) -> f64 {
        let names = Vec::from_iter(inputs.iter().map(|input| input.name));
        while let Some((mut group, [own, rest])) = self.noisiest() {
            let rows =
                |own: &[usize]| Vec::from_iter(own.iter().map(|&reading| self.rows[reading]));
            let (place, mean) = (data.place(&names, &rows(&group)), self.band(&group).mean());
            let scatter = format!(
                "the replicates at {place} have a standard deviation of {}, and the others of {}",
                rounded(own, 3),
                rounded(rest, 3)
            );
            group.sort_by(|&a, &b| (self.y[b] - mean).abs().total_cmp(&(self.y[a] - mean).abs()));
            // Of a pair, either may be the fault.
            let (faults, others) = group.split_at(if group.len() == 2 { 2 } else { 1 });
            let gross = GROSS * rest.max(self.least_step() / 4.0);
            if own < gross || (others.len() > 1 && self.band(others).sd() > gross / 2.0) {
                self.doubts.push(format!(
                    "{scatter}. `noise_sd` must hold where the noise is largest, so it is at least the first; look for a fault there"
                ));
                return own;
            }
            let faulty = data.rows(&rows(faults));
            self.doubts.push(format!(
                "{faulty}: {scatter}. That looks like a fault, so the fit leaves out {faulty}; mend the table, or raise `noise_sd`"
            ));
            self.leave_out(faults.iter().copied());
        }
        0.0
    }

    /// The degrees of freedom of the replicates. Those that never differ have none.
    pub fn freedom(&self) -> usize {
        let groups = self.by_input();
        if groups.iter().any(|group| self.scatter(group) > 0.0) {
            self.y.len() - groups.len()
        } else {
            0
        }
    }

    /// The input whose replicates scatter twice as much as the others, beyond chance at the level 1%.
    fn noisiest(&self) -> Option<(Vec<usize>, [f64; 2])> {
        let mut groups = self.by_input();
        groups.retain(|group| group.len() > 1);
        let variance = |group: &Vec<usize>| self.band(group).sd().powi(2);
        groups.sort_by(|a, b| variance(b).total_cmp(&variance(a)));
        // A few more faults must not hide the first. So each of the noisiest is held against all below it.
        let stands_out = |place: usize| {
            let (group, below) = (&groups[place], &groups[place + 1..]);
            let freedom = below.iter().map(|own| own.len() - 1).sum::<usize>() as f64;
            let own = Some(variance(group)).filter(|&own| own > 0.0)?;
            let rest =
                below.iter().map(|own| self.scatter(own)).sum::<f64>().max(1e-12 * own) / freedom;
            let chance =
                FisherSnedecor::new((group.len() - 1) as f64, freedom).ok()?.sf(own / rest);
            let least = if place == 0 { 2.0 } else { GROSS };
            (own > least * least * rest && chance * (groups.len() as f64) < 0.01).then_some(rest)
        };
        let rest = (0..groups.len().div_ceil(5)).rev().find_map(stands_out)?;
        Some((groups[0].clone(), [variance(&groups[0]), rest].map(f64::sqrt)))
    }

    /// Coarse readings can differ by so much, even if most replicates are equal.
    fn least_step(&self) -> f64 {
        let mut sorted = self.y.clone();
        sorted.sort_by(f64::total_cmp);
        sorted.dedup();
        sorted.windows(2).map(|two| two[1] - two[0]).fold(f64::INFINITY, f64::min)
    }

    fn band(&self, readings: &[usize]) -> Band {
        readings.iter().map(|&reading| self.y[reading]).collect()
    }

    fn scatter(&self, readings: &[usize]) -> f64 {
        if readings.len() < 2 {
            0.0
        } else {
            (readings.len() - 1) as f64 * self.band(readings).sd().powi(2)
        }
    }
}
