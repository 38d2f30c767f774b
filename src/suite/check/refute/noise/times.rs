//! The few times at which an estimate of a miss rate looks at a run of up to 10¹² readings.
//!
//! A bound's width changes with the scale of time, so they are spread evenly in its logarithm.

/// `gaps` + 1 whole times, from 1 to `last`. Early ones may be equal.
pub(super) fn spread_times(last: f64, gaps: u8) -> impl Iterator<Item = f64> {
    (0..=gaps).map(move |index| last.powf(f64::from(index) / f64::from(gaps)).round())
}

/// The same, with each time only once.
pub(crate) fn distinct_times(last: f64, gaps: u8) -> impl Iterator<Item = f64> {
    let mut previous = None;
    spread_times(last, gaps).filter(move |&time| {
        let is_new = previous != Some(time);
        previous = Some(time);
        is_new
    })
}
