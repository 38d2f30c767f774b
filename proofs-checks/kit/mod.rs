//! Generators, exact arithmetic and settings that several checks use.

pub mod exact;
pub mod functions;
pub mod generate;
pub mod settings;

/// `base` generated cases, times `WKR_DEPTH`.
pub fn cases(base: u32) -> u32 {
    base * std::env::var("WKR_DEPTH")
        .map_or(1, |depth| depth.parse().expect("WKR_DEPTH is a whole number"))
}
