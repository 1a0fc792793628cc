//! Readers of binary formats may panic on damaged bytes. That is bad input like any other.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local!(static IS_CONTAINING: Cell<bool> = const { Cell::new(false) });

/// What `read` returns, or `None` if it panics.
pub fn contain_panics<T>(read: impl FnOnce() -> T) -> Option<T> {
    let before = IS_CONTAINING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_CONTAINING.set(before);
    outcome.ok()
}

/// Whether a panic on this thread will become an error. A front end that owns its process can
/// then keep the panic's own message off the screen.
pub fn is_containing_panics() -> bool {
    IS_CONTAINING.get()
}
