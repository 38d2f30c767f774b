//! What one search has met on its way: settings that the bound refused, or in which it failed.
//!
//! A *refusal* says that the claim does not cover a setting, or that its regression cannot be
//! solved. A *fault* is a failure of the bound itself, mostly a half-width that is negative or
//! undefined. D is the number of readings.

use crate::Error;
use crate::suite::check::refute::setting::Key::Delta;
use crate::suite::check::refute::target::NO_WEIGHTS;
use crate::suite::check::{Attack, Setting};

#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    /// The number of settings that were tried.
    pub tried: u64,
    /// How often the bound or a side condition refused one.
    pub refused: u64,
    /// The reason for the first refusal.
    pub refusal: Option<Error>,
    /// The first fault with δ ≤ ½, or else the first of all.
    pub fault: Option<Fault>,
    /// Whether the bound had no proper interval at D = 0, as with ln(D).
    pub needs_data: bool,
    /// The same where there are data, but no reading has a weight in μ, so that σ_WK = 0.
    pub needs_weights: bool,
}

/// A setting in which the bound has no proper interval.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub setting: Setting,
    pub error: Error,
    /// Whether the setting has δ > ½. Many slips in a formula show only there, and a counterexample
    /// then says more than this error.
    pub needs_large_delta: bool,
}

impl Log {
    /// The `reason` is worked out only for the first refusal.
    pub(super) fn note_refusal(&mut self, reason: impl FnOnce() -> Error) {
        self.refused += 1;
        self.refusal.get_or_insert_with(reason);
    }

    /// Takes in the error that a setting gave in place of a miss rate.
    pub(super) fn note_error(&mut self, error: Error, attack: &dyn Attack, setting: &Setting) {
        match &error {
            Error::Condition { reason, .. } => {
                self.needs_weights |= reason == NO_WEIGHTS;
                self.note_refusal(|| error);
            }
            Error::Singular { .. } => self.note_refusal(|| error),
            Error::Width { .. } if attack.observations(setting) == 0.0 => self.needs_data = true,
            _ => self.note_fault(error, setting),
        }
    }

    fn note_fault(&mut self, error: Error, setting: &Setting) {
        let needs_large_delta = setting[Delta] > 0.5;
        if self.fault.as_ref().is_none_or(|known| known.needs_large_delta && !needs_large_delta) {
            self.fault = Some(Fault { setting: setting.clone(), error, needs_large_delta });
        }
    }

    /// Whether there is a fault with δ ≤ ½, which ends the whole check.
    pub(super) fn has_fatal_fault(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| !fault.needs_large_delta)
    }
}
