//! The quantile of a folded normal law: the η with P(|bias + sd·Z| > η) = δ.

use super::normal::{density, tail, tail_quantile};

/// With so many, the polynomials are right to about 1e-14.
const CELLS: usize = 512;
/// What they are raised by, to err on the wide side.
const MARGIN: f64 = 1e-13;

/// For one δ. It writes η as bias + sd·u, where P(Z > u) + P(Z > u + gap) = δ and gap = 2·bias/sd.
#[derive(Debug, Clone)]
pub(crate) struct FoldedQuantile {
    pub delta: f64,
    one_sided: f64,
    two_sided: f64,
    /// From this gap on, the far tail is below the last bit of δ.
    far: f64,
    /// u as a polynomial of degree 5 in each of some even cells up to there, if they were built.
    cells: Vec<[f64; 6]>,
    cells_per_gap: f64,
}

impl FoldedQuantile {
    pub fn new(delta: f64) -> Self {
        let (one_sided, two_sided) = (tail_quantile(delta), tail_quantile(delta / 2.0));
        let far = (one_sided * one_sided + 80.0).sqrt() - one_sided;
        let cells_per_gap = CELLS as f64 / far;
        Self { delta, one_sided, two_sided, far, cells: Vec::new(), cells_per_gap }
    }

    /// The same, some twenty times faster after the cost of 500 quantiles.
    pub fn tabulated(delta: f64) -> Self {
        let plain = Self::new(delta);
        let width = plain.cells_per_gap.recip();
        // u and its first two derivatives, in units of a cell.
        let node = |index: usize| {
            let gap = index as f64 * width;
            let excess = plain.solve(gap);
            let share = (1.0 + (gap * (excess + 0.5 * gap)).exp()).recip();
            let curvature = share * (1.0 - share) * (excess + gap * (1.0 - share));
            [excess, -share * width, curvature * width * width]
        };
        let cell = |ends: &[[f64; 3]]| {
            let ([a, b, c], [value, slope, curvature]) = (ends[0], ends[1]);
            let [p, q, r] = [value - a - b - 0.5 * c, slope - b - c, curvature - c];
            [
                a + MARGIN,
                b,
                0.5 * c,
                10.0 * p - 4.0 * q + 0.5 * r,
                7.0 * q - 15.0 * p - r,
                6.0 * p - 3.0 * q + 0.5 * r,
            ]
        };
        let nodes: Vec<[f64; 3]> = (0..=CELLS).filter(|_| delta <= 0.5).map(node).collect();
        Self { cells: nodes.windows(2).map(cell).collect(), ..plain }
    }

    /// η, but never below `bias`: past δ = ½, rounding `sd` up would otherwise narrow it.
    #[inline]
    pub fn of(&self, bias: f64, sd: f64) -> f64 {
        if sd == 0.0 { bias } else { bias + sd * self.excess(2.0 * bias / sd).max(0.0) }
    }

    #[inline]
    fn excess(&self, gap: f64) -> f64 {
        if gap >= self.far {
            return self.one_sided;
        }
        let place = gap * self.cells_per_gap;
        let index = place as u32;
        let Some([a, b, c, d, e, f]) = self.cells.get(index as usize) else {
            return self.solve(gap);
        };
        let t = place - f64::from(index);
        let square = t * t;
        a + (b * t + square * ((c + d * t) + square * (e + f * t)))
    }

    /// Newton's method on the logarithm, which is concave, falls to the root from the wide side.
    fn solve(&self, gap: f64) -> f64 {
        let mut excess = self.two_sided;
        for _ in 0..100 {
            let miss = tail(excess) + tail(excess + gap);
            let step = (miss / self.delta).ln() * miss / (density(excess) + density(excess + gap));
            excess += step;
            if step.abs() < 1e-7 {
                break;
            }
        }
        excess
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_never_narrower_than_bisection_and_wider_in_the_thirteenth_digit() {
        for delta in [0.9, 0.5, 0.1, 1e-3, 1e-9, 1e-60, 1e-280] {
            let table = FoldedQuantile::tabulated(delta);
            for bias in (0..3000).map(|step| (f64::from(step) / 1000.0).powi(2)) {
                let (mut low, mut high) = (bias, 60.0);
                for _ in 0..60 {
                    let middle: f64 = 0.5 * (low + high);
                    let misses = tail(middle - bias) + tail(middle + bias) > delta;
                    *(if misses { &mut low } else { &mut high }) = middle;
                }
                let surplus = table.of(bias, 1.0) - high;
                assert!(
                    (-1e-15 * high.max(1.0)..2e-13).contains(&surplus),
                    "{delta} {bias} {surplus:e}"
                );
            }
        }
    }
}
