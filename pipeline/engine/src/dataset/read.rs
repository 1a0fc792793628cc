//! Reading Parquet: our datasets, and tables that other tools wrote.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::File;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type, UInt16Type,
    UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, new_null_array};
use arrow_schema::{DataType, Field};
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::reader::ChunkReader;

use super::cells::Cells;
use super::provenance::Provenance;
use super::write::GROUP_ROWS;
use super::{Sink, Table};
use crate::error::{Error, Result};
use crate::value::{Column, Role, Type};
use crate::vocabulary::{Param, result};

/// The limit on the rows of a dataset that is held in memory whole.
const MAX_LOADED_ROWS: u64 = 50_000_000;

/// A Parquet file whose metadata has been read.
#[derive(Debug, Clone)]
pub struct Dataset {
    path: PathBuf,
    pub columns: Arc<[Column]>,
    pub rows: u64,
    /// `None` if effcap did not write the file.
    pub provenance: Option<Provenance>,
}

struct Reader<R: ChunkReader> {
    builder: ParquetRecordBatchReaderBuilder<R>,
    columns: Arc<[Column]>,
    rows: u64,
    provenance: Option<Provenance>,
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("is not a whole Parquet file ({cause})")
}

/// The Parquet reader may panic on damaged bytes. That is bad input like any other, and is
/// reported as such, without the panic's message.
fn guarded<T>(read: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    thread_local!(static IS_READING: Cell<bool> = const { Cell::new(false) });
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_READING.get() {
                report(info)
            }
        }));
    });
    IS_READING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_READING.set(false);
    outcome.unwrap_or_else(|_| Err(unreadable("its pages are damaged")))
}

/// A column as the provenance describes it, or else as its name suggests.
fn describe(field: &Field, provenance: Option<&Provenance>) -> Column {
    let holds = match field.data_type() {
        DataType::Boolean => Type::Bool,
        DataType::Float32 | DataType::Float64 | DataType::Decimal128(..) => Type::Float,
        other if other.is_integer() => Type::Int,
        _ => Type::Text,
    };
    let stated =
        provenance.and_then(|provenance| provenance.columns.iter().find(|column| column.name == *field.name()));
    let column = match (stated, Param::named(field.name()), field.name().as_str()) {
        (Some(column), ..) => column.clone(),
        (_, Some(param), _) => param.column(Role::Axis),
        (.., name @ ("drop" | "user" | "delay")) => result(name).with_role(Role::Axis),
        (.., name) => result(name),
    };
    Column { holds, ..column }
}

/// Widens a column to one of our four types. What is none of them becomes null.
fn widen(array: &ArrayRef) -> ArrayRef {
    fn whole<T: ArrowPrimitiveType<Native: TryInto<i64>>>(array: &ArrayRef) -> ArrayRef {
        Arc::new(array.as_primitive::<T>().unary_opt::<_, Int64Type>(|count| count.try_into().ok()))
    }
    // Through the decimal digits, so that a single-precision 93.9 stays 93.9.
    let digits = |text: String| text.parse::<f64>().ok();
    match array.data_type() {
        DataType::Boolean | DataType::Int64 | DataType::Float64 | DataType::Utf8 => array.clone(),
        DataType::Int8 => whole::<Int8Type>(array),
        DataType::Int16 => whole::<Int16Type>(array),
        DataType::Int32 => whole::<Int32Type>(array),
        DataType::UInt8 => whole::<UInt8Type>(array),
        DataType::UInt16 => whole::<UInt16Type>(array),
        DataType::UInt32 => whole::<UInt32Type>(array),
        DataType::UInt64 => whole::<UInt64Type>(array),
        DataType::Float32 => {
            Arc::new(array.as_primitive::<Float32Type>().unary_opt::<_, Float64Type>(|it| digits(it.to_string())))
        }
        &DataType::Decimal128(_, scale) => {
            let decimals = array.as_primitive::<Decimal128Type>();
            Arc::new(decimals.unary_opt::<_, Float64Type>(|it| digits(format!("{it}e{}", -i32::from(scale)))))
        }
        _ => new_null_array(&DataType::Utf8, array.len()),
    }
}

