//! Any text, as a formula: no panic, and a mistake within the text or else a proper interval.
//! What it was understood as must be understood as itself.
#![no_main]

use std::sync::Arc;

use wiener_kernel::bound::Predictor;
use wiener_kernel::formula::Formula;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::regression::Model;
use wiener_kernel::{Error, Points, Result};

fn apply(formula: Formula) -> Result<()> {
    // The plain spelling can be longer or deeper than the limits allow.
    match Formula::new("again", formula.understood()) {
        Ok(again) => assert_eq!(again.understood(), formula.understood()),
        Err(error) => assert!(error.to_string().contains("than the limit"), "{error}"),
    }
    let model = Model::new(Stationary::new(Shape::Matern52, 1.0, 1.0)?, 0.5, 2.0)?;
    let x = Points::line(0.0, 1.0, 2)?;
    let mut tracker = Predictor::new(model, Arc::new(formula), 0.1, x)?.tracker()?;
    tracker.observe(&[0.0], 1.0)?;
    tracker.intervals().map(drop)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Formula::new("fuzz", text).and_then(apply) {
        Ok(()) | Err(Error::Width { .. }) => {}
        Err(Error::Formula { position, .. }) => assert!(position <= text.chars().count() + 1),
        Err(other) => panic!("{other}"),
    }
});
