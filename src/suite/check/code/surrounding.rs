//! Plans whose inputs surround the question in many dimensions.
//!
//! A *plan* is one experiment on running code (`refute/code/plan.rs`). Its *sites* are the inputs,
//! and its *question* is the point at which the interval is judged.
//!
//! Here the inputs are nearer to the question than to each other, so their weights sum to more than
//! one. How much more depends on the kernel's exact shape. So if the code's lengthscale is too
//! short, its weights overshoot, whereas in few dimensions that slip mostly widens the interval.
//!
//! Such a plan is a *star*: one site on either side of the origin, along each axis.

use rand::RngExt;

use super::layouts::{around_origin, on_diagonal};
use super::search::{Rated, STRONG_SUSPICION, Search};
use super::space::{MOST_DIMENSIONS, Space};
use crate::Result;
use crate::base::digits::significant;
use crate::base::numeric::{Purpose, Stream, stream};
use crate::suite::check::Draw;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::*;
use crate::suite::check::refute::code::plan::{Design, Plan};
use crate::suite::check::refute::noise::Law;

/// Dimensions, each with its radii in lengthscales. A gross slip shows in few dimensions, at a radius
/// that fits the code's own lengthscale. A slight one needs many, and a radius near 1.
const SIZES: [(usize, &[f64]); 6] = [
    (4, &[0.1, 0.5]),
    (8, &[0.03, 0.1, 0.3, 0.6]),
    (16, &[0.01, 0.03, 0.1, 0.3, 0.6]),
    (32, &[0.1, 0.3, 0.6, 1.0]),
    (64, &[0.6, 1.0]),
    (MOST_DIMENSIONS, &[0.1, 0.3, 0.6, 0.8, 1.0]),
];
/// Each radius is moved by up to this share, so that another seed or more effort tries others.
const JITTER: f64 = 0.15;
/// k(x,x)/λ. A ridge would damp the weights, and a much smaller one would bring in rounding.
const SIGNAL_OVER_RIDGE: f64 = 1e4;
/// The stars take at most this share of a budget of calls.
const SHARE_OF_CALLS: f64 = 0.2;

#[derive(Clone, Copy)]
struct Star {
    kernel_type: KernelType,
    /// Side conditions may allow only fewer.
    most_dimensions: usize,
    /// The distance of each site from the origin, in lengthscales.
    radius: f64,
}

impl Search<'_> {
    /// Tries the stars between the *climbs*, which are the main search (`climb.rs`).
    /// The stars have random streams and work of their own, so the climbs go on afterwards as if
    /// nothing had come between.
    pub fn try_surrounding(&mut self, law: Law) -> Result<()> {
        let noise_of_stars = Draw::new(stream(self.check.seed, Purpose::Confirmation, 1));
        let noise_of_climbs = std::mem::replace(&mut self.noise, noise_of_stars);
        let work_of_climbs = self.caller.work;

        let result = self.try_each_star(law);

        self.noise = noise_of_climbs;
        self.caller.work = work_of_climbs;
        // An error is dropped if it only means that the budget is spent, or if a counterexample stands.
        if self.ran_out_of_calls(&result) { Ok(()) } else { self.unless_refuted(result) }
    }

    fn try_each_star(&mut self, law: Law) -> Result<()> {
        let mut moves = stream(self.check.seed, Purpose::Search, 1);
        let last_share = self.caller.share_spent() + SHARE_OF_CALLS;
        for star in stars(&self.check.kernels, self.check.effort) {
            if self.counterexample.is_some() || self.caller.share_spent() >= last_share {
                break;
            }
            // `centres` knows the kernels under which the code's interval was not centred on μ.
            if star.is_costly() && !self.centres.differs_under(star.kernel_type) {
                continue;
            }
            let Some(plan) = star.plan(law, &self.space, &mut moves) else { continue };
            let Some(Rated { suspect, .. }) = self.rate(plan)? else { continue };
            self.note_guess(&suspect);
            // The ratio is the guessed miss rate over δ. `follow_up` confirms that by trials, and
            // stores any counterexample.
            if suspect.ratio >= STRONG_SUSPICION {
                self.follow_up(&suspect)?;
            }
        }
        Ok(())
    }
}

/// All that a search tries, the smallest first.
fn stars(kernels: &[KernelType], effort: u64) -> Vec<Star> {
    let mut stars = Vec::new();
    for (most_dimensions, radii) in SIZES {
        for &kernel_type in kernels {
            // Under a linear kernel the radius is only another scale.
            let radii = if kernel_type == KernelType::Linear { &[1.0] } else { radii };
            stars.extend(radii.iter().map(|&radius| Star { kernel_type, most_dimensions, radius }));
        }
    }
    stars.repeat(effort as usize)
}

impl Star {
    /// Whether its calls are so large that only code with a centre other than μ is worth them.
    fn is_costly(self) -> bool {
        self.most_dimensions == MOST_DIMENSIONS
    }

    /// With the largest norm and the least noise, so that the bias decides.
    fn plan(self, law: Law, space: &Space<'_>, stream: &mut Stream) -> Option<Plan> {
        let mut allowed = space.allowed_dimensions.iter().copied();
        let dimension = allowed.rfind(|&allowed| allowed <= self.most_dimensions)?;
        let mut plan = Plan::new(Design::Surrounding, law);
        plan.kernel_type = self.kernel_type;
        plan[NormBound] = space.range(NormBound).high;
        plan[NoiseSd] = space.range(NoiseSd).low;
        plan[Readings] = space.clamped(Readings, 2.0 * dimension as f64);
        for number in [Delta, Lengthscale, Candidates] {
            plan[number] = space.clamped(number, space.range(number).usual);
        }
        let least_ridge = space.range(Ridge).low;
        plan[KernelSd] = space.clamped(KernelSd, (SIGNAL_OVER_RIDGE * least_ridge).sqrt());
        plan[Ridge] = space.clamped(Ridge, plan[KernelSd].powi(2) / SIGNAL_OVER_RIDGE);

        let radius = self.radius * (1.0 + stream.random_range(-JITTER..=JITTER));
        if self.kernel_type == KernelType::Linear {
            // Every function is 0 at the origin, so the question must lie elsewhere.
            plan.sites = around_origin(dimension, significant(radius, 2));
            plan.questions = vec![on_diagonal(dimension, radius)];
        } else {
            plan.sites = around_origin(dimension, significant(radius * plan[Lengthscale], 2));
            plan.questions = vec![vec![0.0; dimension]];
        }
        space.within_conditions(plan, stream)
    }
}
