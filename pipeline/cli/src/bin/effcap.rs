//! The `effcap` binary.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(effcap_cli::main(std::env::args_os()))
}
