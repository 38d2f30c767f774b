//! Matrix expressions whose sizes are names, so that one expression stands for all sizes.

use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    One,
    Observations,
    Features,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// In a sum with a matrix, it stands for that multiple of the identity.
    Scalar,
    Matrix(Size, Size),
}

#[derive(Debug, Clone, Copy)]
pub enum Term {
    Whole(i32),
    /// The one scalar that is unknown. It is σ_M² in the paper.
    Ridge,
    /// Any matrix, with its name, rows and columns.
    Letter(char, Size, Size),
    Transpose(&'static Term),
    Inverse(&'static Term),
    Sum(&'static Term, &'static Term),
    Product(&'static Term, &'static Term),
}

impl Term {
    /// `None` if some shapes in it do not fit.
    pub fn shape(self) -> Option<Shape> {
        use Shape::*;
        let square = |shape| matches!(shape, Matrix(rows, columns) if rows == columns);
        match self {
            Self::Whole(_) | Self::Ridge => Some(Scalar),
            Self::Letter(_, rows, columns) => Some(Matrix(rows, columns)),
            Self::Transpose(inner) => match inner.shape()? {
                Scalar => Some(Scalar),
                Matrix(rows, columns) => Some(Matrix(columns, rows)),
            },
            Self::Inverse(inner) => inner.shape().filter(|&shape| square(shape)),
            Self::Sum(left, right) => match (left.shape()?, right.shape()?) {
                (left, right) if left == right => Some(left),
                (Scalar, other) | (other, Scalar) => square(other).then_some(other),
                _ => None,
            },
            Self::Product(left, right) => match (left.shape()?, right.shape()?) {
                (Scalar, other) | (other, Scalar) => Some(other),
                (Matrix(rows, a), Matrix(b, columns)) => (a == b).then_some(Matrix(rows, columns)),
            },
        }
    }

    /// The transpose.
    pub fn t(self) -> Self {
        Self::Transpose(self.kept())
    }

    /// A power. A negative one needs a square matrix.
    pub fn pow(self, exponent: i32) -> Self {
        let base = if exponent < 0 { Self::Inverse(self.kept()) } else { self };
        (0..exponent.abs()).fold(Self::Whole(1), |product, _| product * base)
    }

    /// vᵀv.
    pub fn norm_squared(self) -> Self {
        self.t() * self
    }

    /// Parts are never freed, so that a term is `Copy` and a formula needs no `&` or `clone`.
    fn kept(self) -> &'static Self {
        Box::leak(Box::new(self))
    }
}

impl Add for Term {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::Sum(self.kept(), other.kept())
    }
}

impl Sub for Term {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self::Whole(-1) * other
    }
}

impl Mul for Term {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::Product(self.kept(), other.kept())
    }
}
