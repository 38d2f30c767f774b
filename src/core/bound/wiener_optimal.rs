use super::{Bound, Coverage, Guarantee, Interval, NoiseClass, Posterior, Sampling};
use crate::Result;
use crate::base::numeric::mapped;
use crate::core::regression::{Estimate, Model};

/// `wiener-optimal`: [`WienerExact`](super::WienerExact) around the mean μ_α of the ridge α that makes
/// it shortest at each x.
///
/// α comes from a ladder that starts at R²/B², or is the model's own ridge. It never depends on the
/// readings, so the guarantee is that of `wiener-exact`.
#[derive(Debug, Clone, Copy)]
pub struct WienerOptimal;

/// Multiples of R²/B². The best ridge is near 1 where noise dominates and grows with bias/noise.
const RUNGS: [f64; 20] = [
    1.0, 1.4, 2.0, 2.8, 4.0, 5.6, 8.0, 11.0, 16.0, 23.0, 32.0, 50.0, 80.0, 130.0, 250.0, 500.0,
    1e3, 4e3, 2e4, 1e6,
];

impl Bound for WienerOptimal {
    fn name(&self) -> &str {
        "wiener-optimal"
    }

    fn formula(&self) -> &str {
        "wiener-exact at the best ridge for each x"
    }

    fn guarantee(&self) -> Option<Guarantee> {
        Some(Guarantee::new(Coverage::OnePoint, Sampling::Fixed, NoiseClass::Gaussian))
    }

    fn intervals(&self, posterior: &Posterior<'_>) -> Result<Vec<Interval>> {
        let (quantile, ladder) = (posterior.folded_quantile(), posterior.other_ridges());
        let parts = |x: Estimate| [x.worst_bias(), x.sd_wk()];
        let half_width = |[bias, sd]: [f64; 2]| quantile.of(bias, sd);
        let rungs: Vec<_> = ladder.iter().map(|fit| mapped(fit.iter(), [0.0; 2], parts)).collect();
        let interval = |(index, own): (usize, Estimate)| {
            let at = |rung: usize| half_width(rungs[rung][index]);
            // The width falls and then rises along the ladder, so bisection finds its least value.
            let (mut low, mut high) = (0, ladder.len().saturating_sub(1));
            while low < high {
                let middle = low.midpoint(high);
                if at(middle) <= at(middle + 1) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            let of_own = half_width(parts(own));
            match ladder.get(low).and_then(|fit| Some((fit.get(index)?, at(low)))) {
                Some((x, of_rung)) if of_rung < of_own => {
                    Interval::around(x.mean(), of_rung + x.mean_error())
                }
                _ => Interval::around(own.mean(), of_own + own.mean_error()),
            }
        };
        Ok(posterior.estimates().iter().enumerate().map(interval).collect())
    }

    fn other_ridges(&self, model: &Model) -> Vec<f64> {
        let base = (model.noise_sd() / model.norm_bound()).powi(2);
        RUNGS
            .iter()
            .map(|rung| base * rung)
            .filter(|ridge| (1e-100..=1e100).contains(ridge))
            .collect()
    }

    fn is_linear(&self) -> bool {
        true
    }
}
