//! The 80-digit reference values of `tests/reference/cases.json`.

use std::sync::Arc;

use serde_json::Value;
use wiener_kernel::Points;
use wiener_kernel::bound::Interval;
use wiener_kernel::kernel::{Kernel, Polynomial, Shape, Stationary};
use wiener_kernel::regression::Model;

pub struct Case {
    pub name: String,
    pub model: Model,
    pub delta: f64,
    pub x: Points,
    pub y: Vec<f64>,
    pub at: Points,
    pub expected: Value,
}

/// The cases of one `conditioning`. `WKR_CASES` names another output of `oracle.py` to use.
pub fn cases(conditioning: &str) -> Vec<Case> {
    let shipped = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reference/cases.json");
    let text =
        std::fs::read_to_string(std::env::var("WKR_CASES").unwrap_or(shipped.into())).unwrap();
    let all: Vec<Value> = serde_json::from_str(&text).unwrap();
    let chosen: Vec<Case> =
        all.iter().filter(|case| case["conditioning"] == conditioning).map(parse).collect();
    assert!(chosen.len() >= 3);
    chosen
}

impl Case {
    pub fn values(&self, key: &str) -> Vec<f64> {
        numbers(&self.expected[key])
    }

    pub fn intervals(&self, bound: &str) -> Vec<Interval> {
        self.values("mean")
            .into_iter()
            .zip(self.values(bound))
            .map(|(mean, half)| Interval::around(mean, half))
            .collect()
    }
}

fn numbers(value: &Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

fn parse(case: &Value) -> Case {
    let number = |key: &str| case[key].as_f64().unwrap();
    let points = |key: &str| {
        Points::from_rows(&serde_json::from_value::<Vec<Vec<f64>>>(case[key].clone()).unwrap())
            .unwrap()
    };
    let model =
        Model::new(kernel(&case["kernel"]), number("noise_sd"), number("norm_bound")).unwrap();
    Case {
        name: case["name"].as_str().unwrap().to_owned(),
        model: case["ridge"]
            .as_f64()
            .map_or(model.clone(), |ridge| model.with_ridge(ridge).unwrap()),
        delta: number("delta"),
        x: points("x"),
        y: numbers(&case["y"]),
        at: points("at"),
        expected: case["expected"].clone(),
    }
}

fn kernel(kernel: &Value) -> Arc<dyn Kernel> {
    let sd = kernel["sd"].as_f64().unwrap();
    let shape = match kernel["type"].as_str().unwrap() {
        "squared-exponential" => Shape::SquaredExponential,
        "matern-1/2" => Shape::Matern12,
        "matern-3/2" => Shape::Matern32,
        "matern-5/2" => Shape::Matern52,
        _ => {
            return Arc::new(
                Polynomial::new(
                    sd,
                    kernel["offset"].as_f64().unwrap(),
                    kernel["degree"].as_u64().unwrap() as u32,
                )
                .unwrap(),
            );
        }
    };
    Arc::new(match kernel["lengthscale"].as_f64() {
        Some(lengthscale) => Stationary::new(shape, sd, lengthscale).unwrap(),
        None => Stationary::with_lengthscales(shape, sd, &numbers(&kernel["lengthscale"])).unwrap(),
    })
}
