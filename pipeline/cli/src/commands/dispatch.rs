//! From parsed arguments to the command that they name.

use std::path::Path;

use effcap_engine::base::Result;
use effcap_engine::project::Project;

use super::{compare, describe, experiments, housekeeping, init, reference, stage};
use crate::args::Command;

pub fn dispatch(command: Command, threads: Option<u16>) -> Result<()> {
    let project = &Project::around(Path::new(""));
    match command {
        Command::Init { dir } => init::init(&dir),
        Command::Run(args) => experiments::run(project, &args, threads),
        Command::Analyze(args) => stage::compute(project, &args),
        Command::Simulate(args) => stage::compute(project, &args),
        Command::Allocate(args) => stage::compute(project, &args),
        Command::Status(selection) => experiments::status(project, &selection.experiments),
        Command::Check(selection) => experiments::check(project, &selection.experiments),
        Command::Verify => housekeeping::verify(project),
        Command::Gc { dry_run } => housekeeping::gc(project, dry_run),
        Command::Diff { a, b, tolerance } => compare::diff(project, &a, &b, &tolerance),
        Command::Reproduce { file } => compare::reproduce(project, &file),
        Command::Show { dataset } => describe::show(project, &dataset),
        Command::Export { dataset, output } => describe::export(project, &dataset, &output),
        Command::Params { format } => reference::params(format),
        Command::Schema => reference::schema(),
        Command::Completions { shell } => reference::completions(shell),
    }
}
