//! The list of built-in bounds, as `wkr bounds` gives it in JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::result::{Kind, merged};
use crate::bound::{self, Bound};

/// Each built-in bound's name, guarantee, half-width and conditions.
pub fn catalogue() -> impl Serialize {
    let entries: Vec<Value> = bound::all().iter().map(|bound| entry(&**bound)).collect();
    // One JSON object: the keys with which every result starts, and then the list.
    merged([json!(Kind::Bounds.header()), json!({ "bounds": entries })])
}

fn entry(bound: &dyn Bound) -> Value {
    json!({
        "name": bound.name(),
        "guarantee": bound.guarantee(),
        "half_width": bound.formula(),
        "needs": bound.conditions(),
    })
}
