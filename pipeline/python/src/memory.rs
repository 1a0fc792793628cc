//! Whether more rows fit in memory. Running out would end the interpreter, not raise an exception.

use std::fs::read_to_string;
use std::io::{self, ErrorKind};
use std::path::Path;

use effcap_engine::base::Result;

/// What must stay free, for the rows that are being computed and for Python.
const RESERVE_BYTES: u64 = 256 << 20;
/// So many numbers take 32 MiB.
const CELLS_BETWEEN_LOOKS: usize = 1 << 22;
const GROUPS: &str = "/sys/fs/cgroup";

/// The number after the word `key` at the start of a line.
fn number_after(text: &str, key: &str) -> Option<u64> {
    let line = text.lines().find(|line| line.split_whitespace().next() == Some(key))?;
    line.split_whitespace().nth(1)?.parse().ok()
}

fn free_on_machine() -> Option<u64> {
    number_after(&read_to_string("/proc/meminfo").ok()?, "MemAvailable:").map(|kib| kib << 10)
}

fn free_in_group(folder: &Path) -> Option<u64> {
    let limit: u64 = read_to_string(folder.join("memory.max")).ok()?.trim().parse().ok()?;
    let used = number_after(&read_to_string(folder.join("memory.stat")).ok()?, "anon")?;
    Some(limit.saturating_sub(used))
}

/// Under the limits of Linux's control groups, as containers and clusters set them.
fn free_in_groups() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let own = Path::new(GROUPS).join(groups.lines().find_map(|it| it.strip_prefix("0::/"))?);
    own.ancestors().filter_map(free_in_group).min()
}

/// This fails under `ulimit -v`, and on systems that promise no more memory than they have.
fn can_allocate(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes as usize).is_ok();
    std::hint::black_box(trial);
    is_granted
}

fn has_room() -> bool {
    let mut known = [free_on_machine(), free_in_groups()].into_iter().flatten();
    known.all(|free| free > RESERVE_BYTES) && can_allocate(RESERVE_BYTES)
}

/// Looks at the memory now and then, as cells are added.
#[derive(Default)]
pub struct MemoryWatch {
    new_cells: usize,
}

impl MemoryWatch {
    pub fn add(&mut self, cells: usize) -> Result<()> {
        self.new_cells += cells;
        if self.new_cells < CELLS_BETWEEN_LOOKS {
            return Ok(());
        }
        self.new_cells = 0;
        if has_room() {
            return Ok(());
        }
        let complaint = "the rows would fill the memory. The command needs little for any number \
                         of them: use it with `--output FILE.parquet`, and scan that file";
        Err(io::Error::new(ErrorKind::OutOfMemory, complaint).into())
    }
}
