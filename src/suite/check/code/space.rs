//! The plans that a search may try: ordinary numbers, within the side conditions.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::base::error::significant;
use crate::base::numeric::Stream;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::*;
use crate::suite::check::refute::noise::Law;
use crate::suite::check::search::within::{Knob, project};
use crate::suite::formula::{Conditions, SYMBOLS, Symbol};
use crate::{Error, Result};

/// The usual range of each of a plan's numbers. At δ = 1e-12, 1 − δ still has four digits of δ.
const ORDINARY: [[f64; 2]; 8] = [
    [0.01, 100.0],
    [0.01, 100.0],
    [0.01, 100.0],
    [0.01, 100.0],
    [1e-12, 0.5],
    [1.0, 200.0],
    [1.0, 1e6],
    [0.1, 10.0],
];
/// As far as a side condition may take each, with the symbol that it moves.
const WIDEST: [(Symbol, [f64; 2]); 7] = [
    (Symbol::NormBound, [1e-20, 1e20]),
    (Symbol::NoiseSd, [1e-20, 1e20]),
    (Symbol::Ridge, [1e-20, 1e20]),
    (Symbol::LargestVariance, [1e-10, 1e10]),
    (Symbol::Delta, [1e-100, 0.999]),
    (Symbol::Observations, [1.0, 2000.0]),
    (Symbol::Candidates, [1.0, 1e15]),
];
/// Past this D·k_max/λ, code that is right may take the root of a variance that rounding made negative.
const WORST_CONDITION: f64 = 3e6;

#[derive(Clone)]
pub(super) struct Space<'a> {
    kernels: &'a [KernelType],
    conditions: &'a Conditions,
    pub ranges: [[f64; 2]; 8],
    worst_condition: f64,
}

impl<'a> Space<'a> {
    /// A condition on one symbol moves its range out to that edge. One that ties several is met
    /// within the ranges if it can be.
    pub fn new(
        kernels: &'a [KernelType],
        conditions: &'a Conditions,
        stream: &mut Stream,
    ) -> Result<Self> {
        let mut space =
            Self { kernels, conditions, ranges: ORDINARY, worst_condition: WORST_CONDITION };
        for (index, (symbol, ends)) in WIDEST.into_iter().enumerate() {
            let [low, high] = ends.map(|end| space.edge(index, symbol, end, stream));
            let [least, most] = ORDINARY[index];
            let low = low.unwrap_or(high.map_or(least, |high| least.min(high / 100.0)));
            let high = high.unwrap_or(if low > most { 100.0 * low } else { most });
            space.ranges[index] = [low.max(ends[0]), high.min(ends[1]).max(low)];
        }
        for _ in 0..2 {
            if (0..300)
                .any(|_| space.drawn(Design::Fixed, Law::Gaussian, false, 1.0, stream).is_some())
            {
                return Ok(space);
            }
            space.worst_condition = f64::INFINITY;
            space.ranges.iter_mut().zip(WIDEST).for_each(|(range, widest)| *range = widest.1);
        }
        let reason = format!(
            "{}. Code gets from 1 to {} readings",
            conditions.unmet(),
            WIDEST[READINGS].1[1]
        );
        Err(Error::combination(reason))
    }

    /// Where the conditions on this symbol alone stop it, coming from the `end` of its widest range.
    fn edge(&self, index: usize, symbol: Symbol, end: f64, stream: &mut Stream) -> Option<f64> {
        let is_own = |other: Symbol| {
            other == symbol || (symbol, other) == (Symbol::Delta, Symbol::LogInverseDelta)
        };
        let mut own = self.conditions.clone();
        own.relations.retain(|relation| {
            SYMBOLS.iter().all(|&(_, other)| is_own(other) || !relation.reads(other))
        });
        let (design, law, kernel_type) = (Design::Fixed, Law::Gaussian, KernelType::Matern12);
        let (sites, questions) = (vec![vec![0.0]], Vec::new());
        let mut plan = Plan {
            design,
            law,
            kernel_type,
            values: [1.0; 8],
            sites,
            questions,
            has_filler: false,
        };
        plan.values[index] = end;
        let moved = within(plan, &own, &mut [knob(index, WIDEST[index].1)], stream)?.values[index];
        (moved != end).then_some(moved)
    }

