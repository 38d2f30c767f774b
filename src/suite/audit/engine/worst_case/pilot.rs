//! A few cheap trials before a safety audit, to see which true function draws unsafe choices.
//!
//! A pilot trial does not call the bound. It builds the intervals from the bound's [`LinearForm`],
//! its weights w and half-width at each candidate, and lets Algorithm 1 choose among them.
//! All functions meet the same noise, so that their counts can be compared.

use nalgebra::DMatrix;

use crate::Points;
use crate::base::numeric::{Purpose, stream};
use crate::core::bound::Interval;
use crate::suite::audit::Audit;
use crate::suite::audit::engine::linear::LinearForm;
use crate::suite::audit::engine::trial::Judge;
use crate::suite::simulate::{Expansion, Noise};

/// More trials would tell the functions apart better, but delay the audit.
const TRIALS: usize = 200;
/// Half the trials have so many times the noise, to see choices that are rare.
const AMPLIFICATION: f64 = 3.0;

pub(super) struct Pilot<'a> {
    audit: &'a Audit,
    /// Holds the limits, and makes the choice.
    judge: &'a Judge,
    design: &'a Points,
    form: &'a LinearForm,
    /// wᵀ·noise, by which the noise moves a centre: a row for each candidate, a column for each trial.
    shifts: DMatrix<f64>,
}

impl<'a> Pilot<'a> {
    /// Draws the noise of all the trials.
    pub fn new(
        audit: &'a Audit,
        judge: &'a Judge,
        design: &'a Points,
        form: &'a LinearForm,
    ) -> Self {
        // The tests of a linear form (`../linear.rs`) number their `Purpose::Probe` streams from 0.
        // The highest number keeps these draws apart from theirs.
        let mut stream = stream(audit.seed, Purpose::Probe, u64::MAX);
        let mut noise = DMatrix::zeros(design.len(), TRIALS);
        Noise::Gaussian.fill(&mut stream, noise.as_mut_slice());
        noise.columns_mut(0, TRIALS / 2).scale_mut(AMPLIFICATION);
        // Give each trial's standard draws the size and the correlation of the audit's noise.
        for trial_noise in noise.as_mut_slice().chunks_exact_mut(design.len()) {
            audit.true_noise().scale(trial_noise);
        }
        let shifts = form.weights.transpose() * noise;
        Self { audit, judge, design, form, shifts }
    }

    /// How many trials end in an unsafe choice, if the truth is the prior mean plus `function`.
    pub fn unsafe_choices(&self, function: &Expansion) -> usize {
        let kernel = self.audit.kernel_of_truth();
        let prior_mean = self.judge.prior_mean();
        let count = self.audit.candidates.len();
        let at_candidates = function.values(kernel, &self.audit.candidates);
        let at_design = function.values(kernel, self.design);
        let noiseless_centres: Vec<f64> =
            (0..count).map(|x| prior_mean + self.form.centre(x, &at_design)).collect();

        let trials = self.shifts.as_slice().chunks_exact(count);
        let choices = trials.filter_map(|shifts| self.choice(&noiseless_centres, shifts));
        choices.filter(|&x| !self.judge.allowed().contains(prior_mean + at_candidates[x])).count()
    }

    /// The candidate that is chosen in one trial, if any is certified.
    fn choice(&self, noiseless_centres: &[f64], shifts: &[f64]) -> Option<usize> {
        let centres = noiseless_centres.iter().zip(shifts).map(|(centre, shift)| centre + shift);
        let intervals = centres
            .zip(&self.form.half_widths)
            .map(|(centre, &half_width)| Interval::around(centre, half_width))
            .collect();
        self.judge.chosen(&[intervals])
    }
}
