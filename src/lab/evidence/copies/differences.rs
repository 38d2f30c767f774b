//! The step that some readings have in common.
//!
//! A sensor reads in whole steps, so the differences between its readings are multiples of one step.
//! That step is their greatest common divisor. But readings are stored with few digits, so each
//! difference is known only up to some *play*.
//!
//! All values here are in units of the noise scale R. *Storage* means the rounding of a reading to
//! single precision.

/// Readings that are this close are equal.
pub(super) const EQUAL: f64 = 1e-5;
/// No step is taken to be coarser. Its rounding would by itself be more than the noise.
pub(super) const COARSEST: f64 = 3.0;
/// Single precision moves a difference by this share of the largest reading at most.
const STORAGE: f64 = 2.0 * f32::EPSILON as f64;
/// No more play than this is put down to storage, or readings far from 0 would all seem coarse.
const MOST_STORAGE_PLAY: f64 = 1e-3;
/// Most readings at one input lie within this range.
const RANGE_OF_NOISE: f64 = 3.5;
/// Unrelated readings should seem to share a step less than once in so many times.
const ODDS_AGAINST_CHANCE: f64 = 1e4;
/// A difference is taken to fit a step by chance within so many times its play.
const LEEWAY: f64 = 10.0;
/// `spacing` passes over the smallest differences, one in so many, which may be stray readings.
const DIFFERENCES_PER_STRAY: usize = 10;
/// A spacing counts only if chance would have put more than so many pairs of values closer than it.
const LEAST_MISSING_PAIRS: f64 = 6.0;
/// Each *stray*, a difference that does lie below the spacing, raises that number by so many.
const PAIRS_PER_STRAY: f64 = 2.0;

/// The differences between neighbouring distinct values, within each of some groups of readings.
pub(super) struct Differences {
    /// In rising order.
    sizes: Vec<f64>,
    /// How far each may be from a whole number of steps.
    play: f64,
    /// Chance would put about `crowding`·d pairs of values within a small distance d.
    crowding: f64,
}

impl Differences {
    /// Values of different `groups` are never compared, and equal values count once.
    pub fn within(groups: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut sizes = Vec::new();
        let mut play = STORAGE;
        let mut crowding = 0.0;
        for mut values in groups {
            values.retain(|value| value.is_finite());
            values.sort_by(f64::total_cmp);
            values.dedup_by(|higher, lower| *higher - *lower <= EQUAL);
            let [lowest, .., highest] = values[..] else { continue };
            sizes.extend(values.array_windows().map(|[lower, higher]| higher - lower));
            play = play.max(STORAGE * highest.max(-lowest)).min(MOST_STORAGE_PLAY);
            // Of n values spread evenly over a range L, each of the n(n − 1)/2 pairs is within a small
            // distance d with a chance of about 2d/L. That makes d·n(n − 1)/L pairs.
            let count = values.len() as f64;
            crowding += count * (count - 1.0) / (highest - lowest).max(RANGE_OF_NOISE);
        }
        sizes.sort_by(f64::total_cmp);
        Self { sizes, play, crowding }
    }

    pub fn with_more_play(self, play: f64) -> Self {
        Self { play: self.play + play, ..self }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// Their greatest common divisor. Any two values have a step in common, so it takes more than one
    /// difference to show one.
    pub fn common_step(&self) -> Option<f64> {
        if self.count() <= 1 {
            return None;
        }
        let differences = self.sizes.iter().map(|&size| Inexact { size, error: self.play });
        differences.reduce(common_divisor).map(|step| step.size)
    }

    /// A few differences share some fine step by chance. A coarser step than this is taken as real.
    ///
    /// Each of n differences fits a step s with the chance leeway/s, and about 1/leeway steps are
    /// open to choice. So this is the s at which (leeway/s)ⁿ/leeway is 1 in `ODDS_AGAINST_CHANCE`.
    pub fn coarsest_step_by_chance(&self) -> f64 {
        let leeway = LEEWAY * self.play;
        leeway * (ODDS_AGAINST_CHANCE / leeway).powf((self.count() as f64).recip())
    }

    /// The *spacing*: the distance that nearly all neighbouring values keep, if chance would have
    /// put many pairs closer. Otherwise it is 0. It reveals uneven steps, which share no divisor.
    pub fn spacing(&self) -> f64 {
        let strays = self.count() / DIFFERENCES_PER_STRAY;
        let Some(&spacing) = self.sizes.get(strays) else { return 0.0 };
        let closer_by_chance = self.crowding * spacing;
        let is_shown = closer_by_chance > LEAST_MISSING_PAIRS + PAIRS_PER_STRAY * strays as f64;
        if is_shown && spacing <= COARSEST { spacing } else { 0.0 }
    }
}

/// A length that is known up to an error.
#[derive(Clone, Copy)]
struct Inexact {
    size: f64,
    error: f64,
}

/// A remainder in Euclid's algorithm: `size` = `differences`·difference + `steps`·step.
/// The two factors are whole numbers, which say how much error the remainder has gathered.
#[derive(Clone, Copy)]
struct Remainder {
    size: f64,
    differences: f64,
    steps: f64,
}

impl Remainder {
    /// What is left after taking off the nearest multiple of the `divisor`.
    fn modulo(self, divisor: Self) -> Self {
        let times = (self.size / divisor.size).round();
        Self {
            size: self.size - times * divisor.size,
            differences: self.differences - times * divisor.differences,
            steps: self.steps - times * divisor.steps,
        }
    }
}

/// The greatest common divisor of the `step` so far and one more `difference`, by Euclid's
/// algorithm. It ends at a remainder that may be nothing but error.
fn common_divisor(step: Inexact, difference: Inexact) -> Inexact {
    let mut larger = Remainder { size: difference.size, differences: 1.0, steps: 0.0 };
    let mut smaller = Remainder { size: step.size, differences: 0.0, steps: 1.0 };
    loop {
        let rest = larger.modulo(smaller);
        let error = rest.differences.abs() * difference.error + rest.steps.abs() * step.error;
        if rest.size.abs() <= error || !rest.size.is_finite() {
            // Now m·difference = n·step for coprime m and n, so the divisor goes n times into the
            // difference.
            let parts = rest.steps.abs();
            return Inexact { size: difference.size / parts, error: difference.error / parts };
        }
        larger = smaller;
        smaller = rest;
    }
}
