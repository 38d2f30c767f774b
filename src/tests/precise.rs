//! Arithmetic to about 90 decimals, apart from the library's. A crate for it would slow each first build.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::tests::tree::Tree;

const BITS: usize = 320;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precise {
    /// The number times 2^`BITS`.
    scaled: BigInt,
}

/// `Undefined` is mathematics, and `OutOfRange` only a limit of this arithmetic.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lack {
    Undefined,
    OutOfRange,
}

pub type Value = Result<Precise, Lack>;
pub type Values = BTreeMap<&'static str, Precise>;

/// Machin's formula: π = 16·arctan(1/5) − 4·arctan(1/239).
pub static PI: LazyLock<Precise> = LazyLock::new(|| {
    let arctan = |inverse: i32| {
        let mut sum = BigInt::zero();
        let mut power = whole(1).scaled / inverse;
        for odd in (1..300).step_by(2) {
            sum += &power / odd;
            power /= -inverse * inverse;
        }
        sum
    };
    from_scaled(16 * arctan(5) - 4 * arctan(239))
});

fn from_scaled(scaled: BigInt) -> Precise {
    Precise { scaled }
}

pub fn whole(number: impl Into<BigInt>) -> Precise {
    from_scaled(number.into() << BITS)
}

pub fn fraction(number: &BigRational) -> Precise {
    from_scaled((number.numer() << BITS) / number.denom())
}

pub fn exactly(number: f64) -> Precise {
    fraction(&BigRational::from_float(number).unwrap())
}

impl Precise {
    pub fn rounded(&self) -> f64 {
        self.scaled.to_f64().unwrap() / 2f64.powi(BITS as i32)
    }

