//! Draws the time of the first of many independent, rare events, given that there is one.
//!
//! An attack has a chance of an event, such as a spike of noise, at each of up to 10¹² times. It
//! cannot visit them all. So time is cut into *stretches* of growing length, within each of which
//! the noise has one law. A trial draws the stretch of the first event, and then the wait within it.

use super::draw::Draw;
use super::outcomes::pick;
use crate::Result;

/// The times from 1 on, in stretches. `N` is what an attack keeps of the noise in each.
pub(crate) struct Timeline<N> {
    stretches: Vec<Stretch<N>>,
    /// The logarithm of the probability that there is no event at all.
    log_no_event: f64,
}

/// Times in a row at which the noise has the same law.
pub(crate) struct Stretch<N> {
    pub first: f64,
    pub count: f64,
    pub noise: N,
    /// The logarithm of the probability that one of these times passes without an event.
    log_quiet: f64,
    /// The probability that the first event of all is in this stretch.
    has_first_event: f64,
}

impl<N> Timeline<N> {
    /// The times up to `end`. A stretch lasts until `growth` times its first time.
    ///
    /// `noise_between` gives the noise for a stretch from its first and last time.
    /// `event_probability` gives the chance of an event at one time under that noise.
    pub fn new(
        end: f64,
        growth: f64,
        noise_between: impl Fn(f64, f64) -> Result<N>,
        event_probability: impl Fn(&N) -> f64,
    ) -> Result<Self> {
        let mut stretches = Vec::new();
        let mut log_no_event = 0.0f64;
        let mut first = 1.0;
        while first <= end {
            let last = (first * growth).floor().min(end);
            let count = last - first + 1.0;
            let noise = noise_between(first, last)?;
            let log_quiet = (-event_probability(&noise)).ln_1p();
            let has_any_event = -(count * log_quiet).exp_m1();
            let has_first_event = log_no_event.exp() * has_any_event;
            stretches.push(Stretch { first, count, noise, log_quiet, has_first_event });
            log_no_event += count * log_quiet;
            first = last + 1.0;
        }
        Ok(Self { stretches, log_no_event })
    }

    /// The probability of an event at any time, as 1 less that of none.
    pub fn any_event(&self) -> f64 {
        -self.log_no_event.exp_m1()
    }

    /// The same but for rounding, as the sum over the stretches in which the first may be.
    pub fn any_event_by_stretches(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.has_first_event).sum()
    }

    /// Draws the stretch of the first event, given that there is an event. `any_event` is the
    /// probability of that, from either method above.
    pub fn draw_stretch(&self, any_event: f64, draw: &mut Draw) -> &Stretch<N> {
        let probabilities = self.stretches.iter().map(|stretch| stretch.has_first_event);
        &self.stretches[pick(probabilities.enumerate(), any_event * draw.uniform())]
    }

    pub fn noise_at(&self, time: f64) -> &N {
        let begun = self.stretches.partition_point(|stretch| stretch.first <= time);
        &self.stretches[begun - 1].noise
    }
}

impl<N> Stretch<N> {
    /// How many of these times pass before the first event, given that there is one among them.
    ///
    /// It inverts a geometric law that is cut off at `count`. Rounding may let it reach `count`.
    pub fn draw_wait(&self, draw: &mut Draw) -> f64 {
        let has_any_event = -(self.count * self.log_quiet).exp_m1();
        let wait = (-draw.uniform() * has_any_event).ln_1p() / self.log_quiet;
        wait.floor()
    }
}
