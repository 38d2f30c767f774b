//! The plans that a search may try: ordinary numbers, within the side conditions.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::layouts::{on_axes, scattered};
use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::Parameter;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::{self, *};
use crate::suite::check::refute::code::plan::{Design, NUMBERS, Plan, usual_size};
use crate::suite::check::refute::noise::Law;
use crate::suite::check::refute::setting::USUAL_DELTA;
use crate::suite::check::search::moves::{Pick, weighted};
use crate::suite::check::search::within::project;
use crate::suite::formula::{Conditions, Quantities, Symbol};
use crate::{Error, Result};

/// The numbers that a side condition may move, each with its symbol and as far as it may go.
const WIDEST: [(Number, Symbol, [f64; 2]); 8] = [
    (NormBound, Symbol::NormBound, [1e-20, 1e20]),
    (NoiseSd, Symbol::NoiseSd, [1e-20, 1e20]),
    (Ridge, Symbol::Ridge, [1e-20, 1e20]),
    (KernelSd, Symbol::KernelSd, [1e-10, 1e10]),
    (Lengthscale, Symbol::Lengthscale, [1e-10, 1e10]),
    (Delta, Symbol::Delta, [1e-100, 0.999]),
    (Readings, Symbol::Observations, [1.0, MOST_READINGS]),
    (Candidates, Symbol::Candidates, [1.0, 1e15]),
];
const MOST_READINGS: f64 = 2000.0;
/// The usual numbers of coordinates, each as likely, and the most that a condition can ask for.
const DIMENSIONS: [usize; 6] = [1, 1, 1, 2, 2, 4];
pub(super) const MOST_DIMENSIONS: usize = 100;
/// A range that a condition has moved spans this factor at least.
const LEAST_SPAN: f64 = 100.0;
/// Conditions that none of so many plans can be moved into count as never met.
const TRIES_TO_MEET: usize = 300;
/// Past this D·k_max/λ, code that is right may take the root of a variance that rounding made negative.
const WORST_CONDITION: f64 = 3e6;

const PICKS: [(i32, Pick); 3] = [(1, Pick::Low), (1, Pick::High), (6, Pick::Anywhere)];
const DELTA_PICKS: [(i32, Pick); 4] =
    [(1, Pick::Low), (1, Pick::High), (1, Pick::Usual), (5, Pick::Anywhere)];
/// The most sites of a steered plan. A search comes to the later entries as it goes on.
const MOST_SITES: [usize; 6] = [2, 4, 4, 8, 8, 24];
/// Trials that are not steered must miss often by themselves, so they get many sites and a large δ.
const MOST_UNSTEERED_SITES: usize = 40;
const FEWEST_ALIGNED_SITES: usize = 16;
const UNSTEERED_DELTAS: [f64; 3] = [0.3, 0.2, 0.1];
/// The share of plans with many readings at each site, and of those with spare candidates.
const MANY_ROUNDS: f64 = 0.08;
const SPARE_CANDIDATES: f64 = 0.05;
/// The factors of a nudge.
const FACTORS: [f64; 8] = [0.1, 0.3, 0.5, 0.8, 1.25, 2.0, 3.0, 10.0];

#[derive(Clone, Copy)]
enum Nudge {
    Of(Number),
    DropQuestion,
    MovePoint,
}

impl Number {
    /// At δ = 1e-12, 1 − δ still has four digits of δ.
    fn ordinary_range(self) -> Parameter {
        match self {
            NormBound | NoiseSd | Ridge | KernelSd => Parameter::real("scale", 0.01, 100.0),
            Delta => Parameter { usual: USUAL_DELTA, ..Parameter::real("delta", 1e-12, 0.5) },
            Readings => Parameter::count("D", 1, 200),
            Candidates => Parameter::count("N", 1, 1_000_000),
            Lengthscale => Parameter::real("lengthscale", 0.1, 10.0),
        }
    }
}