    /// The sign, where all below 1e-45 counts as 0.
    pub fn sign(&self) -> i32 {
        if self.scaled.bits() < BITS as u64 - 150 {
            0
        } else {
            self.scaled.signum().to_i32().unwrap()
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        from_scaled(&self.scaled + &other.scaled)
    }

    pub fn minus(&self, other: &Self) -> Self {
        from_scaled(&self.scaled - &other.scaled)
    }

    pub fn times(&self, other: &Self) -> Self {
        from_scaled((&self.scaled * &other.scaled) >> BITS)
    }

    pub fn over(&self, other: &Self) -> Value {
        if other.sign() == 0 {
            Err(Lack::Undefined)
        } else {
            Ok(from_scaled((&self.scaled << BITS) / &other.scaled))
        }
    }

    /// Beyond this range too few digits would be left.
    fn moderate(self) -> Value {
        let is_moderate = self.sign() == 0 || (1e-15..1e15).contains(&self.rounded().abs());
        if is_moderate { Ok(self) } else { Err(Lack::OutOfRange) }
    }

    /// By the series at x/2¹⁶, which is then squared 16 times.
    pub fn exp(&self) -> Value {
        const HALVINGS: usize = 16;
        if self.rounded().abs() > 70.0 {
            return Err(Lack::OutOfRange);
        }
        let small = from_scaled(&self.scaled >> HALVINGS);
        let series = (1..28)
            .rev()
            .fold(whole(1), |rest, k| whole(1).plus(&from_scaled(rest.times(&small).scaled / k)));
        Ok((0..HALVINGS).fold(series, |root, _| root.times(&root)))
    }

    /// By Newton's method from the double. Each step doubles the digits.
    pub fn ln(&self) -> Value {
        if self.sign() <= 0 {
            return Err(Lack::Undefined);
        }
        let newton = |x: Self, _| Ok(x.plus(&self.over(&x.exp()?)?).minus(&whole(1)));
        (0..3).try_fold(exactly(self.rounded().ln()), newton)
    }

    pub fn power(&self, exponent: &Self) -> Value {
        let nearest = exponent.rounded().round();
        if exponent.minus(&exactly(nearest)).sign() == 0 && nearest.abs() <= 30.0 {
            let base = if nearest < 0.0 { whole(1).over(self)? } else { self.clone() };
            return (0..nearest.abs() as u32)
                .try_fold(whole(1), |all, _| all.times(&base).moderate());
        }
        if self.sign() == 0 && exponent.sign() > 0 {
            Ok(whole(0))
        } else {
            self.ln()?.times(exponent).exp()
        }
    }

    /// The point that a standard normal exceeds with this probability.
    pub fn quantile(&self) -> Value {
        if self.sign() <= 0 || whole(1).minus(self).sign() <= 0 {
            return Err(Lack::Undefined);
        }
        let start = 2f64.sqrt() * statrs::function::erf::erfc_inv(2.0 * self.rounded());
        let root = from_scaled((PI.times(&whole(2)).scaled << BITS).sqrt());
        // The tail is ½ − φ(z)·(z + z³/3 + z⁵/15 + …), and its slope is −φ(z).
        let newton = |z: Self, _| {
            let square = z.times(&z);
            let mut term = z.clone();
            let mut sum = whole(0);
            for odd in (3..).step_by(2).take(400) {
                sum = sum.plus(&term);
                term = from_scaled(term.times(&square).scaled / odd);
            }
            let density = from_scaled(-square.scaled / 2).exp()?.over(&root)?;
            Ok(z.plus(&exactly(0.5).minus(self).over(&density)?).minus(&sum))
        };
        if start.abs() < 7.0 {
            (0..4).try_fold(exactly(start), newton)
        } else {
            Err(Lack::OutOfRange)
        }
    }
}

/// Of a formula in the plain spelling.
pub fn value(tree: &Tree, names: &Values) -> Value {
    let arguments = tree.arguments.iter().map(|argument| value(argument, names));
    let result = match (tree.head.as_str(), &arguments.collect::<Result<Vec<_>, _>>()?[..]) {
        ("pi", []) => PI.clone(),
        (name, []) if names.contains_key(name) => names[name].clone(),
        (number, []) => {
            let (digits, decades) = number.split_once('e').unwrap_or((number, "0"));
            let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
            let digits: BigInt = digits.replace('.', "").parse().expect(number);
            let scale =
                BigRational::from(BigInt::from(10)).pow(decades.parse::<i32>().unwrap() - decimals);
            fraction(&(scale * digits))
        }
        ("(", [x]) => x.clone(),
        ("-", [x]) => whole(0).minus(x),
        ("abs", [x]) => from_scaled(x.scaled.abs()),
        ("sqrt", [x]) => x.power(&exactly(0.5))?,
        ("ln", [x]) => x.ln()?,
        ("exp", [x]) => x.exp()?,
        ("z", [x]) => x.quantile()?,
        ("+", [x, y]) => x.plus(y),
        ("-", [x, y]) => x.minus(y),
        ("*", [x, y]) => x.times(y),
        ("/", [x, y]) => x.over(y)?,
        ("^", [x, y]) => x.power(y)?,
        ("min", [x, y]) => x.min(y).clone(),
        ("max", [x, y]) => x.max(y).clone(),
        (other, _) => panic!("there is no function {other}"),
    };
    result.moderate()
}

/// The values are from mpmath.
#[test]
fn it_has_fifty_right_digits() {
    for (formula, expected) in [
        ("pi", "3.141592653589793238462643383279502884197169399375105821"),
        ("ln(7)", "1.945910149055313305105352743443179729637084729581861188"),
        ("exp(-3.5)", "0.03019738342231850073978629236361984507166053224765700667"),
        ("5^(2/3)", "2.924017738212866065506787360137922778530498635101030041"),
        ("z(0.025)", "1.959963984540054235524594430520551527955550077869548398"),
        ("z(1e-10)", "6.361340902404056204695375828265221679203937350915836132"),
    ] {
        let error = value(&Tree::parse(&format!("{formula} - {expected}")), &Values::new());
        assert!(error.unwrap().rounded().abs() < 1e-50, "{formula}");
    }
}
