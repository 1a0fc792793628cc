//! What the engine says while it works, kept for the thread that may call Python.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use effcap_engine::base::Monitor;
use pyo3::prelude::*;

/// The working threads never touch the interpreter, so they may outlive a call, or Python itself.
#[derive(Default)]
pub struct Relay {
    label: Mutex<String>,
    steps: AtomicU64,
    done: AtomicU64,
    /// Each with the name of the listener's method that takes it.
    messages: Mutex<Vec<(&'static str, String)>>,
    is_cancelled: Arc<AtomicBool>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Relay {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn pass_on_messages(&self, listener: &Bound<PyAny>) -> PyResult<()> {
        let messages = std::mem::take(&mut *locked(&self.messages));
        for (method, message) in messages {
            listener.call_method1(method, (message,))?;
        }
        Ok(())
    }

    pub fn pass_on_progress(&self, listener: &Bound<PyAny>) -> PyResult<()> {
        let label = locked(&self.label).clone();
        let (done, steps) = (self.done.load(Ordering::Relaxed), self.steps.load(Ordering::Relaxed));
        listener.call_method1("progress", (label, done.min(steps), steps)).map(drop)
    }

    fn keep(&self, method: &'static str, message: &str) {
        locked(&self.messages).push((method, message.to_owned()));
    }
}

impl Monitor for Relay {
    fn begin(&self, label: &str) {
        label.clone_into(&mut locked(&self.label));
        self.steps.store(0, Ordering::Relaxed);
        self.done.store(0, Ordering::Relaxed);
    }

    fn expect(&self, steps: u64) {
        self.steps.store(steps, Ordering::Relaxed);
    }

    fn expect_more(&self, steps: u64) {
        self.steps.fetch_add(steps, Ordering::Relaxed);
    }

    fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Ordering::Relaxed);
    }

    fn inform(&self, message: &str) {
        self.keep("inform", message);
    }

    fn note(&self, message: &str) {
        self.keep("note", message);
    }

    fn warn(&self, message: &str) {
        self.keep("warn", message);
    }

    fn announce(&self, line: &str) {
        self.keep("announce", line);
    }

    fn cancellation(&self) -> Option<Arc<AtomicBool>> {
        Some(self.is_cancelled.clone())
    }
}
