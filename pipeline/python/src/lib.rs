//! `effcap._native`: the engine, for the Python package beside this folder.
//!
//! The Python half turns objects into text and draws progress. This half parses nothing and has no
//! default of its own.

mod arguments;
mod command;
mod errors;
mod frame;
mod held;
mod memory;
mod preview;
mod projects;
mod relay;
mod rows;
mod stages;
mod stream;
mod worker;

use effcap_engine::base::VERSION;
use effcap_engine::vocabulary::Param;
use pyo3::prelude::*;

// The idle threads rely on the interpreter's lock, which a fork holds too.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    effcap_cli::hide_contained_panics();
    // The table is built on first use, and a fork must never find it half built.
    Param::Theta.declaration();
    module.add("VERSION", VERSION)?;
    module.add_class::<rows::NativeRows>()?;
    module.add_function(wrap_pyfunction!(stages::parameters, module)?)?;
    module.add_function(wrap_pyfunction!(stages::compute, module)?)?;
    module.add_function(wrap_pyfunction!(projects::run, module)?)?;
    module.add_function(wrap_pyfunction!(projects::check, module)?)?;
    module.add_function(wrap_pyfunction!(projects::load, module)?)?;
    module.add_function(wrap_pyfunction!(command::command, module)?)
}