    /// `size` from 0 to 1 says how large it may be, so that a gross slip is met on small data first.
    pub fn drawn(
        &self,
        design: Design,
        law: Law,
        has_filler: bool,
        size: f64,
        stream: &mut Stream,
    ) -> Option<Plan> {
        let mut values = [1.0; 8];
        for index in [NORM_BOUND, NOISE_SD, RIDGE, SD, DELTA, LENGTHSCALE] {
            values[index] = self.value(index, stream);
        }
        let kernel_type = *self.kernels.choose(stream)?;
        let is_linear = kernel_type == KernelType::Linear;
        let unit = if is_linear { 1.0 } else { values[LENGTHSCALE] };
        let is_plain = matches!(design, Design::Aligning | Design::Hindsight);
        let most = match design {
            _ if is_plain => 40,
            Design::Stopping if stream.random_bool(0.5) => 1,
            _ => *[2, 4, 4, 8, 8, 24][..1 + (5.0 * size) as usize].choose(stream)?,
        };
        let count = stream.random_range(if design == Design::Aligning { 16 } else { 1 }..=most);
        let (sites, mut questions) = if stream.random_bool(if is_plain { 0.8 } else { 0.1 }) {
            axes(count, is_linear, unit, stream)
        } else {
            scattered(count, is_linear, unit, stream)
        };
        let rounds = match design {
            Design::Aligning => &[3, 5][..],
            Design::Hindsight => &[1],
            Design::Stopping if count == 1 => &[3, 10, 200],
            _ if stream.random_bool(0.08 * size) => &[10, 50, 200],
            _ => &[1, 1, 1, 1, 2, 3],
        };
        values[READINGS] = ((count * rounds.choose(stream)?) as f64).min(self.ranges[READINGS][1]);
        // A bias, a spare candidate or a large δ each leave the noise slack to hide in.
        if stream.random_bool(if design == Design::Fixed { 0.2 } else { 0.7 }) {
            (values[NORM_BOUND], values[NOISE_SD]) =
                (self.ranges[NORM_BOUND][0], self.ranges[NOISE_SD][1]);
            values[RIDGE] = significant(values[SD].powi(2) / [10.0, 100.0, 1e3].choose(stream)?, 1);
            if !is_plain && stream.random_bool(0.5) {
                (values[DELTA], questions) = (self.ranges[DELTA][0], Vec::new());
            }
        }
        if is_plain {
            values[DELTA] = *[0.3, 0.2, 0.1].choose(stream)?;
        }
        if self.conditions.reads(Symbol::Candidates) || stream.random_bool(0.05) {
            values[CANDIDATES] = self.value(CANDIDATES, stream).round();
        }
        self.placed(Plan { design, law, kernel_type, values, sites, questions, has_filler }, stream)
    }

