//! Running the engine on threads of its own, while the calling thread minds Python.
//!
//! A call has its threads to itself, and never uses rayon's global ones. So it does not wait for
//! another call's work, whether that is going on, was interrupted, or was left behind by a fork.

use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use effcap_engine::base::{EngineError, Monitor, Result};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{exception, without_panics};
use crate::relay::Relay;

/// How often the caller looks for Ctrl-C, and passes on progress.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// How long interrupted work is waited for. A longer piece of it ends in the background.
const TIME_TO_STOP: Duration = Duration::from_millis(500);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

struct Crew {
    pool: ThreadPool,
    /// As asked for; 0 is one for each core.
    jobs: usize,
    process: u32,
}

/// The threads of the last call. It is locked only under the interpreter's lock.
static IDLE: Mutex<Option<Crew>> = Mutex::new(None);

impl Crew {
    /// Leaves `crew` idle, and returns the one that was.
    fn exchange(_: Python, crew: Option<Self>) -> Option<Self> {
        let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = std::mem::replace(&mut *idle, crew)?;
        if earlier.process == std::process::id() {
            return Some(earlier);
        }
        // Its threads stayed in the parent, and may have held its locks when that forked.
        std::mem::forget(earlier);
        None
    }

    fn hire(py: Python, jobs: usize) -> Result<Self> {
        if let Some(idle) = Self::exchange(py, None).filter(|idle| idle.jobs == jobs) {
            return Ok(idle);
        }
        let pool = ThreadPoolBuilder::new()
            .num_threads(jobs)
            .stack_size(STACK_BYTES)
            .thread_name(|number| format!("effcap-{number}"))
            .build()
            .map_err(|error| EngineError::Failed(format!("cannot start the threads: {error}")))?;
        Ok(Self { pool, jobs, process: std::process::id() })
    }
}

/// Where the outcome of some work will arrive.
struct Awaited<T>(Receiver<Result<T>>);

impl<T: Send> Awaited<T> {
    /// Lets other Python threads run for up to this `time`.
    fn within(&mut self, py: Python, time: Duration) -> Option<Result<T>> {
        let receiver = &mut self.0;
        match py.detach(move || receiver.recv_timeout(time)) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(EngineError::Cancelled)),
        }
    }

    /// Ends early if a signal's handler or the listener raises.
    fn follow(&mut self, relay: &Relay, listener: &Bound<PyAny>) -> PyResult<Result<T>> {
        loop {
            let outcome = self.within(listener.py(), BETWEEN_LOOKS);
            listener.py().check_signals()?;
            relay.pass_on_messages(listener)?;
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
            relay.pass_on_progress(listener)?;
        }
    }
}

/// Does the `work` for a `listener`, which is a `Listener` of the Python half. The outer error is
/// Python's own, such as `KeyboardInterrupt`.
pub fn attempt<T: Send + 'static>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Monitor) -> Result<T> + Send + 'static,
) -> PyResult<Result<T>> {
    let py = listener.py();
    let crew = Crew::hire(py, listener.getattr("jobs")?.extract()?).map_err(exception)?;
    let (relay, (sender, receiver)) = (Arc::new(Relay::default()), sync_channel(1));
    let monitor = relay.clone();
    crew.pool.spawn(move || {
        // Nobody may be waiting any more.
        let _ = sender.send(without_panics(|| work(&*monitor)));
    });
    let mut awaited = Awaited(receiver);
    let outcome = awaited.follow(&relay, listener);
    if outcome.is_ok() {
        Crew::exchange(py, Some(crew));
    } else {
        relay.cancel();
        awaited.within(py, TIME_TO_STOP);
    }
    outcome
}

/// As [`attempt`], with the engine's error as an exception too.
pub fn perform<T: Send + 'static>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    attempt(listener, work)?.map_err(exception)
}
