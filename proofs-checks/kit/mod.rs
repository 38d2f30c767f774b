//! The prover, generators, exact arithmetic and settings that several checks use.

pub mod algebra;
pub mod evidence;
pub mod exact;
pub mod functions;
pub mod generate;
pub mod pressing;
pub mod runner;
pub mod settings;
pub mod snapshot;
pub mod tried;

/// `base` generated cases, times `WKR_DEPTH`.
pub fn cases(base: u32) -> u32 {
    base * crate::support::depth() as u32
}
