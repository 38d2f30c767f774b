//! Intervals on a study's data.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::data::Data;
use super::failure::{Failure, Result};
use super::file::BoundFile;
use super::loaded::Study;
use super::log::{Concern, Log, Warning};
use super::progress::Meter;
use super::result::{Header, Kind, Named};
use crate::bound::{Bound, Contradiction, Guarantee, Mixture, Prediction, Predictor};
use crate::lab::evidence::{Measured, Pattern, copies, is_sorted_by_a_result};
use crate::lab::prediction::{TestedFit, test_delta};
use crate::optimize::Output;
use crate::{Error, Points};

/// The result of [`Study::predict`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Predictions {
    #[serde(flatten)]
    header: Header,
    /// The bound's name.
    pub bound: String,
    /// Its file, if it has one.
    pub formula: Option<BoundFile>,
    /// The probability with which each output's intervals may fail.
    pub delta: f64,
    /// When they hold. It is `None` if the bound claims nothing, or if a check does not back its claim.
    pub guarantee: Option<Guarantee>,
    /// In the second case, what the check found.
    pub not_backed_because: Option<String>,
    /// Whether the study says that its values were fitted to data, which voids that guarantee.
    pub estimated: bool,
    /// Whether the data refute an output's model, in which case its intervals promise nothing.
    pub model_refuted: bool,
    /// If they do, how.
    pub reason: Option<String>,
    /// How many rows of the data the study's `where` left out.
    pub rows_left_out: usize,
    /// All that the log held.
    pub warnings: Vec<Warning>,
    /// For each input, its value at each point.
    pub points: Named<Vec<f64>>,
    /// For each output, the regression and the intervals there.
    #[serde(serialize_with = "by_column")]
    pub outputs: Named<Prediction>,
}

impl Study {
    /// The intervals at the points `at`.
    pub fn predict(&self, data: &Data, at: &Points, log: &mut Log) -> Result<Predictions> {
        self.admit(data)?;
        let bound =
            Meter::new(log, (at.len() * self.outputs.len()) as u64).watch(self.bound.bound());
        let models = Vec::from_iter(self.outputs.iter().map(Output::model));
        let blame = |error: Error| self.blame(data, error.output().unwrap_or(0), error);
        let copies = copies(&models, &data.x, &data.readings, self.delta()).map_err(blame)?;
        let is_sorted = is_sorted_by_a_result(&models, &data.readings);
        let mut predictions = Vec::new();
        let mut refutations = Vec::new();
        for (output, copies) in copies.iter().enumerate() {
            let without = |copies: &[usize], at: &Points| {
                let measured = Measured::of(&data.x, &data.readings[output], copies);
                let prediction = self.predict_output(&measured, output, &bound, at);
                let mut prediction = prediction.map_err(|error| self.blame(data, output, error))?;
                prediction.patterns.iter_mut().for_each(|own| *own = own.among(&measured.rows));
                let evidence = prediction.contradiction.map(|found| found.among(&measured.rows));
                Ok::<_, Failure>((prediction, evidence))
            };
            let (mut prediction, mut evidence) = without(copies, at)?;
            // As in `suggest`, copies still count against the model.
            if evidence.is_none() && !copies.is_empty() {
                let all = without(&[], &at.empty_like())?;
                (prediction.contradiction, evidence) = (all.0.contradiction, all.1);
            }
            if let Some(evidence) = evidence {
                let refutation = self.refutation(data, output, evidence);
                log.warn(Concern::Evidence, &refutation);
                refutations.push(refutation);
            }
            prediction.patterns.retain(|&pattern| !(is_sorted && pattern == Pattern::InTime));
            for &pattern in &prediction.patterns {
                log.warn(Concern::Evidence, self.of_pattern(data, output, pattern));
            }
            if !copies.is_empty() {
                log.warn(Concern::Evidence, self.of_copies(data, output, copies));
            }
            self.of_off_scale(data, output)
                .iter()
                .for_each(|text| log.warn(Concern::Evidence, text));
            predictions.push(prediction);
        }
        let not_backed_because = self.backing()?.doubt(bound.name());
        not_backed_because.iter().for_each(|doubt| log.warn(Concern::Guarantee, doubt));
        let coordinates = (0..at.inputs()).map(|input| at.column(input));
        Ok(Predictions {
            header: Kind::Prediction.header(),
            bound: bound.name().to_owned(),
            formula: self.bound.formula.clone(),
            delta: self.delta(),
            estimated: self.file.estimated,
            guarantee: bound.guarantee().filter(|_| not_backed_because.is_none()),
            not_backed_because,
            model_refuted: !refutations.is_empty(),
            reason: (!refutations.is_empty()).then(|| refutations.join("; ")),
            rows_left_out: data.left_out,
            warnings: log.warnings().to_vec(),
            points: Named::new(&self.input_names(), coordinates),
            outputs: Named::new(&self.output_names(), predictions),
        })
    }

    /// An empty interval refutes the model. That of `mixture` then stands in, as it does in `suggest`.
    fn predict_output(
        &self,
        Measured { x, y, .. }: &Measured,
        output: usize,
        bound: &Arc<dyn Bound>,
        at: &Points,
    ) -> crate::Result<Prediction> {
        let (model, delta) = (self.outputs[output].model(), self.delta());
        let by = |bound: Arc<dyn Bound>| {
            let predictor = Predictor::new(model.clone(), bound, delta, self.candidates.clone())?;
            let test_delta = test_delta(delta, self.outputs.len());
            TestedFit::new(&predictor, x, y, at.len(), test_delta)?.prediction(at)
        };
        match by(bound.clone()) {
            Err(Error::Contradiction { .. }) => {
                let mut prediction = by(Arc::new(Mixture))?;
                prediction.contradiction.get_or_insert(Contradiction::Empty);
                Ok(prediction)
            }
            other => other,
        }
    }
}

fn by_column<S: Serializer>(
    outputs: &Named<Prediction>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Columns<'a> {
        mean: &'a [f64],
        sd_gp: &'a [f64],
        sd_wk: &'a [f64],
        lower: Vec<f64>,
        upper: Vec<f64>,
    }
    let columns = outputs.values().map(|Prediction { mean, sd_gp, sd_wk, intervals, .. }| {
        let (lower, upper) = intervals.iter().map(|ends| (ends.lower, ends.upper)).unzip();
        Columns { mean, sd_gp, sd_wk, lower, upper }
    });
    serializer.collect_map(outputs.names().into_iter().zip(columns))
}
