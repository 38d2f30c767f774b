//! Running code as a bound, for audits and the paper's experiment.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::error::LARGEST;
use crate::core::bound::{Bound, Guarantee, Interval, Posterior};
use crate::engine::predict::{Backstage, Observed, RunningCode};
use crate::suite::check::refute::code::call::{Call, Given, Implementation, KernelType};
use crate::{Error, Result};

/// No comparison with it is true, so it covers nothing and certifies nothing.
const EMPTY: Interval = Interval { lower: f64::NAN, upper: f64::NAN };

/// An [`Implementation`] that goes where a [`Bound`] does in an audit or an experiment. It is called
/// one call after another. Before the first reading, its interval is ±B·√k(x,x).
pub struct CodeBound {
    name: String,
    claim: Option<Guarantee>,
    kernels: Vec<KernelType>,
    code: Arc<Mutex<dyn Implementation + Send>>,
    hook: RunningCode,
}

impl CodeBound {
    /// It takes every kernel, and promises nothing.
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

    /// Says what it promises.
    pub fn with_claim(self, claim: Guarantee) -> Self {
        Self { claim: Some(claim), ..self }
    }

    /// Refuses a model with any other kernel.
    pub fn with_kernels(self, kernels: &[KernelType]) -> Self {
        Self { kernels: kernels.to_vec(), ..self }
    }

    fn given(&self, posterior: &Posterior<'_>) -> Result<Given> {
        let model = posterior.model();
        let described = model.kernel().parameters().and_then(|(shape, sd, lengthscale)| {
            Some((*self.kernels.iter().find(|own| own.shape() == shape)?, sd, lengthscale))
        });
        let Some((kernel_type, sd, lengthscale)) = described else {
            let names = Vec::from_iter(self.kernels.iter().map(|own| own.name())).join(", ");
            return Err(self.refusal(&format!(
                "this `kernel`; it takes {names}, with one `lengthscale` and no logarithmic `scale`"
            )));
        };
        if model.prior_mean() != 0.0 || model.allowance() != 0.0 {
            return Err(self.refusal("a `prior_mean` or an `allowance`"));
        }
        let (norm_bound, noise_sd, ridge) = (model.norm_bound(), model.noise_sd(), model.ridge());
        let (delta, candidates) = (posterior.delta(), posterior.candidates() as u64);
        Ok(Given { norm_bound, noise_sd, ridge, delta, candidates, kernel_type, sd, lengthscale })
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
        let (model, count) = (self.given(posterior)?, posterior.estimates().observations());
        if count == 0 {
            return Ok(posterior.around_mean(|x| x.worst_bias()));
        }
        let observed = Backstage::of(posterior).observed.as_ref();
        let Some(Observed { x, y, at }) = observed.filter(|own| own.y.len() == count) else {
            return Err(self.refusal("data outside an audit or an experiment"));
        };
        let call = Call { x: x.clone(), y: y.clone(), at: at.clone(), model };
        let answer = call.put_to(&mut *self.code.lock().unwrap_or_else(PoisonError::into_inner))?;
        let answer = answer.map_err(|reason| call.failure(reason))?;
        let finite = |own: Interval| {
            let (lower, upper) = (own.lower.max(-LARGEST), own.upper.min(LARGEST));
            if lower <= upper { Interval { lower, upper } } else { EMPTY }
        };
        let intervals = Vec::from_iter(answer.into_iter().map(finite));
        let is_contradiction = intervals.iter().all(|own| own.lower.is_nan());
        if is_contradiction { Err(posterior.contradiction()) } else { Ok(intervals) }
    }

    fn hook(&self) -> Option<&dyn Any> {
        Some(&self.hook)
    }

    fn reads_weights(&self) -> bool {
        false
    }
}

impl fmt::Debug for CodeBound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("CodeBound").field(&self.name).finish()
    }
}
