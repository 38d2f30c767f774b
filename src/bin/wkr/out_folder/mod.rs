//! The folder of `--out`. A command replaces or removes only its own files, and only if unedited.
//!
//! It knows those files by a `record` of each, with the command and a checksum, called a digest.
//! The `inputs` are the files that the command has read, which it never touches.

mod draft;
mod record;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use draft::Draft;
use record::{RECORDS, Record, digest};

use crate::failure::{Result, Within};

/// The files of one command, by their names in the folder.
#[derive(Default)]
pub struct Files {
    command: &'static str,
    /// This run may write them.
    written: Vec<String>,
    /// This run does not write them. Left by an earlier run, they would pass for its results.
    outdated: Vec<String>,
}

impl Files {
    pub fn of(command: &'static str) -> Self {
        Self { command, ..Self::default() }
    }

    pub fn writing(self, names: &[impl ToString]) -> Self {
        self.writing_if(true, names)
    }

    /// Files that only some runs of the command write. `is_written` says whether this one does.
    pub fn writing_if(mut self, is_written: bool, names: &[impl ToString]) -> Self {
        let list = if is_written { &mut self.written } else { &mut self.outdated };
        list.extend(names.iter().map(ToString::to_string));
        self
    }
}

/// What is at a name in the folder.
#[derive(PartialEq)]
enum Occupant {
    /// No file, or an empty one.
    Nothing,
    /// What this command wrote, with its digest.
    Unchanged(String),
    /// What it wrote, and somebody changed.
    Edited,
    /// What the command of this name wrote.
    OfCommand(String),
    /// Anything that has no record.
    Foreign,
}

pub struct OutFolder {
    path: PathBuf,
    files: Files,
    /// The names that this run has saved so far.
    saved: BTreeSet<String>,
    /// The permissions of the earlier files that were removed. The new files of those names get them.
    permissions: BTreeMap<String, Permissions>,
}

impl OutFolder {
    /// Makes the folder and tries writing in it, so that a bad one does not waste a long run.
    /// It also removes the *drafts*, or files not yet put in place, that killed runs left.
    pub fn new(path: PathBuf) -> Result<Self> {
        draft::try_folder(&path)
            .within(format_args!("--out {}: cannot write there", path.display()))?;
        draft::clear_leftovers(&path);
        draft::clear_leftovers(&path.join(RECORDS));
        let files = Files::default();
        Ok(Self { path, files, saved: BTreeSet::new(), permissions: BTreeMap::new() })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Refuses, before the work, if anything is in the way of these `files`.
    pub fn reserve(&mut self, files: Files, inputs: &[PathBuf]) -> Result<()> {
        self.files = files;
        let mut obstacles = Vec::new();
        for name in &self.files.written {
            obstacles.extend(self.obstacle(name, &self.occupant(name), inputs));
        }
        // An edited file of an earlier run can neither be removed nor stand beside the new ones.
        for name in &self.files.outdated {
            if self.occupant(name) == Occupant::Edited {
                obstacles.extend(self.obstacle(name, &Occupant::Edited, inputs));
            }
        }
        if obstacles.is_empty() { Ok(()) } else { Err(refusal(&obstacles).into()) }
    }

    /// Writes a file whole or not at all, and gives its path.
    pub fn save(
        &mut self,
        name: &str,
        inputs: &[PathBuf],
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf> {
        let path = self.path.join(name);
        let draft = Draft::written(&path, write).within(path.display())?;
        let new_digest = digest(draft.path()).within(path.display())?;
        // Somebody may have changed the folder during the work, so look again. A file that is in the
        // way may still be replaced if it has the very same content, since nothing is lost.
        let occupant = self.occupant(name);
        if let Some(obstacle) = self.obstacle(name, &occupant, inputs)
            && !has_digest(&path, &new_digest)
        {
            return Err(refusal(&[obstacle]).into());
        }
        self.record(name, new_digest, occupant)?;
        if let Some(permissions) = self.permissions.remove(name) {
            fs::set_permissions(draft.path(), permissions).within(path.display())?;
        }
        draft.persist().within(path.display())?;
        self.saved.insert(name.to_owned());
        Ok(path)
    }

    /// Saves the record, ahead of its file. It keeps the digest of the old file too, in case this run
    /// is killed before the new one is in place.
    fn record(&self, name: &str, new_digest: String, replaced: Occupant) -> Result<()> {
        let mut digests = vec![new_digest];
        if let Occupant::Unchanged(old_digest) = replaced {
            digests.push(old_digest);
        }
        let record = Record { command: self.files.command.to_owned(), digests };
        record.save(&self.path, name).within(self.path.join(RECORDS).display())
    }

    /// Removes what an earlier run of the command left and this one has not replaced yet. However
    /// this run ends, no old figure then stands beside its tables.
    pub fn clear_earlier_run(&mut self, inputs: &[PathBuf]) -> Result<()> {
        for name in self.files.written.iter().chain(&self.files.outdated) {
            if self.saved.contains(name) || !matches!(self.occupant(name), Occupant::Unchanged(_)) {
                continue;
            }
            // A link is the user's, so it stays. Only the file behind it is removed.
            let path = self.path.join(name);
            let file = path.canonicalize().within(path.display())?;
            if inputs.contains(&file) {
                continue;
            }
            let permissions = file.metadata().within(path.display())?.permissions();
            self.permissions.insert(name.clone(), permissions);
            fs::remove_file(&file).within(path.display())?;
            Record::remove(&self.path, name).within(path.display())?;
            if let Some((subfolder, _)) = name.split_once('/') {
                // It stays if it holds anything else.
                let _ = fs::remove_dir(self.path.join(subfolder));
            }
        }
        Ok(())
    }

    fn occupant(&self, name: &str) -> Occupant {
        let path = self.path.join(name);
        match path.metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Occupant::Nothing,
            Ok(metadata) if metadata.is_file() && metadata.len() == 0 => return Occupant::Nothing,
            Ok(metadata) if metadata.is_file() => {}
            _ => return Occupant::Foreign,
        }
        let Some(record) = Record::read(&self.path, name) else { return Occupant::Foreign };
        if record.command != self.files.command {
            return Occupant::OfCommand(record.command);
        }
        match digest(&path) {
            Ok(digest) if record.digests.contains(&digest) => Occupant::Unchanged(digest),
            _ => Occupant::Edited,
        }
    }

    /// Why the file of this name must stay, if it must.
    fn obstacle(&self, name: &str, occupant: &Occupant, inputs: &[PathBuf]) -> Option<String> {
        let path = self.path.join(name);
        let reason = match occupant {
            _ if path.canonicalize().is_ok_and(|file| inputs.contains(&file)) => {
                "is an input of this command".to_owned()
            }
            Occupant::Nothing | Occupant::Unchanged(_) => return None,
            Occupant::Edited => "was changed since wkr wrote it".to_owned(),
            Occupant::OfCommand(command) => format!("is from `wkr {command}`"),
            Occupant::Foreign => "is your own, or from an earlier release of wkr".to_owned(),
        };
        Some(format!("{} {reason}", path.display()))
    }
}

fn has_digest(path: &Path, expected: &str) -> bool {
    path.is_file() && digest(path).is_ok_and(|found| found == expected)
}

fn refusal(obstacles: &[String]) -> String {
    format!(
        "these files are in the way, and will not be overwritten or removed. Move them away or \
         delete them, or choose another --out:\n  {}",
        obstacles.join("\n  ")
    )
}
