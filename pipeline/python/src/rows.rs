//! What Python's `Table` is made of.

use std::path::PathBuf;
use std::sync::Arc;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_schema::ffi::FFI_ArrowSchema;
use effcap_engine::base::{Column, Role, Type, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyCapsule, PyList};

use crate::errors::{exception, without_panics};
use crate::held::{HeldRows, Outgoing};
use crate::preview::{Preview, preview};
use crate::stream::{BatchStream, arrow_schema};
use crate::worker::perform;

#[pyclass(frozen, module = "effcap._native")]
pub struct NativeRows(Arc<HeldRows>);

#[derive(IntoPyObject)]
struct ColumnFacts {
    name: String,
    label: String,
    holds: &'static str,
    unit: &'static str,
    role: &'static str,
}

fn facts(column: &Column) -> ColumnFacts {
    ColumnFacts {
        name: column.name.clone(),
        label: column.label.clone(),
        holds: match column.holds {
            Type::Bool => "bool",
            Type::Int => "int",
            Type::Float => "float",
            Type::Text => "text",
        },
        unit: column.unit.symbol(),
        role: match column.role {
            Role::Axis => "axis",
            Role::Setting => "setting",
            Role::Result => "result",
        },
    }
}

fn object(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Int(count) => count.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
    }
}

impl NativeRows {
    pub fn new(rows: HeldRows) -> Self {
        Self(Arc::new(rows))
    }
}

/// A column is given by its position, which must exist.
#[pymethods]
impl NativeRows {
    fn height(&self) -> usize {
        self.0.height()
    }

    fn columns(&self) -> Vec<ColumnFacts> {
        self.0.columns.iter().map(facts).collect()
    }

    fn row<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (part, row) = self.0.locate(row).ok_or_else(|| PyIndexError::new_err(row))?;
        part.row(row).map(|cell| object(py, cell)).collect()
    }

    /// Whether there are rows, and all have the same cell.
    fn is_constant(&self, column: usize) -> bool {
        self.0.constant(column).is_some()
    }

    fn cells<'py>(&self, py: Python<'py>, column: usize) -> PyResult<Bound<'py, PyList>> {
        let cells = PyList::empty(py);
        for part in &self.0.parts {
            py.check_signals()?;
            for cell in part.cells(column) {
                cells.append(object(py, cell)?)?;
            }
        }
        Ok(cells)
    }

    /// A column of floats as this machine stores them, with NaN for null.
    fn floats<'py>(&self, py: Python<'py>, column: usize) -> PyResult<Bound<'py, PyByteArray>> {
        PyByteArray::new_with(py, size_of::<f64>() * self.0.height(), |bytes| {
            let cells = self.0.parts.iter().flat_map(|part| part.cells(column));
            for (slot, cell) in bytes.chunks_exact_mut(size_of::<f64>()).zip(cells) {
                slot.copy_from_slice(&cell.number().unwrap_or(f64::NAN).to_ne_bytes());
            }
            Ok(())
        })
    }

    fn preview(&self, py: Python, most_rows: usize) -> PyResult<Preview> {
        py.detach(|| without_panics(|| preview(&self.0, most_rows))).map_err(exception)
    }

    fn arrow_schema<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = without_panics(|| Ok(FFI_ArrowSchema::try_from(&*arrow_schema(&self.0)?)?));
        PyCapsule::new_with_value(py, schema.map_err(exception)?, c"arrow_schema")
    }

    fn arrow_stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batches = without_panics(|| BatchStream::new(self.0.clone())).map_err(exception)?;
        let stream = FFI_ArrowArrayStream::new(Box::new(batches));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    fn save(&self, path: PathBuf, listener: &Bound<PyAny>) -> PyResult<()> {
        let rows = self.0.clone();
        perform(listener, move |monitor| {
            effcap_cli::save(&Outgoing { rows: &rows, monitor }, &path)
        })
    }
}
