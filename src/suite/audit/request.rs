//! What is to be audited.
//!
//! An audit measures how often a bound's intervals miss the **truth**, a true function that the audit
//! picks. In each **trial** it reads the truth with fresh noise at the inputs of the **design**, and
//! looks at the intervals at the **candidates**. The **scope** says what counts as a miss.
//!
//! By default the truth and the noise meet the model's assumptions. The `with_truth_…` and
//! `with_noise…` methods can break them on purpose, to show what a wrong model costs.
//!
//! The model's **allowance** is how far the truth may lie from a function of norm B, at any input.
//! The **worst-case** truth is the function of that norm that is built to make the bound miss.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Points;
use crate::core::bound::{Bound, Coverage, Guarantee, Sampling};
use crate::core::kernel::Kernel;
use crate::core::optimize::Output;
use crate::suite::simulate::{Design, Noise, TrueNoise, Truth};

/// What counts as a miss.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scope {
    /// The last interval misses at one candidate. The worst candidate is reported.
    #[serde(alias = "one-point")]
    Pointwise,
    /// The last intervals miss at any candidate.
    Simultaneous,
    /// The intervals miss at any candidate after any observation.
    Anytime,
    /// An unsafe action is certified and chosen: at any step of an optimizer, and otherwise as the
    /// choice of Algorithm 1 after the last observation.
    Safety,
}

/// How the miss rate is estimated. A check has [its own `Method`](crate::check::Method).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Importance sampling where it applies, δ ≤ 1e-4 and δ·trials < 100. Otherwise Monte Carlo.
    #[default]
    Auto,
    /// Misses over trials.
    MonteCarlo,
    /// Trials that are made to miss, and weighted to undo that. It needs a fixed design, Gaussian
    /// noise, a linear bound and the scope `simultaneous` or `anytime`.
    Importance,
}

/// An audit of some bounds in one setting.
///
/// ```
/// use std::sync::Arc;
/// use wiener_kernel::audit::{Audit, Scope, Verdict};
/// use wiener_kernel::bound::Wiener;
/// use wiener_kernel::kernel::{Shape, Stationary};
/// use wiener_kernel::optimize::Output;
/// use wiener_kernel::regression::Model;
/// use wiener_kernel::simulate::{Design, Truth};
/// use wiener_kernel::Points;
///
/// let model = Model::new(Stationary::new(Shape::SquaredExponential, 1.0, 0.2)?, 0.5, 0.5)?;
/// let audit = Audit::new(Output::new(model), Points::line(-1.0, 1.0, 200)?, vec![Arc::new(Wiener)], 0.1)
///     .with_scope(Scope::Simultaneous)
///     .with_design(Design::Even(50))
///     .with_truth(Truth::Zero);
/// let finding = &audit.run()?[0];
/// assert_eq!((finding.verdict, finding.promised), (Verdict::Violated, false));
/// # Ok::<(), wiener_kernel::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Audit {
    pub(super) output: Output,
    pub(super) candidates: Arc<Points>,
    pub(super) bounds: Vec<Arc<dyn Bound>>,
    pub(super) delta: f64,
    pub(super) scope: Scope,
    pub(super) design: Design,
    pub(super) truth: Truth,
    /// Points and the true values at them. If given, they are used in place of `truth`.
    pub(super) truth_table: Option<Arc<(Points, Vec<f64>)>>,
    // Where one of these four is `None`, it follows from the model.
    pub(super) truth_norm: Option<f64>,
    pub(super) truth_allowance: Option<f64>,
    pub(super) truth_kernel: Option<Arc<dyn Kernel>>,
    truth_noise_sd: Option<f64>,
    noise: Noise,
    noise_correlation: f64,
    pub(super) method: Method,
    pub(super) trials: u64,
    pub(super) seed: u64,
    /// What an optimizer falls back on when it can certify no action.
    pub(super) safe_action: Option<Vec<f64>>,
}

impl Audit {
    /// A pointwise audit against the worst-case function, which is read at 20 random candidates
    /// with Gaussian noise: 10,000 trials from seed 1. The settings are checked together, by
    /// [`plan`](Self::plan).
    pub fn new(
        output: Output,
        candidates: impl Into<Arc<Points>>,
        bounds: Vec<Arc<dyn Bound>>,
        delta: f64,
    ) -> Self {
        Self {
            output,
            candidates: candidates.into(),
            bounds,
            delta,
            scope: Scope::Pointwise,
            design: Design::Random(20),
            truth: Truth::WorstCase,
            truth_table: None,
            truth_norm: None,
            truth_allowance: None,
            truth_kernel: None,
            truth_noise_sd: None,
            noise: Noise::Gaussian,
            noise_correlation: 0.0,
            method: Method::Auto,
            trials: 10_000,
            seed: 1,
            safe_action: None,
        }
    }

