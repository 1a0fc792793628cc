//! The project folder: manifests, datasets with their locks, and the cache.

mod atomic;
mod cache;
pub mod gc;
mod guard;
mod lock;
mod pieces;
mod project;
mod publish;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

pub use self::atomic::{Draft, write_whole};
pub use self::cache::Cache;
pub use self::guard::{Access, Guard};
pub use self::lock::{Entry, Lock};
pub use self::pieces::{Family, Pieces};
pub use self::project::{Listed, Project};
pub use self::publish::{GENERATED, Output, Publication};

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// `None` if the file cannot be read.
pub fn file_sha256(path: &Path) -> Option<String> {
    let (mut file, mut hasher, mut buffer) = (File::open(path).ok()?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer).ok()? {
            0 => return Some(hex::encode(hasher.finalize())),
            length => hasher.update(&buffer[..length]),
        }
    }
}

/// The entries of a folder in order of name; none if it cannot be read.
pub fn entries(folder: &Path) -> Vec<std::path::PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// A file's name, or nothing if it is not Unicode.
pub fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or("")
}

fn is_hex(text: &str, length: usize) -> bool {
    text.len() == length && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}
