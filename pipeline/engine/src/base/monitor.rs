//! How a front end follows work, and stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{EngineError, Result};

/// Hears how work is going, from any thread.
pub trait Monitor: Sync {
    /// A stage, a shard or a cluster job begins.
    fn begin(&self, _label: &str) {}

    /// It has this many steps.
    fn expect(&self, _steps: u64) {}

    /// It turns out to have this many more.
    fn expect_more(&self, _steps: u64) {}

    fn advance(&self, _steps: u64) {}

    /// What the work is waiting for, or how far a cluster has come.
    fn inform(&self, _message: &str) {}

    /// Something that is valid, but may not be what the user meant.
    fn note(&self, _message: &str) {}

    /// Something that `check` would fail on.
    fn warn(&self, _message: &str) {}

    /// A line of a command's own account, as soon as it is known.
    fn announce(&self, _line: &str) {}

    /// Once this is set, the work ends with [`EngineError::Cancelled`], also amid a simulation.
    fn cancellation(&self) -> Option<Arc<AtomicBool>> {
        None
    }

    fn is_cancelled(&self) -> bool {
        self.cancellation().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn stop_if_cancelled(&self) -> Result<()> {
        if self.is_cancelled() { Err(EngineError::Cancelled) } else { Ok(()) }
    }
}

/// Hears nothing, and never cancels.
pub struct Silent;

impl Monitor for Silent {}

/// Hears nothing, but cancels when another monitor does.
pub struct Quiet<'a>(pub &'a dyn Monitor);

impl Monitor for Quiet<'_> {
    fn cancellation(&self) -> Option<Arc<AtomicBool>> {
        self.0.cancellation()
    }
}
