//! Reading Parquet: our datasets, and tables that other tools wrote.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Field;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::reader::ChunkReader;

use super::cells::Cells;
use super::provenance::{Metadata, Provenance};
use super::sink::Sink;
use super::table::Table;
use super::untrusted::contain_panics;
use super::widen::{widen, widened_type};
use super::write::GROUP_ROWS;
use crate::base::{Column, EngineError, Result, Role, Type, Unit};
use crate::syntax::Signature;

/// The limit on the rows of a dataset that is held in memory whole.
pub const MAX_LOADED_ROWS: u64 = 50_000_000;

/// A column whose type is none that we know, such as a list or a date. Its cells read as null.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Unreadable {
    pub column: String,
    pub stored_as: String,
}

/// A Parquet file whose metadata has been read.
#[derive(Debug, Clone)]
pub struct Dataset {
    path: PathBuf,
    pub columns: Arc<[Column]>,
    pub unreadable: Vec<Unreadable>,
    pub rows: u64,
    /// `None` if effcap did not write the file.
    pub provenance: Option<Provenance>,
}

struct ParquetReader<R: ChunkReader> {
    builder: ParquetRecordBatchReaderBuilder<R>,
    columns: Arc<[Column]>,
    unreadable: Vec<Unreadable>,
    rows: u64,
    provenance: Option<Provenance>,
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

fn to_table(columns: &Arc<[Column]>, batch: &RecordBatch) -> Result<Table, String> {
    let mut cells = Vec::new();
    for (column, array) in columns.iter().zip(batch.columns()) {
        let array =
            widen(array).map_err(|fault| format!("its column `{}` {fault}", column.name))?;
        cells.push(Cells::Array(array));
    }
    Ok(Table::new(columns.clone(), cells, batch.num_rows()))
}

impl<R: ChunkReader + 'static> ParquetReader<R> {
    fn new(source: R) -> Result<Self, String> {
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let builder =
            guarded(|| ParquetRecordBatchReaderBuilder::try_new_with_options(source, options))?;
        let metadata = builder.metadata().file_metadata();
        let pairs = metadata.key_value_metadata().into_iter().flatten();
        let pairs: Metadata =
            pairs.filter_map(|pair| Some((pair.key.as_str(), pair.value.as_deref()?))).collect();
        let provenance = Provenance::from_pairs(&pairs)?;
        let fields = builder.schema().fields();
        Ok(Self {
            columns: fields.iter().map(|field| describe(field, provenance.as_ref())).collect(),
            unreadable: fields.iter().filter_map(|field| unreadable(field)).collect(),
            rows: metadata.num_rows().unsigned_abs(),
            builder,
            provenance,
        })
    }

    fn tables(
        self,
        rows_each: usize,
    ) -> Result<impl Iterator<Item = Result<Table, String>>, String> {
        let mut batches = guarded(|| self.builder.with_batch_size(rows_each).build())?;
        Ok(std::iter::from_fn(move || {
            let batch = guarded(|| batches.next().transpose()).transpose()?;
            Some(batch.and_then(|batch| to_table(&self.columns, &batch)))
        }))
    }

    fn load(self, most_rows: u64) -> Result<Table, String> {
        if self.rows > most_rows {
            let rows = self.rows;
            return Err(format!(
                "has {rows} rows, more than the limit of {most_rows} for this use"
            ));
        }
        let columns = self.columns.clone();
        let mut parts = Vec::new();
        for part in self.tables(GROUP_ROWS)? {
            // Each group gives up its constant columns before the next is read.
            parts.push(Table::concat(columns.clone(), &[part?]).map_err(not_whole)?);
        }
        Table::concat(columns, &parts).map_err(not_whole)
    }
}

/// The rows of a Parquet file in memory.
#[derive(Debug)]
pub struct LoadedBytes {
    pub table: Table,
    pub unreadable: Vec<Unreadable>,
    /// Whether effcap wrote it, so that its columns have their units.
    pub is_ours: bool,
}

pub fn load_bytes(bytes: Vec<u8>, most_rows: u64) -> Result<LoadedBytes, String> {
    let reader = ParquetReader::new(bytes::Bytes::from(bytes))?;
    let (unreadable, is_ours) = (reader.unreadable.clone(), reader.provenance.is_some());
    Ok(LoadedBytes { table: reader.load(most_rows)?, unreadable, is_ours })
}

/// The rows of a Parquet file in memory, and which of its columns could not be read.
pub fn read_bytes(bytes: Vec<u8>, most_rows: u64) -> Result<(Table, Vec<Unreadable>), String> {
    load_bytes(bytes, most_rows).map(|loaded| (loaded.table, loaded.unreadable))
}

fn open_file(path: &Path) -> Result<ParquetReader<File>, String> {
    let mut start = Vec::new();
    let file = File::open(path)
        .and_then(|file| (&file).take(64).read_to_end(&mut start).map(|_| file))
        .map_err(|error| format!("cannot be read: {error}"))?;
    match Signature::of(&start) {
        Some(Signature::Parquet) => ParquetReader::new(file),
        Some(other) => Err(other.complaint("a Parquet dataset")),
        None if start.is_empty() => Err("is empty, and not a Parquet dataset".to_owned()),
        None if start.iter().any(|&byte| byte < b'\t') => ParquetReader::new(file),
        None => {
            Err("is text, such as CSV or JSON, and not a Parquet dataset. Only Parquet carries \
                     the recipe and the units: write it with `--output FILE.parquet`"
                .to_owned())
        }
    }
}

impl Dataset {
    pub fn open(path: &Path) -> Result<Self> {
        let ParquetReader { columns, unreadable, rows, provenance, .. } =
            open_file(path).map_err(|message| EngineError::in_file(path, message))?;
        Ok(Self { path: path.to_owned(), columns, unreadable, rows, provenance })
    }

    /// Gives each column the meaning that the one of its name has among the `planned`.
    pub fn understood_as(mut self, planned: &[Column]) -> Self {
        let mut columns = self.columns.to_vec();
        for column in &mut columns {
            if let Some(same) = planned.iter().find(|it| it.name == column.name) {
                column.meaning = same.meaning.clone();
            }
        }
        self.columns = columns.into();
        self
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn complaint(&self, message: String) -> EngineError {
        EngineError::in_file(&self.path, message)
    }

    fn reader(&self) -> Result<ParquetReader<File>> {
        let reader = open_file(&self.path).map_err(|message| self.complaint(message))?;
        let is_same =
            reader.columns.iter().map(|it| it.holds).eq(self.columns.iter().map(|it| it.holds));
        if !is_same {
            return Err(self.complaint("changed while it was being read".to_owned()));
        }
        Ok(ParquetReader { columns: self.columns.clone(), ..reader })
    }

    pub fn load(&self) -> Result<Table> {
        self.reader()?.load(MAX_LOADED_ROWS).map_err(|message| self.complaint(message))
    }

    /// The first rows.
    pub fn head(&self, rows: usize) -> Result<Table> {
        let first = self.reader()?.tables(rows).and_then(|mut tables| tables.next().transpose());
        let first = first.map_err(|message| self.complaint(message))?;
        Table::concat(self.columns.clone(), first.as_slice())
    }

    /// Hands the rows to `sink` a group at a time.
    pub fn stream(&self, sink: &mut dyn Sink) -> Result<()> {
        for table in self.reader()?.tables(GROUP_ROWS).map_err(|it| self.complaint(it))? {
            sink.write(table.map_err(|message| self.complaint(message))?)?;
        }
        Ok(())
    }
}
