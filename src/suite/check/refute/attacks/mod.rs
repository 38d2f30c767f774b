//! The seven families of attacks, each with a file for every design. `independent` and `net` are
//! what several share.

mod aligning;
mod approaching;
mod corners;
mod independent;
mod isolated;
mod net;
mod scales;
mod sphere;
mod spikes;
mod spikes_in_turn;
mod steering;
mod stopping;
mod words;

use std::sync::Arc;

use super::noise::Law;
use crate::suite::check::Attack;
use sphere::Timing;

/// Every variant of every family. A new one goes last, since its place picks its random streams.
pub(crate) fn all() -> Vec<Arc<dyn Attack>> {
    vec![
        Arc::new(scales::Scales(Law::Gaussian)),
        Arc::new(scales::Scales(Law::Signs)),
        Arc::new(spikes::Spikes(Law::Spikes)),
        Arc::new(spikes::Spikes(Law::Skewed)),
        Arc::new(isolated::Isolated(Law::Gaussian)),
        Arc::new(isolated::Isolated(Law::Signs)),
        Arc::new(isolated::Isolated(Law::Spikes)),
        Arc::new(sphere::Sphere(Law::Gaussian, Timing::AtTheEnd)),
        Arc::new(sphere::Sphere(Law::Signs, Timing::AtTheEnd)),
        Arc::new(sphere::Sphere(Law::Gaussian, Timing::AfterEachReading)),
        Arc::new(corners::Corners(Law::Gaussian)),
        Arc::new(corners::Corners(Law::Signs)),
        Arc::new(stopping::Stopping(Law::Gaussian)),
        Arc::new(stopping::Stopping(Law::Signs)),
        Arc::new(aligning::Aligning(Law::Gaussian)),
        Arc::new(aligning::Aligning(Law::Signs)),
        Arc::new(spikes_in_turn::SpikesInTurn),
        Arc::new(sphere::Sphere(Law::Gaussian, Timing::HoldingALead)),
        Arc::new(steering::Steering(Law::Gaussian)),
        Arc::new(steering::Steering(Law::Signs)),
        Arc::new(approaching::Approaching(Law::Gaussian)),
        Arc::new(approaching::Approaching(Law::Signs)),
        Arc::new(approaching::Approaching(Law::Spikes)),
    ]
}

/// Only a one-sided claim gains by spikes that all point the same way.
pub(crate) fn lopsided() -> Arc<dyn Attack> {
    Arc::new(isolated::Isolated(Law::Skewed))
}
