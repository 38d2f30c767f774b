//! The value of a term on exact random matrices. This shares no code with the rewriting.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::term::{Shape, Size, Term};
use crate::kit::exact::{Matrix, exactly, inverse, shifted};

/// Observations and features: more, fewer and as many.
const SIZES: [(usize, usize); 3] = [(3, 2), (2, 3), (2, 2)];

/// Whether an example tells the two apart. Some example must have all their inverses.
pub fn differ(left: Term, right: Term) -> bool {
    let values = Vec::from_iter((0..SIZES.len()).filter_map(|number| value(left - right, number)));
    assert!(!values.is_empty(), "no example has the inverses");
    values.iter().flatten().any(|entry| *entry != exactly(0.0))
}

/// In the example of this `number`, unless an inverse does not exist. A scalar has one entry.
fn value(term: Term, number: usize) -> Option<Matrix> {
    let scalar = |value: f64| Matrix::from_element(1, 1, exactly(value));
    let is_scalar = |term: &Term| term.shape() == Some(Shape::Scalar);
    let of = |term: &Term| value(*term, number);
    Some(match term {
        Term::Whole(whole) => scalar(whole.into()),
        Term::Ridge => scalar(1.5 + number as f64),
        Term::Letter(name, rows, columns) => {
            let count = |size| match size {
                Size::One => 1,
                Size::Observations => SIZES[number].0,
                Size::Features => SIZES[number].1,
            };
            let mut stream = ChaCha8Rng::seed_from_u64(u64::from(name));
            stream.set_stream(number as u64);
            let entry = |_, _| exactly(stream.random_range(-9..=9i32).into());
            Matrix::from_fn(count(rows), count(columns), entry)
        }
        Term::Transpose(inner) => of(inner)?.transpose(),
        Term::Inverse(inner) => inverse(&of(inner)?)?,
        Term::Sum(a, b) | Term::Sum(b, a) if is_scalar(a) => shifted(&of(a)?[0], of(b)?),
        Term::Sum(a, b) => of(a)? + of(b)?,
        Term::Product(a, b) | Term::Product(b, a) if is_scalar(a) => of(b)? * of(a)?[0].clone(),
        Term::Product(a, b) => of(a)? * of(b)?,
    })
}
