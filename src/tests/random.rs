//! Random regressions and random formulas, for the tests in precise arithmetic.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::suite::check::proof::checker::Case;
use crate::tests::precise::{Precise, Values, exactly, whole};

/// The symbols of a real regression at one point.
pub struct Regression {
    pub case: Case,
    pub values: Values,
}

/// One with two features φ, by explicit inversion of V = λI + Σ φφᵀ. In a third of them q = 0.
fn regression(stream: &mut ChaCha8Rng) -> Regression {
    let count: usize = stream.random_range(0..4);
    let mut feature = || exactly(*[0.0, 0.0, 1.0, -0.5, 0.125, 3.0].choose(stream).unwrap());
    let mut points = Vec::from_iter((0..=count).map(|_| [feature(), feature()]));
    let dot = |a: &[Precise; 2], b: &[Precise; 2]| a[0].times(&b[0]).plus(&a[1].times(&b[1]));
    let largest = points.iter().map(|point| dot(point, point)).max().unwrap();
    let x = points.pop().unwrap();
    let mut scale = || exactly(*[1.0, 0.01, 0.3, 2.0, 50.0].choose(stream).unwrap());
    let norm_bound = scale();
    let noise_sd = scale();
    let ridge = scale();

    let sum = |first: &Precise, of: &dyn Fn(&[Precise; 2]) -> Precise| {
        points.iter().fold(first.clone(), |sum, point| sum.plus(&of(point)))
    };
    let zero = whole(0);
    // The entries of V, and V⁻¹φ(x) by Cramer's rule. Each weight is that times its point.
    let [first, second] = [0, 1].map(|axis| sum(&ridge, &|point| point[axis].times(&point[axis])));
    let cross = sum(&zero, &|point| point[0].times(&point[1]));
    let determinant = first.times(&second).minus(&cross.times(&cross));
    let solved = [
        second.times(&x[0]).minus(&cross.times(&x[1])),
        first.times(&x[1]).minus(&cross.times(&x[0])),
    ]
    .map(|entry| entry.over(&determinant).unwrap());
    let root = |square: Precise| square.power(&exactly(0.5)).unwrap();
    let weight_norm = root(sum(&zero, &|point| dot(point, &solved).times(&dot(point, &solved))));
    let residual = [0, 1]
        .map(|axis| x[axis].minus(&sum(&zero, &|point| dot(point, &solved).times(&point[axis]))));
    let log_det = determinant.over(&ridge.times(&ridge)).unwrap().ln().unwrap();
    let delta = exactly(*[0.05, 0.5, 0.999, 1e-6].choose(stream).unwrap());
    let case = if weight_norm.sign() > 0 { Case::Weights } else { Case::NoWeights };
    let values = [
        ("b", norm_bound.times(&root(dot(&residual, &residual)))),
        ("sd_gp", root(ridge.times(&dot(&x, &solved)))),
        ("sd_wk", noise_sd.times(&weight_norm)),
        ("q_norm", weight_norm),
        ("gamma", log_det.times(&exactly(*[0.5, 0.7].choose(stream).unwrap()))),
        ("log_det", log_det),
        ("L", zero.minus(&delta.ln().unwrap())),
        ("delta", delta),
        ("D", whole(count)),
        ("N", whole(stream.random_range(1..4))),
        ("k_xx", dot(&x, &x)),
        ("k_max", largest),
        ("B", norm_bound),
        ("R", noise_sd),
        ("lambda", ridge),
    ];
    Regression { case, values: values.into() }
}

pub fn regressions(count: u64, stream: &mut ChaCha8Rng) -> Vec<Regression> {
    (0..count).map(|_| regression(stream)).collect()
}

/// One that is nested at most so many levels deep. It need not be defined.
pub fn random_formula(levels: u32, stream: &mut ChaCha8Rng) -> String {
    const LEAVES: &str = "B R lambda delta L D N log_det gamma k_xx k_max sd_gp sd_wk q_norm b pi \
        0 1 1 2 3 0.5 0.08 1.2e1 1009 ln(N) ln(R) (D-1) (1-delta) (B-R) z(delta/2) ln(0.5)";
    const SHAPES: &str = "(X+Y) (X+Y) (X-Y) (X*Y) (X*Y) (X/Y) (X/Y) (X^Y) (-X) (X^2) (X^3) (X^-2) (X^1.5) \
        (X^(-1/3)) sqrt(X) sqrt(X) ln(X) exp(X) abs(X) z(X) min(X,Y) max(X,Y) (X-X*Y) sqrt(X^2) (X/X)";
    let is_leaf = levels == 0 || stream.random_bool(0.15);
    let all = Vec::from_iter((if is_leaf { LEAVES } else { SHAPES }).split(' '));
    let shape = *all.choose(stream).unwrap();
    if is_leaf {
        return shape.to_owned();
    }
    shape
        .replace('X', &random_formula(levels - 1, stream))
        .replace('Y', &random_formula(levels - 1, stream))
}
