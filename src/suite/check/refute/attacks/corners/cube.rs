//! One setting of the attack at the corners of a cube: its data, and about how often they miss.
//!
//! Each round reads each of d axes once, where the truth is 0. Let zᵢ be the mean noise of an axis so
//! far, in its standard deviations. The bound is asked at the corner with the signs of the zᵢ. There
//! μ is in proportion to the *length* Σ|zᵢ|/√d, so the bound misses once that passes an *edge*.
//!
//! A *scene* is such data in summary, on which the bound is called. A *look* is a round after which
//! it is asked. A *shift* moves the point that is asked for off the corner (`refute/shift.rs`).

use std::f64::consts::FRAC_2_PI;

use crate::Result;
use crate::base::numeric::normal::tail;
use crate::suite::check::refute::noise::{Increment, Law};
use crate::suite::check::{Axes, Scene, Setting, Target};

/// Rounds that are near each other would mostly miss together, so trials look only at some. The
/// higher the edge, the sooner a round is a new try. So from one look to the next, the number of
/// rounds grows by a share that is this over ln(2ᵈ/δ).
const GROWTH_SCALE: f64 = 8.0;
/// That share is at least this, to keep a trial cheap,
const LEAST_GROWTH: f64 = 0.03;
/// and at most this, to overlook few misses.
const MOST_GROWTH: f64 = 1.0;
/// The estimate of a rate works out so many looks at most. Each costs calls of the bound.
const MOST_ESTIMATED: usize = 8;

/// The number of rounds. Under most claims there is just one.
pub(super) fn rounds_of(setting: &Setting) -> f64 {
    setting.find("rounds").unwrap_or(1.0)
}

pub(super) struct Cube<'a> {
    /// The bound in this setting.
    pub target: &'a Target<'a>,
    law: Law,
    /// d.
    pub dimension: f64,
    pub rounds: f64,
}

/// A round after which trials look for a miss.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub round: f64,
    /// The length past which the bound misses.
    pub edge: f64,
    /// About the probability that Gaussian noise is that long.
    pub probability: f64,
    /// The mean of each reading's noise, towards the corner, that makes such a miss typical.
    pub drift: f64,
}

/// The noise so far, in summary.
pub(super) struct NoiseSums {
    /// Σ|zᵢ|/√d.
    pub length: f64,
    /// Σzᵢ².
    pub energy: f64,
    /// The sum of squares about each axis's mean, in units of R².
    pub scatter: f64,
}

impl<'a> Cube<'a> {
    pub fn new(law: Law, target: &'a Target<'a>) -> Self {
        let setting = target.setting();
        Self { target, law, dimension: setting.get("dimension"), rounds: rounds_of(setting) }
    }

    /// The data after this round. The corners and the axes are the candidates.
    pub fn scene(&self, round: f64, noise: NoiseSums) -> Scene {
        let noise_sd = self.target.model().noise_sd();
        let sd_of_mean = noise_sd / round.sqrt();
        // With u the corner's coordinates and ȳ each axis's mean reading, `overlap` is Σu², `along`
        // is Σu·ȳ, and `energy` is Σȳ².
        let axes = Axes {
            count: self.dimension,
            readings: round,
            overlap: 1.0,
            along: sd_of_mean * noise.length,
            energy: sd_of_mean * sd_of_mean * noise.energy,
        };
        // The truth is 0, and N = 2ᵈ + d.
        Scene::new(vec![axes], 0.0, self.dimension.exp2() + self.dimension)
            .with_scatter(noise_sd * noise_sd * noise.scatter)
            .shifted(self.target.shift())
    }

    /// The rounds after which trials look, in order. The last round is always among them.
    pub fn judged_rounds(&self) -> Vec<f64> {
        let log_tries = self.dimension * 2f64.ln() - self.target.delta().ln();
        let spacing = 1.0 + (GROWTH_SCALE / log_tries).clamp(LEAST_GROWTH, MOST_GROWTH);
        let mut rounds = Vec::new();
        let mut round = self.rounds;
        while round >= 1.0 {
            rounds.push(round);
            round = (round / spacing).floor();
        }
        rounds.reverse();
        rounds
    }

    pub fn look_after(&self, round: f64) -> Result<Look> {
        // The lengths at which the bound covers, found by calling it.
        let covered =
            self.target.covered(|length| self.scene(round, self.typical(round, length)))?;
        let edge = covered.upper.max(0.0);
        // About P(Σ|zᵢ| > edge·√d), and the tilt: the shift of each zᵢ that makes such a sum
        // typical.
        let aim = Increment::Size.aim_above(self.dimension, edge * self.dimension.sqrt());
        Ok(Look { round, edge, probability: aim.probability(), drift: aim.tilt / round.sqrt() })
    }

    /// Noise of this length, whose other sums are as they are on average.
    fn typical(&self, round: f64, length: f64) -> NoiseSums {
        // A corner is not quite the noise's direction. The energy beside it comes from Var |zᵢ|.
        let variance_of_size = if self.law == Law::Gaussian { 1.0 - FRAC_2_PI } else { 0.0 };
        NoiseSums {
            length,
            energy: length * length + variance_of_size * (self.dimension - 1.0),
            scatter: self.dimension * (round - 1.0),
        }
    }

    /// About the probability that Gaussian noise misses at some look. The looks are taken in groups,
    /// and the middle one stands for its group.
    pub fn estimate(&self) -> Result<f64> {
        let rounds = self.judged_rounds();
        let group_size = rounds.len().div_ceil(MOST_ESTIMATED);
        let mut expected_misses = 0.0f64;
        let mut at_likeliest_look = 0.0f64;
        for (number, group) in rounds.chunks(group_size).enumerate() {
            let middle = number * group_size + group.len() / 2;
            let look = self.look_after(rounds[middle])?;
            let share_new =
                if middle == 0 { 1.0 } else { look.share_new_since(rounds[middle - 1]) };
            expected_misses += group.len() as f64 * look.probability * share_new;
            at_likeliest_look = at_likeliest_look.max(look.probability);
        }
        // The number of misses is taken as Poisson: P(any) = 1 − exp(−expected).
        let at_any_look = -(-expected_misses).exp_m1();
        Ok(at_likeliest_look.max(at_any_look))
    }
}

impl Look {
    /// About the share of the misses here that were none at the look before.
    ///
    /// The two lengths are taken as normal, with the correlation ρ of a random walk at the two
    /// times. The share is then about P(|Z| < edge·√((1 − ρ)/(1 + ρ))).
    fn share_new_since(self, earlier_round: f64) -> f64 {
        let correlation = (earlier_round / self.round).sqrt();
        1.0 - 2.0 * tail(self.edge * ((1.0 - correlation) / (1.0 + correlation)).sqrt())
    }
}
