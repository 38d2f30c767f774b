//! The tests of the library and the command. They are one program, which compiles faster than five.

#[path = "../examples/reactor/campaign.rs"]
mod campaign;
#[path = "../examples/reactor/plant.rs"]
mod plant;
mod support;

mod audit;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod core;
mod optimize;
