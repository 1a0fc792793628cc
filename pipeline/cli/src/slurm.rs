//! Running the shards as a Slurm job array.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use effcap_engine::stages::Progress;
use effcap_engine::store::{Project, write_whole};
use effcap_engine::{Error, Result};

/// Options that would take the array, its logs or its script out of our hands.
const RESERVED: [(&str, Option<&str>); 7] = [
    ("--array", Some("-a")),
    ("--output", Some("-o")),
    ("--error", Some("-e")),
    ("--wait", Some("-W")),
    ("--clusters", Some("-M")),
    ("--wrap", None),
    ("--test-only", None),
];
/// So many failures of `squeue` in a row mean that the scheduler is gone.
const MOST_FAILED_POLLS: u32 = 10;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static IS_WATCHING: AtomicBool = AtomicBool::new(false);

pub struct Array<'a> {
    /// The shards to run, from 1, of `count`.
    pub shards: &'a [u32],
    pub count: u32,
    pub experiments: &'a [String],
    pub jobs: Option<u16>,
    pub options: &'a [String],
}

pub fn check_options(options: &[String]) -> Result<()> {
    let takes = |option: &str, (long, short): (&str, Option<&str>)| {
        option.split('=').next() == Some(long) || short.is_some_and(|short| option.starts_with(short))
    };
    match options.iter().find(|option| RESERVED.into_iter().any(|reserved| takes(option, reserved))) {
        Some(option) => Err(Error::Input(format!(
            "the sbatch option `{option}` cannot be passed on: effcap sets up the array and its logs itself"
        ))),
        None => Ok(()),
    }
}

fn folder() -> PathBuf {
    Project.cache_folder().join("slurm")
}

pub fn log(job: &str, shard: u32) -> PathBuf {
    folder().join(format!("{job}_{shard}.log"))
}

