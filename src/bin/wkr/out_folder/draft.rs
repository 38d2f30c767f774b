//! A draft is a temporary file that is written beside its place, and then renamed. So the real file
//! appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const PREFIX: &str = ".wkr-";
const SUFFIX: &str = ".part";
/// Linux, too, gives up on a chain of so many symbolic links.
const MOST_LINKS: usize = 40;

/// Unless it is persisted, it is deleted when it is dropped.
pub struct Draft {
    file: NamedTempFile,
    place: PathBuf,
}

impl Draft {
    /// A draft for the file at `path`, or for the one that it links to. If that exists, the draft
    /// takes its permissions.
    pub fn written(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        fs::create_dir_all(folder_of(path))?;
        let place = behind_links(path)?;
        let file = temporary(folder_of(&place))?;
        if let Ok(existing) = fs::metadata(&place) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        let mut sink = BufWriter::new(file.as_file());
        write(&mut sink)?;
        sink.into_inner()?.sync_all()?;
        Ok(Self { file, place })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Moves it into its place.
    pub fn persist(self) -> io::Result<()> {
        self.file.persist(&self.place)?;
        Ok(())
    }
}

/// Makes the folder, and tries whether a file can be made in it.
pub fn try_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    temporary(folder).map(drop)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Unlike `canonicalize`, this also follows a link to a file that is not there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) if path.is_symlink() => break,
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// A temporary file. It is locked while it is written, since several runs may share the folder, and
/// each clears the drafts that are not locked.
fn temporary(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    // The permissions of any new file. A temporary one would be private to its owner.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    loop {
        let file = builder.prefix(PREFIX).suffix(SUFFIX).tempfile_in(folder)?;
        // Another run may have cleared it just before it was locked, and then another is made.
        // Where there are no locks, nothing is cleared either.
        if file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// Removes the drafts of runs that were killed, as far as it can.
pub fn clear_leftovers(folder: &Path) {
    let Ok(entries) = fs::read_dir(folder) else { return };
    for entry in entries.flatten().filter(is_draft) {
        // The lock is free only if no run is writing the draft. It is held during the removal.
        if let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_draft(entry: &fs::DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().into_owned();
    name.starts_with(PREFIX)
        && name.ends_with(SUFFIX)
        && entry.file_type().is_ok_and(|kind| kind.is_file())
}
