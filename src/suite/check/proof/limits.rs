//! The moves that replace one power in a term by a lower or an upper limit.
//! A *limit* here is a bound on a value, as in ln x ≤ x − 1, and has nothing to do with convergence.
//!
//! A *term* is a sum of products of powers of *atoms*, such as symbols and logarithms. The *gap* is
//! the term that the search must show not to be negative, so it may move that down. For example,
//! σ_WK ≤ R·σ_GP/√λ moves 2·R·σ_GP − 2·σ_WK down to 2·R·σ_GP − 2·R·σ_GP/√λ.
//!
//! A *lemma* is an inequality large ≥ small. It moves a term by its own gap, large − small, which is
//! subtracted to move down and added to move up. No lemma here needs to be true, since the search
//! shows each before it uses it.
//!
//! A limit on an atom comes from a fact or a side condition, from a rule for its function, or from
//! moving that function's argument. `checker/rules.rs` lists the facts and the rules.
//!
//! `apply` (`search.rs`) gives a rule's conclusion as a lemma, for some values of its variables.
//! `apply_to` takes the first two values from the sides of a premise.

use std::rc::Rc;

use num_rational::Rational64;
use num_traits::{One, Signed};

use super::checker::knowledge::Sign;
use super::checker::reading::{Power, number};
use super::checker::rules::Rule;
use super::checker::term::{Atom, Function, Product, Term, power};
use super::lemma::Lemma;
use super::search::Search;

/// A `min` is at most, and a `max` at least, any weighted mean of its arguments. These weights are
/// tried, the plainest first.
const WEIGHTS: [&str; 5] = ["1", "0", "0.5", "0.25", "0.75"];

/// Which way a term moves: down to a lower limit, or up to an upper one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Down,
    Up,
}

impl Direction {
    fn reversed(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }

    /// The way that a base must move, for its power to move this way. x⁻¹ goes down as x goes up.
    fn of_base(self, exponent: Rational64) -> Self {
        if exponent.is_positive() { self } else { self.reversed() }
    }

    /// The lemma, still to be shown, that going from the one term to the other is a move this way.
    fn lemma(self, from: &Term, to: &Term) -> Lemma {
        match self {
            Self::Down => Lemma::to_show(from, to),
            Self::Up => Lemma::to_show(to, from),
        }
    }
}

/// A lemma that has an atom to the power `exponent` on one side, and a limit on the other.
struct Limit {
    lemma: Lemma,
    exponent: Rational64,
}

impl Search {
    /// Lemmas that each move the `term` this way, by replacing one of its powers. The term is the
    /// `whole_gap` of the search, or the argument of a function somewhere in that. The whole gap
    /// is passed along only so that `move_argument` can find other calls of the same function.
    pub fn by_limits(&mut self, term: &Term, direction: Direction, whole_gap: &Term) -> Vec<Lemma> {
        let mut lemmas = Vec::new();
        // Each is an atom that holds a symbol, with its exponent. `parts.rs` has these helpers.
        for power in &term.varying_powers() {
            // term = (added − subtracted)·power + rest. What is subtracted must move the other way.
            let cofactor = term.cofactor(power);
            let added = cofactor.positive_part();
            let subtracted = cofactor.negative_part();
            lemmas.extend(self.move_multiple(&added, power, direction, whole_gap));
            lemmas.extend(self.move_multiple(&subtracted, power, direction.reversed(), whole_gap));
        }
        lemmas
    }

    /// Lemmas that move `factor`·atom^exponent this way.
    fn move_multiple(
        &mut self,
        factor: &Term,
        (atom, exponent): &Power,
        direction: Direction,
        whole_gap: &Term,
    ) -> Vec<Lemma> {
        if factor.is_zero() {
            return Vec::new();
        }
        let direction_of_atom = direction.of_base(*exponent);
        let mut limits = Vec::new();
        for lemma in self.limits_of_function(atom, direction_of_atom, whole_gap) {
            limits.push(Limit { lemma, exponent: Rational64::one() });
        }
        limits.extend(self.given_limits(atom, direction_of_atom));

        let mut lemmas = Vec::new();
        for limit in limits {
            // Raise both sides to the exponent that the atom has here, and multiply by the factor.
            // A limit on σ_GP² is raised to ½ for σ_GP. A negative power swaps the sides.
            let raise_by = exponent / limit.exponent;
            let rule = if raise_by.is_positive() { Rule::Power } else { Rule::InversePower };
            let size = Term::of_exponent(raise_by.abs());
            if let Some(raised) = self.apply_to(rule, limit.lemma, &[&size]) {
                lemmas.extend(self.apply_to(Rule::Scale, raised, &[factor]));
            }
        }
        lemmas
    }

    /// The facts and side conditions that move the atom this way, each solved for a power of it.
    fn given_limits(&self, atom: &Rc<Atom>, direction: Direction) -> Vec<Limit> {
        // A constant such as R is not replaced by a limit that depends on the data. The exception
        // is k_max, which may move down to k_xx.
        let may_use_data = depends_on_data(atom) || **atom == Atom::Symbol("k_max");
        let mut limits = Vec::new();
        for given in &self.given {
            if may_use_data || !reads_data(&given.gap) {
                for product in given.gap.products() {
                    limits.extend(self.solve(&given.gap, product, atom, direction));
                }
            }
        }
        limits
    }

