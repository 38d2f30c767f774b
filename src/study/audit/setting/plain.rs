//! Settings in one spelling, so that `==` tells whether two of them mean the same audit.
//!
//! A file may write a default out or leave it away, and neither changes the audit.

use super::AuditSetting;
use crate::audit::Method;
use crate::study::failure::Result;
use crate::study::file::{KernelTable, OutputTable};

impl AuditSetting {
    /// The same setting in the one spelling.
    pub(in crate::study::audit) fn plain(&self) -> Self {
        let mut setting = self.clone();
        setting.study.output = self.study.output.iter().map(OutputTable::plain).collect();
        // The study's bound is only the default of the list, which is written out below.
        setting.study.bound.clear();
        if let Some(table) = &mut setting.study.audit {
            table.bounds = Some(self.bound_names());

            // By default there is one truth, from the model's kernel.
            let model_kernel = setting.study.output.first().map(|output| &output.kernel);
            let truth_kernel = table.truth.kernel.as_ref().map(KernelTable::plain);
            table.truth.kernel = truth_kernel.filter(|kernel| Some(kernel) != model_kernel);
            table.truth.count = table.truth.count.filter(|&count| count != 1);
        }
        setting
    }

    /// The plain setting, less what may differ between two results that `diff` compares: the bounds
    /// with their definitions, the number of trials, the seed, and the method of estimating a rate.
    pub(in crate::study) fn without_sampling(&self) -> Result<Self> {
        let mut setting = self.plain();
        setting.formulas.clear();
        setting.code.clear();
        let table = setting.table_mut()?;
        table.bounds = None;
        table.trials = 0;
        table.seed = 0;
        table.method = Method::Auto;
        Ok(setting)
    }
}
