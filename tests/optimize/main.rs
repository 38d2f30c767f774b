//! Choosing the next action, through the library.

#[path = "../../examples/reactor/campaign.rs"]
mod campaign;
#[path = "../../examples/reactor/plant.rs"]
mod plant;
#[path = "../support/mod.rs"]
mod support;

mod choices;
mod evidence;
mod logs;
mod reactor;
mod safeopt;
