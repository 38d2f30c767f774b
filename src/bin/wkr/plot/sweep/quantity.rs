//! The y axis of an audit's panels: which figure of a finding it shows, and at what height.
//!
//! A miss rate p stands at log₁₀ p. A coverage 1 − p stands at −log₁₀ p, which counts its
//! **nines**: 0.999 has three. A width or a regret stands at its own value.
//!
//! A *finding* is the result for one bound in one setting. The rate 0 has no logarithm. It is drawn
//! as a **limit**: a marker with an arrow, at the upper end of its confidence interval.

use wiener_kernel::audit::Finding;
use wiener_kernel::study::words::exact;

use super::row::Row;
use crate::plot::draw::Span;

/// A rate that is surely below this share of δ would flatten the others. It counts as 0, and its
/// limit is drawn at this share of δ.
const LEAST_SHARE_OF_DELTA: f64 = 1e-6;
/// A mean width above this comes from infinite intervals, and is not shown.
const INFINITE_FROM: f64 = 1e80;
/// An axis of rates spans at least so many decades, down from the rate 1.
const FEWEST_DECADES: f64 = 2.0;
/// The decades that are left free for the arrow of a limit.
const ROOM_FOR_ARROW: f64 = 0.6;
/// The share of the axis that is left free at each end.
const PADDING: f64 = 0.04;
/// More nines are hard to count, so such a coverage is written like 1−1e−6.
const MOST_NINES_WRITTEN: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    MissRate,
    /// 1 less the miss rate. It is shown against 1 − δ.
    Coverage,
    Width,
    Regret,
}

/// The heights of an estimate and of the ends of its confidence interval. For a coverage, the ends
/// are those of the miss rate, so that the upper end lies below the estimate.
#[derive(Clone, Copy, Default)]
pub(super) struct Heights {
    /// It is infinite for a miss rate of 0.
    pub estimate: f64,
    pub lower_end: f64,
    pub upper_end: f64,
}

impl Heights {
    /// Two standard errors to each side.
    fn around(mean: f64, standard_error: f64) -> Self {
        let reach = 2.0 * standard_error;
        Self { estimate: mean, lower_end: mean - reach, upper_end: mean + reach }
    }
}

impl Quantity {
    pub(super) fn is_rate(self) -> bool {
        matches!(self, Self::MissRate | Self::Coverage)
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::MissRate => "miss rate",
            Self::Coverage => "empirical coverage",
            Self::Width => "mean width",
            Self::Regret => "cumulative regret",
        }
    }

    /// `None` if the finding has nothing to show.
    pub(super) fn heights(self, finding: &Finding) -> Option<Heights> {
        match self {
            Self::MissRate | Self::Coverage => Some(self.heights_of_miss_rate(finding)),
            Self::Width if finding.mean_width > INFINITE_FROM => None,
            Self::Width => Some(Heights::around(finding.mean_width, finding.mean_width_se)),
            Self::Regret => Some(Heights::around(finding.regret_mean?, finding.regret_se?)),
        }
    }

    fn heights_of_miss_rate(self, finding: &Finding) -> Heights {
        let least_rate = LEAST_SHARE_OF_DELTA * finding.delta;
        let rate = if finding.ci_high < least_rate { 0.0 } else { finding.miss_rate };
        Heights {
            estimate: self.height_of_rate(rate),
            lower_end: self.height_of_rate(finding.ci_low),
            upper_end: self.height_of_rate(finding.ci_high.max(least_rate)),
        }
    }

    pub(super) fn height_of_rate(self, miss_rate: f64) -> f64 {
        self.oriented(miss_rate.log10())
    }

    /// An axis of coverages is one of miss rates, turned upside down.
    fn oriented(self, decades: f64) -> f64 {
        if self == Self::Coverage { -decades } else { decades }
    }

    /// An axis that holds these `rows` and the height 0. One of rates also holds their δ.
    pub(in crate::plot) fn span(self, rows: &[Row<'_>]) -> Span {
        let mut heights = Vec::new();
        for Row { finding, .. } in rows {
            let y = self.heights(finding).unwrap_or_default();
            if self.is_rate() {
                // A limit needs room for its arrow, which points towards the lower rates.
                let tip_of_arrow = y.upper_end - self.oriented(ROOM_FOR_ARROW);
                heights.push(if y.estimate.is_finite() { y.estimate } else { tip_of_arrow });
                heights.push(self.oriented(-FEWEST_DECADES));
                heights.push(self.height_of_rate(finding.delta));
            } else {
                heights.extend([y.estimate, y.lower_end, y.upper_end]);
            }
        }
        heights.push(0.0);
        Span::padded(heights, PADDING)
    }
}

/// The coverage 1 − 10^−`nines`, as the text of a tick.
pub(super) fn coverage_text(nines: f64) -> String {
    let miss_rate = 10f64.powf(-nines);
    if nines <= MOST_NINES_WRITTEN {
        let decimals = nines.ceil() as usize + 1;
        // Reading it back drops the zeros at the end.
        format!("{:.decimals$}", 1.0 - miss_rate).parse().map(exact).unwrap_or_default()
    } else {
        format!("1−{miss_rate:.0e}").replace('-', "−")
    }
}
