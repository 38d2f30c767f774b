//! Drawing a plan at random, and nudging one, within the space of `space.rs`.
//!
//! A *plan* is one experiment on the user's code. Its *sites* are the inputs that are read, and its
//! *questions* are further points at which an interval is asked for. It is *steered* if its noise is
//! drawn towards a miss. `refute/code/plan.rs` explains its designs, and its numbers, such as
//! `plan[Ridge]`. To *nudge* a plan is to change it a little. The *space* is the plans whose numbers
//! are in range and meet the claim's side conditions.
//!
//! The shares here only divide the search's calls among kinds of plans. No verdict rests on them.
//! In a table without frequencies all entries are equally likely, so a repeated one is drawn more
//! often. `choose` gives `None` only for an empty list.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::layouts::{on_axes, scattered};
use super::space::Space;
use crate::base::digits::significant;
use crate::base::numeric::Stream;
use crate::suite::check::Parameter;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::{self, *};
use crate::suite::check::refute::code::plan::{Design, NUMBERS, Plan, usual_size};
use crate::suite::check::search::moves::{Pick, weighted};
use crate::suite::formula::Symbol;

/// Where in its range a number is drawn, each with its relative frequency.
const PICKS: [(i32, Pick); 3] = [(1, Pick::Low), (1, Pick::High), (6, Pick::Anywhere)];
const DELTA_PICKS: [(i32, Pick); 4] =
    [(1, Pick::Low), (1, Pick::High), (1, Pick::Usual), (5, Pick::Anywhere)];

/// The share of plans that `remove_slack` leaves with next to no bias. Fixed designs test the bias
/// too, so most of them keep it.
const FIXED_WITHOUT_BIAS: f64 = 0.2;
const OTHERS_WITHOUT_BIAS: f64 = 0.7;
/// k(x,x)/λ in such a plan. A small ridge leaves little bias at the sites.
const SIGNAL_OVER_RIDGE: [f64; 3] = [10.0, 100.0, 1e3];
/// Of the steered plans without bias, the share that also get the least δ, and no questions.
const WITHOUT_ANY_SLACK: f64 = 0.5;
/// The share of plans that draw N, the number of candidates that the code is told of. In the others
/// N is just the number of points. If a side condition speaks of N, every plan draws it.
const SPARE_CANDIDATES: f64 = 0.05;

/// The most sites of a steered plan. A search comes to the later entries as it goes on.
const MOST_SITES: [usize; 6] = [2, 4, 4, 8, 8, 24];
/// The share of stopping designs with a single site, which can be read often at little cost.
const SINGLE_SITE: f64 = 0.5;
/// The share of plans of full size with many readings at each site.
const MANY_ROUNDS: f64 = 0.08;
/// The share of steered plans whose sites lie on the axes.
const STEERED_ON_AXES: f64 = 0.1;

// Trials that are not steered must miss often by themselves. So they get many sites, mostly on the
// axes, and a large δ.
const MOST_UNSTEERED_SITES: usize = 40;
const FEWEST_ALIGNED_SITES: usize = 16;
const UNSTEERED_ON_AXES: f64 = 0.8;
const UNSTEERED_DELTAS: [f64; 3] = [0.3, 0.2, 0.1];

/// The factors of a nudge.
const FACTORS: [f64; 8] = [0.1, 0.3, 0.5, 0.8, 1.25, 2.0, 3.0, 10.0];
/// Nudges keep a coordinate to this ordinary size.
const LARGEST_COORDINATE: f64 = 1e3;

#[derive(Clone, Copy)]
enum Nudge {
    Of(Number),
    DropQuestion,
    MovePoint,
}

