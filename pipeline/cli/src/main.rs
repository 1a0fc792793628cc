//! The `effcap` command. It parses arguments and prints; the engine does the work.

mod args;
mod commands;
mod destination;
mod process;
mod progress;
mod rows;
mod table;
mod terminal;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use effcap_engine::base::{EngineError, Result};

use self::args::Cli;

fn start(cli: Cli) -> Result<()> {
    process::prepare(cli.folder.as_deref(), cli.jobs)?;
    commands::dispatch(cli.command, cli.jobs)
}

fn main() -> ExitCode {
    match start(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants.
        Err(EngineError::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            ExitCode::from(if error.is_bad_input() { 2 } else { 1 })
        }
    }
}
