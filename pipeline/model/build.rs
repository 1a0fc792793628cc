//! Hashes this crate's own sources, for the engine's fingerprint of the code that computes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn hash_tree(hasher: &mut DefaultHasher, path: &Path) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries =
        fs::read_dir(path)?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| entry.is_dir() || entry.extension().is_some_and(|it| it == "rs"));
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(hasher, entry))
}

fn main() -> io::Result<()> {
    // A build script runs in its crate's folder, wherever that is today.
    let mut hasher = DefaultHasher::new();
    hash_tree(&mut hasher, Path::new("src"))?;
    println!("cargo::rerun-if-changed=src");
    println!("cargo::metadata=fingerprint={:016x}", hasher.finish());
    Ok(())
}
