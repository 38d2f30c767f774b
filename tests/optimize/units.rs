//! An output's units and the way it is stored decide nothing, once its readings can show a step.

use std::collections::HashSet;

use rayon::prelude::*;
use wiener_kernel::Points;
use wiener_kernel::optimize::{Decision, Goal, Output, Problem, Warning};

use crate::support::*;

const NOISE_SD: f64 = 0.05;

/// The decision for readings in the units `scale`·y + `offset`, with the study in those units too.
fn decided(x: &[f64], y: &[f64], (scale, offset): (f64, f64), is_single: bool) -> Decision {
    let model = model(gaussian_kernel(scale, 0.5), scale * NOISE_SD, 1.5);
    let output = Output::new(model.with_prior_mean(offset).unwrap()).with_goal(Goal::Maximize);
    // A reading that is exactly on the limit could be rounded to either side.
    let outputs = vec![output.at_least(0.700_37 * scale + offset).unwrap()];
    let problem =
        Problem::new(Points::line(0.0, 1.0, 21).unwrap(), outputs, named("mixture"), 0.05);
    let stored = |y: f64| if is_single { f64::from(y as f32) } else { y };
    let y = Vec::from_iter(y.iter().map(|y| stored(scale * y + offset)));
    let problem = problem.unwrap().with_safe_action(&[0.4]).unwrap();
    problem.suggest(&line(x), &[y]).unwrap().decision
}

/// Up to 120 readings at up to 10 inputs. `read` gets the input, and the truth with its noise.
fn readings(seed: u64, read: impl Fn(f64, f64) -> f64) -> (Vec<f64>, Vec<f64>) {
    let (count, inputs) = (8 + seed as usize * 7 % 113, 1 + seed as usize / 3 % 10);
    let row = |(row, z): (usize, f64)| {
        let x = (4 + row % inputs * 3) as f64 % 10.0 / 10.0;
        (x, read(x, (-2.0 * (x - 0.4f64).powi(2)).exp() + 0.9 * NOISE_SD * z))
    };
    normals(seed, count).into_iter().enumerate().map(row).unzip()
}

fn rounded(y: f64, step: f64) -> f64 {
    (y / step).round() * step
}

fn essence(decision: Decision) -> impl PartialEq + std::fmt::Debug {
    let kinds = Vec::from_iter(decision.warnings.iter().map(std::mem::discriminant::<Warning>));
    (decision.action, decision.safe, decision.copies, kinds)
}

/// Only their digits tell two coarse values from two pasted rows, and a conversion spoils the digits.
/// Then more rows may count as copies, but never fewer.
fn is_as_cautious(converted: &Decision, plain: &Decision) -> bool {
    let keeps_copies = plain.copies[0].iter().all(|row| converted.copies[0].contains(row));
    let mut certified = converted.safe.iter().zip(&plain.safe);
    keeps_copies && certified.all(|(&converted, &plain)| plain || !converted)
}

#[test]
fn other_units_and_single_precision_change_no_decision_and_no_warning() {
    let has_copies = |&seed: &u64| {
        let step = [1e-12, 1e-4, 1e-3, 0.0025, 0.01, 0.025, 0.0625][seed as usize % 7];
        let (mut x, mut y) = readings(seed, |_, y| rounded(y, step));
        match seed % 5 {
            0 => [&mut x, &mut y].into_iter().for_each(|own| own.extend_from_within(..6)),
            1 => (5..y.len()).for_each(|row| y[row] = y[row - row % 5]),
            2 => y.iter_mut().skip(40).for_each(|y| *y += rounded(0.15, step)),
            _ => {}
        }
        let plain = || decided(&x, &y, (1.0, 0.0), false);
        let values = HashSet::<u64>::from_iter(y.iter().map(|y| (y / step).round().to_bits()));
        for units in [(1.0, 0.0), (1.8, 32.0), (0.0689476, -0.0013), (6.022e23, 0.0), (1e-9, 0.0)] {
            for is_single in [false, true] {
                let other = decided(&x, &y, units, is_single);
                let case = format!("{seed}, {units:?}, {is_single}");
                if values.len() == 2 {
                    assert!(is_as_cautious(&other, &plain()), "{case}");
                } else {
                    assert_eq!(essence(other), essence(plain()), "{case}");
                }
            }
        }
        !plain().copies[0].is_empty()
    };
    let count = effort(35, 500 * depth());
    assert!((0..count).into_par_iter().filter(has_copies).count() as u64 > count / 7);
}

/// 1000 tables of each kind at a `WKR_DEPTH` of 5, and `--nocapture` shows the counts. At the rates that
/// those show, a plain run fails with a probability below 0.001.
#[test]
fn coarse_readings_stay_coarse_less_a_blank_and_as_logarithms() {
    type Read = fn(f64, f64, f64) -> f64;
    let kinds: [(&str, Read); 7] = [
        ("one blank", |_, y, step| rounded(y + 0.0113, step) - 0.0113),
        ("a blank for each input", |x, y, step| rounded(y + x.sin(), step) - x.sin()),
        ("converted and printed", |_, y, step| {
            rounded(14.5038 * rounded(y, 2.0 * step), 1e-3) / 14.5038
        }),
        ("logarithm", |_, y, step| rounded(y.exp(), 2.0 * step).ln()),
        ("decibels, in single precision", |_, y, step| {
            f64::from((20.0 * rounded(10f64.powf(y / 20.0), step / 8.0).log10()) as f32)
        }),
        ("reciprocal", |_, y, step| rounded(y.recip(), step).recip()),
        ("calibration", |_, y, step| rounded(y.powf(1.3), step).powf(1.0 / 1.3)),
    ];
    for (kind, read) in kinds {
        let has_copies = |&seed: &u64| {
            let step = [0.001, 0.005, 0.01, 0.05][seed as usize % 4];
            let (x, y) = readings(seed, |x, y| read(x, y, step));
            !decided(&x, &y, (1.0, 0.0), false).copies[0].is_empty()
        };
        let count = effort(40, 200 * depth());
        let alarms = (0..count).into_par_iter().filter(has_copies).count();
        println!("{kind}: of {count}, {alarms} warned of copies");
        // No curve that the search knows undoes the last kind.
        assert!(alarms as u64 <= count / if kind == "calibration" { 2 } else { 20 }, "{kind}");
    }
}

#[test]
fn a_smooth_function_without_noise_or_with_little_is_not_frozen() {
    let x = Vec::from_iter((0..400).map(|row| f64::from(row) / 400.0));
    for sd in [0.0, NOISE_SD / 8.0] {
        let reading = |(x, z): (&f64, f64)| 1.0 - 0.1 * (x - 0.4003).powi(2) + sd * z;
        let y = Vec::from_iter(x.iter().zip(normals(1, 400)).map(reading));
        assert_eq!(decided(&x, &y, (1.0, 0.0), false).copies[0], [0; 0], "{sd}");
    }
}
