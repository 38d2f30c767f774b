//! The lemmas that may close a gap, or narrow it. None needs to be true, since each is shown before use.

use std::collections::BTreeSet;
use std::rc::Rc;

use num_rational::Rational64;
use num_traits::{One, Signed};

use super::checker::knowledge::{Sign, number};
use super::checker::term::Function::*;
use super::checker::term::{Atom, Product, Term, raised};
use super::notation::is_logarithm;
use super::search::{Lemma, Search};

/// The weights with which a `min` or `max` is held to a mean of its arguments.
const WEIGHTS: [&str; 5] = ["1", "0", "0.5", "0.25", "0.75"];
const NORMAL_TAILS: [&str; 3] =
    ["Chernoff's bound on the normal tail", "Gauss's inequality", "the normal fourth moment"];

type Power = (Rc<Atom>, Rational64);

impl Term {
    pub(super) fn only(&self, is_kept: impl Fn(&Product) -> bool) -> Self {
        Self(self.0.clone().into_iter().filter(|own| is_kept(&own.0)).collect())
    }

    pub(super) fn length(&self) -> usize {
        self.0.len() + self.atoms().len()
    }

    /// That its positive summands outweigh its negative ones.
    pub(super) fn as_lemma(&self) -> Lemma {
        let positive = self.only(|own| self.0[own].is_positive());
        Lemma::new(&positive, &positive.minus(self))
    }

    fn powers(&self) -> BTreeSet<Power> {
        self.0.keys().flat_map(varying).collect()
    }

    /// What the power is multiplied by.
    fn cofactor(&self, (atom, exponent): &Power) -> Self {
        let with = self.only(|own| own.get(atom) == Some(exponent));
        with.times_one(&[(atom.clone(), -exponent)].into(), &One::one()).unwrap_or_default()
    }
}

fn varying(product: &Product) -> Product {
    product.clone().into_iter().filter(|own| !own.0.is_constant()).collect()
}

impl Search {
    /// The most promising first, each with whether it is a detour.
    pub fn moves(&mut self, gap: &Term) -> Vec<(bool, Lemma)> {
        // Taking out a common factor loses nothing.
        if let Some(lemma) = self.factored(gap) {
            return vec![(false, lemma)];
        }
        let (powers, sides) = (gap.powers(), gap.as_lemma());
        let mut narrowing = self.replacements(gap, true, gap);
        let parts = powers.iter().map(|power| gap.only(|own| own.contains_key(&power.0)));
        for part in BTreeSet::from_iter(parts).iter().filter(|part| *part != gap) {
            narrowing.push(self.factored(part).unwrap_or(part.as_lemma()));
        }
        for cross in sides.small.0.keys().map(|cross| sides.small.only(|own| own == cross)) {
            let squares = sides.large.0.keys();
            narrowing.extend(squares.filter_map(|one| self.square(&sides.large, one, &cross)));
        }
        let left = |lemma: &Lemma| gap.minus(&lemma.gap()).length();
        narrowing.sort_by_cached_key(left);

        let cases = powers.iter().filter_map(|power| self.cases(gap, power));
        let mut all = Vec::from_iter(cases.map(|own| (false, own)));
        if powers.iter().any(|own| !own.1.is_integer()) {
            let lemma = self.transformed("squares", &sides, |_, side| side.times(side));
            all.extend(lemma.map(|own| (true, own)));
        }
        if gap.0.keys().any(is_logarithm) {
            let lemma =
                self.transformed("exponentials", &sides, |own, side| own.known.exp(side).ok());
            all.extend(lemma.map(|own| (!gap.0.keys().all(is_logarithm), own)));
        }
        all.extend(narrowing.into_iter().map(|own| (left(&own) >= gap.length(), own)));
        all.sort_by_key(|own| own.0);
        all
    }

    /// That a sum is not negative, from the same without a common factor or a denominator.
    fn factored(&mut self, sum: &Term) -> Option<Lemma> {
        let is_in_all = |atom: &Atom| sum.0.keys().all(|own| own.contains_key(atom));
        let common = sum.common(|atom, _| is_in_all(atom) || matches!(atom, Atom::Call(Sum, _)));
        let factor = Term::of_product(&common).filter(|_| !common.is_empty() && sum.0.len() > 1)?;
        let rest = sum.times_one(&raised(&common, (-1).into()), &One::one())?;
        Some(self.under("scale", rest.as_lemma(), &[&factor])?.between(sum, &Term::default()))
    }

    fn transformed(&mut self, rule: &str, sides: &Lemma, to: Transform) -> Option<Lemma> {
        let premise = Lemma::new(&to(self, &sides.large)?, &to(self, &sides.small)?);
        self.by(rule, &[&sides.large, &sides.small], vec![premise])
    }

    fn cases(&mut self, gap: &Term, power @ (atom, exponent): &Power) -> Option<Lemma> {
        let Atom::Call(choice @ (Min | Max), both) = &**atom else { return None };
        let (factor, rest) = (gap.cofactor(power), gap.only(|own| own.get(atom) != Some(exponent)));
        let mut cases = Vec::new();
        for one in both {
            let chosen = self.defined(|known| known.times_power(factor.clone(), one, *exponent))?;
            cases.push(rest.plus(&chosen).as_lemma());
        }
        let rule = if *choice == Min { "cases of min" } else { "cases of max" };
        self.by(rule, &[&both[0], &both[1], &factor, &rest, &Term::fraction(*exponent)], cases)
    }

