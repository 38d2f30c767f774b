//! A combination that makes no sense is refused with the reason.

use wiener_kernel::audit::{Audit, Method, Scope, Shard};
use wiener_kernel::bound::{ChowdhuryGopalan, MixtureDual, Srinivas, Wiener};
use wiener_kernel::optimize::{Output, Strategy};
use wiener_kernel::simulate::{Design, Noise, Truth};
use wiener_kernel::{Axis, Points};

use super::{audit, smooth};
use crate::support::*;

#[test]
fn each_refusal_gives_its_reason() {
    let plain = || audit(smooth(1.0), 30, Wiener, 0.1).with_trials(10);
    let limited = || {
        Audit::new(
            Output::new(smooth(1.0)).at_most(5.0).unwrap(),
            line(&[0.0]),
            vec![named("wiener")],
            0.1,
        )
    };
    let plane = Points::grid(&[Axis::new(0.0, 1.0, 3).unwrap(); 2]).unwrap();
    let optimizer = Design::Optimizer(Strategy::SafeUcb, 5);
    let refusals = [
        (plain().with_scope(Scope::Safety), "needs `at_least` or `at_most`"),
        (limited().with_scope(Scope::Safety), "no candidate is unsafe"),
        (limited().with_design(optimizer.clone()), "needs a `safe_action`"),
        (plain().with_design(optimizer), "depends on the truth"),
        (plain().with_truth(Truth::Zero).with_truth_norm(2.0), "takes no `norm`"),
        (plain().with_truth(Truth::Constant(1.0)), "too close together"),
        (plain().with_truth(Truth::Random(0)), "`count` is 0"),
        (plain().with_truth(Truth::Random(1_000_000)), "limit"),
        (plain().with_truth_norm(f64::NAN), "`norm` is NaN"),
        (plain().with_trials(0), "`trials` is 0"),
        (plain().with_trials(u64::MAX), "limit"),
        (plain().with_design(Design::Even(0)), "`size` is 0"),
        (plain().with_design(Design::Adversarial(usize::MAX)), "limit"),
        (plain().with_design(Design::Points(plane.clone())), "`design`"),
        (
            Audit::new(Output::new(smooth(1.0)), plane, vec![named("wiener")], 0.1)
                .with_design(Design::Even(20)),
            "such as 16 or 25",
        ),
        (plain().with_method(Method::Importance), "`pointwise` has an exact rate"),
        (
            plain()
                .with_scope(Scope::Simultaneous)
                .with_noise(Noise::Laplace)
                .with_method(Method::Importance),
            "Gaussian noise",
        ),
        (
            audit(smooth(1.0), 5, MixtureDual, 0.1)
                .with_scope(Scope::Anytime)
                .with_method(Method::Importance),
            "linear",
        ),
        (audit(model(paper_kernel(), 0.0, 1.0), 5, Wiener, 0.1), "`noise_sd` must be positive"),
        (audit(model(paper_kernel(), 1.0, 1.0), 5, Srinivas, 0.1), "k(x,x) ≤ 1"),
        (audit(smooth(1.0).with_ridge(1.5).unwrap(), 5, ChowdhuryGopalan, 0.1), "1 + 2/T"),
    ];
    for (audit, reason) in refusals {
        let message = audit.run().unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    assert!(Shard::new(0, 3).is_err() && Shard::new(4, 3).is_err());
}
