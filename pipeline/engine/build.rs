//! Fingerprints the code that computes, so that the cache never outlives a change to it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use sha2::{Digest, Sha256};

fn hash_tree(hasher: &mut Sha256, path: &Path) -> io::Result<()> {
    if path.is_file() {
        hasher.update(Sha256::digest(fs::read(path)?));
        return Ok(());
    }
    let mut entries = Vec::new();
    for entry in fs::read_dir(path)? {
        entries.push(entry?.path());
    }
    entries.retain(|entry| entry.is_dir() || entry.extension().is_some_and(|it| it == "rs"));
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(hasher, entry))
}

/// The entries of a `Cargo.lock` for this crate and all that it needs. Those that only draw pages
/// or parse arguments shape no dataset.
fn needed_packages(lock: &str) -> BTreeSet<&str> {
    let mut needed = BTreeSet::new();
    let mut waiting = vec![env!("CARGO_PKG_NAME")];
    while let Some(wanted) = waiting.pop() {
        // A dependency is named with its version only where the name is not enough.
        let mut words = wanted.split(' ');
        let name = format!("name = \"{}\"", words.next().unwrap_or(""));
        let version = words.next().map(|version| format!("version = \"{version}\""));
        for package in lock.split("[[package]]").map(str::trim) {
            let mut lines = package.lines();
            let is_wanted = lines.next() == Some(&name)
                && version.as_deref().is_none_or(|version| lines.next() == Some(version));
            if is_wanted && needed.insert(package) {
                waiting.extend(
                    package.lines().filter_map(|it| it.strip_prefix(" \"")?.strip_suffix("\",")),
                );
            }
        }
    }
    needed
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let here = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut hasher = Sha256::new();
    for library in ["DEP_EFFCAP_MODEL_FINGERPRINT", "DEP_EFFCAP_SIM_FINGERPRINT"] {
        hasher.update(env::var(library)?);
    }
    println!("cargo::rerun-if-changed=src");
    hash_tree(&mut hasher, &here.join("src"))?;
    if let Some(lock) = here.ancestors().map(|it| it.join("Cargo.lock")).find(|it| it.is_file()) {
        println!("cargo::rerun-if-changed={}", lock.display());
        needed_packages(&fs::read_to_string(lock)?).iter().for_each(|it| hasher.update(it));
    }
    println!("cargo::rustc-env=EFFCAP_FINGERPRINT={}", hex::encode(&hasher.finalize()[..16]));
    Ok(())
}