pub(super) struct Space<'a> {
    kernels: &'a [KernelType],
    conditions: &'a Conditions,
    ranges: [Parameter; NUMBERS.len()],
    /// Those that ordinary plans draw from, and all that the conditions allow.
    dimensions: Vec<usize>,
    pub allowed_dimensions: Vec<usize>,
    worst_condition: f64,
}

impl<'a> Space<'a> {
    /// A condition on one symbol moves its range out to that edge. One that ties several is met
    /// within the ranges if it can be, and otherwise within the widest.
    pub fn new(
        kernels: &'a [KernelType],
        conditions: &'a Conditions,
        stream: &mut Stream,
    ) -> Result<Self> {
        let ranges = NUMBERS.map(Number::ordinary_range);
        let (alone, blank) =
            (conditions.on(&[Symbol::Dimension]), Quantities::new(1.0, 1.0, 1.0, 0.5));
        let is_allowed = |&own: &usize| {
            alone.broken_at(&Quantities { dimension: own as f64, ..blank }).is_none()
        };
        let allowed_dimensions = Vec::from_iter((1..=MOST_DIMENSIONS).filter(is_allowed));
        let mut allowed = allowed_dimensions.iter().copied();
        let edges = [allowed.next(), allowed.next_back().filter(|&most| most < MOST_DIMENSIONS)];
        let dimensions =
            DIMENSIONS.into_iter().filter(is_allowed).chain(edges.into_iter().flatten()).collect();
        let mut space = Self {
            kernels,
            conditions,
            ranges,
            dimensions,
            allowed_dimensions,
            worst_condition: WORST_CONDITION,
        };
        for (number, symbol, widest) in WIDEST {
            let [low, high] = space.edges(number, symbol, widest, stream);
            let Parameter { low: least, high: most, .. } = space.range(number);
            let low = low.unwrap_or(high.map_or(least, |high| least.min(high / LEAST_SPAN)));
            let high = high.unwrap_or(if low > most { LEAST_SPAN * low } else { most });
            space.set_range(number, [low.max(widest[0]), high.min(widest[1]).max(low)]);
        }
        for _ in 0..2 {
            let simplest = Plan::new(Design::Fixed, Law::Gaussian);
            if (0..TRIES_TO_MEET).any(|_| space.drawn(simplest.clone(), 1.0, stream).is_some()) {
                return Ok(space);
            }
            space.worst_condition = f64::INFINITY;
            WIDEST.into_iter().for_each(|(number, _, widest)| space.set_range(number, widest));
        }
        let unmet = conditions.unmet();
        Err(Error::combination(format!(
            "{unmet}. Code gets up to {MOST_READINGS} readings in up to {MOST_DIMENSIONS} dimensions, \
             and a condition may bound `x_max` only from above"
        )))
    }

    pub fn range(&self, number: Number) -> Parameter {
        self.ranges[number as usize]
    }

    pub fn set_range(&mut self, number: Number, [low, high]: [f64; 2]) {
        self.ranges[number as usize] = Parameter { low, high, ..self.range(number) };
    }

    /// Where the conditions on this symbol alone stop it, coming from each end of its `widest` range.
    fn edges(
        &self,
        number: Number,
        symbol: Symbol,
        widest: [f64; 2],
        stream: &mut Stream,
    ) -> [Option<f64>; 2] {
        let alone = match symbol {
            Symbol::Delta => self.conditions.on(&[symbol, Symbol::LogInverseDelta]),
            Symbol::KernelSd => self.conditions.on(&[symbol, Symbol::LargestVariance]),
            _ => self.conditions.on(&[symbol]),
        };
        let range = Parameter { low: widest[0], high: widest[1], ..self.range(number) };
        widest.map(|end| {
            let mut plan = Plan::new(Design::Fixed, Law::Gaussian);
            plan[number] = end;
            let quantities = |plan: &Plan| Some(plan.quantities());
            let is_met = project(&mut plan, &mut [(number, range)], &alone, &quantities, stream);
            Some(plan[number]).filter(|&edge| is_met && edge != end)
        })
    }

