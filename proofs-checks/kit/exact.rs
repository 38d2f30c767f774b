//! Matrices of fractions, in which an identity needs no tolerance.

use nalgebra::DMatrix;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use wiener_kernel::Points;
use wiener_kernel::kernel::Features;
use wiener_kernel::regression::{Estimate, Fit, Model};

pub type Matrix = DMatrix<BigRational>;

const CASES: u32 = 100;

fn generator() -> Gen {
    Gen::from_size_and_seed(5, 2411)
}

pub fn check(property: impl Testable) {
    let cases = super::cases(CASES).into();
    QuickCheck::new()
        .rng(generator())
        .tests(cases)
        .max_tests(10 * cases)
        .min_tests_passed(cases)
        .quickcheck(property);
}

/// The fraction that a float is.
pub fn exactly(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

pub fn rounded(value: &BigRational) -> f64 {
    value.to_f64().unwrap()
}

/// a·I + `matrix`.
pub fn shifted(a: &BigRational, matrix: Matrix) -> Matrix {
    Matrix::identity(matrix.nrows(), matrix.nrows()) * a.clone() + matrix
}

/// `matrix`⁻¹·`right`, by Gauss–Jordan elimination. `None` if it is singular.
pub fn solve(matrix: &Matrix, right: &Matrix) -> Option<Matrix> {
    let size = matrix.nrows();
    let mut work =
        Matrix::from_iterator(size, size + right.ncols(), matrix.iter().chain(right).cloned());
    for column in 0..size {
        work.swap_rows(column, (column..size).find(|&row| !work[(row, column)].is_zero())?);
        let pivot_row = work.row(column) / work[(column, column)].clone();
        for row in 0..size {
            let cleared = work.row(row) - &pivot_row * work[(row, column)].clone();
            work.set_row(row, if row == column { &pivot_row } else { &cleared });
        }
    }
    Some(work.columns(size, right.ncols()).into_owned())
}

pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    solve(matrix, &Matrix::identity(matrix.nrows(), matrix.nrows()))
}

/// Sylvester's criterion: every pivot of a symmetric elimination is positive.
pub fn is_positive_definite(matrix: &Matrix) -> bool {
    let Some(rest) = matrix.nrows().checked_sub(1) else { return true };
    let (pivot, column) = (matrix[(0, 0)].clone(), matrix.view((1, 0), (rest, 1)));
    *matrix == matrix.transpose()
        && pivot.is_positive()
        && is_positive_definite(
            &(matrix.view((1, 1), (rest, rest)) - &column * column.transpose() / pivot),
        )
}

/// Feature vectors of small whole numbers, of which any may be zero or repeated.
#[derive(Debug, Clone)]
pub struct FeatureSpace {
    /// φ(x₁) … φ(x_D).
    data: Vec<Vec<i8>>,
    /// φ(x).
    query: Vec<i8>,
    /// σ_M in eighths.
    eighths: u8,
}

impl Arbitrary for FeatureSpace {
    fn arbitrary(generator: &mut Gen) -> Self {
        let [features, count] = [(); 2].map(|()| 1 + usize::arbitrary(generator) % 5);
        let mut vector = || {
            (0..features)
                .map(|_| *generator.choose(&[-3, -2, -1, 0, 0, 1, 2, 3]).unwrap())
                .collect()
        };
        Self {
            data: (0..count).map(|_| vector()).collect(),
            query: vector(),
            eighths: 1 + u8::arbitrary(generator) % 30,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let without = |row: usize| Self {
            data: [&self.data[..row], &self.data[row + 1..]].concat(),
            ..self.clone()
        };
        Box::new(
            (0..self.data.len())
                .filter(|_| self.data.len() > 1)
                .map(without)
                .collect::<Vec<_>>()
                .into_iter(),
        )
    }
}

impl FeatureSpace {
    /// Seeded cases, for a check that counts as it goes.
    pub fn sample() -> Vec<Self> {
        let mut generator = generator();
        (0..super::cases(CASES)).map(|_| Self::arbitrary(&mut generator)).collect()
    }

    pub fn ranges(spaces: &[Self]) -> String {
        let most = |size: fn(&Self) -> usize| spaces.iter().map(size).max().unwrap();
        let (count, features) = (most(|space| space.data.len()), most(|space| space.query.len()));
        format!(
            "{} cases in exact arithmetic, D ≤ {count}, up to {features} features",
            spaces.len()
        )
    }

    /// Φ, with one column for each observation.
    pub fn big_phi(&self) -> Matrix {
        Matrix::from_fn(self.query.len(), self.data.len(), |feature, row| {
            exactly(self.data[row][feature].into())
        })
    }

    pub fn phi(&self) -> Matrix {
        Matrix::from_fn(self.query.len(), 1, |feature, _| exactly(self.query[feature].into()))
    }

    /// σ_M².
    pub fn variance(&self) -> BigRational {
        exactly((f64::from(self.eighths) / 8.0).powi(2))
    }

    /// σ_GP² and σ_WK², by equations (3b) and (5).
    pub fn variances(&self) -> (BigRational, BigRational) {
        let (big_phi, phi) = (self.big_phi(), self.phi());
        let k = big_phi.transpose() * &phi;
        let q = solve(&shifted(&self.variance(), big_phi.transpose() * big_phi), &k).unwrap();
        (phi.dot(&phi) - k.dot(&q), self.variance() * q.dot(&q))
    }

    /// The library's regression at x with B = 1. Inputs stand for their own features.
    pub fn estimate(&self) -> Estimate {
        let points = |rows: &[Vec<i8>]| {
            Points::new(self.query.len(), rows.concat().into_iter().map(f64::from).collect())
                .unwrap()
        };
        let model =
            Model::new(Features::new(<[f64]>::to_vec), f64::from(self.eighths) / 8.0, 1.0).unwrap();
        let fit = Fit::new(&model, &points(&self.data), &vec![0.0; self.data.len()]).unwrap();
        fit.estimates(&points(std::slice::from_ref(&self.query))).unwrap().get(0).unwrap()
    }

    pub fn identity(&self) -> Matrix {
        Matrix::identity(self.query.len(), self.query.len())
    }
}
