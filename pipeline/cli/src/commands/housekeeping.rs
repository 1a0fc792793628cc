//! `verify` and `gc`.

use effcap_engine::store::{Access, Lock, Project, entries, gc};
use effcap_engine::{Error, Result};

use crate::progress::Bar;
use crate::terminal::{counted, say};

pub fn verify() -> Result<()> {
    let _guard = Project.guard(Access::Read, &Bar::new())?;
    let (mut whole, mut faults) = (0, Vec::new());
    for folder in Project.data_folders() {
        match Lock::read(&folder) {
            Err(error @ Error::Input(_)) => return Err(error),
            Err(error) => faults.push(error.to_string()),
            Ok(None) if entries(&folder).iter().any(|path| gc::is_our_dataset(path)) => {
                faults.push(format!("{} has datasets but no lock", folder.display()))
            }
            Ok(lock) => {
                for entry in lock.iter().flat_map(|lock| lock.stages.values()) {
                    entry.open(&folder).map_or_else(|error| faults.push(error.to_string()), |_| whole += 1);
                }
            }
        }
    }
    faults.iter().for_each(say);
    match (faults.len(), whole) {
        (0, 0) => Err(Error::Failed("there are no datasets to verify: `effcap run` writes them".to_owned())),
        (0, _) => {
            say(format!("verified {}", counted(whole, "dataset")));
            Ok(())
        }
        (count, _) => Err(Error::Failed(format!("the verification found {}", counted(count as u64, "problem")))),
    }
}

pub fn gc(dry_run: bool) -> Result<()> {
    let is_idle = dry_run || !Project.cache_folder().exists() && Project.data_folders().is_empty();
    let _guard = Project.guard(if is_idle { Access::Read } else { Access::Publish }, &Bar::new())?;
    let garbage = gc::garbage(&Project)?;
    let bytes: u64 = garbage.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum();
    if !dry_run {
        gc::collect(&garbage)?;
    }
    let verb = if dry_run { "would remove" } else { "removed" };
    garbage.iter().for_each(|path| say(format!("{verb} {}", path.display())));
    say(format!("{verb} {}, {:.1} MB", counted(garbage.len() as u64, "file"), bytes as f64 / 1e6));
    Ok(())
}
