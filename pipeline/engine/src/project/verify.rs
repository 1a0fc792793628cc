//! Rehashing `data/` against the locks.

use super::folder::Project;
use super::gc::is_our_dataset;
use super::guard::{Access, Guard};
use super::lock::Lock;
use crate::base::{Monitor, Result, entries};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Verification {
    /// The datasets that have the hash in their lock.
    pub whole: u64,
    pub faults: Vec<String>,
}

pub fn verify(project: &Project, monitor: &dyn Monitor) -> Result<Verification> {
    let _guard = Guard::take(project, Access::Read, monitor)?;
    let mut found = Verification::default();
    for folder in project.data_folders() {
        monitor.stop_if_cancelled()?;
        match Lock::read(&folder) {
            Err(error) if error.is_bad_input() => return Err(error),
            Err(error) => found.faults.push(error.to_string()),
            Ok(None) if entries(&folder).iter().any(|path| is_our_dataset(path)) => {
                found.faults.push(format!("{} has datasets but no lock", folder.display()));
            }
            Ok(None) => {}
            Ok(Some(lock)) => {
                for entry in lock.stages.values() {
                    match entry.open(&folder) {
                        Ok(_) => found.whole += 1,
                        Err(error) => found.faults.push(error.to_string()),
                    }
                }
            }
        }
    }
    Ok(found)
}
