//! Decoding Parquet. A fault is told in words that follow the file's name.

use std::fmt::Debug;
use std::io::{Read, Seek};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::Field;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::file::statistics::Statistics;

use super::cells::Cells;
use super::provenance::{Metadata, Provenance};
use super::shared_file::SharedFile;
use super::table::Table;
use super::untrusted::contain_panics;
use super::widen::{widen, widened_type};
use super::write::{GROUP_ROWS, WRITER};
use crate::base::{Column, Role, Type, Unit, Value};

/// A column whose type is none that we know, such as a list or a date. Its cells read as null.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unreadable {
    pub column: String,
    pub stored_as: String,
}

#[derive(Debug)]
pub(super) struct ParquetFile {
    file: SharedFile,
    metadata: ArrowReaderMetadata,
    pub columns: Arc<[Column]>,
    pub unreadable: Vec<Unreadable>,
    pub rows: u64,
    pub provenance: Option<Provenance>,
}

fn not_whole(cause: impl std::fmt::Display) -> String {
    format!("is not a whole Parquet file ({cause})")
}

fn guarded<T, E: std::fmt::Display>(read: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    contain_panics(read).ok_or_else(|| not_whole("its pages are damaged"))?.map_err(not_whole)
}

/// A column as the provenance describes it, or else as a plain result.
fn describe(field: &Field, provenance: Option<&Provenance>) -> Column {
    let (name, holds) = (field.name(), widened_type(field.data_type()).unwrap_or(Type::Text));
    match provenance.and_then(|it| it.columns.iter().find(|column| column.name == *name)) {
        Some(stated) => Column { holds, ..stated.clone() },
        None => Column::new(name, name, holds, Unit::None, Role::Result),
    }
}

fn unreadable(field: &Field) -> Option<Unreadable> {
    let stored = field.data_type();
    let name = stored.to_string().split('(').next()?.to_lowercase();
    widened_type(stored)
        .is_none()
        .then(|| Unreadable { column: field.name().clone(), stored_as: name })
}

fn to_cells(column: &Column, array: &ArrayRef) -> Result<Cells, String> {
    let array = widen(array).map_err(|fault| format!("its column `{}` {fault}", column.name))?;
    Ok(Cells::of_array(&array))
}

fn to_table(columns: &Arc<[Column]>, batch: &RecordBatch) -> Result<Table, String> {
    let cells = columns.iter().zip(batch.columns()).map(|(column, array)| to_cells(column, array));
    Ok(Table::new(columns.clone(), cells.collect::<Result<_, _>>()?, batch.num_rows()))
}

/// The value that is both the least and the greatest.
fn sole_value(statistics: &Statistics) -> Option<Value> {
    fn sole<T: PartialEq>(least: Option<T>, greatest: Option<T>) -> Option<T> {
        greatest.filter(|greatest| least.as_ref() == Some(greatest))
    }
    match statistics {
        _ if !(statistics.min_is_exact() && statistics.max_is_exact()) => None,
        Statistics::Boolean(it) => Some(Value::Bool(*sole(it.min_opt(), it.max_opt())?)),
        Statistics::Int64(it) => Some(Value::Int(*sole(it.min_opt(), it.max_opt())?)),
        Statistics::Double(it) => Some(Value::Float(*sole(it.min_opt(), it.max_opt())?)),
        Statistics::ByteArray(it) => {
            Some(sole(it.min_opt(), it.max_opt())?.as_utf8().ok()?.to_owned().into())
        }
        _ => None,
    }
}

