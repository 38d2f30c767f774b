//! A last safeguard against a faulty attack: the claim's own theorems must cover in the same setting.
//!
//! A theorem is true, so a setting that refutes one as well must lie outside the claim. This *control*
//! can only withdraw a refutation, so nothing in it needs to be right for one to be true.

use super::compare::theorems::{self, Theorem};
use super::refute::confirm::Test;
use super::refute::setting::Key::Delta;
use super::search::shrink;
use super::streams::TestOf;
use super::{Attack, Check, Setting};
use crate::Result;
use crate::base::numeric::in_parallel;

impl Check {
    /// The name of a theorem that this setting refutes too, if there is one.
    pub(super) fn failing_control(&self, attack: &dyn Attack, setting: &Setting) -> Option<String> {
        // A setting may leave λ to the bound, which a theorem would not know of. So B and λ are
        // written into it as numbers.
        let setting = shrink::spelled_out(self, attack, setting);
        let controls = theorems::controls(setting.claim(), &self.conditions);
        let failing = |number: usize| {
            let theorem = &controls[number];
            // A theorem that cannot be tested in this setting withdraws nothing.
            let is_refuted =
                self.refutes_theorem(theorem, number, attack, &setting).unwrap_or(false);
            is_refuted.then(|| theorem.name.clone())
        };
        in_parallel(controls.len(), failing).flatten().next()
    }

    /// The theorem's `number` picks the random stream of its trials. Each 1.0 below is the factor
    /// on the half-width, which leaves the theorem as it is.
    fn refutes_theorem(
        &self,
        theorem: &Theorem,
        number: usize,
        attack: &dyn Attack,
        setting: &Setting,
    ) -> Result<bool> {
        let check = self.clone().with_bound(theorem.as_bound(&self.conditions)?);
        // Trials are dear, so the attack's guess at the miss rate comes first.
        let guess = attack.rate(&check.target(attack, setting, 1.0)?)?;
        let test = Test::for_control(TestOf::Control(number));
        Ok(guess.value() > setting[Delta] && test.at(&check, attack, setting, 1.0)?.refutes)
    }
}
