//! Ways to take a term apart, which the search needs and the checker does not.
//!
//! A *term* is a sum of products of powers of *atoms*, such as symbols and logarithms
//! (`checker/term.rs`).

use std::collections::BTreeSet;

use num_traits::{One, Signed};

use super::checker::reading::Power;
use super::checker::term::{Atom, Function, Product, Term, power};

impl Term {
    /// The number of its summands and atoms. The search goes by it for both cost and progress.
    pub(super) fn length(&self) -> usize {
        self.summands.len() + self.atoms().len()
    }

    /// The sum of those summands whose product is kept.
    pub(super) fn only(&self, is_kept: impl Fn(&Product) -> bool) -> Self {
        let mut part = self.clone();
        part.summands.retain(|product, _| is_kept(product));
        part
    }

    /// The summands with a positive coefficient. The term is this less its `negative_part`.
    pub(super) fn positive_part(&self) -> Self {
        self.only(|product| self.summands[product].is_positive())
    }

    /// The other summands, with their sign turned.
    pub(super) fn negative_part(&self) -> Self {
        self.positive_part().minus(self)
    }

    /// The powers in its summands that hold a symbol.
    pub(super) fn varying_powers(&self) -> BTreeSet<Power> {
        self.products().flat_map(without_constants).collect()
    }

    /// What this very power is multiplied by: B + 2 for R² in B·R² + 2·R² + R.
    pub(super) fn cofactor(&self, (atom, exponent): &Power) -> Self {
        let with_power = self.only(|product| product.get(atom) == Some(exponent));
        with_power.over_product(&power(atom.clone(), *exponent)).unwrap_or(Self::ZERO)
    }
}

pub(super) fn without_constants(product: &Product) -> Product {
    product.clone().into_iter().filter(|(atom, _)| !atom.is_constant()).collect()
}

/// Whether it is one logarithm and nothing else. L = ln(1/δ) counts as one.
pub(super) fn is_logarithm(product: &Product) -> bool {
    product.len() == 1
        && product.iter().all(|(atom, exponent)| {
            exponent.is_one() && matches!(**atom, Atom::Call(Function::Ln, _) | Atom::Symbol("L"))
        })
}
