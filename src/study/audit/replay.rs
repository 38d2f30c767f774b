//! Running one trial of an audit again, to see the data behind its misses.

use serde::Serialize;

use super::request::Audits;
use super::setting::AuditSetting;
use crate::audit::Replay;
use crate::study::failure::Result;
use crate::study::given::confirm_answers;
use crate::study::log::Log;
use crate::study::result::{Header, Kind};

/// The result of [`Audits::replay`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replays {
    #[serde(flatten)]
    header: Header,
    /// The seed. If that is swept, it is the first, and each setting's name has its own.
    pub seed: u64,
    /// The trial, from 0.
    pub trial: u64,
    /// Each bound and truth that had a miss in it.
    pub replays: Vec<Replayed>,
}

/// A [`Replay`] with the name of its setting.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Replayed {
    /// The setting's name.
    pub setting: String,
    /// The data and the misses.
    #[serde(flatten)]
    pub replay: Replay,
}

impl Audits {
    /// Runs one trial again, counting from 0, and returns its misses with their data.
    pub fn replay(&self, trial: u64) -> Result<Replays> {
        let most_trials = self.settings.iter().map(trials_of).max().unwrap_or(0);
        let mut replays = Vec::new();
        for setting in &self.settings {
            // Settings may differ in their numbers of trials. The longest is always asked, so that
            // it refuses a trial that none of them has.
            let trials = trials_of(setting);
            if trial >= trials && trials < most_trials {
                continue;
            }
            // A plan has the setting's truths and design. With `None`, it borrows from no other plan.
            let plan = self.plan(setting, None, &Log::default())?;
            for replay in plan.replay_unconfirmed(trial)? {
                replays.push(Replayed { setting: setting.name.clone(), replay });
            }
        }
        // The replays are unconfirmed until here: a bound that is a user's program may have printed
        // a stray line, which would pair its answers with the wrong calls.
        confirm_answers(&self.bounds)?;
        Ok(Replays { header: Kind::Replay.header(), seed: self.settings[0].seed(), trial, replays })
    }
}

fn trials_of(setting: &AuditSetting) -> u64 {
    setting.table().map_or(0, |table| table.trials)
}
