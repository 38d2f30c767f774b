//! The folder of `--out`. A file in it appears whole or not at all, and none of the user's is lost.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Result, Within};

const PREFIX: &str = ".wkr-";
const SUFFIX: &str = ".part";
/// The header of each table that a command saves has one of these.
const SIGNATURES: [&str; 8] = [
    "setting,bound,",
    "bound,step,",
    "_sd_wk",
    ",safe_size",
    "regret_mean",
    "holds_for",
    "verdict,slack",
    "verdict,standing",
];

/// Makes the folder and tries it, so that a bad one does not waste a long run. The command is to
/// save these `tables` there.
pub fn prepare(folder: &Path, tables: &[&str]) -> Result<()> {
    let ready = fs::create_dir_all(folder).and_then(|()| draft(folder));
    drop(ready.within(format_args!("--out {}: cannot write there", folder.display()))?);
    clear_leftovers(folder);
    for path in tables.iter().map(|name| folder.join(name)) {
        if path.is_dir() || is_foreign_table(&path) {
            let reason = "is no result of wkr, and will not be overwritten";
            return Err(format!("{} {reason}; choose another --out", path.display()).into());
        }
    }
    Ok(())
}

/// Replaces the file at `path`, or the one that it links to, and keeps its permissions.
pub fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let path = behind_links(path)?;
    let known = fs::metadata(&path).ok();
    if known.as_ref().is_some_and(|known| !known.is_file()) {
        return Err(io::Error::other("it is no plain file"));
    }
    let file = draft(folder_of(&path))?;
    if let Some(known) = known {
        file.as_file().set_permissions(known.permissions())?;
    }
    let mut sink = BufWriter::new(file.as_file());
    write(&mut sink)?;
    sink.into_inner()?.sync_all()?;
    Ok(file.persist(&path).map(drop)?)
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
fn draft(folder: &Path) -> io::Result<NamedTempFile> {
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
fn clear_leftovers(folder: &Path) {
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

/// Whether the file has numbers under a header that no command writes.
fn is_foreign_table(path: &Path) -> bool {
    let Some(file) = path.is_file().then(|| File::open(path).ok()).flatten() else { return false };
    let mut start = BufReader::new(file.take(1 << 20));
    let (mut header, mut rest) = (Vec::new(), Vec::new());
    if start.read_until(b'\n', &mut header).and(start.read_to_end(&mut rest)).is_err() {
        return true;
    }
    let header = String::from_utf8_lossy(&header);
    rest.iter().any(u8::is_ascii_digit) && !SIGNATURES.iter().any(|own| header.contains(own))
}
