//! What tells wkr's own unchanged files from all others: a record of each, in the folder `.wkr`.
//!
//! Each file has a record of its own, so runs that share a folder need no lock.

use std::fs::{self, File};
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use twox_hash::XxHash64;

use super::draft::Draft;

pub const RECORDS: &str = ".wkr";
/// In bytes. A file is read in pieces, so that a large one takes no memory.
const PIECE: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
pub struct Record {
    /// The command that wrote the file.
    pub command: String,
    /// The checksums of the file, and of the file that it replaced. A record is saved before its
    /// file, so with both it stays true if the run is killed in between.
    pub digests: Vec<String>,
}

impl Record {
    /// A record that cannot be read vouches for nothing.
    pub fn read(folder: &Path, name: &str) -> Option<Self> {
        serde_json::from_slice(&fs::read(path_of(folder, name)).ok()?).ok()
    }

    pub fn save(&self, folder: &Path, name: &str) -> io::Result<()> {
        let write = |sink: &mut dyn io::Write| Ok(serde_json::to_writer(sink, self)?);
        Draft::written(&path_of(folder, name), write)?.persist()
    }

    pub fn remove(folder: &Path, name: &str) -> io::Result<()> {
        fs::remove_file(path_of(folder, name))
    }
}

/// The records of files in subfolders lie in the one folder too.
fn path_of(folder: &Path, name: &str) -> PathBuf {
    folder.join(RECORDS).join(format!("{}.sum", name.replace('/', "+")))
}

/// The checksum XXH64 of a file's content.
pub fn digest(path: &Path) -> io::Result<String> {
    let mut file = BufReader::with_capacity(PIECE, File::open(path)?);
    let mut hasher = XxHash64::default();
    loop {
        let bytes = file.fill_buf()?;
        if bytes.is_empty() {
            return Ok(format!("{:016x}", hasher.finish()));
        }
        hasher.write(bytes);
        let length = bytes.len();
        file.consume(length);
    }
}
