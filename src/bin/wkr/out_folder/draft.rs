//! A file that is written beside its place, so that it appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const PREFIX: &str = ".wkr-";
const SUFFIX: &str = ".part";

/// It is deleted when it is dropped.
pub struct Draft {
    file: NamedTempFile,
    place: PathBuf,
}

impl Draft {
    /// For the file at `path`, or the one that it links to, whose permissions it takes.
    pub fn written(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        fs::create_dir_all(folder_of(path))?;
        let place = behind_links(path)?;
        let file = temporary(folder_of(&place))?;
        if let Ok(known) = fs::metadata(&place) {
            file.as_file().set_permissions(known.permissions())?;
        }
        let mut sink = BufWriter::new(file.as_file());
        write(&mut sink)?;
        sink.into_inner()?.sync_all()?;
        Ok(Self { file, place })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn persist(self) -> io::Result<()> {
        Ok(self.file.persist(&self.place).map(drop)?)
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
    let links = std::iter::successors(Some(path.to_owned()), |path| {
        Some(folder_of(path).join(fs::read_link(path).ok()?))
    });
    let end = links.take(40).last().filter(|last| !last.is_symlink());
    end.ok_or_else(|| io::Error::other("its links go round in a circle"))
}

/// A temporary file. It stays locked while it is written, since shards may share the folder and
/// each clears what is not.
fn temporary(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    loop {
        let file = builder.prefix(PREFIX).suffix(SUFFIX).tempfile_in(folder)?;
        // Where there are no locks, nothing is cleared either.
        if file.as_file().lock().is_err() || file.path().exists() {
            return Ok(file);
        }
    }
}

/// The drafts of runs that were killed.
pub fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_draft = name.starts_with(PREFIX)
            && name.ends_with(SUFFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file());
        let file = is_draft.then(|| File::options().write(true).open(entry.path()).ok()).flatten();
        if let Some(_held) = file.filter(|file| file.try_lock().is_ok()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
