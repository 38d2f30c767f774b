//! An audit's `noise`: the name of a law, or a table for correlated noise.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::simulate::Noise;
use crate::study::words::name_of;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
pub struct NoiseTable {
    pub law: Noise,
    pub rho: Option<f64>,
}

impl TryFrom<Value> for NoiseTable {
    type Error = String;

    fn try_from(given: Value) -> Result<Self, String> {
        match given["rho"].as_f64() {
            Some(rho) if given == json!({ "type": "ar1", "rho": given["rho"] }) => {
                Ok(Self { law: Noise::Gaussian, rho: Some(rho) })
            }
            _ if given.is_string() && given != "ar1" => {
                let law = Noise::deserialize(given).map_err(|error| error.to_string())?;
                Ok(Self { law, rho: None })
            }
            _ => {
                Err("`noise` must be a name, or a table such as { type = \"ar1\", rho = 0.5 }"
                    .into())
            }
        }
    }
}

impl From<NoiseTable> for Value {
    fn from(NoiseTable { law, rho }: NoiseTable) -> Self {
        rho.map_or(json!(law), |rho| json!({ "type": "ar1", "rho": rho }))
    }
}

impl Display for NoiseTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.rho.map_or(name_of(self.law), |rho| format!("ar1 (ρ = {rho})")))
    }
}
