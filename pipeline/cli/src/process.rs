//! What the command sets for its whole process. The engine sets none of it.

use std::panic;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use effcap_engine::base::{EngineError, Result};
use effcap_engine::dataset::is_containing_panics;
use signal_hook::consts::{SIGINT, SIGTERM};

/// The exit code of a program that Ctrl-C ends.
const INTERRUPTED: i32 = 130;

static PROGRAM: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// Says which words start this command, where the process's executable is an interpreter.
pub fn set_program(words: Vec<PathBuf>) {
    PROGRAM.get_or_init(|| words);
}

/// The words that start this command again, as in a cluster's job.
pub fn program() -> Result<Vec<PathBuf>> {
    match PROGRAM.get() {
        Some(words) => Ok(words.clone()),
        None => Ok(vec![std::env::current_exe().map_err(EngineError::at(Path::new("effcap")))?]),
    }
}

pub fn prepare(folder: Option<&Path>, threads: Option<u16>) -> Result<()> {
    if let Some(folder) = folder {
        std::env::set_current_dir(folder).map_err(|error| {
            EngineError::in_file(folder, format!("cannot be the project folder: {error}"))
        })?;
    }
    hide_contained_panics();
    // Freeing one large block makes glibc keep freed memory, which saves a third of a big grid's
    // time.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .use_current_thread()
        .build_global()
        .map_err(|error| EngineError::Failed(format!("cannot start the threads: {error}")))
}

/// A damaged file gets an error of its own, and needs no word of a panic.
pub fn hide_contained_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !is_containing_panics() {
            report(info);
        }
    }));
}

/// Makes Ctrl-C or `kill` set the flag, and a second one end the program. A lost terminal does
/// neither, so it leaves a cluster's job running.
pub fn cancel_on_interrupt(flag: &Arc<AtomicBool>) -> Result<()> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, INTERRUPTED, flag.clone())
            .and_then(|_| signal_hook::flag::register(signal, flag.clone()))
            .map_err(|error| EngineError::Failed(format!("cannot catch Ctrl-C: {error}")))?;
    }
    Ok(())
}
