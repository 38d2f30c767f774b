//! The run-time choice of vector instructions, and the small loops that suit any choice.

/// Runs `work` compiled for the widest vectors that this processor has.
///
/// The closure must be `#[inline(always)]`. The compiler neither reorders sums nor fuses products by itself,
/// so every choice gives the same bits.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    instructions().dispatch(work)
}

#[inline(always)]
pub(crate) fn instructions() -> pulp::Arch {
    if cfg!(feature = "force-scalar") { pulp::Arch::Scalar } else { pulp::Arch::new() }
}

/// A dot product in eight interleaved sums, so that it vectorises with a fixed order.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let (a_chunks, a_rest) = a[..length].as_chunks::<8>();
    let (b_chunks, b_rest) = b[..length].as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    sums.iter().fold(rest, |total, sum| total + sum)
}

/// `target += scale * source`, over the shorter of the two.
#[inline(always)]
pub(crate) fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += scale * source;
    }
}

/// `f64::max` without its care for NaN, which makes it one instruction.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// start + aᵀb, with the rounding of each product and sum carried along. It is as accurate as a sum
/// in twice the precision, which matters where the terms cancel.
pub(crate) fn compensated_dot(start: f64, a: &[f64], b: &[f64]) -> f64 {
    let mut sum = start;
    let mut lost = 0.0;
    for (&a, &b) in a.iter().zip(b) {
        let term = a * b;
        let next = sum + term;
        let taken = next - sum;
        // Knuth's two-sum gives the error of the sum, and a fused product that of the product.
        lost += (sum - (next - taken)) + (term - taken) + a.mul_add(b, -term);
        sum = next;
    }
    sum + lost
}
