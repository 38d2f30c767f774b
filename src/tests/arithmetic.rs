//! The value of a formula and the truth of a condition, where doubles alone would lose them.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::suite::formula::{Conditions, Enclosure, Formula, Leeway, Quantities, SYMBOLS};
use crate::tests::precise::{Values, exactly, value, whole};
use crate::tests::random::random_formula;
use crate::tests::tree::Tree;

fn enclosure(text: &str, at: &Quantities) -> Enclosure {
    Formula::new("mine", text).unwrap().value_at(at, Leeway::NONE)
}

/// Some are near 0 and some near 1, where a sum is kept in two parts.
#[test]
fn an_enclosure_holds_the_precise_value() {
    let stream = &mut ChaCha8Rng::seed_from_u64(7);
    let mut compared = 0;
    for [scale, delta] in [[1e-5, 1e-4], [1.003, 0.999], [0.7, 0.05]] {
        let at = Quantities {
            observations: 3.0,
            candidates: 1000.0,
            largest_variance: 2.0,
            log_det: 0.004,
            gamma: 0.998,
            prior_variance: 1.0,
            sd_gp: 0.3 * scale,
            sd_wk: 0.1 * scale,
            bias: 0.002,
            ..Quantities::new(scale, 0.5, 2.0 * scale, delta)
        };
        let mut names = Values::from(SYMBOLS.map(|(name, symbol)| (name, exactly(at.get(symbol)))));
        names.insert("L", whole(0).minus(&names["delta"].ln().unwrap()));
        for _ in 0..2000 {
            let text = random_formula(3, stream);
            let Ok(precise) = value(&Tree::parse(&text), &names) else { continue };
            let Enclosure { low, high } = enclosure(&text, &at);
            let precise = precise.rounded();
            assert!(!(low > precise + 1e-40 || high < precise - 1e-40), "{text} at {at:?}");
            compared += usize::from(high - low < 1e-9 * precise.abs());
        }
    }
    assert!(compared > 2000, "{compared}");
}

/// Each value follows by hand, at D = 1e6, N = 1e50 and δ = exp(−1e4).
#[test]
fn a_value_survives_overflow_underflow_and_a_difference_from_one() {
    let at = Quantities {
        level: 1e4,
        observations: 1e6,
        candidates: 1e50,
        ..Quantities::new(1.0, 1.0, 1.0, 0.0)
    };
    let ln_2 = 2f64.ln();
    for (text, expected) in [
        ("ln(2^D - 1)", 1e6 * ln_2),
        ("ln(3*2^D - 2^D) - D*ln(2)", ln_2),
        ("ln(2^D + 2^D) - D*ln(2)", ln_2),
        ("(1 - 2^D)/2^D", -1.0),
        ("(-2^D)*(-0.5^D)", 1.0),
        ("ln(min(delta, delta^2))", -2e4),
        ("ln(-min(-delta, -delta^2))", -1e4),
        ("sqrt(delta)*exp(L/2)", 1.0),
        ("ln(1 + delta)/delta", 1.0),
        ("(exp(-delta) - 1)/delta", -1.0),
        ("(1 - (1 - delta)^(1/N))*N/delta", 1.0),
        ("(sqrt(1 + delta) - 1)/delta", 0.5),
        ("(1 + 1/N)^N", 1f64.exp()),
        ("(2^(1/N) - 1)*N", ln_2),
        ("z(1 - 1/N)/z(1/N)", -1.0),
    ] {
        let found = enclosure(text, &at);
        assert!(found.low <= expected && expected <= found.high, "{text}: {found:?}");
        assert!(found.is_sharp(), "{text}: {found:?}");
    }
    for text in ["sqrt(-delta)", "ln(delta^2 - delta)", "(-delta)^0.5"] {
        assert!(enclosure(text, &at).is_undefined(), "{text}");
    }
    assert!(!enclosure("exp(D) - exp(D)", &at).is_sharp());
}

#[test]
fn a_condition_surely_holds_only_if_it_does_exactly() {
    let at = Quantities {
        observations: 1000.0,
        candidates: 3.0,
        ..Quantities::new(1e-20, 0.1, 0.01, 1.0 / 3.0)
    };
    let holds = |all: &str| {
        let all = all.split("; ").try_fold(Conditions::default(), Conditions::with_assumption);
        all.unwrap().surely_hold(&at)
    };
    for met in [
        "lambda >= R^2; lambda <= R^2",
        "sqrt(lambda) >= R",
        "lambda^1.5 <= R^3",
        "(2.5 + B)*2 > 5 - 1e-9",
        "2^-D/1e100 > 3^-D",
        "ln(N) <= ln(3)",
        "delta = 1/N",
        "L = ln(3)",
        "delta = 1/3; 1/3 = delta; delta >= 1/3",
    ] {
        assert!(holds(met), "{met}");
    }
    for broken in [
        "lambda > R^2",
        "R <= 0.09999999999999999999",
        "lambda >= R^2 + B",
        "(2.5 + B)*2 <= 5",
        "sqrt(2.5 + B) <= sqrt(2.5)",
        "exp(pi + B) <= exp(pi)",
        "sqrt(lambda - R^2 - B) >= 0",
        "exp(-D) <= exp(-2*D)",
        "exp(D) >= exp(2*D)",
        "delta >= 1/3",
        "delta = 0.3333333333334",
        "delta = 1/3; delta <= 0.33333333333333332",
        "delta = 1/3; delta = 1/3 + B",
        "delta = pi/pi/3; delta = pi/math.e/3",
        "(1 + B)^2 = (1 + 2*B)^2",
        "1/(3*delta - 1) = 5",
    ] {
        assert!(!holds(broken), "{broken}");
    }
}
