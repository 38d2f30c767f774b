//! Reads the rows of a sheet, and fits a model to each output.
//!
//! A *sheet* is a table whose header has been found. `levels.rs` may narrow it to some of its rows,
//! and the fit is then repeated. `output.rs` does the fitting.

use super::inputs::Input;
use super::output::FittedOutput;
use crate::kernel::Shape;
use crate::study::data::{ColumnNames, Data, Source};
use crate::study::failure::{Result, Within, refuse};
use crate::study::log::Log;
use crate::study::progress::Meter;
use crate::study::table::Sheet;

/// What stays the same when the fit is repeated for fewer rows.
pub struct Fitter<'a> {
    pub source: Source<'a>,
    pub names: ColumnNames<'a>,
    /// The kind of kernel.
    pub shape: Shape,
    /// Reports progress, one output at a time.
    meter: Meter,
}

/// Some rows of a table, and the models that were fitted to them.
pub struct TableFit<'a> {
    pub data: Data,
    pub inputs: Vec<Input<'a>>,
    pub outputs: Vec<FittedOutput<'a>>,
}

impl<'a> Fitter<'a> {
    pub fn new(source: Source<'a>, names: ColumnNames<'a>, shape: Shape, log: &Log) -> Self {
        Self { source, names, shape, meter: Meter::new(log, names.outputs.len() as u64) }
    }

    /// Fits the rows that now count in the `sheet`.
    pub fn fit(&self, sheet: &Sheet<'_>, log: &mut Log) -> Result<TableFit<'a>> {
        let source = self.source;
        let data = Data::from_sheet(log, &source, sheet, self.names)?;
        if data.x.is_empty() {
            refuse!("{source}: there are no readings to fit");
        }
        let inputs = Input::all(self.names.inputs, &data.x);
        let mut outputs = Vec::new();
        for (index, name) in self.names.outputs.iter().enumerate() {
            let output = FittedOutput::new(name, index, &data, &inputs, self.shape);
            outputs.push(output.within(format_args!("{source}: column `{name}`"))?);
            self.meter.advance(1);
        }
        Ok(TableFit { data, inputs, outputs })
    }

    /// Mends each output's model where the replicates at one input scatter far more than the rest:
    /// it leaves out a gross fault, or else raises the noise (`replicates.rs`).
    pub fn review_replicates(&self, fit: &mut TableFit<'_>) -> Result<()> {
        for output in &mut fit.outputs {
            output
                .review_replicates(&fit.data, self.names.inputs, self.shape)
                .within(self.source)?;
        }
        Ok(())
    }
}
