//! The built-in attacks. Each is a family of true functions, designs and noise on which a bound may
//! miss too often. `docs/auditing/attacks.md` has them in one table.
//!
//! Results name seven families. A family has a file for each of its designs:
//!
//! | family | files |
//! |---|---|
//! | `scales` | `scales` |
//! | `spikes` | `spikes`, `spikes_in_turn` |
//! | `isolated` | `isolated` |
//! | `sphere` | `sphere`, `corners/` |
//! | `stopping` | `stopping` |
//! | `aligning` | `aligning`, `steering` |
//! | `approaching` | `approaching/` |
//!
//! The rest is what several share: `independent/` (the problem behind the first three), `horizon`
//! and `net` (what a claim allows of time and of the candidates), `objections`, `plain_trials` and
//! `words`.

mod aligning;
mod approaching;
mod corners;
mod horizon;
mod independent;
mod isolated;
mod net;
mod objections;
mod plain_trials;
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
use aligning::Aligning;
use approaching::Approaching;
use corners::Corners;
use isolated::Isolated;
use scales::Scales;
use sphere::Sphere;
use spikes::Spikes;
use spikes_in_turn::SpikesInTurn;
use steering::Steering;
use stopping::Stopping;

/// Every variant of every family. A new one goes last, since its place picks its random streams.
pub(crate) fn all() -> Vec<Arc<dyn Attack>> {
    vec![
        Arc::new(Scales { law: Law::Gaussian }),
        Arc::new(Scales { law: Law::Signs }),
        Arc::new(Spikes { law: Law::Spikes }),
        Arc::new(Spikes { law: Law::Skewed }),
        Arc::new(Isolated { law: Law::Gaussian }),
        Arc::new(Isolated { law: Law::Signs }),
        Arc::new(Isolated { law: Law::Spikes }),
        Arc::new(Sphere::AtTheEnd),
        Arc::new(Sphere::OfSigns),
        Arc::new(Sphere::AfterEachReading),
        Arc::new(Corners { law: Law::Gaussian }),
        Arc::new(Corners { law: Law::Signs }),
        Arc::new(Stopping { law: Law::Gaussian }),
        Arc::new(Stopping { law: Law::Signs }),
        Arc::new(Aligning { law: Law::Gaussian }),
        Arc::new(Aligning { law: Law::Signs }),
        Arc::new(SpikesInTurn),
        Arc::new(Sphere::HoldingALead),
        Arc::new(Steering { law: Law::Gaussian }),
        Arc::new(Steering { law: Law::Signs }),
        Arc::new(Approaching { law: Law::Gaussian }),
        Arc::new(Approaching { law: Law::Signs }),
        Arc::new(Approaching { law: Law::Spikes }),
    ]
}

/// One more variant, whose spikes (rare, large values of the noise) all point the same way. A check
/// adds it only for a one-sided claim, which counts the misses at each end separately.
pub(crate) fn lopsided() -> Arc<dyn Attack> {
    Arc::new(Isolated { law: Law::Skewed })
}
