//! Waiting for a job to leave the queue.

use std::time::{Duration, Instant};

use super::scheduler::{SlurmError, SlurmJob};
use crate::base::{EngineError, Monitor, Result};

/// How long the controller may be away, as during a restart or an upgrade.
const PATIENCE: Duration = Duration::from_secs(3600);

/// Sleeps, unless the work is cancelled.
fn pause(length: Duration, monitor: &dyn Monitor) {
    let end = Instant::now() + length;
    while Instant::now() < end && !monitor.is_cancelled() {
        std::thread::sleep(Duration::from_millis(50));
    }
}

fn lost_sight(job: &SlurmJob, cause: &SlurmError) -> EngineError {
    EngineError::Failed(format!("{cause}\n{job} goes on; the same command waits for it again"))
}

fn cancel(job: &SlurmJob) -> EngineError {
    match job.cancel() {
        Ok(()) => EngineError::Failed(format!(
            "interrupted; {job} is cancelled, and its finished work is kept"
        )),
        Err(cause) => lost_sight(job, &cause),
    }
}

/// Cancelling the wait cancels the job. `tasks` is how many it has, if that is known.
pub(super) fn watch(job: &SlurmJob, mut tasks: Option<usize>, monitor: &dyn Monitor) -> Result<()> {
    monitor.begin(&job.to_string());
    let started = Instant::now();
    let (mut ended, mut away_since) = (0, None);
    loop {
        // Ask often at first, then spare the scheduler.
        pause(
            (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30)),
            monitor,
        );
        if monitor.is_cancelled() {
            return Err(cancel(job));
        }
        let left = match job.remaining() {
            Ok(left) => left,
            Err(cause @ SlurmError::NotRun { .. }) => return Err(lost_sight(job, &cause)),
            Err(cause) => {
                if away_since.is_none() {
                    monitor.inform(&format!("{cause}\n{job} goes on; waiting for Slurm to answer"));
                }
                if away_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
                    return Err(lost_sight(job, &cause));
                }
                continue;
            }
        };
        away_since = None;
        let tasks = *tasks.get_or_insert(left);
        monitor.expect(tasks as u64);
        if tasks.saturating_sub(left) > ended {
            monitor.advance((tasks - left - ended) as u64);
            ended = tasks - left;
            monitor.inform(&format!("{job}: {ended} of {tasks} tasks have ended"));
        }
        if left == 0 {
            return Ok(());
        }
    }
}