impl<R: ChunkReader + 'static> Reader<R> {
    fn new(source: R) -> Result<Self, String> {
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let builder =
            guarded(|| ParquetRecordBatchReaderBuilder::try_new_with_options(source, options).map_err(unreadable))?;
        let metadata = builder.metadata().file_metadata();
        let pairs = metadata.key_value_metadata().into_iter().flatten();
        let pairs: BTreeMap<&str, &str> =
            pairs.filter_map(|pair| Some((pair.key.as_str(), pair.value.as_deref()?))).collect();
        let provenance = Provenance::from_pairs(&pairs)?;
        let columns = builder.schema().fields().iter().map(|field| describe(field, provenance.as_ref())).collect();
        Ok(Self { rows: metadata.num_rows().unsigned_abs(), builder, columns, provenance })
    }

    fn tables(self, rows_each: usize) -> Result<impl Iterator<Item = Result<Table, String>>, String> {
        let mut batches = guarded(|| self.builder.with_batch_size(rows_each).build().map_err(unreadable))?;
        let table = move |batch: arrow_array::RecordBatch| {
            Table::new(
                self.columns.clone(),
                batch.columns().iter().map(widen).map(Cells::Array).collect(),
                batch.num_rows(),
            )
        };
        Ok(std::iter::from_fn(move || {
            guarded(|| batches.next().transpose().map_err(unreadable)).transpose().map(|batch| batch.map(&table))
        }))
    }

    fn load(self, most_rows: u64) -> Result<Table, String> {
        if self.rows > most_rows {
            return Err(format!("has {} rows, more than the limit of {most_rows} for this use", self.rows));
        }
        // Each group gives up its constant columns before the next is read.
        let columns = self.columns.clone();
        let compact = |part: Result<Table, String>| Table::concat(columns.clone(), &[part?]).map_err(unreadable);
        let parts = self.tables(GROUP_ROWS)?.map(compact).collect::<Result<Vec<_>, _>>()?;
        Table::concat(columns, &parts).map_err(unreadable)
    }
}

impl Table {
    pub(crate) fn from_bytes(bytes: Vec<u8>, most_rows: u64) -> Result<Self, String> {
        Reader::new(bytes::Bytes::from(bytes))?.load(most_rows)
    }
}

impl Dataset {
    fn reader(path: &Path) -> Result<Reader<File>> {
        let file = File::open(path).map_err(|error| Error::in_file(path, format!("cannot be read: {error}")))?;
        Reader::new(file).map_err(|message| Error::in_file(path, message))
    }

    pub fn open(path: &Path) -> Result<Self> {
        let Reader { columns, rows, provenance, .. } = Self::reader(path)?;
        Ok(Self { path: path.to_owned(), columns, rows, provenance })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn load(&self) -> Result<Table> {
        Self::reader(&self.path)?.load(MAX_LOADED_ROWS).map_err(|message| Error::in_file(&self.path, message))
    }

    /// The first rows.
    pub fn head(&self, rows: usize) -> Result<Table> {
        let first = Self::reader(&self.path)?.tables(rows).and_then(|mut tables| tables.next().transpose());
        Table::concat(self.columns.clone(), first.map_err(|message| Error::in_file(&self.path, message))?.as_slice())
    }

    /// Hands the rows to `sink` a group at a time.
    pub fn stream(&self, sink: &mut dyn Sink) -> Result<()> {
        let complain = |message| Error::in_file(&self.path, message);
        Self::reader(&self.path)?
            .tables(GROUP_ROWS)
            .map_err(complain)?
            .try_for_each(|table| sink.write(table.map_err(complain)?))
    }
}