    /// The same with one or two things changed.
    pub fn nudged(&self, plan: &Plan, stream: &mut Stream) -> Option<Plan> {
        let mut plan = plan.clone();
        for _ in 0..stream.random_range(1..=2) {
            let factor = *[0.1, 0.3, 0.5, 0.8, 1.25, 2.0, 3.0, 10.0].choose(stream)?;
            match stream.random_range(0..11) {
                CANDIDATES => plan.values[CANDIDATES] = 1.0,
                DELTA => plan.values[DELTA] = self.value(DELTA, stream),
                READINGS => {
                    plan.values[READINGS] =
                        (factor * plan.values[READINGS] + factor.ln().signum() / 2.0).round()
                }
                index @ ..8 => plan.values[index] = significant(factor * plan.values[index], 2),
                8 if !plan.questions.is_empty() => {
                    drop(plan.questions.remove(stream.random_range(0..plan.questions.len())))
                }
                _ => {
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
        plan.values.iter().zip(self.ranges).all(|(value, [low, high])| (low..=high).contains(value))
            && self.conditions.broken_at(&at).is_none()
            && at.observations * at.largest_variance <= self.worst_condition * at.ridge
    }

    fn placed(&self, mut plan: Plan, stream: &mut Stream) -> Option<Plan> {
        plan.values
            .iter_mut()
            .zip(self.ranges)
            .for_each(|(value, [low, high])| *value = value.clamp(low, high));
        let mut knobs =
            Vec::from_iter((0..WIDEST.len()).map(|index| knob(index, self.ranges[index])));
        within(plan, self.conditions, &mut knobs, stream).filter(|plan| self.admits(plan))
    }

    /// A round one, and often an end of its range.
    fn value(&self, index: usize, stream: &mut Stream) -> f64 {
        let [low, high] = self.ranges[index];
        match stream.random_range(0..8) {
            0 => low,
            1 => high,
            2 if index == DELTA => 0.05f64.clamp(low, high),
            _ => significant(low * (high / low).powf(stream.random()), 1).clamp(low, high),
        }
    }
}

fn knob(index: usize, [low, high]: [f64; 2]) -> Knob {
    Knob { index, low, high, whole: matches!(index, READINGS | CANDIDATES) }
}

fn within(
    plan: Plan,
    conditions: &Conditions,
    knobs: &mut [Knob],
    stream: &mut Stream,
) -> Option<Plan> {
    let mut values = plan.values;
    let at = |values: &[f64]| {
        Some(Plan { values: values.try_into().ok()?, ..plan.clone() }.quantities())
    };
    project(&mut values, knobs, conditions, &at, stream).then_some(Plan { values, ..plan })
}

type Layout = (Vec<Vec<f64>>, Vec<Vec<f64>>);

/// Sites in no order, from crowded to uncorrelated and some repeated. Questions lie among and beyond them.
fn scattered(count: usize, is_linear: bool, unit: f64, stream: &mut Stream) -> Layout {
    let inputs = [1, 1, 1, 2, 2, 3, 5][stream.random_range(0..7)];
    let spreads = if is_linear { [0.3, 1.0, 1.0, 1.0, 3.0] } else { [0.2, 1.0, 2.0, 5.0, 100.0] };
    let spread = unit * spreads[stream.random_range(0..5)];
    let centre = if stream.random_bool(0.15) { 3.0 } else { 0.0 };
    let point = |reach: f64, stream: &mut Stream| -> Vec<f64> {
        let coordinate = |_| {
            significant(
                spread * (centre + reach * f64::from(stream.random_range(-20..=20)) / 20.0),
                3,
            )
        };
        (0..inputs).map(coordinate).collect()
    };
    let mut sites = Vec::from_iter((0..count).map(|_| point(1.0, stream)));
    if stream.random_bool(0.2) {
        sites[count - 1] = sites[0].clone();
        sites.shuffle(stream);
    }
    let reaches = [1.0, 2.0, 1.0, 5.0].into_iter().take([0, 1, 2, 4, 4][stream.random_range(0..5)]);
    (sites, reaches.map(|reach| point(reach, stream)).collect())
}

/// One site on each axis, and a question that each bears on alike.
fn axes(count: usize, is_linear: bool, unit: f64, stream: &mut Stream) -> Layout {
    // At about this radius the sites hardly correlate but through the origin.
    let usual = if is_linear { 1.0 } else { (1.0 + count as f64).ln().sqrt() };
    let radius =
        significant(unit * usual * [0.5, 1.0, 1.0, 1.5, 3.0][stream.random_range(0..5)], 2);
    let site =
        |axis: usize| (0..count).map(|input| if input == axis { radius } else { 0.0 }).collect();
    let share = if is_linear { significant(radius / (count as f64).sqrt(), 2) } else { 0.0 };
    ((0..count).map(site).collect(), vec![vec![share; count]])
}