    /// If `cross` is the geometric mean of `one` summand of `large` and some others, but for a constant.
    fn square(&mut self, large: &Term, one: &Product, cross: &Term) -> Option<Lemma> {
        let others = cross.times(cross)?.times_one(&raised(one, (-1).into()), &One::one())?;
        let there = BTreeSet::from_iter(large.0.keys().filter(|own| *own != one).map(varying));
        let one = large.only(|own| own == one);
        let fits = others.0.keys().all(|own| there.contains(&varying(own)));
        fits.then(|| self.by("the AM–GM inequality", &[&one, cross], Vec::new()))?
    }

    /// Each replaces one power in `term` by a limit, so that the term falls, or else rises.
    fn replacements(&mut self, term: &Term, falls: bool, gap: &Term) -> Vec<Lemma> {
        let mut all = Vec::new();
        for power @ (atom, exponent) in &term.powers() {
            let Lemma { large: added, small: subtracted, .. } = term.cofactor(power).as_lemma();
            let factors = [(added, falls), (subtracted, !falls)];
            for (factor, falls) in factors.iter().filter(|own| own.0.length() > 0) {
                let is_lower = *falls == exponent.is_positive();
                let own = self.limits_of_function(atom, is_lower, gap).into_iter();
                for (limit, of) in
                    own.map(|own| (own, One::one())).chain(self.solved(atom, is_lower))
                {
                    let by = exponent / of;
                    let rule = if by.is_positive() { "power" } else { "inverse power" };
                    let limit = self.under(rule, limit, &[&Term::fraction(by.abs())]);
                    all.extend(limit.and_then(|own| self.under("scale", own, &[factor])));
                }
            }
        }
        all
    }

    /// The facts and conditions as limits on a power of the atom, each with that exponent.
    fn solved(&self, atom: &Rc<Atom>, is_lower: bool) -> Vec<(Lemma, Rational64)> {
        // What the data give is no useful limit on the model's constants.
        let is_of_data = |atom: &Rc<Atom>| {
            matches!(**atom, Atom::Symbol("b" | "sd_gp" | "sd_wk" | "k_xx" | "log_det" | "gamma"))
        };
        let takes_any = is_of_data(atom) || **atom == Atom::Symbol("k_max");
        let solve = |gap: &Term, product: &Product| {
            let (mut others, by) = (product.clone(), &gap.0[product]);
            let exponent = others.remove(atom)?;
            self.known.require(&Term::of_product(&others)?, Sign::Positive).ok()?;
            let power = Term::of_product(&[(atom.clone(), exponent)].into())?;
            let limit = power.minus(&gap.times_one(&raised(&others, (-1).into()), &by.recip())?);
            let lemma = ordered(Lemma::default(), &power, &limit, by.is_positive());
            (is_lower == (by.is_positive() == exponent.is_positive())).then_some((lemma, exponent))
        };
        let gaps = self.given.iter().map(|own| &own.1);
        let gaps = gaps.filter(|gap| takes_any || !gap.atoms().into_iter().any(is_of_data));
        gaps.flat_map(|gap| gap.0.keys().filter_map(|product| solve(gap, product))).collect()
    }

    fn limits_of_function(&mut self, atom: &Atom, is_lower: bool, gap: &Term) -> Vec<Lemma> {
        let Atom::Call(function, arguments) = atom else { return Vec::new() };
        let x = &arguments[0];
        let (rules, monotone): (&[&str], _) = match (function, is_lower) {
            (Min, false) | (Max, true) => {
                let rule = if is_lower { "the definition of max" } else { "the definition of min" };
                let mean = |own| self.by(rule, &[x, &arguments[1], &number(own)?], Vec::new());
                return WEIGHTS.into_iter().filter_map(mean).collect();
            }
            (Min | Max, _) => return Vec::new(),
            (Quantile, false) => (&NORMAL_TAILS, Some("z")),
            (Quantile, true) => (&["the normal median"], Some("z")),
            (Ln, false) => (&["the tangent of ln"], Some("ln")),
            (Ln, true) => (&[], Some("ln")),
            (Exp, true) => (&["the tangent of exp"], Some("exp")),
            (Exp, false) => (&[], Some("exp")),
            (Sum, _) => (&[], None),
        };
        // The argument moves to that of a like function in the gap, or to a limit of its own.
        let (falls, mut moved) = (is_lower != (*function == Quantile), Vec::new());
        for (other, _) in gap.powers().iter().filter(|own| *own.0 != *atom) {
            if matches!(**other, Atom::Call(alike, _) if alike == *function) {
                moved.push(ordered(Lemma::default(), x, &other.arguments()[0], falls));
            }
        }
        for lemma in self.replacements(x, falls, gap) {
            let other = if falls { x.minus(&lemma.gap()) } else { x.plus(&lemma.gap()) };
            moved.push(ordered(lemma, x, &other, falls));
        }
        let Some(monotone) = monotone else { return moved };
        let mut all = Vec::from_iter(rules.iter().filter_map(|own| self.by(own, &[x], Vec::new())));
        all.extend(moved.into_iter().filter_map(|own| self.under(monotone, own, &[])));
        all
    }
}

type Transform = fn(&Search, &Term) -> Option<Term>;

fn ordered(lemma: Lemma, term: &Term, other: &Term, is_above: bool) -> Lemma {
    if is_above { lemma.between(term, other) } else { lemma.between(other, term) }
}
