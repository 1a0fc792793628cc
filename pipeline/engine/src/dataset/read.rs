//! Reading Parquet: our datasets, and tables that other tools wrote.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::parquet_file::{ParquetFile, Unreadable};
use super::provenance::Provenance;
use super::sink::Sink;
use super::table::Table;
use super::view::View;
use super::write::GROUP_ROWS;
use crate::base::{Column, EngineError, Result};
use crate::syntax::Signature;

/// The limit on the rows of a dataset that is held in memory whole.
pub const MAX_LOADED_ROWS: u64 = 50_000_000;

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

/// The rows of a Parquet file in memory.
#[derive(Debug)]
pub struct LoadedBytes {
    pub table: Table,
    pub unreadable: Vec<Unreadable>,
    /// Whether effcap wrote it, so that its columns have their units.
    pub is_ours: bool,
}

pub fn load_bytes(bytes: Vec<u8>, most_rows: u64) -> Result<LoadedBytes, String> {
    let reader = ParquetFile::new(Cursor::new(bytes))?;
    let (unreadable, is_ours) = (reader.unreadable.clone(), reader.provenance.is_some());
    Ok(LoadedBytes { table: reader.load(most_rows)?, unreadable, is_ours })
}

/// The rows of a Parquet file in memory, and which of its columns could not be read.
pub fn read_bytes(bytes: Vec<u8>, most_rows: u64) -> Result<(Table, Vec<Unreadable>), String> {
    load_bytes(bytes, most_rows).map(|loaded| (loaded.table, loaded.unreadable))
}

fn open_file(path: &Path) -> Result<ParquetFile, String> {
    let mut start = Vec::new();
    let file = File::open(path)
        .and_then(|file| (&file).take(64).read_to_end(&mut start).map(|_| file))
        .map_err(|error| format!("cannot be read: {error}"))?;
    match Signature::of(&start) {
        Some(Signature::Parquet) => ParquetFile::new(file),
        Some(other) => Err(other.complaint("a Parquet dataset")),
        None if start.is_empty() => Err("is empty, and not a Parquet dataset".to_owned()),
        None if start.iter().any(|&byte| byte < b'\t') => ParquetFile::new(file),
        None => {
            Err("is text, such as CSV or JSON, and not a Parquet dataset. Only Parquet carries \
                     the recipe and the units: write it with `--output FILE.parquet`"
                .to_owned())
        }
    }
}

impl Dataset {
    pub fn open(path: &Path) -> Result<Self> {
        let ParquetFile { columns, unreadable, rows, provenance, .. } =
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

    fn reader(&self) -> Result<ParquetFile> {
        let mut reader = open_file(&self.path).map_err(|message| self.complaint(message))?;
        let is_same =
            reader.columns.iter().map(|it| it.holds).eq(self.columns.iter().map(|it| it.holds));
        if !is_same {
            return Err(self.complaint("changed while it was being read".to_owned()));
        }
        reader.columns = self.columns.clone();
        Ok(reader)
    }

    pub fn load(&self) -> Result<Table> {
        self.reader()?.load(MAX_LOADED_ROWS).map_err(|message| self.complaint(message))
    }

    /// All rows, of which nothing is read yet.
    pub fn view(&self) -> Result<View> {
        let file = self.reader()?;
        file.check_rows(MAX_LOADED_ROWS).map_err(|message| self.complaint(message))?;
        View::new(self.path.clone(), file)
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
