//! Fingerprints the code that computes, so that the cache never outlives a change to it.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use sha2::{Digest, Sha256};

fn hash_tree(hasher: &mut Sha256, path: &Path) -> io::Result<()> {
    if path.is_file() {
        hasher.update(Sha256::digest(fs::read(path)?));
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| entry.is_dir() || entry.extension().is_some_and(|extension| extension == "rs"));
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(hasher, entry))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut sources = vec![here.join("src")];
    for library in ["DEP_EFFCAP_MODEL_SOURCES", "DEP_EFFCAP_SIM_SOURCES"] {
        sources.push(PathBuf::from(env::var(library)?));
    }
    // The versions of the dependencies shape the bytes too.
    sources.extend(here.ancestors().map(|folder| folder.join("Cargo.lock")).find(|lock| lock.is_file()));
    let mut hasher = Sha256::new();
    for source in &sources {
        println!("cargo::rerun-if-changed={}", source.display());
        hash_tree(&mut hasher, source)?;
    }
    println!("cargo::rustc-env=EFFCAP_FINGERPRINT={}", hex::encode(&hasher.finalize()[..16]));
    Ok(())
}