/// Runs one of Slurm's commands, and returns what it printed.
fn ask(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    // In a group of its own, Ctrl-C cannot end it between submitting a job and naming it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let output = command
        .stdin(Stdio::null())
        .output()
        .map_err(|error| Error::Failed(format!("cannot run Slurm's `{name}`: {error}")))?;
    if !output.status.success() {
        return Err(Error::Failed(format!("`{name}` failed: {}", String::from_utf8_lossy(&output.stderr).trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn quoted(word: &Path) -> Result<String> {
    let text = word.to_str().and_then(|text| shlex::try_quote(text).ok());
    text.map(String::from)
        .ok_or_else(|| Error::in_file(word, "cannot be written in a job script: it is not Unicode text"))
}

/// Where Slurm adds its own messages to a task's log. Its patterns cannot express a backslash.
fn log_pattern(logs: &Path) -> String {
    let logs = logs.to_string_lossy();
    if logs.contains('\\') { "/dev/null".to_owned() } else { format!("{}/%A_%a.log", logs.replace('%', "%%")) }
}

/// `1,2,3,7` as `1-3,7`.
fn ranges(shards: &[u32]) -> String {
    let range =
        |run: &[u32]| if let [only] = run { only.to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    shards.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

/// The tasks of a job that are still queued or running.
fn remaining(job: &str) -> Result<BTreeSet<u32>> {
    match ask(Command::new("squeue").args(["--noheader", "--array", "--format=%K", "--jobs", job])) {
        Ok(lines) => Ok(lines.split_whitespace().filter_map(|task| task.parse().ok()).collect()),
        Err(error) if error.to_string().contains("Invalid job id") => Ok(BTreeSet::new()),
        Err(error) => Err(error),
    }
}

/// Waits for a job to leave the queue, and cancels it on Ctrl-C.
fn watch(job: &str, tasks: usize, progress: &dyn Progress) -> Result<()> {
    progress.begin(&format!("Slurm job {job}"));
    progress.expect(tasks as u64);
    let (started, mut finished, mut failed_polls) = (Instant::now(), 0, 0);
    loop {
        // Ask often at first, then spare the scheduler.
        let next_poll =
            Instant::now() + (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30));
        while Instant::now() < next_poll && !INTERRUPTED.load(Ordering::SeqCst) {
            std::thread::sleep(Duration::from_millis(50));
        }
        if INTERRUPTED.load(Ordering::SeqCst) {
            ask(Command::new("scancel").arg(job))?;
            return Err(Error::Failed(format!(
                "interrupted; Slurm job {job} is cancelled, and its finished work is kept"
            )));
        }
        match remaining(job) {
            Err(error) if failed_polls == MOST_FAILED_POLLS => return Err(error),
            Err(_) => failed_polls += 1,
            Ok(left) => {
                let now = tasks.saturating_sub(left.len());
                if now > finished {
                    progress.advance((now - finished) as u64);
                    progress.note(&format!("Slurm job {job}: {now} of {tasks} tasks have ended"));
                }
                (finished, failed_polls) = (now.max(finished), 0);
                if left.is_empty() {
                    return Ok(());
                }
            }
        }
    }
}

/// Runs `work` with Ctrl-C noted for [`watch`]; at other times it ends the program as usual.
fn catching_interrupts<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let on_interrupt = || {
        if IS_WATCHING.load(Ordering::SeqCst) {
            INTERRUPTED.store(true, Ordering::SeqCst)
        } else {
            std::process::exit(130)
        }
    };
    match ctrlc::set_handler(on_interrupt) {
        Ok(()) | Err(ctrlc::Error::MultipleHandlers) => {}
        Err(error) => return Err(Error::Failed(format!("cannot catch Ctrl-C: {error}"))),
    }
    IS_WATCHING.store(true, Ordering::SeqCst);
    let outcome = work();
    IS_WATCHING.store(false, Ordering::SeqCst);
    outcome
}

/// Waits for the array of an earlier run that lost sight of it, so that nothing is submitted twice.
pub fn wait_for_earlier(progress: &dyn Progress) -> Result<()> {
    let Ok(job) = std::fs::read_to_string(folder().join("running")) else { return Ok(()) };
    match job.parse::<u64>().map_or(Ok(0), |_| remaining(&job).map(|tasks| tasks.len()))? {
        0 => Ok(()),
        tasks => {
            progress.note(&format!("waiting for Slurm job {job}, which an earlier run submitted"));
            catching_interrupts(|| watch(&job, tasks, progress))
        }
    }
}

impl Array<'_> {
    fn script(&self, logs: &Path) -> Result<String> {
        let here = |path: std::io::Result<PathBuf>| quoted(&path.map_err(Error::at(Path::new(".")))?);
        let (program, project) = (here(std::env::current_exe())?, here(std::env::current_dir())?);
        let logs = quoted(logs)?;
        let jobs = self.jobs.map_or_else(|| "\"${SLURM_CPUS_PER_TASK:-1}\"".to_owned(), |jobs| jobs.to_string());
        // A leading `./` keeps a manifest's path from being read as an option.
        let experiments = self
            .experiments
            .iter()
            .map(|path| quoted(&Path::new(".").join(path)))
            .collect::<Result<Vec<_>>>()?
            .join(" ");
        Ok(format!(
            "#!/bin/sh\n\
             exec >> {logs}/\"${{SLURM_ARRAY_JOB_ID}}_${{SLURM_ARRAY_TASK_ID}}\".log 2>&1\n\
             exec {program} -C {project} --jobs {jobs} run --shard \"$SLURM_ARRAY_TASK_ID\"/{} {experiments}\n",
            self.count
        ))
    }

    /// Submits the array and waits for its end. Returns the job's number.
    pub fn run(&self, progress: &dyn Progress) -> Result<String> {
        let (script, running) = (folder().join("job.sh"), folder().join("running"));
        let logs = std::path::absolute(folder()).map_err(Error::at(&folder()))?;
        write_whole(&script, self.script(&logs)?.as_bytes())?;
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--parsable", "--job-name=effcap", "--open-mode=append"]);
        sbatch.args(self.jobs.map(|jobs| format!("--cpus-per-task={jobs}"))).args(self.options);
        sbatch
            .args([format!("--array={}", ranges(self.shards)), format!("--output={}", log_pattern(&logs))])
            .arg(&script);
        catching_interrupts(|| {
            let job = ask(&mut sbatch)?
                .lines()
                .last()
                .and_then(|line| line.split(';').next())
                .unwrap_or("")
                .trim()
                .to_owned();
            if job.parse::<u64>().is_err() {
                return Err(Error::Failed(format!("`sbatch` did not name a job; it printed `{job}`")));
            }
            progress.note(&format!("submitted Slurm job {job}: shards {} of {}", ranges(self.shards), self.count));
            write_whole(&running, job.as_bytes())?;
            watch(&job, self.shards.len(), progress)?;
            std::fs::remove_file(&running).map_err(Error::at(&running))?;
            Ok(job)
        })
    }
}
