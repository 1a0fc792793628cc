//! `verify` and `gc`.

use effcap_engine::base::{EngineError, Result, counted};
use effcap_engine::project::{self, Garbage, Project, Verification};

use crate::progress::ProgressDisplay;
use crate::terminal::say;

pub fn verify(project: &Project) -> Result<()> {
    let Verification { whole, faults } = project::verify(project, &ProgressDisplay::new())?;
    faults.iter().for_each(say);
    if !faults.is_empty() {
        let problems = counted(faults.len(), "problem");
        return Err(EngineError::Failed(format!("the verification found {problems}")));
    }
    if whole == 0 {
        return Err(EngineError::Failed(
            "there are no datasets to verify: `effcap run` writes them".to_owned(),
        ));
    }
    say(format!("verified {}", counted(whole, "dataset")));
    Ok(())
}

pub fn gc(project: &Project, dry_run: bool) -> Result<()> {
    let display = ProgressDisplay::new();
    let (verb, Garbage { files, bytes }) = if dry_run {
        ("would remove", project::find_garbage(project, &display)?)
    } else {
        ("removed", project::collect_garbage(project, &display)?)
    };
    for path in &files {
        say(format!("{verb} {}", path.display()));
    }
    say(format!("{verb} {}, {:.1} MB", counted(files.len(), "file"), bytes as f64 / 1e6));
    Ok(())
}
