//! The batch script of an array's tasks.

use std::path::{Path, PathBuf};

use crate::base::{EngineError, Result};

/// All its paths are absolute.
pub(super) struct Script<'a> {
    /// The words that start effcap.
    pub program: &'a [PathBuf],
    pub project: &'a Path,
    pub manifests: &'a [PathBuf],
    pub logs: &'a Path,
    pub shards: u32,
    pub threads: Option<u16>,
}

fn quoted(word: &Path) -> Result<String> {
    match word.to_str().and_then(|text| shlex::try_quote(text).ok()) {
        Some(text) => Ok(text.into_owned()),
        None => Err(EngineError::in_file(
            word,
            "cannot be written in a job script: it is not Unicode text",
        )),
    }
}

fn quoted_words(words: &[PathBuf]) -> Result<String> {
    Ok(words.iter().map(|word| quoted(word)).collect::<Result<Vec<_>>>()?.join(" "))
}

impl Script<'_> {
    pub fn text(&self) -> Result<String> {
        let (program, manifests) = (quoted_words(self.program)?, quoted_words(self.manifests)?);
        let (project, logs, shards) = (quoted(self.project)?, quoted(self.logs)?, self.shards);
        let threads = match self.threads {
            Some(threads) => threads.to_string(),
            None => "\"${SLURM_CPUS_PER_TASK:-1}\"".to_owned(),
        };
        Ok(format!(
            "#!/bin/sh\n\
             exec >> {logs}/\"${{SLURM_ARRAY_JOB_ID}}_${{SLURM_ARRAY_TASK_ID}}\".log 2>&1\n\
             exec {program} -C {project} --jobs {threads} \
             run --shard \"$SLURM_ARRAY_TASK_ID\"/{shards} {manifests}\n"
        ))
    }

    /// Where Slurm adds its own messages to a task's log. Its patterns cannot express a backslash.
    pub fn log_pattern(&self) -> String {
        let logs = self.logs.to_string_lossy();
        if logs.contains('\\') {
            return "/dev/null".to_owned();
        }
        format!("{}/%A_%a.log", logs.replace('%', "%%"))
    }
}
