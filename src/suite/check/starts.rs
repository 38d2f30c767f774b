//! The searches of a check, which run in parallel. Each *start* is one search, for one attack.
//!
//! The first search of a check cuts the range of δ into *bands*, and starts in each. An *aimed* search
//! may follow, which starts where the bound's width is below a theorem's. `search/climb.rs` has the
//! method, and `mod.rs` the other terms.
//!
//! A setting with *zero bias* has the truth 0 and a negligible bias. The *critical factor* of a
//! setting is the largest factor on the half-width at which it still refutes the bound.

use std::ops::Range;

use super::refute::setting::DELTAS;
use super::refute::setting::Key::Delta;
use super::search::climb::{Optimum, RandomSearch, RatedSetting};
use super::streams::Use;
use super::{Attack, Check, Nearest, Setting};
use crate::base::numeric::in_parallel;
use crate::core::bound::Guarantee;
use crate::{Error, Result};

/// The miss rates that one start works out, at an effort of 1.
const RATES: u64 = 400;
/// An aimed search has so many starts for each attack, half of them with zero bias.
const AIMED_STARTS: usize = 4;

pub(super) const BANDS: usize = DELTAS.len() - 1;
/// The bands with δ ≤ ½.
pub(super) const ORDINARY_BANDS: Range<usize> = 0..BANDS - 1;
/// The band with δ > ½, which nobody asks for in practice.
pub(super) const LARGE_DELTA_BAND: Range<usize> = BANDS - 1..BANDS;

/// The first band also takes what is below it.
pub(super) fn band_of(delta: f64) -> usize {
    DELTAS[1..BANDS].partition_point(|&end| end < delta)
}

/// One start, and where it led.
pub(super) struct Start {
    /// The position of its attack in the check.
    pub attack: usize,
    pub band: usize,
    pub has_zero_bias: bool,
    /// Its `tightest` setting has the largest critical factor, and its `closest` the highest ratio of
    /// miss rate to δ.
    pub optimum: Optimum,
}

/// The starts of a search.
pub(super) struct Run<'a> {
    pub check: &'a Check,
    pub claim: Guarantee,
    pub starts: Vec<Start>,
    /// Whether this is the aimed search, whose finds are confirmed with random streams of their
    /// own.
    pub is_aimed: bool,
}

/// A start that has yet to run.
struct Origin {
    attack: usize,
    band: usize,
    setting: Setting,
}

impl<'a> Run<'a> {
    /// The first search. As each start ends, `start_ended` is called with the number of all starts.
    pub fn first(
        check: &'a Check,
        claim: Guarantee,
        start_ended: impl Fn(usize) + Sync,
    ) -> Result<Self> {
        let origins = origins(check, claim)?;
        let explore = |number: usize| {
            let Origin { attack, band, ref setting } = origins[number];
            let search = RandomSearch::new(check, &*check.attacks[attack], Use::Climb(number));
            let optimum = search.explore(setting, RATES * check.effort);
            start_ended(origins.len());
            Start { attack, band, has_zero_bias: setting.has_zero_bias(), optimum }
        };
        let starts = in_parallel(origins.len(), explore).collect();
        Ok(Self { check, claim, starts, is_aimed: false })
    }

    /// The search near the place where the width falls furthest below a theorem's.
    pub fn aimed(check: &'a Check, claim: Guarantee, nearest: &Nearest) -> Self {
        let count = AIMED_STARTS * check.attacks.len();
        let starts = in_parallel(count, |number| aimed_start(check, claim, nearest, number));
        Self { check, claim, starts: starts.flatten().collect(), is_aimed: true }
    }

    pub fn attack(&self, index: usize) -> &dyn Attack {
        &*self.check.attacks[index]
    }

    /// The attack's setting in these bands with the highest miss rate/δ. The first wins a tie.
    pub fn closest(&self, attack: usize, bands: Range<usize>) -> Option<&RatedSetting> {
        self.starts
            .iter()
            .filter(|start| start.attack == attack && bands.contains(&start.band))
            .filter_map(|start| start.optimum.closest.as_ref())
            .min_by(|a, b| b.ratio().total_cmp(&a.ratio()))
    }
}

/// Each band of δ gets two starts. Where the bias dominates, every bound that is tight in it has
/// the critical factor 1, and that plateau would draw the search away from the noise term. So one
/// of the two has zero bias.
fn origins(check: &Check, claim: Guarantee) -> Result<Vec<Origin>> {
    let mut origins = Vec::new();
    for (index, attack) in check.attacks.iter().enumerate() {
        if attack.objection(claim).is_some() {
            continue;
        }
        // The attack's simplest setting, which also holds the range of each parameter.
        let usual = check.usual(&**attack, claim);
        refuse_invalid_ranges(&usual)?;
        for band in 0..BANDS {
            let with_bias = usual.with_deltas(DELTAS[band], DELTAS[band + 1]);
            let without_bias = with_bias.with_zero_bias();
            origins.push(Origin { attack: index, band, setting: with_bias });
            origins.push(Origin { attack: index, band, setting: without_bias });
        }
    }
    Ok(origins)
}

/// A user's attack may declare any range.
fn refuse_invalid_ranges(setting: &Setting) -> Result<()> {
    for key in setting.keys() {
        let parameter = setting.parameter(key);
        if !parameter.is_valid() {
            let range = format!("from {} to {}", parameter.low, parameter.high);
            return Err(Error::parameter(parameter.name, range, "a finite, positive range"));
        }
    }
    Ok(())
}

/// Start number `number` of the aimed search. There is none if its attack may not test the claim,
/// or finds no setting with a miss rate.
fn aimed_start(check: &Check, claim: Guarantee, nearest: &Nearest, number: usize) -> Option<Start> {
    let index = number / AIMED_STARTS;
    let attack = &*check.attacks[index];
    if attack.objection(claim).is_some() {
        return None;
    }
    let usual = check.usual(attack, claim);
    let mut setting = usual.aimed_at(nearest, check.allowance);
    let has_zero_bias = number.is_multiple_of(2);
    if has_zero_bias {
        setting = setting.with_zero_bias();
    }
    let search = RandomSearch::new(check, attack, Use::AimedClimb(number));
    let mut optimum = search.explore(&setting, RATES * check.effort);

    // `aimed_at` moved the ranges. They now take in the usual ones again, so that a find can be
    // made simpler later. The values stay.
    optimum.tightest.setting.release(&usual);
    let closest = &mut optimum.closest.as_mut()?.setting;
    closest.release(&usual);
    Some(Start { attack: index, band: band_of(closest[Delta]), has_zero_bias, optimum })
}
