//! Intervals on a study's data: the command `predict`.
//!
//! Each output is fitted without its *copies*, the readings that agree too well to be independent.
//! Its model is tested on the way. What speaks against it goes into the log, but the intervals are
//! given all the same.
//!
//! A *pattern* is weaker evidence than a refutation: readings that drift in time, or stand out near
//! one input. `lab/prediction.rs` fits and tests, and `evidence.rs` words the warnings.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::data::Data;
use super::evidence::Evidence;
use super::failure::Result;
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
    /// What the check found, if it does not back the bound's claim.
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
        // Refuses data whose columns do not fit this study.
        self.admit(data)?;
        let meter = Meter::new(log, (at.len() * self.outputs.len()) as u64);
        // The same bound, which now reports progress and can be stopped.
        let bound = meter.watch(self.bound.bound());
        let models = Vec::from_iter(self.outputs.iter().map(Output::model));
        let copies = copies(&models, &data.x, &data.readings, self.delta())
            .map_err(|error| self.blame(data, error.output().unwrap_or(0), error))?;
        // Rows that were sorted by an output seem to drift, though their order is not that of time.
        let has_order_in_time = !is_sorted_by_a_result(&models, &data.readings);

        let mut predictions = Vec::new();
        let mut refutations = Vec::new();
        for (output, copies) in copies.iter().enumerate() {
            let column = Column { study: self, data, output, copies };
            let Tested { mut prediction, refutation } = column.predict(&bound, at)?;
            if !has_order_in_time {
                prediction.patterns.retain(|&pattern| pattern != Pattern::InTime);
            }
            if let Some(refutation) = refutation {
                log.warn(Concern::Evidence, &refutation);
                refutations.push(refutation);
            }
            column.warn_of_weaker_evidence(&prediction.patterns, log);
            predictions.push(prediction);
        }

        let not_backed_because = self.backing()?.doubt(bound.name());
        if let Some(doubt) = &not_backed_because {
            log.warn(Concern::Guarantee, doubt);
        }
        let model_refuted = !refutations.is_empty();
        let coordinates = (0..at.inputs()).map(|input| at.column(input));
        Ok(Predictions {
            header: Kind::Prediction.header(),
            bound: bound.name().to_owned(),
            formula: self.bound.formula.clone(),
            delta: self.delta(),
            estimated: self.file.estimated,
            guarantee: if not_backed_because.is_none() { bound.guarantee() } else { None },
            not_backed_because,
            model_refuted,
            reason: model_refuted.then(|| refutations.join("; ")),
            rows_left_out: data.left_out,
            warnings: log.warnings().to_vec(),
            points: Named::new(&self.input_names(), coordinates),
            outputs: Named::new(&self.output_names(), predictions),
        })
    }
}

/// One output's part of the data.
struct Column<'a> {
    study: &'a Study,
    data: &'a Data,
    output: usize,
    /// The rows whose readings are copies.
    copies: &'a [usize],
}

struct Tested {
    prediction: Prediction,
    /// How the data refute the model, if they do.
    refutation: Option<String>,
}

impl Column<'_> {
    /// The intervals rest on the independent readings. But copies still count against the model, as
    /// they do in `suggest`.
    fn predict(&self, bound: &Arc<dyn Bound>, at: &Points) -> Result<Tested> {
        let mut tested = self.predict_without(self.copies, bound, at)?;
        if tested.refutation.is_none() && !self.copies.is_empty() {
            // Only the test of the model is wanted, so there are no points to predict at.
            let with_copies = self.predict_without(&[], bound, &at.empty_like())?;
            tested.prediction.contradiction = with_copies.prediction.contradiction;
            tested.refutation = with_copies.refutation;
        }
        Ok(tested)
    }

    /// Fits and tests the output without the readings in these `rows`.
    fn predict_without(
        &self,
        rows: &[usize],
        bound: &Arc<dyn Bound>,
        at: &Points,
    ) -> Result<Tested> {
        let measured = Measured::of(&self.data.x, &self.data.readings[self.output], rows);
        let mut prediction = self
            .by_bound_or_mixture(&measured, bound, at)
            .map_err(|error| self.study.blame(self.data, self.output, error))?;
        // The test numbers only the readings that it was given. `among` gives the data's rows.
        for pattern in &mut prediction.patterns {
            *pattern = pattern.among(&measured.rows);
        }
        let refutation = prediction.contradiction.map(|contradiction| {
            self.evidence().describe_refutation(self.output, contradiction.among(&measured.rows))
        });
        Ok(Tested { prediction, refutation })
    }

    /// An empty interval refutes the model. The intervals of the built-in bound `mixture` then
    /// stand in, as they do in `suggest`.
    fn by_bound_or_mixture(
        &self,
        measured: &Measured,
        bound: &Arc<dyn Bound>,
        at: &Points,
    ) -> crate::Result<Prediction> {
        match self.by_bound(measured, bound.clone(), at) {
            Err(Error::Contradiction { .. }) => {
                let mut prediction = self.by_bound(measured, Arc::new(Mixture), at)?;
                prediction.contradiction.get_or_insert(Contradiction::Empty);
                Ok(prediction)
            }
            result => result,
        }
    }

    fn by_bound(
        &self,
        measured: &Measured,
        bound: Arc<dyn Bound>,
        at: &Points,
    ) -> crate::Result<Prediction> {
        let study = self.study;
        let model = study.outputs[self.output].model().clone();
        let predictor = Predictor::new(model, bound, study.delta(), study.candidates.clone())?;
        // The tests of all outputs share δ as their chance of refuting a true model.
        let test_delta = test_delta(study.delta(), study.outputs.len());
        TestedFit::new(&predictor, &measured.x, &measured.y, at.len(), test_delta)?.prediction(at)
    }

    /// Warns of all that casts doubt on the intervals without refuting the model.
    fn warn_of_weaker_evidence(&self, patterns: &[Pattern], log: &mut Log) {
        let evidence = self.evidence();
        for &pattern in patterns {
            log.warn(Concern::Evidence, evidence.describe_pattern(self.output, pattern));
        }
        if !self.copies.is_empty() {
            log.warn(Concern::Evidence, evidence.describe_copies(self.output, self.copies));
        }
        // Cells such as `>20` are no readings, so the intervals do not know of them.
        if let Some(off_scale) = evidence.describe_off_scale(self.output) {
            log.warn(Concern::Evidence, off_scale);
        }
    }

    fn evidence(&self) -> Evidence<'_> {
        Evidence { study: self.study, data: self.data }
    }
}

/// Writes each output as lists of numbers, with the two ends of its intervals apart.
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
