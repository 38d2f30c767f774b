//! A new bound, from nothing to audited and compared with Table I.
use std::sync::Arc;

use wiener_kernel::audit::conformance;
use wiener_kernel::bound::{
    self, Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling,
};
use wiener_kernel::simulate::{Experiment, Preset};

/// Chebyshev's inequality in place of Hoeffding's: μ ± (b + σ_WK/√δ).
struct Chebyshev;

impl Bound for Chebyshev {
    fn name(&self) -> &str {
        "chebyshev"
    }
    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::SubGaussian))
    }
    fn intervals(&self, posterior: &Posterior<'_>) -> wiener_kernel::Result<Vec<Interval>> {
        let beta = posterior.delta().sqrt().recip();
        Ok(posterior.around_mean(move |x| x.worst_bias() + beta * x.sd_wk()))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for audit in conformance(Chebyshev)? {
        println!("{:?}: miss rate {:.4}, {:?}", audit.scope, audit.miss_rate, audit.verdict);
    }
    let bounds = [bound::table_one(), vec![Arc::new(Chebyshev)]].concat();
    for curves in Experiment::new(Preset::Paper).with_bounds(bounds)?.run()?.curves {
        println!("{}: regret {:.1}", curves.bound, curves.regret[99].mean());
    }
    Ok(())
}