    /// Solves `given` ≥ 0 for the power of the atom in one of its products. It is `None` unless that
    /// moves the atom this way.
    ///
    /// With given = coefficient·cofactor·power + rest, the limit is −rest/(coefficient·cofactor). The
    /// cofactor must be positive. So it is a lower limit if the coefficient is positive too.
    fn solve(
        &self,
        given: &Term,
        product: &Product,
        atom: &Rc<Atom>,
        direction: Direction,
    ) -> Option<Limit> {
        let coefficient = &given.summands[product];
        let mut cofactor = product.clone();
        let exponent = cofactor.remove(atom)?;
        let direction_of_power =
            if coefficient.is_positive() { Direction::Down } else { Direction::Up };
        if direction_of_power.of_base(exponent) != direction {
            return None;
        }
        self.known.require(&Term::of_product(&cofactor)?, Sign::Positive).ok()?;
        let power = Term::of_product(&power(atom.clone(), exponent))?;
        // given/(coefficient·cofactor) = power − limit, so the limit is the power less that quotient.
        let limit = power.minus(&given.over_summand(&cofactor, coefficient)?);
        Some(Limit { lemma: direction_of_power.lemma(&power, &limit), exponent })
    }

    /// Lemmas that move a function's value this way. There are none for any other atom.
    fn limits_of_function(
        &mut self,
        atom: &Atom,
        direction: Direction,
        whole_gap: &Term,
    ) -> Vec<Lemma> {
        let &Atom::Call(function, _) = atom else { return Vec::new() };
        // The rule that makes a lemma on the argument into one on the function's value.
        let monotonicity = match (function, direction) {
            (Function::Min, Direction::Up) => return self.means(Rule::DefinitionOfMin, atom),
            (Function::Max, Direction::Down) => return self.means(Rule::DefinitionOfMax, atom),
            // The other way, each argument is tried in the place of the call (`moves.rs`).
            (Function::Min | Function::Max, _) => return Vec::new(),
            // Brackets make one atom of a sum. They have its value, so they need no rule.
            (Function::Brackets, _) => {
                return self.move_argument(function, atom, direction, whole_gap);
            }
            (Function::Quantile, _) => Rule::QuantileFalls,
            (Function::Ln, _) => Rule::LnRises,
            (Function::Exp, _) => Rule::ExpRises,
        };
        let moved_arguments = self.move_argument(function, atom, direction, whole_gap);
        let mut lemmas = Vec::new();
        for &rule in direct_limits(function, direction) {
            lemmas.extend(self.apply(rule, &[&atom.arguments()[0]], Vec::new()));
        }
        for moved in moved_arguments {
            lemmas.extend(self.apply_to(monotonicity, moved, &[]));
        }
        lemmas
    }

    /// Compares a `min` or `max` with weighted means of its arguments.
    fn means(&mut self, rule: Rule, atom: &Atom) -> Vec<Lemma> {
        let [x, y] = atom.arguments() else { return Vec::new() };
        let weights = WEIGHTS.into_iter().filter_map(number);
        weights.filter_map(|weight| self.apply(rule, &[x, y, &weight], Vec::new())).collect()
    }

    /// Lemmas on the argument of a call, which move the call's value this way.
    fn move_argument(
        &mut self,
        function: Function,
        call: &Atom,
        direction: Direction,
        whole_gap: &Term,
    ) -> Vec<Lemma> {
        let argument = &call.arguments()[0];
        // z(p) falls as p grows, and the other functions rise.
        let direction =
            if function == Function::Quantile { direction.reversed() } else { direction };
        let mut lemmas = Vec::new();
        // It may move to the argument of another call of that function, so that the two cancel.
        for (atom, _) in whole_gap.varying_powers() {
            if *atom != *call && matches!(*atom, Atom::Call(alike, _) if alike == function) {
                lemmas.push(direction.lemma(argument, &atom.arguments()[0]));
            }
        }
        // Or one of its powers moves to a limit. That lemma speaks of a part of the argument, so it is
        // restated for the whole argument, with the same gap.
        for lemma in self.by_limits(argument, direction, whole_gap) {
            let change = lemma.gap();
            lemmas.push(match direction {
                Direction::Down => lemma.with_sides(argument, &argument.minus(&change)),
                Direction::Up => lemma.with_sides(&argument.plus(&change), argument),
            });
        }
        lemmas
    }
}

/// The rules that limit a function of x by a simpler formula in x.
fn direct_limits(function: Function, direction: Direction) -> &'static [Rule] {
    match (function, direction) {
        (Function::Quantile, Direction::Up) => {
            &[Rule::NormalTailByChernoff, Rule::NormalTailByGauss, Rule::NormalTailByFourthMoment]
        }
        (Function::Quantile, Direction::Down) => &[Rule::NormalMedian],
        (Function::Ln, Direction::Up) => &[Rule::TangentOfLn],
        (Function::Exp, Direction::Down) => &[Rule::TangentOfExp],
        _ => &[],
    }
}

fn reads_data(term: &Term) -> bool {
    term.atoms().into_iter().any(|atom| depends_on_data(atom))
}

/// Whether it is a symbol that describes the regression, which no side condition may read.
fn depends_on_data(atom: &Atom) -> bool {
    matches!(atom, Atom::Symbol("b" | "sd_gp" | "sd_wk" | "k_xx" | "log_det" | "gamma"))
}
