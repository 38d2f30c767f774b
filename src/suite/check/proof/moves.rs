//! The moves that the search may make on a gap.
//!
//! A *term* is a formula in normal form: a sum of fractions times *products* (`checker/term.rs`).
//! A product is made of *powers*, and each power is an *atom* with an exponent. An atom is what
//! cannot be multiplied out: a symbol, a call such as ln(D), or a sum in brackets under a root or a
//! divisor. So 2·b + R·√D has the products b and R·D^½, and the atoms b, R and D.
//!
//! A *lemma* is an inequality large ≥ small between terms, and its *gap* is large − small. The
//! search has a gap that must be shown not to be negative. A *move* is a lemma that closes that
//! gap, or that narrows it by having its own gap subtracted. No lemma here needs to be true, since
//! the search shows each before it uses it. A move that is not likely to shorten the gap is a
//! *detour*.
//!
//! `apply` (`search.rs`) gives the conclusion of a rule of `checker/rules.rs` as a lemma, for some
//! values of its variables. `apply_to` takes the first two values from the sides of a premise.

use std::collections::BTreeSet;

use super::checker::reading::Power;
use super::checker::rules::Rule;
use super::checker::term::{Atom, Function, Product, Term};
use super::lemma::Lemma;
use super::limits::Direction;
use super::parts::{is_logarithm, without_constants};
use super::search::Search;

pub(super) struct Move {
    pub lemma: Lemma,
    pub is_detour: bool,
}

impl Search {
    /// The most promising first.
    pub fn moves(&mut self, gap: &Term) -> Vec<Move> {
        // Taking out a common factor loses nothing, so no other move is needed.
        if let Some(lemma) = self.by_factoring(gap) {
            return vec![Move { lemma, is_detour: false }];
        }
        let narrowing = self.narrowing_moves(gap);
        let mut moves = self.closing_moves(gap);
        moves.extend(narrowing);
        moves.sort_by_key(|next| next.is_detour);
        moves
    }

    /// Each turns the whole inequality into others.
    fn closing_moves(&mut self, gap: &Term) -> Vec<Move> {
        // The powers that hold a symbol.
        let powers = gap.varying_powers();
        let mut moves = Vec::new();
        for power in &powers {
            if let Some(lemma) = self.by_cases(gap, power) {
                moves.push(Move { lemma, is_detour: false });
            }
        }
        let has_root = powers.iter().any(|(_, exponent)| !exponent.is_integer());
        if has_root && let Some(lemma) = self.by_squares(gap) {
            moves.push(Move { lemma, is_detour: true });
        }
        if gap.products().any(is_logarithm)
            && let Some(lemma) = self.by_exponentials(gap)
        {
            moves.push(Move { lemma, is_detour: !gap.products().all(is_logarithm) });
        }
        moves
    }

    /// Each settles a part of the gap. Those that leave the least come first.
    fn narrowing_moves(&mut self, gap: &Term) -> Vec<Move> {
        // Each of these lowers the gap, by replacing one power with a bound on it. The first `gap`
        // is the term to lower, and the second is where to look for calls that could cancel.
        let mut lemmas = self.by_limits(gap, Direction::Down, gap);
        lemmas.extend(self.by_parts(gap));
        lemmas.extend(self.by_means(gap));

        let length_left = |lemma: &Lemma| gap.minus(&lemma.gap()).length();
        lemmas.sort_by_cached_key(length_left);
        let as_move = |lemma| Move { is_detour: length_left(&lemma) >= gap.length(), lemma };
        lemmas.into_iter().map(as_move).collect()
    }

    /// `sum` ≥ 0, from the same without a common factor or a denominator.
    fn by_factoring(&mut self, sum: &Term) -> Option<Lemma> {
        let is_in_all = |atom: &Atom| sum.products().all(|product| product.contains_key(atom));
        let is_brackets = |atom: &Atom| matches!(atom, Atom::Call(Function::Brackets, _));
        // `common_factor` takes each atom's least exponent, with 0 for a summand that lacks it. So
        // brackets that are not in all summands come out only if they are a denominator.
        let common = sum.common_factor(|atom, _| is_in_all(atom) || is_brackets(atom));
        if common.is_empty() || sum.summands.len() <= 1 {
            return None;
        }
        let factor = Term::of_product(&common)?;
        let rest = sum.over_product(&common)?;
        // The rule multiplies both sides of `rest` ≥ 0 by the factor, which must not be negative.
        let scaled = self.apply_to(Rule::Scale, Lemma::for_gap(&rest), &[&factor])?;
        Some(scaled.with_sides(sum, &Term::ZERO))
    }

