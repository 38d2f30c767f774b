//! A linear bound's misses as half-spaces of the noise.

use super::linear::{LinearForm, TOLERANCE};
use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;
use crate::suite::simulate::TrueNoise;

/// One event for each stage and candidate, in that order: directionᵀz leaves a range, where z are
/// the draws behind the noise, of standard deviation 1.
pub(in crate::suite::audit) struct Events {
    pub observations: usize,
    pub candidates: usize,
    /// Unit vectors, except that one whose noise is negligible is shorter.
    directions: Vec<f64>,
    /// What each direction was divided by.
    scales: Vec<f64>,
    /// How near an end of the range the linear form can no longer tell.
    pub margins: Vec<f64>,
    /// For each truth, the range of each event.
    pub ranges: Vec<Vec<(f64, f64)>>,
}

impl Events {
    /// `error(truth, form, candidate)` is the centre less the true value, without noise.
    pub fn new(
        forms: &[LinearForm],
        noise: TrueNoise,
        truths: usize,
        error: impl Fn(usize, &LinearForm, usize) -> f64,
    ) -> Self {
        let (observations, candidates) = forms.last().map_or((0, 0), |form| form.weights.shape());
        let (directions, scales, margins, ranges) =
            (Vec::new(), Vec::new(), Vec::new(), vec![Vec::new(); truths]);
        let mut events = Self { observations, candidates, directions, scales, margins, ranges };
        for form in forms {
            for (x, &half_width) in form.half_widths.iter().enumerate() {
                let loadings = noise.loadings(form.weights_at(x));
                let scale = dot(&loadings, &loadings).sqrt().max(1e-30 * half_width).max(1e-140);
                let direction = loadings.iter().map(|loading| loading / scale);
                let padded = direction.chain(std::iter::repeat(0.0)).take(observations);
                events.directions.extend(padded);
                events.scales.push(scale);
                events.margins.push(TOLERANCE * half_width / scale);
                for (truth, ranges) in events.ranges.iter_mut().enumerate() {
                    let error = error(truth, form, x);
                    ranges.push(((-half_width - error) / scale, (half_width - error) / scale));
                }
            }
        }
        events
    }

    pub fn len(&self) -> usize {
        self.scales.len()
    }

    #[inline(always)]
    pub fn direction(&self, event: usize) -> &[f64] {
        &self.directions[event * self.observations..][..self.observations]
    }

    /// Whether the two have the same directions, to a thousandth of their margins.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        (0..self.len()).all(|event| {
            let gaps = self.direction(event).iter().zip(other.direction(event));
            let distance: f64 = gaps.map(|(a, b)| (a - b).abs()).sum();
            distance <= 1e-3 * self.margins[event].min(other.margins[event])
        })
    }

    /// The values of directionᵀz that are surely no miss.
    #[inline(always)]
    pub fn clear_range(&self, truth: usize, event: usize) -> (f64, f64) {
        let (low, high) = self.ranges[truth][event];
        (low + self.margins[event], high - self.margins[event])
    }

    /// The standard deviation of directionᵀz.
    pub fn length(&self, event: usize) -> f64 {
        dot(self.direction(event), self.direction(event)).sqrt()
    }

    /// A distance in the output's units, in those of an event's range.
    pub fn in_units(&self, event: usize, distance: f64) -> f64 {
        distance / self.scales[event]
    }

    /// For Gaussian noise, the probabilities of falling below and above `range`.
    pub fn tails(&self, event: usize, (low, high): (f64, f64)) -> [f64; 2] {
        let length = self.length(event);
        [-low, high].map(|end| if length > 0.0 { tail(end / length) } else { f64::from(end < 0.0) })
    }
}
