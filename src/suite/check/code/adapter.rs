//! Running code as a bound, for audits and the paper's experiment.
//!
//! *Running code* is a user's closure or program, an `Implementation`. In each *call* it gets the
//! inputs, the readings, the points to predict at and the model (`Given`), and returns intervals.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::require::LARGEST;
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::engine::predict::{Backstage, Observed, RunningCode};
use crate::suite::check::refute::code::call::{Call, Given, Implementation, KernelType, Reply};
use crate::{Error, Result};

/// An empty interval. No comparison with NaN is true, so it covers nothing and certifies nothing.
const EMPTY: Interval = Interval { lower: f64::NAN, upper: f64::NAN };

/// An [`Implementation`] that goes where a [`Bound`] does in an audit or an experiment. It is called
/// one call after another. Before the first reading, its interval is ±B·√k(x,x).
pub struct CodeBound {
    name: String,
    claim: Option<Guarantee>,
    kernels: Vec<KernelType>,
    code: Arc<Mutex<dyn Implementation + Send>>,
    /// It tells an audit that this is running code, which must be given the readings themselves.
    hook: RunningCode,
}

impl CodeBound {
    /// A bound that accepts every `KernelType`, and claims no guarantee.
    pub fn new(name: &str, code: impl Implementation + Send + 'static) -> Self {
        let code: Arc<Mutex<dyn Implementation + Send>> = Arc::new(Mutex::new(code));
        let shared = code.clone();
        let confirm_answers =
            move || shared.lock().unwrap_or_else(PoisonError::into_inner).confirm_answers();
        Self {
            name: name.to_owned(),
            claim: None,
            kernels: KernelType::ALL.to_vec(),
            code,
            hook: RunningCode { confirm_answers: Box::new(confirm_answers) },
        }
    }

    /// Sets the guarantee that the code claims.
    pub fn with_claim(self, claim: Guarantee) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Refuses a model with any other kernel.
    pub fn with_kernels(self, kernels: &[KernelType]) -> Self {
        Self { kernels: kernels.to_vec(), ..self }
    }

    /// The model in the form that the code is given. Refuses one that this form cannot express.
    fn given(&self, posterior: &Posterior<'_>) -> Result<Given> {
        let model = posterior.model();
        let Some((shape, sd, lengthscale)) = model.kernel().parameters() else {
            return Err(self.refusal_of_kernel());
        };
        let Some(&kernel_type) = self.kernels.iter().find(|kernel| kernel.shape() == shape) else {
            return Err(self.refusal_of_kernel());
        };
        if model.prior_mean() != 0.0 || model.allowance() != 0.0 {
            return Err(self.refusal("a `prior_mean` or an `allowance`"));
        }
        Ok(Given {
            norm_bound: model.norm_bound(),
            noise_sd: model.noise_sd(),
            ridge: model.ridge(),
            delta: posterior.delta(),
            candidates: posterior.candidates() as u64,
            kernel_type,
            sd,
            lengthscale,
        })
    }

    /// Calls the code. A check forgives some failed calls, but here any failure is an error.
    fn ask(&self, call: &Call) -> Result<Vec<Interval>> {
        let mut code = self.code.lock().unwrap_or_else(PoisonError::into_inner);
        match call.put_to(&mut *code)? {
            Reply::Answered(intervals) => Ok(intervals),
            Reply::Failed(reason) => Err(call.failure(reason)),
        }
    }

    fn refusal_of_kernel(&self) -> Error {
        let names = Vec::from_iter(self.kernels.iter().map(|kernel| kernel.name())).join(", ");
        self.refusal(&format!(
            "this `kernel`; it takes {names}, with one `lengthscale` and no logarithmic `scale`"
        ))
    }

    fn refusal(&self, what: &str) -> Error {
        Error::condition(&self.name, format!("is running code, which cannot be told of {what}"))
    }
}

impl Bound for CodeBound {
    fn name(&self) -> &str {
        &self.name
    }

    fn guarantee(&self) -> Option<Guarantee> {
        self.claim
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let model = self.given(posterior)?;
        let readings = posterior.estimates().observations();
        if readings == 0 {
            // Without readings the code is not called. The worst bias is then B·√k(x,x).
            return Ok(posterior.around_mean(|estimate| estimate.worst_bias()));
        }
        // A posterior holds only summaries. Audits and experiments put the raw data beside it, in
        // its `Backstage`.
        let observed = Backstage::of(posterior).observed.as_ref();
        let Some(Observed { x, y, at }) = observed.filter(|data| data.y.len() == readings) else {
            return Err(self.refusal("data outside an audit or an experiment"));
        };
        let call = Call { x: x.clone(), y: y.clone(), at: at.clone(), model };
        let intervals = Vec::from_iter(self.ask(&call)?.into_iter().map(finite_or_empty));
        // A contradiction is how a bound reports empty intervals. An audit counts it as a miss.
        let all_are_empty = intervals.iter().all(|interval| interval.lower.is_nan());
        if all_are_empty { Err(posterior.contradiction()) } else { Ok(intervals) }
    }

    fn hook(&self) -> Option<&dyn Any> {
        Some(&self.hook)
    }

    fn reads_weights(&self) -> bool {
        false
    }
}

/// An infinite end becomes the largest number that a reading may be. Crossed ends give [`EMPTY`].
/// No end is NaN here, because the call has refused such an answer.
fn finite_or_empty(interval: Interval) -> Interval {
    let lower = interval.lower.max(-LARGEST);
    let upper = interval.upper.min(LARGEST);
    if lower <= upper { Interval { lower, upper } } else { EMPTY }
}

impl fmt::Debug for CodeBound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("CodeBound").field(&self.name).finish()
    }
}
