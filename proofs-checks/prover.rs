//! **The prover itself.** What it accepts also holds on exact matrices, and near misses are refused.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::kit::algebra::Size::*;
use crate::kit::algebra::{Refusal, Term, example, prove};
use crate::kit::runner::statement;

statement! { "The prover":
    random_identities_that_it_accepts_hold_on_exact_matrices,
    shapes_must_fit,
}

/// Square, so that no slip is caught by its shape alone.
const U: Term = Term::Letter('U', Features, Features);
const V: Term = Term::Letter('V', Features, Features);
const TALL: Term = Term::Letter('T', Features, Observations);
const A: Term = Term::Ridge;

/// Two terms that are equal by the laws of matrices, or now and then differ by a slip of the pen.
fn pair(depth: u32, stream: &mut ChaCha8Rng) -> (Term, Term) {
    let mut letter = || [U, V, U.t(), V.t()][stream.random_range(0..4u32) as usize];
    let (u, v) = (letter(), letter());
    let (outer, inner) = ((A + u * v).pow(-1), (A + v * u).pow(-1));
    let is_slip = stream.random_bool(0.15);
    let choose = |right, slip| if is_slip { slip } else { right };
    if depth == 0 {
        return match stream.random_range(0..7u32) {
            0 => (u, choose(u.t().t(), u.t())),
            1 => (outer * u, choose(u * inner, u * outer)),
            2 => (A * outer, Term::Whole(1) - choose(u * inner * v, v * inner * u)),
            3 => (outer.t(), (A + choose(v.t() * u.t(), u.t() * v.t())).pow(-1)),
            4 => {
                let inner = TALL * (A + TALL.t() * u * TALL).pow(-1) * TALL.t();
                let outer = (A + TALL * TALL.t() * choose(u, u.t())).pow(-1);
                (inner, outer * TALL * TALL.t())
            }
            5 => {
                let nested = |middle: Term| (A + middle).pow(-1);
                (nested(outer).t(), nested(choose(outer.t(), outer)))
            }
            _ => (outer, (A + u * v) * choose(outer * outer, A * outer * outer)),
        };
    }
    let ((a, same_as_a), (b, same_as_b)) = (pair(depth - 1, stream), pair(0, stream));
    match stream.random_range(0..3u32) {
        0 => (a * b, choose(same_as_a * same_as_b, same_as_b * same_as_a)),
        1 => ((a * b).t(), same_as_b.t() * choose(same_as_a.t(), same_as_a)),
        _ => (u * (a - b), u * same_as_a - choose(u * same_as_b, same_as_b * u)),
    }
}

fn random_identities_that_it_accepts_hold_on_exact_matrices() -> String {
    let (mut stream, count) = (ChaCha8Rng::seed_from_u64(2411), crate::kit::cases(200));
    let (mut accepted, mut wrong) = (0, 0);
    for number in 0..count {
        let (left, right) = pair(number % 3, &mut stream);
        let (is_accepted, is_wrong) = (prove(left, right).is_ok(), example::differ(left, right));
        assert!(!(is_accepted && is_wrong), "it accepts that {left:?} = {right:?}");
        accepted += u32::from(is_accepted);
        wrong += u32::from(is_wrong);
    }
    assert!(2 * accepted >= count && 10 * wrong >= count, "{accepted} accepted, {wrong} wrong");
    format!(
        "of {count} random equations, {wrong} are false on exact matrices; it accepts none of those, \
         and {accepted} of the other {}",
        count - wrong
    )
}

fn shapes_must_fit() {
    let (wide, vector) =
        (Term::Letter('W', Features, Observations), Term::Letter('v', Features, One));
    let misfits = [wide * wide, wide + wide.t(), wide + A, wide.pow(-1), A.pow(-1), vector * U];
    for term in misfits {
        assert_eq!(prove(term, term), Err(Refusal::ShapesDoNotFit), "{term:?}");
    }
    // The identities of two sizes are not the same matrix.
    let [outer, inner] = [wide * wide.t(), wide.t() * wide].map(|square| square.pow(-1) * square);
    assert_eq!(prove(outer, Term::Whole(1)), Ok(()));
    assert_eq!(prove(outer, inner), Err(Refusal::ShapesDoNotFit));
}
