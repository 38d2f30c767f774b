//! Likely slips in a study file, which matter once a machine is run on its advice.
//!
//! The grave ones are refused, and the others get a warning.

use crate::study::failure::{Result, refuse};
use crate::study::loaded::Study;
use crate::study::log::{Concern, Log};
use crate::study::words::{exact, rounded};

/// From this δ on, an unsafe step may be as likely as not. So the user surely typed a confidence,
/// such as 0.95.
const SENSELESS_DELTA: f64 = 0.5;
/// A `safe_action` may lie this share of an input's range outside it. Further out it is likely a slip.
const MOST_OUTSIDE: f64 = 0.25;

pub(super) fn refuse_grave_slips(study: &Study) -> Result<()> {
    if study.delta() >= SENSELESS_DELTA {
        refuse!(
            "`delta` is {}, but δ is the probability of failing, and no confidence; {} may be meant",
            exact(study.delta()),
            rounded(1.0 - study.delta(), 1)
        );
    }
    match &study.safe_action {
        Some(safe_action) => refuse_if_far_outside(study, safe_action),
        None => Ok(()),
    }
}

fn refuse_if_far_outside(study: &Study, safe_action: &[f64]) -> Result<()> {
    let ranges = study.file.ranges(&study.candidates);
    let is_logarithmic = study.file.logarithmic();
    for (input, name) in study.input_names().into_iter().enumerate() {
        let value = safe_action[input];
        let (min, max) = ranges[input];
        let on_scale = |x: f64| if is_logarithmic[input] { x.ln() } else { x };
        let below = on_scale(min) - on_scale(value);
        let above = on_scale(value) - on_scale(max);
        let span = on_scale(max) - on_scale(min);
        // An input that never varies has no span to judge the distance by.
        if min < max && below.max(above) > MOST_OUTSIDE * span {
            refuse!(
                "`safe_action` has `{name}` = {}, far outside that input's range from {} to {}; \
                 correct it, or let `min` and `max` include it",
                exact(value),
                exact(min),
                exact(max)
            );
        }
    }
    Ok(())
}

pub(super) fn warn_of_lesser_slips(study: &Study, log: &mut Log) {
    if study.limits().iter().all(Vec::is_empty) {
        let text = "No output has `at_least` or `at_most`, so every candidate counts as safe";
        log.warn(Concern::Setting, text);
    }
    if let Some(safe_action) = &study.safe_action
        && let Some((name, value)) = study.file.out_of_range(safe_action)
    {
        let text = format!(
            "`safe_action` has `{name}` = {value}, outside that input's `min` and `max`; \
             make sure that it is meant"
        );
        log.warn(Concern::Setting, text);
    }
}
