//! A data frame becomes a Parquet file in memory, which the engine reads as it reads any other.

use std::sync::Arc;

use effcap_engine::base::{Column, EngineError, Result, Role, Type, Unit, Value};
use effcap_engine::dataset::{Origin, ParquetSink, Sink, TableBuilder};
use effcap_engine::input::attached::GivenFile;
use pyo3::prelude::*;

/// The cells of a column. Those of any other kind have been made text.
#[derive(FromPyObject)]
enum FrameCells {
    Counts(Vec<Option<i64>>),
    Floats(Vec<Option<f64>>),
    Texts(Vec<Option<String>>),
}

impl FrameCells {
    fn holds(&self) -> Type {
        match self {
            Self::Counts(_) => Type::Int,
            Self::Floats(_) => Type::Float,
            Self::Texts(_) => Type::Text,
        }
    }

    fn get(&self, row: usize) -> Option<Value> {
        match self {
            Self::Counts(cells) => (*cells.get(row)?).map(Value::Int),
            // An infinite loss has a meaning, so it must not become null.
            Self::Floats(cells) => (*cells.get(row)?).map(Value::Float),
            Self::Texts(cells) => cells.get(row)?.clone().map(Value::from),
        }
    }
}

/// A `Frame` of the Python half.
#[derive(FromPyObject)]
pub struct GivenFrame {
    height: usize,
    columns: Vec<(String, FrameCells)>,
}

impl GivenFrame {
    /// `name` stands for the file's name in messages.
    pub fn as_file(&self, name: &str) -> Result<GivenFile> {
        if self.columns.is_empty() {
            return Err(EngineError::Input(format!("{name}: the data frame has no columns")));
        }
        let columns: Arc<[Column]> = self
            .columns
            .iter()
            .map(|(name, cells)| Column::new(name, name, cells.holds(), Unit::None, Role::Result))
            .collect();
        let mut table = TableBuilder::with_capacity(columns.clone(), self.height);
        for row in 0..self.height {
            table.push(self.columns.iter().map(|(_, cells)| cells.get(row).unwrap_or_default()))?;
        }
        let mut bytes = Vec::new();
        let mut sink = ParquetSink::new(&mut bytes, columns)?;
        sink.write(table.finish())?;
        sink.finish(Origin::default())?;
        Ok(GivenFile::Saved { name: name.to_owned(), bytes })
    }
}
