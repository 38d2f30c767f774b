//! The values that differ from given ones by a tiny share, of 1e-12 at most.
//!
//! No double meets the side condition `delta = 1/3`. But if its two sides surely change their order
//! between two values of δ, then one between those meets it exactly. A [`Nearby`] holds such ranges,
//! each as *shares* of a symbol's value: ±1e-15 means from 1 − 1e-15 to 1 + 1e-15 times the value.
//!
//! Which value in a range meets the condition is not known, so a half-width must allow for them all.
//! A [`Leeway`] tells it how far to look, in two numbers that cover every range.
//!
//! δ and the *level* L = ln(1/δ) always move together. An [`Enclosure`] is two doubles with a number
//! between them. [`Wide`] and [`Careful`] are enclosures that also survive overflow and cancellation.

use super::careful::Careful;
use super::enclosure::Enclosure;
use super::quantities::Quantities;
use super::symbols::{CODE_SYMBOLS, SYMBOLS, Symbol};
use super::wide::Wide;

/// The shares by which a symbol may move to meet an equation. The least that will do is taken.
pub(super) const SHARES: [f64; 5] = [4e-15, 1.6e-14, 6.4e-14, 2.5e-13, 1e-12];

/// The symbols that may move to meet an equation. Of the others that a condition may read, L moves
/// with δ, and the rest are whole numbers.
pub(super) const MOVABLE: [Symbol; 8] = [
    Symbol::Ridge,
    Symbol::NormBound,
    Symbol::NoiseSd,
    Symbol::LargestVariance,
    Symbol::Delta,
    Symbol::KernelSd,
    Symbol::Lengthscale,
    Symbol::LargestCoordinate,
];

/// If B, R, λ or k_max (the largest k(x,x)) moves by a small share, then σ_GP, σ_WK and the like
/// move by at most this many times that share.
const MOST_ELASTICITY: f64 = 4.0;

/// Each symbol within a range of shares of its value.
#[derive(Clone, Copy)]
pub(super) struct Nearby<'a> {
    pub at: &'a Quantities,
    /// The range of each symbol, by its position in [`Symbol`]. It is 0 for one that has not moved.
    shares: [Enclosure; SYMBOLS.len() + CODE_SYMBOLS.len()],
}

impl<'a> Nearby<'a> {
    /// No symbol has a range.
    pub fn unmoved(at: &'a Quantities) -> Self {
        Self { at, shares: [Enclosure::exactly(0.0); _] }
    }

    /// The same, where the symbol ranges from the share `low` to the share `high`.
    pub fn moved(mut self, symbol: Symbol, low: f64, high: f64) -> Self {
        self.shares[symbol as usize] = Enclosure { low, high };
        self
    }

    fn shares(&self, symbol: Symbol) -> Enclosure {
        self.shares[symbol as usize]
    }

    pub fn has_moved(&self, symbol: Symbol) -> bool {
        self.shares(symbol) != Enclosure::exactly(0.0)
    }

    /// The symbol over its whole range.
    pub fn value(&self, symbol: Symbol) -> Careful {
        // L = ln(1/δ) has no range of its own, and goes by that of δ.
        let ranging = if symbol == Symbol::LogInverseDelta { Symbol::Delta } else { symbol };
        // This already allows for the rounding of a double, about 1e-15. A move comes on top.
        let value = self.at.wide(symbol);
        if !self.has_moved(ranging) {
            return Careful::of_wide(value);
        }
        let shares = self.shares(ranging);
        Careful::of_wide(match symbol {
            // δ·exp(−shift) and L + shift, so that δ = exp(−L) stays true.
            Symbol::Delta => value.times(Wide::plain(self.shift_of_level()).negated().exp()),
            Symbol::LogInverseDelta => value.plus(Wide::plain(self.shift_of_level())),
            // value·(1 + share).
            _ => value.times(Wide::plain(Enclosure::exactly(1.0).plus(shares))),
        })
    }

    /// The range of what is added to L. It is δ's range of shares, since adding a small s to L lowers
    /// δ by the share s. Once δ nears underflow and only L has digits, it is that range times L.
    fn shift_of_level(&self) -> Enclosure {
        let scale = if self.at.has_digits_of_delta() { 1.0 } else { self.at.level };
        self.shares(Symbol::Delta).times(Enclosure::exactly(scale))
    }

    /// A leeway that covers all the ranges. Each range must reach equally far both ways, since only
    /// its upper end is read.
    pub fn leeway(&self) -> Leeway {
        let all_but_delta = MOVABLE.into_iter().filter(|&symbol| symbol != Symbol::Delta);
        let share = all_but_delta.map(|symbol| self.shares(symbol).high).fold(0.0, f64::max);
        Leeway { share: MOST_ELASTICITY * share, level: self.shift_of_level().high }
    }
}

/// How far the symbols may be from values that meet the side conditions exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Leeway {
    /// As a share of each symbol but δ, L and the counts.
    share: f64,
    /// As a difference in L.
    level: f64,
}

impl Leeway {
    pub const NONE: Self = Self { share: 0.0, level: 0.0 };

    /// For a user's model, which may miss a side condition by the largest of [`SHARES`].
    pub(super) const IN_USE: Self = {
        let share = MOST_ELASTICITY * SHARES[SHARES.len() - 1];
        Self { share, level: share }
    };

    /// All the values that a symbol may have within this leeway of its `value`.
    pub(super) fn around(self, symbol: Symbol, value: Wide) -> Wide {
        let either_way = |size: f64| Wide::plain(Enclosure { low: -size, high: size });
        // Without leeway the value is returned as it is, since any arithmetic would widen it.
        match symbol {
            Symbol::Observations | Symbol::Candidates => value,
            Symbol::Delta | Symbol::LogInverseDelta if self.level == 0.0 => value,
            Symbol::Delta => value.times(either_way(self.level).exp()),
            Symbol::LogInverseDelta => value.plus(either_way(self.level)),
            _ if self.share == 0.0 => value,
            _ => value.times(Wide::plain(Enclosure::near(1.0 - self.share, 1.0 + self.share))),
        }
    }
}
