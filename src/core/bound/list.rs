//! The built-in bounds.

use std::sync::Arc;

use super::Bound;
use crate::{Error, Result};

macro_rules! built_in {
    ($($file:ident::$bound:ident,)*) => {
        $(pub use super::$file::$bound;)*

        /// Every built-in bound. The first three are the paper's Table I.
        pub fn all() -> Vec<Arc<dyn Bound>> {
            vec![$(Arc::new($bound)),*]
        }
    };
}

built_in! {
    wiener::Wiener,
    abbasi_yadkori::AbbasiYadkori,
    fiedler::Fiedler,
    fiedler_anytime::FiedlerAnytime,
    chowdhury_gopalan::ChowdhuryGopalan,
    srinivas::Srinivas,
    mixture::Mixture,
    mixture_dual::MixtureDual,
    wiener_exact::WienerExact,
    wiener_optimal::WienerOptimal,
    wiener_uniform::WienerUniform,
    two_sigma::TwoSigma,
}

/// The three bounds of the paper's Table I, with the paper's own first.
pub fn table_one() -> Vec<Arc<dyn Bound>> {
    all()[..3].to_vec()
}

/// Admits a list that is not empty and has no name twice, because results are told apart by name.
pub(crate) fn distinct(bounds: Vec<Arc<dyn Bound>>) -> Result<Vec<Arc<dyn Bound>>> {
    let names: Vec<&str> = bounds.iter().map(|bound| bound.name()).collect();
    if names.is_empty() || (1..names.len()).any(|index| names[..index].contains(&names[index])) {
        let requirement = "one or more different bounds";
        return Err(Error::parameter("bounds", format!("{names:?}"), requirement));
    }
    Ok(bounds)
}

/// The built-in bound of this name, in either case.
pub fn named(name: &str) -> Result<Arc<dyn Bound>> {
    let found = all().into_iter().find(|bound| bound.name().eq_ignore_ascii_case(name.trim()));
    found.ok_or_else(|| {
        let names: Vec<String> = all().iter().map(|bound| bound.name().to_owned()).collect();
        Error::parameter("bound", format!("{name:?}"), format!("one of {}", names.join(", ")))
    })
}
