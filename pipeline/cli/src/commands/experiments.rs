//! `run`, `status` and `check`.

use effcap_engine::base::{EngineError, Monitor, Result, counted};
use effcap_engine::project::slurm::{ArrayRequest, run_array};
use effcap_engine::project::{self, Project, RunOutcome, Shard};
use effcap_report::MarkdownReporter;

use crate::args::{Executor, RunArgs};
use crate::process::cancel_on_interrupt;
use crate::progress::ProgressDisplay;
use crate::terminal::say;

fn run_shard(
    project: &Project,
    wanted: &[String],
    shard: Shard,
    display: &ProgressDisplay,
) -> Result<()> {
    let pieces = project::run_shard(project, &MarkdownReporter, wanted, shard, display)?;
    let Shard { index, count } = shard;
    display
        .announce(&format!("shard {index}/{count}: computed {} of work", counted(pieces, "piece")));
    Ok(())
}

fn conclusion(project: &Project, outcome: &RunOutcome) -> String {
    match *outcome {
        RunOutcome { changes: 0, computed: 0, .. } => {
            "nothing to do: data/ and reports/ are up to date".to_owned()
        }
        RunOutcome { changes: 0, .. } => "data/ and reports/ had these results already".to_owned(),
        RunOutcome { changes, .. } => {
            let report = project.reports().join("README.md");
            format!("updated {}; the report is {}", counted(changes, "file"), report.display())
        }
    }
}

pub fn run(project: &Project, args: &RunArgs, threads: Option<u16>) -> Result<()> {
    if args.executor == Executor::Local && (args.shards.is_some() || !args.sbatch.is_empty()) {
        return Err(EngineError::Input(
            "`--shards` and the options after `--` would be ignored: they need `--executor slurm`"
                .to_owned(),
        ));
    }
    let (wanted, display) = (&args.selection.experiments, ProgressDisplay::new());
    if let Some(shard) = args.shard {
        return run_shard(project, wanted, shard, &display);
    }
    if let Some(shards) = args.shards {
        cancel_on_interrupt(&display.is_cancelled)?;
        let program = crate::process::program()?;
        let request = ArrayRequest { program: &program, shards, threads, options: &args.sbatch };
        run_array(project, &MarkdownReporter, wanted, &request, &display)?;
    }
    let outcome = project::run(project, &MarkdownReporter, wanted, &display)?;
    display.announce(&conclusion(project, &outcome));
    Ok(())
}

pub fn status(project: &Project, wanted: &[String]) -> Result<()> {
    project::status(project, &MarkdownReporter, wanted, &ProgressDisplay::new())?
        .iter()
        .for_each(say);
    Ok(())
}

pub fn check(project: &Project, wanted: &[String]) -> Result<()> {
    let outcome = project::check(project, &MarkdownReporter, wanted, &ProgressDisplay::new())?;
    if !outcome.faults.is_empty() {
        let problems = counted(outcome.faults.len(), "problem");
        return Err(EngineError::Failed(format!("the check found {problems}")));
    }
    let (experiments, claims) =
        (counted(outcome.experiments, "experiment"), counted(outcome.verdicts.len(), "claim"));
    say(format!("check passed: {experiments}, {claims} as expected, reports current"));
    Ok(())
}
