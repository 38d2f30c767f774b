//! Miss rates in closed form, for a linear bound, a fixed design and Gaussian noise.

use super::events::Events;
use crate::base::numeric::dot;
use crate::base::numeric::normal::tail;

/// How far from 0 or ±1 a correlation may be and still count as that.
const CORRELATION_TOLERANCE: f64 = 1e-12;

/// The probability of each event.
pub(super) fn each(events: &Events, ranges: &[(f64, f64)]) -> Vec<f64> {
    ranges
        .iter()
        .enumerate()
        .map(|(event, &range)| events.tails(event, range).iter().sum::<f64>().min(1.0))
        .collect()
}

/// The probability of any event. It has a closed form if the events fall into groups that are
/// independent of each other and perfectly correlated within.
pub(super) fn union(events: &Events, ranges: &[(f64, f64)]) -> Option<f64> {
    // Each group's first event, and the range in which a standard normal triggers none of the group.
    let mut groups: Vec<(usize, f64, f64)> = Vec::new();
    for (event, (&(low, high), probability)) in ranges.iter().zip(each(events, ranges)).enumerate()
    {
        if probability == 1.0 {
            return Some(1.0);
        }
        if probability == 0.0 {
            continue;
        }
        let length = events.length(event);
        let (low, high, mut joined) = (low / length, high / length, false);
        for (first, group_low, group_high) in &mut groups {
            let correlation = dot(events.direction(event), events.direction(*first))
                / (length * events.length(*first));
            if correlation.abs() >= 1.0 - CORRELATION_TOLERANCE {
                let (low, high) = if correlation > 0.0 { (low, high) } else { (-high, -low) };
                (*group_low, *group_high, joined) =
                    (group_low.max(low), group_high.min(high), true);
                break;
            }
            if correlation.abs() > CORRELATION_TOLERANCE {
                return None;
            }
        }
        if !joined {
            groups.push((event, low, high));
        }
    }
    let log_none: f64 =
        groups.iter().map(|&(_, low, high)| (-(tail(-low) + tail(high)).min(1.0)).ln_1p()).sum();
    Some(log_none.exp_m1().abs())
}