    /// Keeps the design and the law of `plan`, and draws the rest. `size` from 0 to 1 says how large
    /// it may be, so that a gross slip is met on small data first.
    pub fn drawn(&self, mut plan: Plan, size: f64, stream: &mut Stream) -> Option<Plan> {
        for number in [NormBound, NoiseSd, Ridge, KernelSd, Delta, Lengthscale] {
            plan[number] = self.value(number, stream);
        }
        plan.kernel_type = *self.kernels.choose(stream)?;
        self.draw_points(&mut plan, size, stream)?;
        // A bias, a spare candidate or a large δ each leave the noise slack to hide in.
        let without_bias = if plan.design == Design::Fixed { 0.2 } else { 0.7 };
        if stream.random_bool(without_bias) {
            plan[NormBound] = self.range(NormBound).low;
            plan[NoiseSd] = self.range(NoiseSd).high;
            let signal_over_ridge = [10.0, 100.0, 1e3].choose(stream)?;
            plan[Ridge] = significant(plan[KernelSd].powi(2) / signal_over_ridge, 1);
            if plan.design.is_steered() && stream.random_bool(0.5) {
                plan[Delta] = self.range(Delta).low;
                plan.questions.clear();
            }
        }
        if !plan.design.is_steered() {
            plan[Delta] = *UNSTEERED_DELTAS.choose(stream)?;
        }
        if self.conditions.reads(Symbol::Candidates) || stream.random_bool(SPARE_CANDIDATES) {
            plan[Candidates] = self.value(Candidates, stream).round();
        }
        self.placed(plan, stream)
    }

    fn draw_points(&self, plan: &mut Plan, size: f64, stream: &mut Stream) -> Option<()> {
        let most = match plan.design {
            Design::Aligning | Design::Hindsight => MOST_UNSTEERED_SITES,
            Design::Stopping if stream.random_bool(0.5) => 1,
            _ => *MOST_SITES[..=(size * (MOST_SITES.len() - 1) as f64) as usize].choose(stream)?,
        };
        let fewest = if plan.design == Design::Aligning { FEWEST_ALIGNED_SITES } else { 1 };
        let count = 1 << stream.random_range(fewest..=most).ilog2();
        let share_on_axes = if plan.design.is_steered() { 0.1 } else { 0.8 };
        let lengthscale = (plan.kernel_type != KernelType::Linear).then_some(plan[Lengthscale]);
        let has_axes =
            !self.conditions.reads(Symbol::Dimension) || self.dimensions.contains(&count);
        let is_lone = plan.design == Design::Stopping && count == 1;
        let is_on_axes = (stream.random_bool(share_on_axes) || is_lone) && has_axes;
        (plan.sites, plan.questions) = if is_on_axes {
            on_axes(count, lengthscale, stream)
        } else {
            scattered(count, *self.dimensions.choose(stream)?, lengthscale, stream)
        };
        let readings_of_each = match plan.design {
            Design::Aligning => &[3, 5][..],
            Design::Hindsight => &[1],
            Design::Stopping if count == 1 => &[3, 10, 200],
            _ if stream.random_bool(MANY_ROUNDS * size) => &[10, 50, 200],
            _ => &[1, 1, 1, 1, 2, 3],
        };
        plan[Readings] = (count * readings_of_each.choose(stream)?) as f64;
        Some(())
    }

