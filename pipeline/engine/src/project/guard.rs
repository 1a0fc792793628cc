//! The operating system's lock on a project, which dies with its holder.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::Duration;

use super::folder::Project;
use super::marker::Marker;
use crate::base::{EngineError, Monitor, Result};

const BETWEEN_TRIES: Duration = Duration::from_millis(20);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// Changes results, so nobody else may be at work.
    Publish,
    /// Only adds to the cache, as others may at the same time.
    Contribute,
    /// Changes nothing, not even by making the lock's file.
    Read,
    /// As `Read`, but does not wait: what it sees may be about to change.
    Glance,
    /// Submits jobs; another submitter waits, and the jobs do not.
    Submit,
}

impl Access {
    fn is_exclusive(self) -> bool {
        matches!(self, Self::Publish | Self::Submit)
    }
}

/// Held until dropped.
#[derive(Debug, Default)]
pub(super) struct Guard {
    _file: Option<File>,
    _marker: Option<Marker>,
}

enum LockAttempt {
    Held(Option<Marker>),
    /// With what to tell the user.
    Busy(String),
}

fn attempt(file: &File, path: &Path, access: Access) -> Result<LockAttempt> {
    const WAITING: &str = "waiting for another effcap in this folder to finish";
    match if access.is_exclusive() { file.try_lock() } else { file.try_lock_shared() } {
        Ok(()) => Ok(LockAttempt::Held(None)),
        Err(TryLockError::WouldBlock) => Ok(LockAttempt::Busy(WAITING.to_owned())),
        // The file system has no locks. Sharing needs none.
        Err(TryLockError::Error(_)) if !access.is_exclusive() => Ok(LockAttempt::Held(None)),
        Err(TryLockError::Error(_)) => {
            let path = path.with_added_extension("held");
            Ok(match Marker::try_take(&path).map_err(EngineError::at(&path))? {
                Some(marker) => LockAttempt::Held(Some(marker)),
                None => LockAttempt::Busy(format!(
                    "{WAITING}; if none is running, delete {}",
                    path.display()
                )),
            })
        }
    }
}

impl Guard {
    /// Waits until the project can be had.
    pub fn take(project: &Project, access: Access, monitor: &dyn Monitor) -> Result<Self> {
        let folder = project.cache_folder();
        let path = folder.join(if access == Access::Submit { "submit.lock" } else { "lock" });
        let file = if matches!(access, Access::Read | Access::Glance) {
            let Ok(file) = File::open(&path) else { return Ok(Self::default()) };
            file
        } else {
            fs::create_dir_all(folder)
                .and_then(|()| File::options().read(true).append(true).create(true).open(&path))
                .map_err(EngineError::at(&path))?
        };
        let mut has_told = false;
        loop {
            match attempt(&file, &path, access)? {
                LockAttempt::Held(marker) => {
                    return Ok(Self { _file: Some(file), _marker: marker });
                }
                LockAttempt::Busy(_) if access == Access::Glance => {
                    monitor.inform("another effcap is at work in this folder");
                    return Ok(Self::default());
                }
                LockAttempt::Busy(message) if !has_told => monitor.inform(&message),
                LockAttempt::Busy(_) => std::thread::sleep(BETWEEN_TRIES),
            }
            has_told = true;
            monitor.stop_if_cancelled()?;
        }
    }
}
