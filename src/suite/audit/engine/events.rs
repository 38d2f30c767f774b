//! A linear bound's misses as half-spaces of the noise.
//!
//! A miss is an interval that leaves out the *truth*, the function behind the simulated readings.
//! A linear bound (`linear.rs`) has a half-width h that the readings do not change, and
//!
//! ```text
//! centre − true value = e + aᵀz,
//! ```
//!
//! where e is the error without noise, and z holds the independent draws behind the noise, each of
//! standard deviation 1. Divided by the scale s = ‖a‖, the miss |e + aᵀz| > h says that
//!
//! ```text
//! directionᵀz = (a/s)ᵀz   leaves the range from (−h − e)/s to (h − e)/s.
//! ```
//!
//! That is an *event*. There is one for each *candidate* (a point at which the bound is judged) and
//! each *stage* (a number of observations after which it is). A truth changes only e, so all truths
//! share the directions, and each has its own ranges.
//!
//! A `LinearForm` holds the bound's measured weights and half-widths at one stage. The bound may
//! differ from it by the share `TOLERANCE` of a half-width, which gives each range its *margins*.

use super::linear::{LinearForm, TOLERANCE};
use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;
use crate::suite::simulate::TrueNoise;

/// The least scale, as a share of the half-width. It keeps a range finite where the noise has next
/// to no effect on the centre.
const LEAST_RELATIVE_SCALE: f64 = 1e-30;
/// The least scale of all, so that nothing is divided by zero where the half-width vanishes too.
const LEAST_SCALE: f64 = 1e-140;
/// Two directions count as the same if they differ by at most this share of their margins, so that
/// using one for the other takes up little of a margin.
const PARALLEL_SHARE_OF_MARGIN: f64 = 1e-3;

/// The low and the high end of a range of directionᵀz.
pub(super) type Ends = (f64, f64);

/// All the events of one bound, numbered stage by stage, and within a stage by candidate.
pub(in crate::suite::audit) struct Events {
    /// The observations of the last stage, which is the number of entries in z and in a direction.
    pub observations: usize,
    pub candidates: usize,
    /// The direction of each event, one after the other. They are unit vectors, except that one
    /// whose noise is negligible is shorter.
    directions: Vec<f64>,
    /// The scale s of each event.
    scales: Vec<f64>,
    /// For each event, how near an end of the range the linear form can no longer tell whether the
    /// bound itself misses.
    pub margins: Vec<f64>,
    /// For each truth, the range of each event.
    pub ranges: Vec<Vec<Ends>>,
}

impl Events {
    /// `forms` has the linear form of each stage, and `truths` is the number of truths.
    /// `error(truth, form, candidate)` is e: the centre less the true value, without noise.
    pub fn new(
        forms: &[LinearForm],
        noise: TrueNoise,
        truths: usize,
        error: impl Fn(usize, &LinearForm, usize) -> f64,
    ) -> Self {
        let (observations, candidates) = forms.last().map_or((0, 0), |form| form.weights.shape());
        let mut events = Self {
            observations,
            candidates,
            directions: Vec::new(),
            scales: Vec::new(),
            margins: Vec::new(),
            ranges: vec![Vec::new(); truths],
        };
        for form in forms {
            for (candidate, &half_width) in form.half_widths.iter().enumerate() {
                // The loadings are the vector a, for which aᵀz = weightsᵀ·noise.
                let loadings = noise.loadings(form.weights_at(candidate));
                let noise_sd = dot(&loadings, &loadings).sqrt();
                let scale = noise_sd.max(LEAST_RELATIVE_SCALE * half_width).max(LEAST_SCALE);

                // An earlier stage has not seen the later draws, so they get zeros.
                let direction = loadings.iter().map(|loading| loading / scale);
                let padded = direction.chain(std::iter::repeat(0.0)).take(observations);
                events.directions.extend(padded);
                events.scales.push(scale);
                events.margins.push(TOLERANCE * half_width / scale);

                for (truth, ranges) in events.ranges.iter_mut().enumerate() {
                    let error = error(truth, form, candidate);
                    let low = (-half_width - error) / scale;
                    let high = (half_width - error) / scale;
                    ranges.push((low, high));
                }
            }
        }
        events
    }

    /// The number of events.
    pub fn len(&self) -> usize {
        self.scales.len()
    }

    #[inline(always)]
    pub fn direction(&self, event: usize) -> &[f64] {
        &self.directions[event * self.observations..][..self.observations]
    }

    /// Whether the two have the same directions, so that one product directionᵀz serves both.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        (0..self.len()).all(|event| {
            let entries = self.direction(event).iter().zip(other.direction(event));
            let distance: f64 = entries.map(|(a, b)| (a - b).abs()).sum();
            let margin = self.margins[event].min(other.margins[event]);
            distance <= PARALLEL_SHARE_OF_MARGIN * margin
        })
    }

    /// The values of directionᵀz that are surely no miss: the range less its margins.
    #[inline(always)]
    pub fn clear_range(&self, truth: usize, event: usize) -> Ends {
        let (low, high) = self.ranges[truth][event];
        (low + self.margins[event], high - self.margins[event])
    }

    /// ‖direction‖, which is the standard deviation of directionᵀz.
    pub fn length(&self, event: usize) -> f64 {
        dot(self.direction(event), self.direction(event)).sqrt()
    }

    /// Converts a distance in the output's units to those of an event's range.
    pub fn in_units(&self, event: usize, distance: f64) -> f64 {
        distance / self.scales[event]
    }

    /// For Gaussian noise, the probabilities that directionᵀz falls below `low`, and above `high`.
    pub fn tails(&self, event: usize, (low, high): Ends) -> [f64; 2] {
        let length = self.length(event);
        let chance_above = |end: f64| {
            if length > 0.0 {
                return tail(end / length);
            }
            // Without noise, directionᵀz is always 0.
            if end < 0.0 { 1.0 } else { 0.0 }
        };
        // By symmetry, falling below `low` is as likely as rising above −`low`.
        [chance_above(-low), chance_above(high)]
    }
}
