//! One file for each command, or family of commands.

mod check;
mod compare;
mod describe;
mod housekeeping;
mod init;
mod reference;
mod reports;
mod run;
mod stage;
mod status;

use std::path::PathBuf;

use effcap_engine::Result;
use effcap_engine::manifest::Manifest;
use effcap_engine::stages::Progress;
use effcap_engine::store::{Listed, Lock, Project, file_name};
use effcap_engine::vocabulary::Kind;

use crate::args::{Command, Experiments};

pub fn dispatch(command: Command, jobs: Option<u16>) -> Result<()> {
    match command {
        Command::Init { dir } => init::init(&dir),
        Command::Run(args) => run::run(&args, jobs),
        Command::Analyze(args) => stage::compute(Kind::Analysis, &args.settings, &args.destination),
        Command::Simulate(args) => stage::compute(Kind::Simulation, &args.settings, &args.destination),
        Command::Allocate(args) => stage::compute(Kind::Allocation, &args.settings, &args.destination),
        Command::Status(selection) => status::status(&selection),
        Command::Check(selection) => check::check(&selection),
        Command::Verify => housekeeping::verify(),
        Command::Gc { dry_run } => housekeeping::gc(dry_run),
        Command::Diff { a, b, tolerance } => compare::diff(&a, &b, &tolerance),
        Command::Reproduce { file } => compare::reproduce(&file),
        Command::Show { dataset } => describe::show(&dataset),
        Command::Export { dataset, destination } => describe::export(&dataset, &destination),
        Command::Params { format } => reference::params(format),
        Command::Schema => reference::schema(),
        Command::Completions { shell } => reference::completions(shell),
    }
}

/// The chosen experiments, and their manifests in the same order.
fn load(selection: &Experiments, progress: &dyn Progress) -> Result<(Vec<Listed>, Vec<Manifest>)> {
    let listed = Project.select(&selection.experiments)?;
    let manifests = listed.iter().map(Listed::load).collect::<Result<Vec<_>>>()?;
    for manifest in &manifests {
        // Results of a newer format must not be overwritten.
        Lock::read_if_sound(&Project.data(&manifest.name))?;
    }
    if selection.experiments.is_empty() {
        let known = Project.experiments()?;
        let is_orphan = |folder: &PathBuf| {
            !known.iter().any(|listed| listed.name == file_name(folder)) && matches!(Lock::read(folder), Ok(Some(_)))
        };
        for folder in Project.data_folders().into_iter().filter(is_orphan) {
            progress.note(&format!(
                "note: {} has no manifest in experiments/; if it is unwanted, delete it with its page and figures",
                folder.display()
            ));
        }
    }
    Ok((listed, manifests))
}
