//! How finely readings are resolved, as far as their digits show.

/// A grid is believed if chance puts readings on it less often than this.
const CHANCE: f64 = 0.05;

/// The unit of the last digit of `value` that is not 0. Digits past the twelfth are left to rounding.
pub(super) fn unit(value: f64) -> f64 {
    let text = format!("{:.11e}", value.abs());
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    let kept = digits.trim_end_matches(['0', '.']).len().saturating_sub(2) as i32;
    if value == 0.0 {
        f64::INFINITY
    } else {
        10f64.powi(exponent.parse::<i32>().unwrap_or(0) - kept)
    }
}

/// The step of the instrument behind these readings. It may be coarser than their digits, as 0.0625 is.
pub(super) fn step(readings: &[f64]) -> f64 {
    let mut values = readings.to_vec();
    values.sort_by(f64::total_cmp);
    let unit = values.iter().map(|&value| unit(value)).fold(f64::INFINITY, f64::min);
    values.dedup_by(|a, b| (*a - *b).abs() < unit / 2.0);
    let gaps = Vec::from_iter(values.windows(2).map(|two| two[1] - two[0]));
    let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
    let by_gaps =
        (1..=4).map(|parts| least / f64::from(parts)).find(|&step| fits(&gaps, step, unit));
    by_gaps.unwrap_or(0.0).max(round_step(&values, unit))
}

/// The largest divisor of a power of ten that all values are multiples of.
fn round_step(values: &[f64], unit: f64) -> f64 {
    let divides = |by: f64| {
        values.iter().all(|value| (value / unit).abs() < 1e15 && (value / unit).round() % by == 0.0)
    };
    let powers =
        |prime: f64| (0..13).map(|power| prime.powi(power)).take_while(|&by| divides(by)).last();
    let factor = powers(2.0).unwrap_or(1.0) * powers(5.0).unwrap_or(1.0);
    unit * if factor.powf(-(values.len() as f64)) <= CHANCE { factor } else { 1.0 }
}

/// Whether all gaps are whole steps, to the digits shown, and more surely than chance would have it.
fn fits(gaps: &[f64], step: f64, unit: f64) -> bool {
    let mut chances = Vec::new();
    for gap in gaps {
        let (steps, play) = ((gap / step).round(), unit * (1.0 + gap / step));
        if (gap - steps * step).abs() > play {
            return false;
        }
        chances.push((2.0 * play / step).min(1.0));
    }
    // The least gap fits by construction, and four steps were tried.
    chances.sort_by(f64::total_cmp);
    4.0 * chances.iter().skip(1).product::<f64>() <= CHANCE / 10.0
}
