//! The quantile of a folded normal law: the η with P(|bias + sd·Z| > η) = δ.
//!
//! Z is standard normal. The two ways to exceed η are the *near* tail, on the side of the bias, and
//! the *far* tail. A table can stand in for solving; its *cells* are equal ranges of 2·bias/sd.

use super::normal::{density, tail, tail_quantile};

/// With so many cells, each with its own polynomial, the table is right to about 1e-14.
const CELLS: usize = 512;
/// What the polynomials are raised by, to err on the wide side.
const MARGIN: f64 = 1e-13;
/// Once (u + gap)² exceeds u² by this, the far tail is e⁻⁴⁰ of the near one: below its last bit.
const NEGLIGIBLE_EXCESS_OF_SQUARES: f64 = 80.0;
/// Newton's method doubles its digits, so a step this short leaves about 1e-14.
const LAST_STEP: f64 = 1e-7;
/// Only a safeguard: it takes a handful.
const MOST_STEPS: usize = 100;

/// For one δ. It writes η as bias + sd·u, where P(Z > u) + P(Z > u + gap) = δ and gap = 2·bias/sd.
/// u is called the excess.
#[derive(Debug, Clone)]
pub(crate) struct FoldedQuantile {
    pub delta: f64,
    /// u for an infinite gap.
    one_sided: f64,
    /// u for a gap of 0.
    two_sided: f64,
    /// From this gap on, the far tail is below the last bit of δ.
    far: f64,
    /// u as a polynomial of degree 5 in each cell up to the gap `far`. Only `tabulated` fills it.
    cells: Vec<[f64; 6]>,
    cells_per_gap: f64,
}

impl FoldedQuantile {
    pub fn new(delta: f64) -> Self {
        let one_sided = tail_quantile(delta);
        let two_sided = tail_quantile(delta / 2.0);
        let far = (one_sided * one_sided + NEGLIGIBLE_EXCESS_OF_SQUARES).sqrt() - one_sided;
        let cells_per_gap = CELLS as f64 / far;
        Self { delta, one_sided, two_sided, far, cells: Vec::new(), cells_per_gap }
    }

    /// As `new`, with a table that costs some 500 quantiles and makes `of` some twenty times faster.
    /// Past δ = ½ it makes no table.
    pub fn tabulated(delta: f64) -> Self {
        let plain = Self::new(delta);
        if delta > 0.5 {
            return plain;
        }
        let nodes: Vec<Node> = (0..=CELLS).map(|index| plain.node(index)).collect();
        let cells = nodes.windows(2).map(|ends| quintic_through(ends[0], ends[1])).collect();
        Self { cells, ..plain }
    }

    /// u at the start of a cell. Its derivatives follow from the equation that defines it.
    fn node(&self, index: usize) -> Node {
        let width = self.cells_per_gap.recip();
        let gap = index as f64 * width;
        let excess = self.solve(gap);
        // The far tail's share of the two densities, which is −du/dgap.
        let share = (1.0 + (gap * (excess + 0.5 * gap)).exp()).recip();
        let curvature = share * (1.0 - share) * (excess + gap * (1.0 - share));
        Node { value: excess, slope: -share * width, curvature: curvature * width * width }
    }

    /// η, but never below `bias`. Past δ = ½, u can be negative, and an `sd` that was rounded up
    /// would then narrow η.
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
        // a + bt + ct² + dt³ + et⁴ + ft⁵, grouped so that its products need not wait for each other.
        a + (b * t + square * ((c + d * t) + square * (e + f * t)))
    }

    /// u for this `gap`, by Newton's method on ln(P(Z > u) + P(Z > u + gap)) = ln δ. It starts from
    /// the largest u that any gap has, and falls to the root from that wide side.
    fn solve(&self, gap: f64) -> f64 {
        let mut excess = self.two_sided;
        for _ in 0..MOST_STEPS {
            let miss = tail(excess) + tail(excess + gap);
            let step = (miss / self.delta).ln() * miss / (density(excess) + density(excess + gap));
            excess += step;
            if step.abs() < LAST_STEP {
                break;
            }
        }
        excess
    }
}

/// u and its first two derivatives, with a cell as the unit of length.
#[derive(Clone, Copy)]
struct Node {
    value: f64,
    slope: f64,
    curvature: f64,
}

/// The coefficients of Hermite's polynomial between two nodes, from the constant up, plus `MARGIN`.
fn quintic_through(start: Node, end: Node) -> [f64; 6] {
    // What the parabola of the start misses at the end.
    let value = end.value - start.value - start.slope - 0.5 * start.curvature;
    let slope = end.slope - start.slope - start.curvature;
    let curvature = end.curvature - start.curvature;
    [
        start.value + MARGIN,
        start.slope,
        0.5 * start.curvature,
        10.0 * value - 4.0 * slope + 0.5 * curvature,
        7.0 * slope - 15.0 * value - curvature,
        6.0 * value - 3.0 * slope + 0.5 * curvature,
    ]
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
