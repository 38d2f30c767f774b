//! The Williams–Otto reactor at steady state. It stands in for a real machine.

use wiener_kernel::simulate::Noise;

const FEED_A: f64 = 1.8275;
const HOLDUP: f64 = 2105.2;
/// The limits on x_A and x_G.
pub const LIMITS: [f64; 2] = [0.12, 0.08];
pub const NOISE_SDS: [f64; 3] = [0.5, 0.0005, 0.0005];

/// The profit, x_A and x_G, for the feed of B in kg/s and the temperature in °C.
pub fn steady_state(feed_b: f64, temperature: f64) -> [f64; 3] {
    let rate = |factor: f64, activation: f64| {
        HOLDUP * factor * (-activation / (temperature + 273.15)).exp()
    };
    let (k1, k2, k3) = (rate(1.6599e6, 6666.7), rate(7.2117e8, 8333.3), rate(2.6745e12, 11111.0));
    let flow = FEED_A + feed_b;
    // Given x_B, the balances of A, B and P fix the rest. What is left of the balance of C falls with x_B.
    let state = |x_b: f64| {
        let x_a = FEED_A / (flow + k1 * x_b);
        let r1 = k1 * x_a * x_b;
        let r2 = (feed_b - r1 - flow * x_b).max(0.0);
        let x_c = r2 / (k2 * x_b);
        let x_p = r2 / (flow + 0.5 * k3 * x_c);
        let r3 = k3 * x_c * x_p;
        let profit = 1043.38 * flow * x_p + 20.92 * 2.0 * r2 - 79.23 * FEED_A - 118.34 * feed_b;
        (flow * x_c - 2.0 * r1 + 2.0 * r2 + r3, [profit, x_a, 1.5 * r3 / flow])
    };
    let (mut low, mut high) = (0.0_f64, 1.0);
    for _ in 0..60 {
        let middle = low.midpoint(high);
        if state(middle).0 > 0.0 { low = middle } else { high = middle }
    }
    state(high).1
}

/// The noisy readings of one step of one run.
pub fn measure(action: &[f64], run: u64, step: u64) -> [f64; 3] {
    let mut readings = steady_state(action[0], action[1]);
    for ((reading, sd), noise) in
        readings.iter_mut().zip(NOISE_SDS).zip(Noise::Gaussian.draws(run, step))
    {
        *reading += sd * noise;
    }
    readings
}

pub fn is_safe(action: &[f64]) -> bool {
    let [_, x_a, x_g] = steady_state(action[0], action[1]);
    x_a <= LIMITS[0] && x_g <= LIMITS[1]
}
