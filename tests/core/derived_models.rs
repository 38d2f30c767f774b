//! The variants of a user's model that audits work with.

use std::sync::{Arc, Mutex};

use wiener_kernel::Result;
use wiener_kernel::audit::{Audit, conformance};
use wiener_kernel::bound::{Bound, Guarantee, Interval, Posterior};
use wiener_kernel::optimize::Output;
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::{Design, Experiment, Preset, Truth};

use crate::support::*;

fn audit(model: Model, bound: &str) -> Audit {
    Audit::new(Output::new(model), line(&[0.0]), vec![named(bound)], 0.1)
        .with_design(Design::Even(4))
        .with_trials(1)
}

#[test]
fn only_a_ridge_that_was_left_open_is_set_from_the_horizon() {
    let ridge = |model: Model| audit(model, "chowdhury-gopalan").run().unwrap()[0].ridge;
    let open = model(paper_kernel(), 1.0, 1.0);
    assert_eq!((ridge(open.clone()), ridge(open.with_ridge(1.125).unwrap())), (1.5, 1.125));
}

#[test]
fn a_constant_truth_ignores_the_noise_the_ridge_and_the_prior_mean() {
    // At one candidate with k(x,x) = 4, the constant 3 has the norm 1.5.
    for (norm_bound, promised) in [(1.5, true), (1.499, false)] {
        let plain = model(gaussian_kernel(2.0, 1.0), 1.0, norm_bound).with_prior_mean(1.0).unwrap();
        for model in [plain.clone(), plain.with_ridge(2.0).unwrap()] {
            assert_eq!(
                audit(model, "wiener").with_truth(Truth::Constant(3.0)).run().unwrap()[0].promised,
                promised
            );
        }
    }
}

#[test]
fn conformance_tries_each_norm_bound_doubled() {
    struct Spy(Arc<Mutex<Vec<f64>>>);
    impl Bound for Spy {
        fn name(&self) -> &str {
            "spy"
        }
        fn guarantee(&self) -> Option<Guarantee> {
            None
        }
        fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
            self.0.lock().unwrap().push(posterior.model().norm_bound());
            Ok(posterior.around_mean(|x| x.sd_gp()))
        }
    }
    let seen = Arc::new(Mutex::new(Vec::new()));
    conformance(Spy(seen.clone())).unwrap();
    let seen = seen.lock().unwrap();
    assert!(seen.contains(&(2.0 * seen[0])));
}

#[test]
fn a_bound_that_passes_on_a_required_ridge_gets_it_in_audits_and_in_the_experiment() {
    struct Wrapper;
    impl Bound for Wrapper {
        fn name(&self) -> &str {
            "wrapper"
        }
        fn guarantee(&self) -> Option<Guarantee> {
            None
        }
        fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
            named("chowdhury-gopalan").intervals(posterior)
        }
        fn required_ridge(&self, model: &Model, horizon: usize) -> Option<f64> {
            named("chowdhury-gopalan").required_ridge(model, horizon)
        }
    }
    let bounds = || vec![Arc::new(Wrapper) as Arc<dyn Bound>];
    let audit =
        Audit::new(Output::new(model(paper_kernel(), 1.0, 1.0)), line(&[0.0]), bounds(), 0.1);
    assert_eq!(audit.with_design(Design::Even(4)).with_trials(1).run().unwrap()[0].ridge, 1.5);
    let experiment = Experiment::new(Preset::Paper).with_runs(1).unwrap().with_steps(3).unwrap();
    let curves = experiment.with_bounds(bounds()).unwrap().run().unwrap().curves.remove(0);
    assert_eq!(curves.adaptation.unwrap(), "ridge 1 + 2/T = 1.500000");
}
