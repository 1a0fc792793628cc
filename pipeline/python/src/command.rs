//! The `effcap` command that the wheel installs.

use std::ffi::OsString;
use std::panic;
use std::path::PathBuf;

use pyo3::prelude::*;

/// The exit code of a Rust program that panics.
const PANICKED: u8 = 101;

/// Runs the binary's own code on the `arguments`. `program` has the words that start it again.
#[pyfunction]
pub fn command(py: Python, program: Vec<PathBuf>, arguments: Vec<OsString>) -> u8 {
    effcap_cli::set_program(program);
    let line = [OsString::from("effcap")].into_iter().chain(arguments);
    py.detach(|| panic::catch_unwind(|| effcap_cli::main(line)).unwrap_or(PANICKED))
}
