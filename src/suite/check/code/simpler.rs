//! The steps that shrink a plan. Each costs calls of the code, so a number gets three tries only.

use crate::base::error::significant;
use crate::suite::check::refute::code::call::KernelType;
use crate::suite::check::refute::code::plan::Number::*;
use crate::suite::check::refute::code::plan::{Design, Plan};

const ROUND_DELTAS: [f64; 5] = [0.05, 0.01, 1e-3, 1e-6, 1e-9];
/// Among more sites than this, no single one is worth the calls to try without it.
const MOST_REMOVABLE: usize = 8;

type Change<'a> = &'a dyn Fn(&mut Plan);

impl Plan {
    /// Plans that are one step easier to follow by hand, the largest steps first.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let mut add = |change: Change<'_>| {
            let mut plan = self.clone();
            change(&mut plan);
            plan.sites.truncate(plan.readings());
            all.extend(Some(plan).filter(|plan| plan != self));
        };
        if self.design == Design::Surrounding {
            self.with_fewer_axes(&mut add);
        } else {
            self.with_fewer_points(&mut add);
        }
        for delta in ROUND_DELTAS.into_iter().take_while(|&delta| delta != self[Delta]) {
            add(&|plan| plan[Delta] = delta);
        }
        add(&|plan| {
            plan[NormBound] = significant(self[NormBound] / self[NoiseSd], 6);
            plan[NoiseSd] = 1.0;
        });
        for number in [Candidates, NoiseSd, KernelSd, Ridge, NormBound, Lengthscale] {
            let now = self[number];
            let power = significant(10f64.powf(now.log10().round()), 1);
            for value in
                [1.0, power, significant(now, 1)].into_iter().take_while(|&value| value != now)
            {
                add(&|plan| plan[number] = value);
            }
        }
        if self.kernel_type != KernelType::Linear && self.design != Design::Surrounding {
            let shift = |point: &mut Vec<f64>| {
                for (x, first) in point.iter_mut().zip(&self.sites[0]) {
                    *x = significant(*x - first, 6);
                }
            };
            add(&|plan| plan.points().for_each(shift));
        }
        for digits in [1, 2] {
            add(&|plan| plan.points().flatten().for_each(|x| *x = significant(*x, digits)));
        }
        all
    }

    fn with_fewer_points(&self, add: &mut impl FnMut(Change<'_>)) {
        if self.design == Design::Stopping {
            add(&|plan| (plan.design, plan.has_filler) = (Design::Fixed, false));
        }
        let count = self.readings();
        for fewer in
            [1, 2, count / 2, count * 3 / 4].into_iter().filter(|fewer| (1..count).contains(fewer))
        {
            add(&|plan| plan[Readings] = fewer as f64);
        }
        for site in
            (0..self.sites.len()).filter(|_| (2..=MOST_REMOVABLE).contains(&self.sites.len()))
        {
            add(&|plan| {
                plan.sites.remove(site);
                plan[Readings] = (count - count.div_ceil(self.sites.len())).max(1) as f64;
            });
        }
        (0..self.questions.len())
            .for_each(|question| add(&|plan| drop(plan.questions.remove(question))));
        if self.sites[0].len() > 1 {
            add(&|plan| plan.points().for_each(|point| point.truncate(point.len() - 1)));
        }
    }

    /// An axis goes with both of its sites, so that the rest still bear alike on the question.
    fn with_fewer_axes(&self, add: &mut impl FnMut(Change<'_>)) {
        let axes = self.sites[0].len();
        for fewer in [axes * 3 / 4, axes - 1].into_iter().filter(|&fewer| fewer > 0) {
            add(&|plan| {
                plan[Readings] = (2 * fewer) as f64;
                plan.points().for_each(|point| point.truncate(fewer));
            });
        }
    }
}