impl ParquetFile {
    pub fn new(source: impl Debug + Read + Seek + Send + 'static) -> Result<Self, String> {
        let file = SharedFile::new(source).map_err(|error| format!("cannot be read: {error}"))?;
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let metadata = guarded(|| ArrowReaderMetadata::load(&file, options))?;
        let about = metadata.metadata().file_metadata();
        let pairs = about.key_value_metadata().into_iter().flatten();
        let pairs: Metadata =
            pairs.filter_map(|pair| Some((pair.key.as_str(), pair.value.as_deref()?))).collect();
        let provenance = Provenance::from_pairs(&pairs)?;
        let fields = metadata.schema().fields();
        Ok(Self {
            columns: fields.iter().map(|field| describe(field, provenance.as_ref())).collect(),
            unreadable: fields.iter().filter_map(|field| unreadable(field)).collect(),
            rows: about.num_rows().unsigned_abs(),
            provenance,
            metadata,
            file,
        })
    }

    fn builder(&self) -> ParquetRecordBatchReaderBuilder<SharedFile> {
        ParquetRecordBatchReaderBuilder::new_with_metadata(self.file.clone(), self.metadata.clone())
    }

    pub fn check_rows(&self, most_rows: u64) -> Result<(), String> {
        if self.rows > most_rows {
            let rows = self.rows;
            return Err(format!(
                "has {rows} rows, more than the limit of {most_rows} for this use"
            ));
        }
        Ok(())
    }

    /// The first row of each row group, and then the number of rows.
    pub fn group_starts(&self) -> Result<Vec<usize>, String> {
        let (mut starts, mut rows) = (vec![0], 0_u64);
        for group in self.metadata.metadata().row_groups() {
            rows = rows.saturating_add(group.num_rows().unsigned_abs());
            starts.push(rows as usize);
        }
        if rows == self.rows { Ok(starts) } else { Err(not_whole("its rows do not add up")) }
    }

    /// The one value of a column in a row group, if the statistics tell it. Other writers leave
    /// NaN out of them, so only ours are trusted.
    pub fn constant(&self, group: usize, column: usize) -> Option<Value> {
        let metadata = self.metadata.metadata();
        metadata.file_metadata().created_by().filter(|&writer| writer == WRITER)?;
        let group = metadata.row_group(group);
        let statistics = group.columns().get(column)?.statistics()?;
        match statistics.null_count_opt()? {
            0 => sole_value(statistics),
            nulls => (nulls == group.num_rows().unsigned_abs()).then_some(Value::Null),
        }
    }

    /// One column of one row group, which has rows.
    pub fn cells(&self, group: usize, column: usize) -> Result<Cells, String> {
        if let Some(value) = self.constant(group, column) {
            return Ok(Cells::Same(value));
        }
        let rows = self.metadata.metadata().row_group(group).num_rows().unsigned_abs() as usize;
        let builder = self.builder().with_row_groups(vec![group]).with_batch_size(rows);
        let only = ProjectionMask::roots(self.metadata.parquet_schema(), [column]);
        let mut batches = guarded(|| builder.with_projection(only).build())?;
        let batch = guarded(|| batches.next().transpose())?;
        match batch.as_ref().and_then(|batch| batch.columns().first()) {
            Some(array) if array.len() == rows => to_cells(&self.columns[column], array),
            _ => Err(not_whole("a row group lacks some of its rows")),
        }
    }

    /// All rows, in order.
    pub fn tables(
        self,
        rows_each: usize,
    ) -> Result<impl Iterator<Item = Result<Table, String>>, String> {
        let mut batches = guarded(|| self.builder().with_batch_size(rows_each).build())?;
        Ok(std::iter::from_fn(move || {
            let batch = guarded(|| batches.next().transpose()).transpose()?;
            Some(batch.and_then(|batch| to_table(&self.columns, &batch)))
        }))
    }

    pub fn load(self, most_rows: u64) -> Result<Table, String> {
        self.check_rows(most_rows)?;
        let columns = self.columns.clone();
        let mut parts = Vec::new();
        for part in self.tables(GROUP_ROWS)? {
            // Each group gives up its constant columns before the next is read.
            parts.push(Table::concat(columns.clone(), &[part?]).map_err(not_whole)?);
        }
        Table::concat(columns, &parts).map_err(not_whole)
    }
}
