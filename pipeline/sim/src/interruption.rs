//! Stopping a simulation from another thread.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static STOP: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

struct Interrupted;

/// Does `work` on this thread, and gives `None` as soon as it simulates after `stop` has been set.
/// It is left by unwinding, so that no loop has to pass on a result that is half done.
pub fn interruptible<T>(stop: Option<Arc<AtomicBool>>, work: impl FnOnce() -> T) -> Option<T> {
    let outer = STOP.replace(stop);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    STOP.set(outer);
    match outcome {
        Ok(result) => Some(result),
        Err(cause) if cause.is::<Interrupted>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// Every loop that can run for long passes here.
#[inline]
pub(crate) fn checkpoint() {
    if STOP.with_borrow(|stop| stop.as_ref().is_some_and(|stop| stop.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Interrupted));
    }
}

#[cfg(test)]
mod tests {
    use effcap_model::units::Seconds;
    use effcap_model::{ErrorRate, Network};

    use super::*;
    use crate::{Protocol, Simulator};

    #[test]
    fn a_run_of_years_is_left_and_the_thread_simulates_again() {
        let simulator = Simulator::new(&Network::default(), Protocol::Slotted, 1).unwrap();
        let run = |seconds| simulator.measure(Seconds(seconds), ErrorRate::ZERO, &[0]).is_ok();
        assert_eq!(interruptible(Some(Arc::new(AtomicBool::new(true))), || run(1e8)), None);
        assert!(run(1.0));
    }
}
