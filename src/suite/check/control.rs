//! A last safeguard against a faulty attack: the claim's own theorems must cover in the same setting.
//!
//! It can only withdraw a refutation, so nothing in it needs to be right for one to be true.

use super::compare::theorems::{self, Theorem};
use super::refute::confirm::Test;
use super::refute::setting::Key::Delta;
use super::search::shrink;
use super::streams::TestOf;
use super::{Attack, Check, Setting};
use crate::base::numeric::in_parallel;

impl Check {
    /// The name of a theorem that this setting refutes too, if there is one.
    pub(super) fn failing_control(&self, attack: &dyn Attack, setting: &Setting) -> Option<String> {
        // The theorems know nothing of the bound's own ridge.
        let setting = shrink::spelled_out(self, attack, setting);
        let controls = theorems::controls(setting.claim(), &self.conditions);
        let fails = |number: usize, theorem: &Theorem| {
            let check = self.clone().with_bound(theorem.as_bound(&self.conditions).ok()?);
            let guess = attack.rate(&check.target(attack, &setting, 1.0).ok()?).ok()?;
            let test = Test::for_control(TestOf::Control(number));
            let is_refuted = || test.at(&check, attack, &setting, 1.0).is_ok_and(|at| at.refutes);
            (guess.value() > setting[Delta] && is_refuted()).then(|| theorem.name.clone())
        };
        in_parallel(controls.len(), |number| fails(number, &controls[number])).flatten().next()
    }
}
