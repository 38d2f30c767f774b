//! The number and the ranges of the cases that a statement was tried on.

use std::collections::BTreeSet;
use std::fmt;

use super::evidence::{grouped, significant};
use super::generate::{Case, KernelSpec};

/// A generated value: a regression problem, perhaps with a δ and a B.
pub trait Generated {
    fn parts(&self) -> (&Case, Option<f64>, Option<f64>);
}

impl Generated for Case {
    fn parts(&self) -> (&Case, Option<f64>, Option<f64>) {
        (self, None, None)
    }
}

impl Generated for (Case, f64) {
    fn parts(&self) -> (&Case, Option<f64>, Option<f64>) {
        (&self.0, Some(self.1), None)
    }
}

impl Generated for (Case, f64, f64) {
    fn parts(&self) -> (&Case, Option<f64>, Option<f64>) {
        (&self.0, Some(self.1), Some(self.2))
    }
}

#[derive(Default)]
pub struct Tried {
    pub cases: u64,
    kernels: BTreeSet<String>,
    most_observations: usize,
    noise_sds: Vec<f64>,
    deltas: Vec<f64>,
    norm_bounds: Vec<f64>,
}

impl Tried {
    pub fn add(&mut self, value: &impl Generated) {
        let (case, delta, norm_bound) = value.parts();
        self.cases += 1;
        self.kernels.insert(match case.kernel {
            KernelSpec::Stationary(shape, ..) => format!("{shape:?}"),
            KernelSpec::Polynomial(..) => "polynomials".to_owned(),
            KernelSpec::Features(_) => "explicit features".to_owned(),
        });
        self.most_observations = self.most_observations.max(case.x.len());
        self.noise_sds.push(case.noise_sd);
        self.deltas.extend(delta);
        self.norm_bounds.extend(norm_bound);
    }
}

impl fmt::Display for Tried {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kernels = match self.kernels.first() {
            Some(only) if self.kernels.len() == 1 => only.clone(),
            _ => format!("{} kernels", self.kernels.len()),
        };
        let most = self.most_observations;
        let sign = if most == 1 { '=' } else { '≤' };
        write!(formatter, "{} cases of {kernels}, D {sign} {most}", grouped(self.cases))?;
        let ranges = [("σ_M", &self.noise_sds), ("δ", &self.deltas), ("B", &self.norm_bounds)];
        for (symbol, values) in ranges {
            let end = |pick| values.iter().copied().reduce(pick).map(|end| significant(end, 3));
            match [f64::min, f64::max].map(end) {
                [Some(least), Some(most)] if least == most => {
                    write!(formatter, ", {symbol} = {most}")
                }
                [Some(least), Some(most)] => write!(formatter, ", {symbol} from {least} to {most}"),
                _ => Ok(()),
            }?;
        }
        Ok(())
    }
}
