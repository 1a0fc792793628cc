//! A lock for file systems that have none, as on some clusters: a file that names its holder.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Held until dropped.
#[derive(Debug)]
pub(super) struct Marker(PathBuf);

/// What tells this machine's processes from all others; `None` where that cannot be known.
fn process_space() -> Option<String> {
    let host = fs::read_to_string("/proc/sys/kernel/hostname").ok()?;
    let namespace = fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    Some(format!("{} {}", host.trim(), namespace.display()))
}

/// Whether the holder was a process of this machine, and has ended.
fn is_abandoned(path: &Path) -> bool {
    let Ok(holder) = fs::read_to_string(path) else { return false };
    let Some((process, space)) = holder.trim_end().split_once(' ') else { return false };
    process.parse::<u32>().is_ok()
        && process_space().is_some_and(|ours| ours.trim_end() == space)
        && !Path::new("/proc").join(process).exists()
}

impl Marker {
    /// `None` if somebody else holds it.
    pub fn try_take(path: &Path) -> io::Result<Option<Self>> {
        if is_abandoned(path) {
            // Of two that find it abandoned, the slower would remove the other's new marker. So
            // removing takes a marker of its own, and a second look.
            let Some(_turn) = Self::try_take(&path.with_added_extension("clearing"))? else {
                return Ok(None);
            };
            if is_abandoned(path) {
                fs::remove_file(path)?;
            }
        }
        let mut file = match File::create_new(path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(None),
            other => other?,
        };
        let marker = Self(path.to_owned());
        writeln!(file, "{} {}", std::process::id(), process_space().unwrap_or_default())?;
        Ok(Some(marker))
    }
}

impl Drop for Marker {
    fn drop(&mut self) {
        // If this fails, the next run finds the marker abandoned.
        let _ = fs::remove_file(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_one_holds_a_marker_at_a_time() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock.held");
        let first = Marker::try_take(&path).unwrap();
        assert!(first.is_some() && Marker::try_take(&path).unwrap().is_none());
        drop(first);
        assert!(Marker::try_take(&path).unwrap().is_some());
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn of_many_that_find_a_dead_holder_only_one_takes_its_place() {
        let folder = tempfile::tempdir().unwrap();
        let (path, start) = (folder.path().join("lock.held"), std::sync::Barrier::new(8));
        for _ in 0..200 {
            fs::write(&path, format!("{} {}\n", u32::MAX, process_space().unwrap())).unwrap();
            let taken: Vec<Option<Marker>> = std::thread::scope(|scope| {
                let take = || (start.wait(), Marker::try_take(&path).unwrap()).1;
                [(); 8].map(|()| scope.spawn(take)).map(|it| it.join().unwrap()).into()
            });
            assert_eq!(taken.iter().flatten().count(), 1);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_dead_holder_counts_only_on_another_machine() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock.held");
        fs::write(&path, format!("{} elsewhere\n", u32::MAX)).unwrap();
        assert!(Marker::try_take(&path).unwrap().is_none());
        fs::write(&path, format!("{} {}\n", u32::MAX, process_space().unwrap())).unwrap();
        assert!(Marker::try_take(&path).unwrap().is_some());
    }
}
