//! One output's fitted model, and every reason to doubt it.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::inputs::Input;
use super::sample::Sample;
use crate::kernel::Shape;
use crate::lab::fitting::{AtLimit, Fitted};
use crate::study::data::Data;
use crate::study::failure::Result;
use crate::study::words::rounded;

pub struct Output {
    pub sample: Sample,
    pub fitted: Fitted,
}

impl Output {
    pub fn fit(data: &Data, inputs: &[Input<'_>], output: usize, shape: Shape) -> Result<Self> {
        let mut sample = Sample::new(data, inputs, output, shape)?;
        let mut fitted = Fitted::new(shape, &sample.x, &sample.y)?;
        if sample.settle(&fitted, shape)? {
            fitted = Fitted::new(shape, &sample.x, &sample.y)?;
        }
        Ok(Self { sample, fitted })
    }

    /// Once the rows are chosen, since another level of a column of text would look like a fault.
    pub fn review(&mut self, data: &Data, inputs: &[Input<'_>], shape: Shape) -> Result<()> {
        let count = self.sample.y.len();
        let least_noise = self.sample.review_replicates(data, inputs);
        if self.sample.y.len() < count {
            self.fitted = Fitted::new(shape, &self.sample.x, &self.sample.y)?;
        }
        self.fitted.noise_sd = self.fitted.noise_sd.max(least_noise);
        Ok(())
    }

    /// The gravest first.
    pub fn doubts(&self, inputs: &[Input<'_>]) -> Vec<String> {
        let of_fit = of_the_fit(&self.fitted, inputs).into_iter();
        self.sample
            .doubts
            .iter()
            .cloned()
            .chain(of_fit)
            .chain(of_few_replicates(self.sample.freedom()))
            .collect()
    }

    /// The leave-one-out figures.
    pub fn quality(&self) -> String {
        let quality = self.fitted.quality;
        format!(
            "leaving out one input at a time: variance explained {:.0}%, coverage {:.0}%, mean interval width {} beside a spread of {} in the readings",
            (100.0 * quality.variance_explained).floor() + 0.0,
            (100.0 * quality.coverage).floor(),
            rounded(quality.mean_width, 3),
            rounded(quality.spread, 3)
        )
    }
}

fn of_few_replicates(freedom: usize) -> Option<String> {
    let freedom = Some(freedom).filter(|count| (1..10).contains(count))? as f64;
    let factor = (freedom / ChiSquared::new(freedom).ok()?.inverse_cdf(0.05)).sqrt();
    Some(format!(
        "so few replicates leave the noise uncertain: at 95% confidence it may be {factor:.1} times larger than their scatter"
    ))
}

fn of_the_fit(fitted: &Fitted, inputs: &[Input<'_>]) -> Vec<String> {
    let at_limit = |limit: &AtLimit| {
        let parameter = match *limit {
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
            AtLimit::SmallNoise => {
                "these readings show none; repeat some experiments to measure it"
            }
        };
        format!("{parameter} ended on a limit of the search: {meaning}")
    };
    let quality = fitted.quality;
    let parameters = inputs.iter().filter(|input| input.varies()).count() + 2;
    let mut doubts = Vec::new();
    if quality.variance_explained < 0.25 {
        doubts.push("the fit explains little or nothing of the readings. They may be noise, or change faster than the data resolve, \
             or depend on something that is no input. DO NOT TRUST what this study certifies");
    }
    if quality.coverage < 0.9 {
        doubts.push("the intervals miss many readings that the fit had not seen. DO NOT TRUST what this study certifies");
    }
    if quality.mean_width > quality.spread {
        doubts
            .push("the intervals are wider than the readings' spread, so little will be certified");
    }
    if fitted.used.1 < 4 * parameters {
        doubts.push("there are few distinct inputs for so many parameters, so every fitted value is uncertain");
    }
    doubts.into_iter().map(String::from).chain(fitted.at_limits.iter().map(at_limit)).collect()
}
