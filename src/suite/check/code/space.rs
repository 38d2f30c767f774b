//! The plans that a search may try: ordinary numbers, within the side conditions.
//!
//! A *plan* is one experiment on the code (`refute/code/plan.rs`). Each of its numbers has an ordinary
//! range, which a side condition such as `R <= 1000` may move. `draw.rs` draws plans from this space.
//!
//! `project` moves numbers within their ranges until they meet the conditions, and says whether
//! they do. `x_max` is the largest size of a coordinate, and k_max the largest k(x,x).

use crate::base::numeric::Stream;
use crate::suite::check::Parameter;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::{self, *};
use crate::suite::check::refute::code::plan::{Design, NUMBERS, Plan};
use crate::suite::check::refute::noise::Law;
use crate::suite::check::refute::setting::USUAL_DELTA;
use crate::suite::check::search::within::project;
use crate::suite::formula::{Conditions, Quantities, Symbol};
use crate::{Error, Result};

/// The numbers that a side condition may move. Saved seeds rest on this order.
const MOVABLE: [Number; 8] =
    [NormBound, NoiseSd, Ridge, KernelSd, Lengthscale, Delta, Readings, Candidates];
/// The most readings and coordinates that a condition can ask for. Calls grow slow with either.
const MOST_READINGS: f64 = 2000.0;
pub(super) const MOST_DIMENSIONS: usize = 100;
/// The usual numbers of coordinates. Each entry is as likely.
const USUAL_DIMENSIONS: [usize; 6] = [1, 1, 1, 2, 2, 4];
/// A range that a condition has moved spans this factor at least, to leave room for a search.
const LEAST_SPAN: f64 = 100.0;
/// Conditions that none of so many plans can be moved into count as never met.
const TRIES_TO_MEET: usize = 300;
/// Past this D·k_max/λ, code that is right may take the root of a variance that rounding made negative.
const WORST_CONDITION_NUMBER: f64 = 3e6;
/// It stands for the `x_max` of a call whose points are all at the origin.
const NEARLY_ZERO: f64 = 1e-50;

impl Number {
    fn ordinary_range(self) -> Parameter {
        match self {
            NormBound | NoiseSd | Ridge | KernelSd => Parameter::real("scale", 0.01, 100.0),
            // At δ = 1e-12, 1 − δ still has four digits of δ.
            Delta => Parameter { usual: USUAL_DELTA, ..Parameter::real("delta", 1e-12, 0.5) },
            Readings => Parameter::count("D", 1, 200),
            Candidates => Parameter::count("N", 1, 1_000_000),
            Lengthscale => Parameter::real("lengthscale", 0.1, 10.0),
        }
    }

    /// As far as a side condition may move it.
    fn widest_range(self) -> Parameter {
        let (low, high) = match self {
            NormBound | NoiseSd | Ridge => (1e-20, 1e20),
            KernelSd | Lengthscale => (1e-10, 1e10),
            Delta => (1e-100, 0.999),
            Readings => (1.0, MOST_READINGS),
            Candidates => (1.0, 1e15),
        };
        Parameter { low, high, ..self.ordinary_range() }
    }

    /// The symbols by which a side condition can speak of this number alone.
    fn symbols(self) -> &'static [Symbol] {
        match self {
            NormBound => &[Symbol::NormBound],
            NoiseSd => &[Symbol::NoiseSd],
            Ridge => &[Symbol::Ridge],
            KernelSd => &[Symbol::KernelSd, Symbol::LargestVariance],
            Lengthscale => &[Symbol::Lengthscale],
            Delta => &[Symbol::Delta, Symbol::LogInverseDelta],
            Readings => &[Symbol::Observations],
            Candidates => &[Symbol::Candidates],
        }
    }
}

pub(super) struct Space<'a> {
    pub kernels: &'a [KernelType],
    pub conditions: &'a Conditions,
    /// In the order of [`NUMBERS`].
    ranges: [Parameter; NUMBERS.len()],
    /// All that the conditions allow, in rising order.
    pub allowed_dimensions: Vec<usize>,
    /// Those that ordinary plans draw from.
    pub dimensions: Vec<usize>,
    worst_condition_number: f64,
}

