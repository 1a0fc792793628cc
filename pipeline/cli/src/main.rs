//! The `effcap` command.

mod args;
mod commands;
mod output;
mod progress;
mod slurm;
mod terminal;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;
use effcap_engine::{Error, Result};

use self::args::Cli;

fn start(cli: Cli) -> Result<()> {
    if let Some(folder) = &cli.folder {
        std::env::set_current_dir(folder)
            .map_err(|error| Error::in_file(folder, format!("cannot be the project folder: {error}")))?;
    }
    // Freeing one large block makes glibc keep freed memory, which saves a third of a big grid's time.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.jobs.map_or(0, usize::from)).use_current_thread();
    pool.build_global().map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?;
    commands::dispatch(cli.command, cli.jobs)
}

fn main() -> ExitCode {
    match start(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants.
        Err(Error::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}