    /// `gap` ≥ 0, from the same with each argument in the place of a `min` or `max`.
    fn by_cases(&mut self, gap: &Term, power: &Power) -> Option<Lemma> {
        let (atom, exponent) = power;
        let rule = match **atom {
            Atom::Call(Function::Min, _) => Rule::CasesOfMin,
            Atom::Call(Function::Max, _) => Rule::CasesOfMax,
            _ => return None,
        };
        let [x, y] = atom.arguments() else { return None };
        // gap = rest + factor·atom^exponent.
        let factor = gap.cofactor(power);
        let rest = gap.only(|product| product.get(atom) != Some(exponent));
        let mut cases = Vec::new();
        for argument in [x, y] {
            // factor·argument^exponent. If that needs a sign, as a root does, `read_with_asides`
            // first proves the sign separately, and gives `None` if it cannot.
            let chosen = self
                .read_with_asides(|known| known.times_power(factor.clone(), argument, *exponent))?;
            cases.push(Lemma::for_gap(&rest.plus(&chosen)));
        }
        self.apply(rule, &[x, y, &factor, &rest, &Term::of_exponent(*exponent)], cases)
    }

    /// x ≥ y from x² ≥ y², where the gap is x − y.
    fn by_squares(&mut self, gap: &Term) -> Option<Lemma> {
        let x = gap.positive_part();
        let y = gap.negative_part();
        let premise = Lemma::to_show(&x.times(&x)?, &y.times(&y)?);
        self.apply(Rule::Squares, &[&x, &y], vec![premise])
    }

    /// x ≥ y from exp(x) ≥ exp(y), where the gap is x − y.
    fn by_exponentials(&mut self, gap: &Term) -> Option<Lemma> {
        let x = gap.positive_part();
        let y = gap.negative_part();
        let premise = Lemma::to_show(&self.known.exp(&x).ok()?, &self.known.exp(&y).ok()?);
        self.apply(Rule::Exponentials, &[&x, &y], vec![premise])
    }

    /// For each atom, that the summands which hold it are not negative together.
    fn by_parts(&mut self, gap: &Term) -> Vec<Lemma> {
        let mut parts = BTreeSet::new();
        for (atom, _) in gap.varying_powers() {
            parts.insert(gap.only(|product| product.contains_key(&atom)));
        }
        // The whole gap would be no progress.
        parts.remove(gap);
        let as_lemma = |part| self.by_factoring(part).unwrap_or_else(|| Lemma::for_gap(part));
        parts.iter().map(as_lemma).collect()
    }

    /// The AM–GM inequality x + y²/(4x) ≥ y, for each negative summand y and positive summand x.
    fn by_means(&mut self, gap: &Term) -> Vec<Lemma> {
        let added = gap.positive_part();
        let subtracted = gap.negative_part();
        let mut lemmas = Vec::new();
        for product_of_y in subtracted.products() {
            let y = subtracted.only(|product| product == product_of_y);
            for product_of_x in added.products() {
                if has_partner(&added, product_of_x, &y) {
                    let x = added.only(|product| product == product_of_x);
                    lemmas.extend(self.apply(Rule::MeanInequality, &[&x, &y], Vec::new()));
                }
            }
        }
        lemmas
    }
}

/// Whether y²/x is among the `added` summands beside x, but for constants. Otherwise the AM–GM
/// inequality would bring in something new.
fn has_partner(added: &Term, x: &Product, y: &Term) -> bool {
    let Some(partner) = y.times(y).and_then(|square| square.over_product(x)) else { return false };
    let beside_x = added.products().filter(|product| *product != x);
    let at_hand = BTreeSet::from_iter(beside_x.map(without_constants));
    partner.products().all(|product| at_hand.contains(&without_constants(product)))
}
