//! An audit's `noise`: the name of a law, or a table for correlated noise.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::simulate::Noise;
use crate::study::words::name_of;

/// The noise is written as a name such as `"gaussian"`, or as `{ type = "ar1", rho = 0.5 }` for
/// Gaussian noise that is autoregressive of order 1. A JSON value can hold either form, so the
/// table is read and written by way of one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub struct NoiseTable {
    pub law: Noise,
    /// For `{ type = "ar1", rho = … }`: the correlation of each reading's noise with the one before.
    pub rho: Option<f64>,
}

impl TryFrom<Value> for NoiseTable {
    type Error = String;

    fn try_from(given: Value) -> Result<Self, String> {
        // A bare "ar1" lacks its `rho`, so it goes on to the message that shows the table.
        if given.is_string() && given != "ar1" {
            let law = Noise::deserialize(given).map_err(|error| error.to_string())?;
            return Ok(Self { law, rho: None });
        }
        let has_just_its_keys = given == json!({ "type": "ar1", "rho": given["rho"] });
        if has_just_its_keys && let Some(rho) = given["rho"].as_f64() {
            return Ok(Self { law: Noise::Gaussian, rho: Some(rho) });
        }
        Err("`noise` must be a name, or a table such as { type = \"ar1\", rho = 0.5 }".into())
    }
}

impl From<NoiseTable> for Value {
    fn from(NoiseTable { law, rho }: NoiseTable) -> Self {
        match rho {
            Some(rho) => json!({ "type": "ar1", "rho": rho }),
            None => json!(law),
        }
    }
}

impl Display for NoiseTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rho {
            Some(rho) => write!(formatter, "ar1 (ρ = {rho})"),
            None => formatter.write_str(&name_of(self.law)),
        }
    }
}
