//! The trials of the attack `approaching`.
//!
//! At each step one more input is read. Its mean noise has a range in which the bound should cover,
//! and to leave that range is an *exit*. The steps have independent noise, and an exit is rare. So a
//! trial is drawn given that there is one, and its weight is the probability of that.
//!
//! The bound itself is asked only at the first exit. That overlooks some misses, but invents none.

use super::approach::Approach;
use crate::Result;
use crate::core::bound::Interval;
use crate::suite::check::Draw;
use crate::suite::check::refute::noise::{Asked, Outcomes, Place, Timeline};

/// Steps within this factor form a *stretch*, and share one range. A larger factor would prepare
/// trials faster, but make some ranges wider than they need be.
const STRETCH: f64 = 1.05;

/// All that the trials of one setting share.
pub(super) struct ForcedExit<'a> {
    approach: Approach<'a>,
    /// The stretches, each with the probability that the first exit is in it.
    timeline: Timeline<MeanNoise>,
    /// The probability of an exit at any step.
    any_exit: f64,
    /// Whether the bound is shown all inputs so far, and not only the last few that μ depends on.
    shows_every_input: bool,
}

/// The mean noise of an input, in units of R.
struct MeanNoise {
    /// Its law.
    outcomes: Outcomes,
    /// The values at which the bound should cover.
    covered: Interval,
}

impl MeanNoise {
    /// For all steps from `first` to `last`.
    fn between(approach: &Approach<'_>, first: f64, last: f64) -> Result<Self> {
        let covered = approach.covered(first)?.hull(approach.covered(last)?);
        Ok(Self { outcomes: approach.outcomes(covered), covered })
    }
}

impl<'a> ForcedExit<'a> {
    pub fn new(approach: Approach<'a>) -> Result<Self> {
        // Only a bound that says it reads no more than μ, and acts so, can do without the old inputs.
        let shows_every_input =
            approach.bound_reads_more_than_mean() || !approach.target.acts_linearly()?;
        if shows_every_input {
            approach.refuse_too_many_inputs()?;
        }
        let timeline = Timeline::new(
            approach.steps,
            STRETCH,
            |first, last| MeanNoise::between(&approach, first, last),
            |noise| noise.outcomes.outside(noise.covered),
        )?;
        let any_exit = timeline.any_event_by_stretches();
        Ok(Self { approach, timeline, any_exit, shows_every_input })
    }

    pub fn trial(&self, draw: &mut Draw) -> Result<f64> {
        if self.any_exit == 0.0 {
            return Ok(0.0);
        }
        let Approach { target, law, readings, spacing, memory, .. } = self.approach;
        let stretch = self.timeline.draw_stretch(self.any_exit, draw);
        // The step of the first exit. Rounding may let the wait pass the end of the stretch.
        let exit = stretch.first + stretch.draw_wait(draw).min(stretch.count - 1.0);

        // μ remembers only the last `memory` inputs up to the exit, so the bound is shown those.
        // But a *record*, which lists every reading of a trial, needs them all.
        let shown = if self.shows_every_input { exit } else { memory.min(exit) };
        let drawn = if draw.record.is_some() { exit } else { shown };

        let mut means = Vec::new();
        let mut scatter = 0.0;
        for input in (exit - drawn) as usize..exit as usize {
            let step = input as f64 + 1.0;
            let MeanNoise { outcomes, covered } = self.timeline.noise_at(step);
            let mean = if step == exit {
                outcomes.draw_outside(*covered, draw)
            } else {
                outcomes.draw_inside(*covered, draw)
            };
            // The sum of squares of this input's readings about their mean. `Place::axis` only
            // numbers the input for a record.
            scatter += draw.read(law, Place::axis(input), readings, mean * readings);
            means.push(mean);
        }

        let shown_means = means.split_off((drawn - shown) as usize);
        let scene = self.approach.scene(exit, shown_means, scatter);
        let asked = Asked::Ahead { spacing, distance: self.approach.distance(exit) };
        // This gives the weight `any_exit` if the bound misses, and otherwise 0.
        draw.judge(target, scene, asked, self.any_exit)
    }
}
