//! The auditor, audited. Unless a test says otherwise, each sampled rate in it errs with probability
//! 7e-6, and each confidence interval with 0.001.

mod calibration;
mod code;
mod conformance;
mod merging;
mod noise;
mod redrawn;
mod refusals;
mod regret;
mod rounded;
mod shortcuts;
mod truths;

use std::sync::Arc;

use wiener_kernel::audit::{Audit, Finding};
use wiener_kernel::bound::{Bound, Guarantee, Interval, Posterior};
use wiener_kernel::optimize::Output;
use wiener_kernel::regression::Model;
use wiener_kernel::{Points, Result};

use crate::support;

/// A built-in bound with its intervals scaled, and with claims of its own.
#[derive(Clone)]
struct Altered {
    inner: Arc<dyn Bound>,
    scale: f64,
    linear: bool,
    guarantee: Option<Guarantee>,
}

impl Altered {
    fn new(name: &str) -> Self {
        let inner = support::named(name);
        Self { scale: 1.0, linear: inner.is_linear(), guarantee: inner.guarantee(), inner }
    }
}

impl Bound for Altered {
    fn name(&self) -> &str {
        self.inner.name()
    }
    fn guarantee(&self) -> Option<Guarantee> {
        self.guarantee
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let scaled = |interval: &Interval| {
            Interval::around(interval.centre(), self.scale * interval.width() / 2.0)
        };
        Ok(self.inner.intervals(posterior)?.iter().map(scaled).collect())
    }
    fn is_linear(&self) -> bool {
        self.linear
    }
    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        self.inner.other_ridges(model)
    }
}

fn smooth(norm_bound: f64) -> Model {
    support::model(support::gaussian_kernel(1.0, 0.3), 0.5, norm_bound)
}

/// Points more than 0.1 apart do not correlate.
fn isolated(norm_bound: f64) -> Model {
    support::model(support::gaussian_kernel(1.0, 0.001), 1.0, norm_bound)
}

/// An audit on so many even candidates in [−1, 1].
fn audit(model: Model, candidates: usize, bound: impl Bound + 'static, delta: f64) -> Audit {
    Audit::new(
        Output::new(model),
        Points::line(-1.0, 1.0, candidates).unwrap(),
        vec![Arc::new(bound)],
        delta,
    )
}

fn only(audit: Audit) -> Finding {
    audit.run().unwrap().remove(0)
}
