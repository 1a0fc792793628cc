//! From the engine's errors to Python's exceptions.

use std::any::Any;
use std::io::{self, ErrorKind};
use std::panic::{self, AssertUnwindSafe};

use effcap_engine::base::{EngineError, Result};
use pyo3::exceptions::{PyMemoryError, PyOSError};
use pyo3::{PyErr, import_exception};

import_exception!(effcap._errors, InputError);
import_exception!(effcap._errors, RunError);

/// An exception of the error's kind, with this `message`.
pub fn exception_saying(error: &EngineError, message: String) -> PyErr {
    match error {
        EngineError::Output(cause) if cause.kind() == ErrorKind::OutOfMemory => {
            PyMemoryError::new_err(cause.to_string())
        }
        EngineError::Io { source, .. } | EngineError::Output(source) => os_error(source, message),
        _ if error.is_bad_input() => InputError::new_err(message),
        _ => RunError::new_err(message),
    }
}

pub fn exception(error: EngineError) -> PyErr {
    exception_saying(&error, error.to_string())
}

/// With its number, Python picks the subclass, such as `PermissionError`.
fn os_error(cause: &io::Error, message: String) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => PyOSError::new_err((number, message)),
        None => PyOSError::new_err(message),
    }
}

fn bug(payload: &(dyn Any + Send)) -> EngineError {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    EngineError::Failed(format!("effcap has a bug, which stopped this call: {cause}"))
}

/// Makes a panic an error like any other.
pub fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(bug(&*payload)))
}