    /// Sets what counts as a miss.
    pub fn with_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Sets how the inputs are chosen.
    pub fn with_design(self, design: Design) -> Self {
        Self { design, ..self }
    }

    /// Sets the true function.
    pub fn with_truth(self, truth: Truth) -> Self {
        Self { truth, truth_table: None, ..self }
    }

    /// Sets the true function by its `values` at the points `x`. Those must include the candidates,
    /// a fixed design and the safe action.
    pub fn with_truth_table(self, x: Points, values: Vec<f64>) -> Self {
        // `Zero` only holds the place: the table is used instead.
        Self { truth: Truth::Zero, truth_table: Some(Arc::new((x, values))), ..self }
    }

    /// Gives the truth this norm in place of the norm bound. A larger one breaks the assumptions.
    pub fn with_truth_norm(self, norm: f64) -> Self {
        Self { truth_norm: Some(norm), ..self }
    }

    /// Moves the truth this far from its function of known norm, wherever that does the most harm.
    /// By default a `WorstCase` or `Random` truth uses up the model's allowance, and the others none.
    pub fn with_truth_allowance(self, allowance: f64) -> Self {
        Self { truth_allowance: Some(allowance), ..self }
    }

    /// Builds the truth from a kernel other than the model's, which breaks the assumptions.
    pub fn with_truth_kernel(self, kernel: impl Kernel + 'static) -> Self {
        Self { truth_kernel: Some(Arc::new(kernel)), ..self }
    }

    /// Sets the noise law.
    pub fn with_noise(self, noise: Noise) -> Self {
        Self { noise, ..self }
    }

    /// Draws the noise at this scale, while the model keeps its own. A larger one breaks the assumptions.
    pub fn with_truth_noise_sd(self, noise_sd: f64) -> Self {
        Self { truth_noise_sd: Some(noise_sd), ..self }
    }

    /// Makes Gaussian noise a stationary AR(1) process, with this correlation between successive
    /// readings. Any but 0 breaks the assumptions.
    pub fn with_noise_correlation(self, rho: f64) -> Self {
        Self { noise_correlation: rho, ..self }
    }

    /// Sets how the miss rate is estimated.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the number of trials.
    pub fn with_trials(self, trials: u64) -> Self {
        Self { trials, ..self }
    }

    /// Sets the seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the action that an optimizer falls back on.
    pub fn with_safe_action(self, action: &[f64]) -> Self {
        Self { safe_action: Some(action.to_vec()), ..self }
    }

    /// The kernel that the truth is built from.
    pub(super) fn kernel_of_truth(&self) -> &dyn Kernel {
        self.truth_kernel.as_deref().unwrap_or(self.output.model.kernel())
    }

    /// The truth's RKHS norm, which by default is the largest that the model allows.
    pub(super) fn norm_of_truth(&self) -> f64 {
        self.truth_norm.unwrap_or(self.output.model.norm_bound())
    }

    /// How far the truth lies from a function of that norm, at any input.
    pub(super) fn allowance_of_truth(&self) -> f64 {
        let default = match self.truth {
            Truth::WorstCase | Truth::Random(_) => self.output.model.allowance(),
            Truth::Zero | Truth::Constant(_) => 0.0,
        };
        self.truth_allowance.unwrap_or(default)
    }

    /// The noise that is drawn, which may differ from what the model assumes.
    pub(super) fn true_noise(&self) -> TrueNoise {
        let sd = self.truth_noise_sd.unwrap_or(self.output.model.noise_sd());
        TrueNoise { law: self.noise, sd, correlation: self.noise_correlation }
    }

    /// Whether the inputs depend on the readings, and so on the bound.
    pub(super) fn is_adaptive(&self) -> bool {
        self.design.is_adaptive()
    }

    /// The weakest guarantee that would cover this audit, if any would. None covers noise that is
    /// correlated, or larger than the model says.
    pub(crate) fn needed_guarantee(&self) -> Option<Guarantee> {
        let coverage = match self.scope {
            Scope::Pointwise => Coverage::OnePoint,
            Scope::Anytime => Coverage::AllCandidatesAllTimes,
            // An optimizer chooses among all candidates at every step, and other designs only once.
            Scope::Safety if self.design.is_optimizer() => Coverage::AllCandidatesAllTimes,
            Scope::Simultaneous | Scope::Safety => Coverage::AllCandidates,
        };
        let sampling = if self.is_adaptive() { Sampling::Adaptive } else { Sampling::Fixed };
        let noise = self.true_noise().class(self.output.model.noise_sd())?;
        Some(Guarantee::new(coverage, sampling, noise))
    }
}
