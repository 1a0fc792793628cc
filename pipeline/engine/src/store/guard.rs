//! The operating system's lock on a project, which dies with its holder.

use std::fs::{self, File, TryLockError};

use super::Project;
use crate::error::{Error, Result};
use crate::stages::Progress;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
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

/// Held until dropped.
#[derive(Debug)]
pub struct Guard(#[expect(dead_code, reason = "closing the file releases the lock")] Option<File>);

impl Project {
    /// Waits until the project can be had.
    pub fn guard(&self, access: Access, progress: &dyn Progress) -> Result<Guard> {
        let path = self.cache_folder().join(if access == Access::Submit { "submit.lock" } else { "lock" });
        let file = if matches!(access, Access::Read | Access::Glance) {
            let Ok(file) = File::open(&path) else { return Ok(Guard(None)) };
            file
        } else {
            let open = |()| File::options().read(true).append(true).create(true).open(&path);
            fs::create_dir_all(self.cache_folder()).and_then(open).map_err(Error::at(&path))?
        };
        let is_shared = !matches!(access, Access::Publish | Access::Submit);
        match if is_shared { file.try_lock_shared() } else { file.try_lock() } {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) if access == Access::Glance => {
                progress.note("another effcap is at work in this folder")
            }
            Err(TryLockError::WouldBlock) => {
                progress.note("waiting for another effcap in this folder to finish");
                if is_shared { file.lock_shared() } else { file.lock() }.map_err(Error::at(&path))?;
            }
            // Some cluster file systems have no locks. Sharing needs none.
            Err(TryLockError::Error(_)) if is_shared => {}
            Err(TryLockError::Error(error)) => return Err(Error::at(&path)(error)),
        }
        Ok(Guard(Some(file)))
    }
}
