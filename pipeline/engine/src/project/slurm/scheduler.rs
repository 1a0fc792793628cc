//! Slurm's own commands, and what they answer.

use std::ffi::OsString;
use std::fmt;
use std::process::{Command, Stdio};

use crate::base::{EngineError, printable};

/// A job, on the cluster that `sbatch` named for it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct SlurmJob {
    pub number: u64,
    /// `None` for the local one.
    cluster: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum SlurmError {
    #[error("cannot run Slurm's `{program}`: {source}")]
    NotRun { program: String, source: std::io::Error },
    /// Slurm has forgotten it, so it has ended.
    #[error("Slurm does not know the job")]
    UnknownJob,
    #[error("`sbatch` failed: Invalid job array specification")]
    BadArray,
    #[error("`{program}` failed: {complaint}")]
    Refused { program: String, complaint: String },
    #[error("`sbatch` did not name a job; it printed `{0}`. Look for the job with `squeue`")]
    Unnamed(String),
}

impl From<SlurmError> for EngineError {
    fn from(error: SlurmError) -> Self {
        Self::Failed(error.to_string())
    }
}

/// Runs one of Slurm's commands, and returns what it printed.
fn ask(command: &mut Command) -> Result<String, SlurmError> {
    let program = command.get_program().to_string_lossy().into_owned();
    // In a group of its own, Ctrl-C cannot end it between submitting a job and naming it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let output = match command.stdin(Stdio::null()).output() {
        Ok(output) => output,
        Err(source) => return Err(SlurmError::NotRun { program, source }),
    };
    let complaint = String::from_utf8_lossy(&output.stderr).trim().to_owned();
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else if complaint.contains("Invalid job id") {
        Err(SlurmError::UnknownJob)
    } else if complaint.contains("Invalid job array specification") {
        Err(SlurmError::BadArray)
    } else {
        Err(SlurmError::Refused { program, complaint })
    }
}

/// Submits a batch script, which is the last of the `arguments`.
pub(super) fn submit(arguments: &[OsString]) -> Result<SlurmJob, SlurmError> {
    let mut sbatch = Command::new("sbatch");
    sbatch.arg("--parsable").args(arguments);
    for variable in ["SBATCH_WAIT", "SBATCH_ARRAY_INX", "SBATCH_OUTPUT", "SBATCH_ERROR"] {
        sbatch.env_remove(variable);
    }
    let answer = ask(&mut sbatch)?;
    let job = answer.lines().rev().find_map(SlurmJob::parse);
    job.ok_or_else(|| SlurmError::Unnamed(printable(answer.trim())))
}

/// One more than the largest index of a task, if the controller tells.
pub(super) fn max_array_size() -> Option<u32> {
    let settings = ask(Command::new("scontrol").args(["show", "config"])).ok()?;
    let line = settings.lines().find(|line| line.starts_with("MaxArraySize"))?;
    line.split_once('=')?.1.trim().parse().ok()
}

impl SlurmJob {
    /// Reads `NUMBER` or `NUMBER;CLUSTER`.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, cluster) = text.trim().split_once(';').unwrap_or((text.trim(), ""));
        let cluster = (!cluster.is_empty()).then(|| cluster.to_owned());
        Some(Self { number: number.parse().ok()?, cluster })
    }

    /// What [`SlurmJob::parse`] reads.
    pub fn to_text(&self) -> String {
        match &self.cluster {
            Some(cluster) => format!("{};{cluster}", self.number),
            None => self.number.to_string(),
        }
    }

    /// A command about this job. The user's settings for it would filter or redirect it.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let prefix = format!("{}_", program.to_uppercase());
        for (variable, _) in std::env::vars_os() {
            if variable.to_string_lossy().starts_with(&prefix) || variable == "SLURM_CLUSTERS" {
                command.env_remove(variable);
            }
        }
        command.args(self.cluster.iter().map(|cluster| format!("--clusters={cluster}")));
        command
    }

    /// How many of its tasks are still queued or running.
    pub fn remaining(&self) -> Result<usize, SlurmError> {
        let mut squeue = self.command("squeue");
        squeue
            .args(["--noheader", "--array", "--format=%K", "--jobs"])
            .arg(self.number.to_string());
        match ask(&mut squeue) {
            // A cluster's name heads its tasks even so.
            Ok(answer) => {
                let lines = answer.lines().filter(|line| !line.starts_with("CLUSTER:"));
                Ok(lines.flat_map(str::split_whitespace).count())
            }
            Err(SlurmError::UnknownJob) => Ok(0),
            Err(error) => Err(error),
        }
    }

    pub fn cancel(&self) -> Result<(), SlurmError> {
        match ask(self.command("scancel").arg(self.number.to_string())) {
            Ok(_) | Err(SlurmError::UnknownJob) => Ok(()),
            Err(error) => Err(error),
        }
    }
}

impl fmt::Display for SlurmJob {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Slurm job {}", self.number)?;
        self.cluster.iter().try_for_each(|cluster| write!(out, " on {}", printable(cluster)))
    }
}
