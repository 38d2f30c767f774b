//! Proofs of matrix identities for every size, by rewriting in a free algebra.
//!
//! A proof rests on two files: `term` checks that shapes fit, and `rewrite` derives the identity.
//! `notation` defines the paper's symbols. `example` is no part of a proof: it works a term out on
//! exact matrices, to test the prover and to show that a wrong statement is wrong.

pub mod example;
mod notation;
mod rewrite;
mod term;

pub use notation::Notation;
pub use term::{Size, Term};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    ShapesDoNotFit,
    NotDerived,
}

/// Succeeds only if the two are equal for all matrices of all sizes for which their inverses exist.
pub fn prove(left: Term, right: Term) -> Result<(), Refusal> {
    let difference = left - right;
    difference.shape().ok_or(Refusal::ShapesDoNotFit)?;
    rewrite::is_zero(difference).then_some(()).ok_or(Refusal::NotDerived)
}

/// A chain of equations that has been proved.
#[must_use = "`but_not` gives the evidence"]
pub struct Proof {
    claim: &'static str,
    first_line: Term,
}

impl Proof {
    /// Proves that each line equals the first. The `claim` says so for people.
    #[track_caller]
    pub fn of(claim: &'static str, lines: &[Term]) -> Self {
        assert!(lines.len() >= 2, "an equation has two sides");
        for (step, &line) in (1..).zip(&lines[1..]) {
            assert_eq!(prove(lines[0], line), Ok(()), "step {step} of {claim}");
        }
        Self { claim, first_line: lines[0] }
    }

    /// Shows that the proof can fail. Each slip must be refused in place of the last line, and
    /// rightly: either its shapes do not fit, or exact matrices show that it is wrong.
    #[track_caller]
    pub fn but_not(self, slips: &[Term]) -> String {
        assert!(!slips.is_empty(), "a proof must be able to fail");
        for (number, &slip) in (1..).zip(slips) {
            match prove(self.first_line, slip) {
                Ok(()) => panic!("slip {number} is proved too"),
                Err(Refusal::ShapesDoNotFit) => {}
                Err(Refusal::NotDerived) => {
                    assert!(example::differ(self.first_line, slip), "slip {number} may be true")
                }
            }
        }
        format!(
            "proved for every size that {}; {} wrong forms are refused",
            self.claim,
            slips.len()
        )
    }
}
