//! The `effcap` command. It parses arguments and prints; the engine does the work.
//!
//! This library serves the binary and the Python package, and is not a stable interface.

mod args;
mod commands;
mod destination;
mod process;
mod progress;
mod rows;
mod saving;
mod table;
mod terminal;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};

use clap::Parser;
use effcap_engine::base::{EngineError, Result};

use self::args::Cli;
pub use self::process::{hide_contained_panics, program, set_program};
pub use self::saving::{Savable, save};
pub use self::terminal::aligned;

fn start(cli: Cli) -> Result<()> {
    process::prepare(cli.folder.as_deref(), cli.jobs)?;
    commands::dispatch(cli.command, cli.jobs)
}

/// Runs a command line, whose first word is the program, and returns the exit code. It takes over
/// the process: its working folder, threads and signals. After help or a usage error, it ends it.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome = start(Cli::parse_from(arguments));
    // Only Rust's own `main` does this by itself.
    let _ = std::io::stdout().flush();
    match outcome {
        Ok(()) => 0,
        // The reader has all that it wants.
        Err(EngineError::Output(error)) if error.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            if error.is_bad_input() { 2 } else { 1 }
        }
    }
}
