//! How finely readings are resolved, as far as the steps between them show.

/// Single precision moves a gap by this share of the largest reading at most.
const STORAGE: f64 = 2.0 * f32::EPSILON as f64;
/// The rest are shares of the noise's scale. Readings that are this close are equal.
pub(super) const EQUAL: f64 = 1e-5;
/// The rounding of a coarser step would by itself be more than the noise.
const COARSEST: f64 = 3.0;
/// No more than this is put down to storage, or readings far from 0 would all seem coarse.
const MOST_PLAY: f64 = 1e-3;
/// Printing is taken to move readings by no more than this.
const MOST_PRINTING: f64 = 0.0103;
/// Trying curves on more readings than this would cost more than their fit.
const MOST_FOR_CURVES: usize = 10_000;
/// Most readings at one input lie within this range.
const SCATTER: f64 = 3.5;

/// What undoes the usual ways to report a reading: as it is, as a logarithm, or as a power.
const AS_READ: [fn(f64) -> f64; 10] = [
    |y| y,
    f64::exp,
    f64::exp2,
    |y| 10f64.powf(y),
    |y| 10f64.powf(-y),
    |y| 10f64.powf(y / 10.0),
    |y| 10f64.powf(y / 20.0),
    f64::recip,
    f64::sqrt,
    |y| y * y,
];

/// For each reading, as a share of `noise_sd`. The `settings` are lists of rows.
pub(super) fn resolutions(y: &[f64], settings: &[Vec<usize>], noise_sd: f64) -> Vec<f64> {
    let all = Gaps::within([y.iter().map(|y| y / noise_sd).collect()].into_iter());
    let common = match all.common_step() {
        // Any two values have a step in common, so one gap shows none.
        step if step <= COARSEST && all.gaps.len() > 1 => step,
        _ => y.iter().map(|&y| step_of_digits(y) / noise_sd).fold(f64::INFINITY, f64::min),
    };
    let (mut steps, rows) = (vec![common.max(all.spacing()); y.len()], [(0..y.len()).collect()]);
    // A fine step may be only that of the digits with which coarse readings were printed.
    let printing = if common <= MOST_PRINTING { 2.0 * common } else { 0.0 };
    let curves = AS_READ.into_iter().map(|curve| (curve, printing));
    let passes = [(AS_READ[0], 0.0)].into_iter().chain(curves);
    // Without ties a step explains nothing, and with many readings their spacing shows it.
    let is_needed = all.gaps.len() + 1 < y.len() && y.len() <= MOST_FOR_CURVES;
    for (pass, (as_read, printing)) in
        passes.take(if is_needed { usize::MAX } else { 1 }).enumerate()
    {
        let slope = |y: f64| (as_read(y + 1e-3 * noise_sd) - as_read(y)).abs() / 1e-3;
        // A blank can give each setting a grid of its own, and significant digits a step of its own.
        for groups in [&rows, settings].into_iter().chain(settings.chunks(1)) {
            let members = || groups.iter().flatten().copied();
            let steepest = members().map(|row| slope(y[row])).fold(0.0, f64::max);
            let scaled = |rows: &Vec<usize>| {
                let origin = |row: usize| (as_read(y[row]) - as_read(y[rows[0]])) / steepest;
                rows.iter().map(|&row| y[rows[0]] / noise_sd + origin(row)).collect()
            };
            let mut gaps = Gaps::within(groups.iter().map(scaled));
            gaps.play += printing;
            let least = if pass == 0 { 0.0 } else { gaps.step_by_chance() };
            let step = Some(gaps.common_step()).filter(|&step| gaps.gaps.len() > 1 && step > least);
            for (row, step) in members().filter_map(|row| Some((row, step?))) {
                let own = step * steepest / slope(y[row]);
                steps[row] = steps[row].max(if own <= COARSEST { own } else { 0.0 });
            }
        }
    }
    steps
}

/// The gaps between neighbouring values of some groups of readings, in units of the noise's scale.
struct Gaps {
    /// In rising order.
    gaps: Vec<f64>,
    /// How far storage may have moved each.
    play: f64,
    /// How many pairs would be within a small distance of each other, over that distance.
    crowding: f64,
}

impl Gaps {
    fn within(groups: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut all = Self { gaps: Vec::new(), play: STORAGE, crowding: 0.0 };
        for mut values in groups {
            values.retain(|value| value.is_finite());
            values.sort_by(f64::total_cmp);
            values.dedup_by(|a, b| *a - *b <= EQUAL);
            let (&[first, .., last], count) = (&values[..], values.len() as f64) else { continue };
            all.gaps.extend(values.windows(2).map(|two| two[1] - two[0]));
            all.play = all.play.max(STORAGE * last.max(-first)).min(MOST_PLAY);
            all.crowding += count * (count - 1.0) / (last - first).max(SCATTER);
        }
        all.gaps.sort_by(f64::total_cmp);
        all
    }

    /// The greatest common divisor, by Euclid's algorithm, to within what storage leaves open.
    fn common_step(&self) -> f64 {
        let divisor = |(step, error): (f64, f64), (gap, play): (f64, f64)| {
            // Each remainder, with how many gaps and how many steps it is the sum of.
            let (mut larger, mut smaller) = ([gap, 1.0, 0.0], [step, 0.0, 1.0]);
            loop {
                let times = (larger[0] / smaller[0]).round();
                let next = [0, 1, 2].map(|part| larger[part] - times * smaller[part]);
                let [rest, gaps, steps] = next.map(f64::abs);
                if rest <= gaps * play + steps * error || !rest.is_finite() {
                    return (gap / steps, play / steps);
                }
                (larger, smaller) = (smaller, next);
            }
        };
        let gaps = self.gaps.iter().map(|&gap| (gap, self.play));
        gaps.reduce(divisor).map_or(f64::INFINITY, |step| step.0)
    }

    /// A few gaps have a fine step by chance, on one curve or another. Under one in 10⁴ has one this coarse.
    fn step_by_chance(&self) -> f64 {
        let leeway = 10.0 * self.play;
        leeway * (1e4 / leeway).powf((self.gaps.len() as f64).recip())
    }

    /// Steps that are uneven in some other way still keep the values further apart than chance would.
    /// This is the gap that a tenth are below, if far more should be; and otherwise 0.
    fn spacing(&self) -> f64 {
        let below = self.gaps.len() / 10;
        let is_shown = |&gap: &f64| self.crowding * gap > 6.0 + 2.0 * below as f64;
        self.gaps.get(below).copied().filter(|gap| is_shown(gap) && *gap <= COARSEST).unwrap_or(0.0)
    }
}

/// Readings of one or two values show no step. Only their digits then tell a pasted 0.47312 from a
/// coarse 0.5. This is the largest divisor of a power of ten that the `value` is a multiple of.
fn step_of_digits(value: f64) -> f64 {
    let text = format!("{:e}", value.abs() as f32).replace('.', "");
    let digits = text.split('e').next().and_then(|digits| digits.parse::<u64>().ok()).unwrap_or(0);
    let without = |rest: u64, prime: u64| {
        (0..30).fold(rest, |n, _| if n % prime == 0 { n / prime } else { n })
    };
    if digits == 0 { f64::INFINITY } else { value.abs() / without(without(digits, 2), 5) as f64 }
}