    /// The same with one or two things changed.
    pub fn nudged(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        let mut nudges = Vec::from(NUMBERS.map(Nudge::Of));
        nudges.extend([Nudge::DropQuestion, Nudge::MovePoint, Nudge::MovePoint]);
        for _ in 0..stream.random_range(1..=2) {
            let factor = *FACTORS.choose(stream)?;
            match *nudges.choose(stream)? {
                Nudge::Of(Candidates) => plan[Candidates] = 1.0,
                Nudge::Of(Delta) => plan[Delta] = self.value(Delta, stream),
                Nudge::Of(Readings) => {
                    plan[Readings] = (factor * plan[Readings] + factor.ln().signum() / 2.0).round()
                }
                Nudge::Of(number) => plan[number] = significant(factor * plan[number], 2),
                Nudge::DropQuestion if !plan.questions.is_empty() => {
                    plan.questions.remove(stream.random_range(0..plan.questions.len()));
                }
                Nudge::DropQuestion | Nudge::MovePoint => {
                    let chosen = stream.random_range(0..plan.sites.len() + plan.questions.len());
                    let x = plan.points().nth(chosen)?;
                    let input = stream.random_range(0..x.len());
                    x[input] = significant(x[input] * factor.sqrt(), 2).clamp(-1e3, 1e3);
                }
            }
        }
        self.placed(plan, stream)
    }

    pub fn admits(&self, plan: &Plan) -> bool {
        let at = plan.quantities();
        NUMBERS.into_iter().all(|number| self.clamped(number, plan[number]) == plan[number])
            && self.conditions.broken_at(&at).is_none()
            // A call may have only some of the points.
            && self.conditions.broken_at(&Quantities { largest_coordinate: 1e-50, ..at }).is_none()
            && at.observations * at.largest_variance <= self.worst_condition * at.ridge
    }

    fn placed(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        plan[Readings] = usual_size(plan.readings()) as f64;
        NUMBERS.into_iter().for_each(|number| plan[number] = self.clamped(number, plan[number]));
        // To keep the shapes of its arrays few, the points that are asked for number a power of two.
        while plan.design != Design::Hindsight && !plan.candidates().len().is_power_of_two() {
            let has_more_sites = plan.sites.len() > plan.questions.len();
            if has_more_sites {
                plan.sites.pop()
            } else {
                plan.questions.pop()
            };
        }
        self.within_conditions(plan, stream)
    }

    /// The plan with its numbers and its points moved into the side conditions, if they can be.
    pub fn within_conditions(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        self.scale_points(&mut plan, stream);
        let mut free = WIDEST.map(|(number, ..)| (number, self.range(number)));
        let is_met =
            project(&mut plan, &mut free, self.conditions, &|plan| Some(plan.quantities()), stream);
        Some(plan).filter(|plan| is_met && self.admits(plan))
    }

    /// Scales all points onto the edge of a condition on `x_max` that they break.
    fn scale_points(&self, plan: &mut Plan, stream: &mut Stream) {
        let (at, mut conditions) = (plan.quantities(), self.conditions.clone());
        conditions.relations.retain(|relation| relation.reads(Symbol::LargestCoordinate));
        let (now, range) = (at.largest_coordinate, Parameter::real("x_max", 1e-10, 1e10));
        let quantities = |own: &[f64; 1]| Some(Quantities { largest_coordinate: own[0], ..at });
        let mut edge = [now];
        if project(&mut edge, &mut [(0, range)], &conditions, &quantities, stream)
            && edge != [now]
            && now > 0.0
        {
            plan.points().flatten().for_each(|x| *x = *x / now * edge[0]);
        }
    }

    /// A round one, or an end of its range.
    fn value(&self, number: Number, stream: &mut Stream) -> f64 {
        let pick = weighted(if number == Delta { &DELTA_PICKS } else { &PICKS }, stream);
        let value = Parameter { whole: false, ..self.range(number) }.draw(pick, stream);
        self.clamped(
            number,
            if matches!(pick, Pick::Anywhere) { significant(value, 1) } else { value },
        )
    }

    pub fn clamped(&self, number: Number, value: f64) -> f64 {
        value.clamp(self.range(number).low, self.range(number).high)
    }
}