impl<'a> Space<'a> {
    /// A condition on one symbol, such as `R <= 1000`, sets that end of its range. If no plan within
    /// these ranges is found to meet all conditions, every range becomes its widest. If none is
    /// found even then, it is an error.
    pub fn new(
        kernels: &'a [KernelType],
        conditions: &'a Conditions,
        stream: &mut Stream,
    ) -> Result<Self> {
        let allowed_dimensions = allowed_dimensions(conditions);
        let mut space = Self {
            kernels,
            conditions,
            ranges: NUMBERS.map(Number::ordinary_range),
            dimensions: dimensions_to_draw(&allowed_dimensions),
            allowed_dimensions,
            worst_condition_number: WORST_CONDITION_NUMBER,
        };
        for number in MOVABLE {
            space.fit_range_to_conditions(number, stream);
        }
        if space.has_a_plan(stream) {
            return Ok(space);
        }
        space.widen_fully();
        if space.has_a_plan(stream) {
            return Ok(space);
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

    pub fn set_range(&mut self, number: Number, low: f64, high: f64) {
        self.ranges[number as usize] = Parameter { low, high, ..self.range(number) };
    }

    pub fn clamped(&self, number: Number, value: f64) -> f64 {
        value.clamp(self.range(number).low, self.range(number).high)
    }

    fn fit_range_to_conditions(&mut self, number: Number, stream: &mut Stream) {
        let ordinary = number.ordinary_range();
        let widest = number.widest_range();
        let lower_edge = self.edge_coming_from(widest.low, number, stream);
        let upper_edge = self.edge_coming_from(widest.high, number, stream);
        // An end that no condition sets stays ordinary, unless the other end leaves it no room.
        let low = match (lower_edge, upper_edge) {
            (Some(edge), _) => edge,
            (None, Some(high)) => ordinary.low.min(high / LEAST_SPAN),
            (None, None) => ordinary.low,
        };
        let high = match upper_edge {
            Some(edge) => edge,
            None if low > ordinary.high => LEAST_SPAN * low,
            None => ordinary.high,
        };
        self.set_range(number, low.max(widest.low), high.min(widest.high).max(low));
    }

    /// Where the conditions on this number alone begin to hold, if they do not hold at `start`.
    fn edge_coming_from(&self, start: f64, number: Number, stream: &mut Stream) -> Option<f64> {
        let conditions = self.conditions.on(number.symbols());
        let mut plan = Plan::new(Design::Fixed, Law::Gaussian);
        plan[number] = start;
        let mut free = [(number, number.widest_range())];
        let is_met = project(&mut plan, &mut free, &conditions, &quantities_of, stream);
        if is_met && plan[number] != start { Some(plan[number]) } else { None }
    }

    /// Whether some random plan can be moved into the conditions. `drawn` draws and moves one.
    fn has_a_plan(&self, stream: &mut Stream) -> bool {
        let full_size = 1.0;
        (0..TRIES_TO_MEET).any(|_| {
            self.drawn(Plan::new(Design::Fixed, Law::Gaussian), full_size, stream).is_some()
        })
    }

    fn widen_fully(&mut self) {
        self.ranges = NUMBERS.map(Number::widest_range);
        self.worst_condition_number = f64::INFINITY;
    }

    /// Whether the plan is in this space.
    pub fn admits(&self, plan: &Plan) -> bool {
        let at = plan.quantities();
        // A call may have only some of the points, so the conditions must hold for a smaller `x_max` too.
        let near_origin = Quantities { largest_coordinate: NEARLY_ZERO, ..at };
        NUMBERS.into_iter().all(|number| self.clamped(number, plan[number]) == plan[number])
            && self.conditions.broken_at(&at).is_none()
            && self.conditions.broken_at(&near_origin).is_none()
            && at.observations * at.largest_variance <= self.worst_condition_number * at.ridge
    }

    /// The plan with its numbers and its points moved into the side conditions, if they can be.
    pub fn within_conditions(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        self.scale_points(&mut plan, stream);
        let mut free = MOVABLE.map(|number| (number, self.range(number)));
        let is_met = project(&mut plan, &mut free, self.conditions, &quantities_of, stream);
        if is_met && self.admits(&plan) { Some(plan) } else { None }
    }

    /// Scales all points onto the edge of a condition on `x_max` that they break.
    fn scale_points(&self, plan: &mut Plan, stream: &mut Stream) {
        let mut conditions = self.conditions.clone();
        conditions.relations.retain(|relation| relation.reads(Symbol::LargestCoordinate));
        let at = plan.quantities();
        let present = at.largest_coordinate;

        // `project` moves numbers by their index, so `x_max` goes in as an array of one.
        let mut numbers = [present];
        let mut free = [(0, Parameter::real("x_max", 1e-10, 1e10))];
        let quantities = |&[x_max]: &[f64; 1]| Some(Quantities { largest_coordinate: x_max, ..at });
        let is_met = project(&mut numbers, &mut free, &conditions, &quantities, stream);
        let [allowed] = numbers;
        if is_met && allowed != present && present > 0.0 {
            for x in plan.points_mut().flatten() {
                *x = *x / present * allowed;
            }
        }
    }
}

/// In the form that `project` takes.
fn quantities_of(plan: &Plan) -> Option<Quantities> {
    Some(plan.quantities())
}

fn allowed_dimensions(conditions: &Conditions) -> Vec<usize> {
    let on_dimension = conditions.on(&[Symbol::Dimension]);
    // These conditions read no other symbol, so any values will do.
    let rest = Quantities::new(1.0, 1.0, 1.0, 0.5);
    let is_allowed = |&dimension: &usize| {
        on_dimension.broken_at(&Quantities { dimension: dimension as f64, ..rest }).is_none()
    };
    (1..=MOST_DIMENSIONS).filter(is_allowed).collect()
}

/// The usual dimensions among the `allowed`, and the least of the `allowed`. The largest joins them
/// if a condition has put it below `MOST_DIMENSIONS`.
fn dimensions_to_draw(allowed: &[usize]) -> Vec<usize> {
    let mut dimensions = USUAL_DIMENSIONS.to_vec();
    dimensions.retain(|dimension| allowed.contains(dimension));
    dimensions.extend(allowed.first());
    if let [_, .., most] = *allowed
        && most < MOST_DIMENSIONS
    {
        dimensions.push(most);
    }
    dimensions
}
