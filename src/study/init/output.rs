//! One output's fitted model, and every reason to doubt it.
//!
//! The fit uses a *sample* of the output's readings, without those that copy others (`copies.rs`).
//! A *doubt* is a sentence for the user. *Replicates* are readings at the same input.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::copies;
use super::inputs::{Input, count_varying};
use super::replicates;
use super::sample::Sample;
use crate::kernel::Shape;
use crate::lab::fitting::{AtLimit, Fitted};
use crate::study::data::Data;
use crate::study::failure::Result;
use crate::study::words::rounded;

/// The readings at each input are predicted from those at all other inputs. A fit is not to be
/// trusted if that explains less of their variance, or its intervals cover fewer of them, than this.
/// Higher limits would catch more bad fits, and blame more sound ones.
const LEAST_VARIANCE_EXPLAINED: f64 = 0.25;
const LEAST_COVERAGE: f64 = 0.9;
/// A rule of thumb for how many distinct inputs it takes to fit one parameter.
const INPUTS_PER_PARAMETER: usize = 4;
/// With fewer degrees of freedom, the noise may well be over 1.6 times the replicates' scatter.
const ENOUGH_FREEDOM: usize = 10;

pub struct FittedOutput<'a> {
    pub name: &'a str,
    /// The readings that the fit rests on.
    pub sample: Sample,
    /// The kernel, noise and norm that were fitted, and how well they predict.
    pub fitted: Fitted,
}

impl<'a> FittedOutput<'a> {
    /// Fits the output at this `index` of the data.
    pub fn new(
        name: &'a str,
        index: usize,
        data: &Data,
        inputs: &[Input<'_>],
        shape: Shape,
    ) -> Result<Self> {
        let mut sample = Sample::new(data, inputs, index)?;
        copies::leave_out(&mut sample, data, shape)?;
        let mut fitted = sample.fit(shape)?;
        // Inputs that were meant to be equal may be logged as 79.9 and 80.1. It takes a first fit to
        // tell. They are then made equal, so that the second fit sees their readings as replicates.
        if let Some(operating_points) =
            sample.operating_points_logged_as_measured(&fitted, shape)?
        {
            sample.move_onto(&operating_points);
            fitted = sample.fit(shape)?;
        }
        Ok(Self { name, sample, fitted })
    }

    /// Fits again without any gross faults, and raises the noise to that of the noisiest input.
    pub fn review_replicates(
        &mut self,
        data: &Data,
        input_names: &[&str],
        shape: Shape,
    ) -> Result<()> {
        let count_before = self.sample.len();
        // This also takes gross faults, such as a slipped decimal point, out of the sample.
        let least_noise_sd = replicates::review(&mut self.sample, data, input_names);
        if self.sample.len() < count_before {
            self.fitted = self.sample.fit(shape)?;
        }
        self.fitted.noise_sd = self.fitted.noise_sd.max(least_noise_sd);
        Ok(())
    }

    /// The gravest first.
    pub fn doubts(&self, inputs: &[Input<'_>]) -> Vec<String> {
        let mut doubts = self.sample.doubts.clone();
        doubts.extend(doubts_about_quality(&self.fitted, inputs).into_iter().map(String::from));
        doubts.extend(self.fitted.at_limits.iter().map(|&limit| doubt_about_limit(limit, inputs)));
        doubts.extend(doubt_about_few_replicates(self.sample.freedom()));
        doubts
    }

    /// The leave-one-out figures.
    pub fn quality(&self) -> String {
        let quality = self.fitted.quality;
        format!(
            "leaving out one input at a time: variance explained {:.0}%, coverage {:.0}%, mean interval width {} beside a spread of {} in the readings",
            // Adding zero turns −0 into 0.
            (100.0 * quality.variance_explained).floor() + 0.0,
            (100.0 * quality.coverage).floor(),
            rounded(quality.mean_width, 3),
            rounded(quality.spread, 3)
        )
    }
}

fn doubts_about_quality(fitted: &Fitted, inputs: &[Input<'_>]) -> Vec<&'static str> {
    let quality = fitted.quality;
    let mut doubts = Vec::new();
    if quality.variance_explained < LEAST_VARIANCE_EXPLAINED {
        doubts.push("the fit explains little or nothing of the readings. They may be noise, or change faster than the data resolve, \
             or depend on something that is no input. DO NOT TRUST what this study certifies");
    }
    if quality.coverage < LEAST_COVERAGE {
        doubts.push("the intervals miss many readings that the fit had not seen. DO NOT TRUST what this study certifies");
    }
    if quality.mean_width > quality.spread {
        doubts
            .push("the intervals are wider than the readings' spread, so little will be certified");
    }
    // The lengthscales, the kernel's `sd` and the noise.
    let parameters = count_varying(inputs) + 2;
    // `used` has the distinct inputs that were fitted, and then all that there are.
    let (_, distinct_inputs) = fitted.used;
    if distinct_inputs < INPUTS_PER_PARAMETER * parameters {
        doubts.push("there are few distinct inputs for so many parameters, so every fitted value is uncertain");
    }
    doubts
}

/// For a parameter that the data did not settle.
fn doubt_about_limit(limit: AtLimit, inputs: &[Input<'_>]) -> String {
    let parameter = match limit {
        AtLimit::LongLengthscale(input) | AtLimit::ShortLengthscale(input) => {
            format!("the `lengthscale` of `{}`", inputs[input].name)
        }
        AtLimit::SmallSd | AtLimit::LargeSd => "the kernel's `sd`".to_owned(),
        AtLimit::SmallNoise => "the noise".to_owned(),
    };
    let meaning = match limit {
        AtLimit::LongLengthscale(_) => {
            "the study takes that input to have next to no effect; shorten it unless you know so"
        }
        AtLimit::ShortLengthscale(_) => "the readings change faster than the data resolve",
        AtLimit::SmallSd => "the readings hardly vary beyond their noise",
        AtLimit::LargeSd => "the readings follow a trend that this kernel fits badly",
        AtLimit::SmallNoise => "these readings show none; repeat some experiments to measure it",
    };
    format!("{parameter} ended on a limit of the search: {meaning}")
}

/// For replicates with so many degrees of `freedom`.
fn doubt_about_few_replicates(freedom: usize) -> Option<String> {
    if freedom == 0 || freedom >= ENOUGH_FREEDOM {
        return None;
    }
    // Let s be the replicates' scatter, ν their freedom and σ the true noise.
    // ν s²/σ² has the law χ²(ν), so at 95% confidence σ ≤ s √(ν/q), where q is its 5% quantile.
    let freedom = freedom as f64;
    let quantile = ChiSquared::new(freedom).ok()?.inverse_cdf(0.05);
    let factor = (freedom / quantile).sqrt();
    Some(format!(
        "so few replicates leave the noise uncertain: at 95% confidence it may be {factor:.1} times larger than their scatter"
    ))
}
