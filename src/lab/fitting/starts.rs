//! The lengthscales from which the search for a kernel may start.
//!
//! The likelihood has local optima, above all in the lengthscales. So the starts are spread widely.
//! They are cheap, since `search.rs` only ranks them, and goes on from the best.
//!
//! Each input spans 0 to 1. The distance across d inputs is then √d, which is the *typical* lengthscale.

use std::ops::{Range, RangeInclusive};

use rand::RngExt;

use crate::base::numeric::{Purpose, stream};

/// The *ladder* is a series of starts, its *rungs*, in which all inputs have the same lengthscale.
/// It starts at this multiple of the typical lengthscale, which makes the function nearly
/// straight. It goes down by a fixed ratio, to about 1/500 of the typical one.
const TOP_RUNG: f64 = 3.0;
const RUNG_RATIO: f64 = 0.4;
const RUNGS: i32 = 9;

/// The lengthscales that are tried for a single input along which the function changes fast.
const SHORT_LENGTHSCALES: [f64; 2] = [0.02, 0.1];
/// The numbers of inputs for which that is done. The ladder covers one, and many would cost too much.
const INPUTS_FOR_ONE_SHORT: RangeInclusive<usize> = 2..=8;

/// So many starts cover the mixtures of short and long that the others miss.
const RANDOM_STARTS: usize = 12;
/// Their lengthscales are the typical one times 10 to such a power: from about 1/30 to 5.
const RANDOM_POWERS: Range<f64> = -1.5..0.7;

/// Each start has one lengthscale for each of the `inputs`.
pub(super) fn starting_lengthscales(inputs: usize) -> Vec<Vec<f64>> {
    let typical = (inputs as f64).sqrt();
    let mut starts = ladder(inputs, typical);
    if INPUTS_FOR_ONE_SHORT.contains(&inputs) {
        starts.extend(one_input_short(inputs, typical));
    }
    if inputs > 1 {
        starts.extend(at_random(inputs, typical));
    }
    starts
}

/// All inputs alike, from long to very short.
fn ladder(inputs: usize, typical: f64) -> Vec<Vec<f64>> {
    (0..RUNGS).map(|rung| vec![typical * TOP_RUNG * RUNG_RATIO.powi(rung); inputs]).collect()
}

fn one_input_short(inputs: usize, typical: f64) -> Vec<Vec<f64>> {
    let mut starts = Vec::new();
    for input in 0..inputs {
        for short in SHORT_LENGTHSCALES {
            let mut lengthscales = vec![typical; inputs];
            lengthscales[input] = short;
            starts.push(lengthscales);
        }
    }
    starts
}

/// The seed is fixed, so that the same data always give the same fit.
fn at_random(inputs: usize, typical: f64) -> Vec<Vec<f64>> {
    let mut stream = stream(0, Purpose::Search, 0);
    let mut draw = || typical * 10f64.powf(stream.random_range(RANDOM_POWERS));
    (0..RANDOM_STARTS).map(|_| (0..inputs).map(|_| draw()).collect()).collect()
}
