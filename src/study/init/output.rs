//! One output's fitted model, and every reason to doubt it.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use super::inputs::Input;
use super::sample::Sample;
use crate::base::numeric::Band;
use crate::evidence::{AtLimit, Fitted};
use crate::kernel::Shape;
use crate::study::data::Data;
use crate::study::failure::Result;
use crate::study::words::rounded;

pub struct Output {
    pub sample: Sample,
    pub fitted: Fitted,
    /// The degrees of freedom of the replicates, if any differ.
    pub replicates: usize,
    /// The gravest first.
    pub doubts: Vec<String>,
}

impl Output {
    pub fn fit(data: &Data, inputs: &[Input<'_>], output: usize, shape: Shape) -> Result<Self> {
        let mut sample = Sample::new(data, inputs, output, shape)?;
        let mut fitted = Fitted::new(shape, &sample.x, &sample.y)?;
        if sample.settle(&fitted, shape)? {
            fitted = Fitted::new(shape, &sample.x, &sample.y)?;
        }
        let repeated = sample.by_input().into_iter().filter(|group| group.len() > 1);
        let groups: Vec<(Vec<usize>, Vec<f64>)> = repeated
            .map(|group| group.iter().map(|&own| (sample.rows[own], sample.y[own])).unzip())
            .collect();
        let ((replicates, _), mut doubts) =
            (pooled(groups.iter().map(|group| &group.1)), sample.doubts.clone());
        if let Some((doubt, sd)) = noisiest(data, inputs, &groups) {
            fitted.noise_sd = fitted.noise_sd.max(sd);
            doubts.push(doubt);
        }
        doubts.extend(of_the_fit(&fitted, inputs).into_iter().chain(of_few_replicates(replicates)));
        Ok(Self { sample, fitted, replicates, doubts })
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

/// The input whose replicates scatter twice as much as all others, beyond chance at the level 1%.
fn noisiest(
    data: &Data,
    inputs: &[Input<'_>],
    groups: &[(Vec<usize>, Vec<f64>)],
) -> Option<(String, f64)> {
    let (all_freedom, all_scatter) = pooled(groups.iter().map(|group| &group.1));
    let excess = |(rows, readings): &(Vec<usize>, Vec<f64>)| {
        let (freedom, scatter) = pooled([readings]);
        let [freedom, rest] = [freedom, all_freedom - freedom].map(|count| count as f64);
        let variances = [scatter / freedom, (all_scatter - scatter).max(1e-12 * scatter) / rest];
        let chance = FisherSnedecor::new(freedom, rest).ok()?.sf(variances[0] / variances[1]);
        (variances[0] > 4.0 * variances[1] && chance * (groups.len() as f64) < 0.01)
            .then_some((rows.clone(), variances.map(f64::sqrt)))
    };
    let (rows, [own, rest]) =
        groups.iter().filter_map(excess).max_by(|a, b| a.1[0].total_cmp(&b.1[0]))?;
    let names: Vec<&str> = inputs.iter().map(|input| input.name).collect();
    let doubt = format!(
        "the replicates at {} have a standard deviation of {}, and the others of {}. `noise_sd` must hold where the noise is \
             largest, so it is at least the first; look for a fault there",
        data.place(&names, &rows),
        rounded(own, 3),
        rounded(rest, 3)
    );
    Some((doubt, own))
}

/// The degrees of freedom and the sum of squares within groups. Groups that never differ have none.
fn pooled<'a>(groups: impl IntoIterator<Item = &'a Vec<f64>>) -> (usize, f64) {
    let (mut freedom, mut scatter) = (0, 0.0);
    for readings in groups {
        let repeats = readings.len() - 1;
        freedom += repeats;
        scatter += repeats as f64 * readings.iter().copied().collect::<Band>().sd().powi(2);
    }
    (if scatter > 0.0 { freedom } else { 0 }, scatter)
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
