//! The steps that shrink a plan, so that a counterexample is easy to follow by hand.
//!
//! A *plan* is one experiment on running code (`refute/code/plan.rs`). Its *sites* are the inputs,
//! which are read in turn. Its *questions* are further points at which intervals are asked for.
//!
//! Each step that is tried costs calls of the code, so there are few: a number gets only a
//! handful.

use crate::base::digits::significant;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::*;
use crate::suite::check::refute::code::plan::{Design, Plan};

/// The most customary first.
const ROUND_DELTAS: [f64; 5] = [0.05, 0.01, 1e-3, 1e-6, 1e-9];
/// Leaving out each site in turn is tried only if there are at most so many.
const MOST_REMOVABLE: usize = 8;
/// A quotient or a difference keeps the digits that a counterexample prints.
const PRINTED_DIGITS: i32 = 6;

impl Plan {
    /// Plans that are one step simpler, the largest steps first.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let mut variants = Variants { original: self, plans: Vec::new() };
        if self.design == Design::Surrounding {
            variants.add_fewer_axes();
        } else {
            variants.add_less_data();
        }
        variants.add_rounder_numbers();
        variants.add_rounder_points();
        variants.plans
    }
}

/// A list of plans that each differ from the original by one change.
struct Variants<'a> {
    original: &'a Plan,
    plans: Vec<Plan>,
}

impl Variants<'_> {
    fn add(&mut self, change: impl FnOnce(&mut Plan)) {
        let mut plan = self.original.clone();
        change(&mut plan);
        // Sites past the last reading are never read.
        plan.sites.truncate(plan.readings());
        if plan != *self.original {
            self.plans.push(plan);
        }
    }

    fn add_less_data(&mut self) {
        let original = self.original;
        // A design that never stops early needs no filler, the point that takes the readings left.
        if original.design == Design::Stopping {
            self.add(|plan| {
                plan.design = Design::Fixed;
                plan.has_filler = false;
            });
        }
        let readings = original.readings();
        for fewer in [1, 2, readings / 2, readings * 3 / 4] {
            if (1..readings).contains(&fewer) {
                self.add(|plan| plan[Readings] = fewer as f64);
            }
        }
        let sites = original.sites.len();
        if (2..=MOST_REMOVABLE).contains(&sites) {
            // A site takes its share of the readings with it.
            let readings_left = (readings - readings.div_ceil(sites)).max(1);
            for site in 0..sites {
                self.add(|plan| {
                    plan.sites.remove(site);
                    plan[Readings] = readings_left as f64;
                });
            }
        }
        for question in 0..original.questions.len() {
            self.add(|plan| {
                plan.questions.remove(question);
            });
        }
        if original.dimension() > 1 {
            self.add(|plan| keep_axes(plan, original.dimension() - 1));
        }
    }

    /// A surrounding design has two sites on each axis, and reads each once. With fewer readings,
    /// `add` drops the sites of the last axes, and the rest still surround the question.
    fn add_fewer_axes(&mut self) {
        let axes = self.original.dimension();
        for fewer in [axes * 3 / 4, axes - 1] {
            if fewer > 0 {
                self.add(|plan| {
                    plan[Readings] = (2 * fewer) as f64;
                    keep_axes(plan, fewer);
                });
            }
        }
    }

    /// Values are tried from the simplest on, and only up to the present one.
    fn add_rounder_numbers(&mut self) {
        let original = self.original;
        for delta in ROUND_DELTAS.into_iter().take_while(|&delta| delta != original[Delta]) {
            self.add(|plan| plan[Delta] = delta);
        }
        // The same problem in units of R.
        self.add(|plan| {
            plan[NormBound] = significant(original[NormBound] / original[NoiseSd], PRINTED_DIGITS);
            plan[NoiseSd] = 1.0;
        });
        for number in [Candidates, NoiseSd, KernelSd, Ridge, NormBound, Lengthscale] {
            let present = original[number];
            let power_of_ten = significant(10f64.powf(present.log10().round()), 1);
            let rounder = [1.0, power_of_ten, significant(present, 1)];
            for value in rounder.into_iter().take_while(|&value| value != present) {
                self.add(|plan| plan[number] = value);
            }
        }
    }

    fn add_rounder_points(&mut self) {
        let original = self.original;
        // A stationary kernel does not notice a shift. A surrounding design is centred already.
        if original.kernel_type != KernelType::Linear && original.design != Design::Surrounding {
            self.add(|plan| move_origin_to(plan, &original.sites[0]));
        }
        for digits in [1, 2] {
            self.add(|plan| {
                for x in plan.points_mut().flatten() {
                    *x = significant(*x, digits);
                }
            });
        }
    }
}

fn keep_axes(plan: &mut Plan, axes: usize) {
    for point in plan.points_mut() {
        point.truncate(axes);
    }
}

fn move_origin_to(plan: &mut Plan, origin: &[f64]) {
    for point in plan.points_mut() {
        for (x, shift) in point.iter_mut().zip(origin) {
            *x = significant(*x - shift, PRINTED_DIGITS);
        }
    }
}