impl Space<'_> {
    /// Keeps the design and the law of `plan`, and draws the rest. `size` from 0 to 1 says how large
    /// it may be. There is no plan if the draw cannot be moved into the side conditions.
    pub fn drawn(&self, mut plan: Plan, size: f64, stream: &mut Stream) -> Option<Plan> {
        for number in [NormBound, NoiseSd, Ridge, KernelSd, Delta, Lengthscale] {
            plan[number] = self.draw_number(number, stream);
        }
        plan.kernel_type = *self.kernels.choose(stream)?;
        self.draw_points(&mut plan, size, stream)?;

        let without_bias =
            if plan.design == Design::Fixed { FIXED_WITHOUT_BIAS } else { OTHERS_WITHOUT_BIAS };
        if stream.random_bool(without_bias) {
            self.remove_slack(&mut plan, stream)?;
        }
        if !plan.design.is_steered() {
            plan[Delta] = *UNSTEERED_DELTAS.choose(stream)?;
        }
        if self.conditions.reads(Symbol::Candidates) || stream.random_bool(SPARE_CANDIDATES) {
            plan[Candidates] = self.draw_number(Candidates, stream).round();
        }
        self.admitted(plan, stream)
    }

    /// A round value, or an end of its range.
    fn draw_number(&self, number: Number, stream: &mut Stream) -> f64 {
        let pick = weighted(if number == Delta { &DELTA_PICKS } else { &PICKS }, stream);
        let mut value = Parameter { whole: false, ..self.range(number) }.draw(pick, stream);
        if matches!(pick, Pick::Anywhere) {
            value = significant(value, 1);
        }
        self.clamped(number, value)
    }

    /// A term for the bias, a spare candidate or a large δ can each hide a noise term that is too
    /// small. So this takes the least B, the largest R and a small ridge, and sometimes the least δ.
    /// "Slack" is here any such spare width, and not the figure that a check reports.
    fn remove_slack(&self, plan: &mut Plan, stream: &mut Stream) -> Option<()> {
        plan[NormBound] = self.range(NormBound).low;
        plan[NoiseSd] = self.range(NoiseSd).high;
        plan[Ridge] = significant(plan[KernelSd].powi(2) / SIGNAL_OVER_RIDGE.choose(stream)?, 1);
        if plan.design.is_steered() && stream.random_bool(WITHOUT_ANY_SLACK) {
            plan[Delta] = self.range(Delta).low;
            plan.questions.clear();
        }
        Some(())
    }

    /// Draws the sites, the questions and the number of readings.
    fn draw_points(&self, plan: &mut Plan, size: f64, stream: &mut Stream) -> Option<()> {
        let sites = draw_number_of_sites(plan.design, size, stream)?;
        let is_single_stopping = plan.design == Design::Stopping && sites == 1;

        let share_on_axes =
            if plan.design.is_steered() { STEERED_ON_AXES } else { UNSTEERED_ON_AXES };
        let prefers_axes = stream.random_bool(share_on_axes) || is_single_stopping;
        // Sites on the axes take one dimension each.
        let may_use_axes =
            !self.conditions.reads(Symbol::Dimension) || self.dimensions.contains(&sites);
        let lengthscale = match plan.kernel_type {
            KernelType::Linear => None,
            _ => Some(plan[Lengthscale]),
        };
        let layout = if prefers_axes && may_use_axes {
            on_axes(sites, lengthscale, stream)
        } else {
            scattered(sites, *self.dimensions.choose(stream)?, lengthscale, stream)
        };
        plan.sites = layout.sites;
        plan.questions = layout.questions;

        let readings_per_site: &[usize] = match plan.design {
            Design::Aligning => &[3, 5],
            Design::Hindsight => &[1],
            _ if is_single_stopping => &[3, 10, 200],
            _ if stream.random_bool(MANY_ROUNDS * size) => &[10, 50, 200],
            _ => &[1, 1, 1, 1, 2, 3],
        };
        plan[Readings] = (sites * readings_per_site.choose(stream)?) as f64;
        Some(())
    }

    /// The same plan with one or two things changed.
    pub fn nudged(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        let mut nudges = Vec::from(NUMBERS.map(Nudge::Of));
        nudges.extend([Nudge::DropQuestion, Nudge::MovePoint, Nudge::MovePoint]);
        for _ in 0..stream.random_range(1..=2) {
            let factor = *FACTORS.choose(stream)?;
            match *nudges.choose(stream)? {
                // N is never below the number of points, so 1 means no spare candidates.
                Nudge::Of(Candidates) => plan[Candidates] = 1.0,
                Nudge::Of(Delta) => plan[Delta] = self.draw_number(Delta, stream),
                Nudge::Of(Readings) => {
                    // With the half, rounding cannot bring a small count back to where it was.
                    let half = if factor > 1.0 { 0.5 } else { -0.5 };
                    plan[Readings] = (factor * plan[Readings] + half).round();
                }
                Nudge::Of(number) => plan[number] = significant(factor * plan[number], 2),
                Nudge::DropQuestion if !plan.questions.is_empty() => {
                    plan.questions.remove(stream.random_range(0..plan.questions.len()));
                }
                Nudge::DropQuestion | Nudge::MovePoint => {
                    scale_one_coordinate(&mut plan, factor.sqrt(), stream)?;
                }
            }
        }
        self.admitted(plan, stream)
    }

    /// The plan moved into the space, if it can be. Some code is compiled anew for each shape of its
    /// arrays, so the numbers of readings and of points are cut down to a few usual ones.
    fn admitted(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        plan[Readings] = usual_size(plan.readings()) as f64;
        for number in NUMBERS {
            plan[number] = self.clamped(number, plan[number]);
        }
        // Drop points until their number is a power of two. `Hindsight` asks at one point anyway.
        while plan.design != Design::Hindsight && !plan.candidates().len().is_power_of_two() {
            if plan.sites.len() > plan.questions.len() {
                plan.sites.pop();
            } else {
                plan.questions.pop();
            }
        }
        self.within_conditions(plan, stream)
    }
}

/// A random number of sites, rounded down to a power of two.
fn draw_number_of_sites(design: Design, size: f64, stream: &mut Stream) -> Option<usize> {
    let most = match design {
        Design::Aligning | Design::Hindsight => MOST_UNSTEERED_SITES,
        Design::Stopping if stream.random_bool(SINGLE_SITE) => 1,
        _ => {
            let last_entry = (size * (MOST_SITES.len() - 1) as f64) as usize;
            *MOST_SITES[..=last_entry].choose(stream)?
        }
    };
    let fewest = if design == Design::Aligning { FEWEST_ALIGNED_SITES } else { 1 };
    Some(1 << stream.random_range(fewest..=most).ilog2())
}

fn scale_one_coordinate(plan: &mut Plan, factor: f64, stream: &mut Stream) -> Option<()> {
    let chosen = stream.random_range(0..plan.sites.len() + plan.questions.len());
    let point = plan.points_mut().nth(chosen)?;
    let axis = stream.random_range(0..point.len());
    point[axis] =
        significant(point[axis] * factor, 2).clamp(-LARGEST_COORDINATE, LARGEST_COORDINATE);
    Some(())
}
