//! Numbers with as many digits as a person would write.

/// A number as a user would have typed it.
pub(crate) fn shown(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}

/// A number for prose: four digits, or all of a whole number that is not too long.
pub(crate) fn brief(value: f64) -> String {
    let is_count = value.fract() == 0.0 && value.abs() < 1e13;
    // Adding 0 turns −0 into 0.
    shown(if is_count { value + 0.0 } else { significant(value, 4) })
}

/// The nearest number with so many significant digits.
pub(crate) fn significant(value: f64, digits: i32) -> f64 {
    let decimals = f64::from(digits - 1) - value.abs().log10().floor();
    // Powers of ten are exact up to 10²², so one correctly rounded step gives the nearest double.
    if decimals.abs() <= 22.0 {
        let scale = 10f64.powi(decimals.abs() as i32);
        return if decimals >= 0.0 {
            (value * scale).round() / scale
        } else {
            (value / scale).round() * scale
        };
    }
    // Any other number, 0 included, is rounded as text.
    format!("{value:.*e}", digits as usize - 1).parse().unwrap_or(value)
}
