//! Streaming rows into Parquet.

use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions,
    compute_leaves,
};
use parquet::basic::{Compression, ZstdLevel};
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::cells::Cells;
use super::provenance::{Origin, Provenance};
use super::sink::Sink;
use super::table::{Table, arrow_field, arrow_schema};
use crate::base::{Column, Result, Role, Type, Value};

/// A row group is written once this many rows are waiting.
pub const GROUP_ROWS: usize = 1 << 16;

/// What our files say that they were created by.
pub(super) const WRITER: &str = "effcap";

type Out<'a> = &'a mut (dyn Write + Send);

fn writer<'a>(out: Out<'a>, columns: &[Column]) -> Result<ArrowWriter<Out<'a>>> {
    let mut properties = WriterProperties::builder()
        .set_created_by(WRITER.to_owned())
        .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_data_page_row_count_limit(usize::MAX)
        .set_max_row_group_row_count(None)
        .set_write_batch_size(GROUP_ROWS);
    for column in
        columns.iter().filter(|column| column.role == Role::Result && column.holds == Type::Float)
    {
        properties = properties.set_column_dictionary_enabled(column.name.as_str().into(), false);
    }
    let options = ArrowWriterOptions::new()
        .with_properties(properties.build())
        .with_skip_arrow_metadata(true);
    Ok(ArrowWriter::try_new_with_options(out, arrow_schema(columns), options)?)
}

/// One value repeated down a row group, encoded once in a file of its own and copied from there.
struct Repeated {
    value: Value,
    rows: usize,
    file: Bytes,
    chunk: ColumnCloseResult,
}

impl Repeated {
    fn new(column: &Column, value: Value, rows: usize) -> Result<Self> {
        let (mut file, columns): (_, Arc<[Column]>) = (Vec::new(), Arc::new([column.clone()]));
        let mut writer = writer(&mut file, &columns)?;
        writer.write(&Table::new(columns, vec![Cells::Same(value.clone())], rows).batch()?)?;
        let metadata = writer.close()?.row_group(0).column(0).clone();
        let (bytes_written, rows_written) =
            (metadata.compressed_size().unsigned_abs(), rows as u64);
        let chunk = ColumnCloseResult {
            bytes_written,
            rows_written,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok(Self { value, rows, file: file.into(), chunk })
    }
}

/// What the row groups so far had in one column.
#[derive(Default)]
struct History {
    repeated: Option<Repeated>,
    has_varied: bool,
}

impl History {
    /// The value of every row so far, unless that is null.
    fn constant(&self) -> Option<&Value> {
        let value = &self.repeated.as_ref()?.value;
        (!self.has_varied && !value.is_null()).then_some(value)
    }

    /// Encodes the column of a row group; `None` if that is `self.repeated`.
    fn encode(
        &mut self,
        mut writer: ArrowColumnWriter,
        parts: &[Table],
        index: usize,
        rows: usize,
    ) -> Result<Option<ArrowColumnChunk>> {
        let column = &parts[0].columns()[index];
        let Some(value) = Table::constant_across(parts, index) else {
            self.has_varied = true;
            for part in parts {
                for leaf in compute_leaves(&arrow_field(column), &part.array(index))? {
                    writer.write(&leaf)?;
                }
            }
            return Ok(Some(writer.close()?));
        };
        self.has_varied |= self.repeated.as_ref().is_some_and(|earlier| earlier.value != value);
        if self
            .repeated
            .as_ref()
            .is_none_or(|earlier| earlier.value != value || earlier.rows != rows)
        {
            self.repeated = Some(Repeated::new(column, value, rows)?);
        }
        Ok(None)
    }
}

pub struct ParquetSink<'a> {
    file: SerializedFileWriter<Out<'a>>,
    factory: ArrowRowGroupWriterFactory,
    columns: Arc<[Column]>,
    histories: Vec<History>,
    waiting: Vec<Table>,
    waiting_rows: usize,
}

impl<'a> ParquetSink<'a> {
    pub fn new(out: Out<'a>, columns: Arc<[Column]>) -> Result<Self> {
        let (file, factory) = writer(out, &columns)?.into_serialized_writer()?;
        let histories = columns.iter().map(|_| History::default()).collect();
        Ok(Self { file, factory, columns, histories, waiting: Vec::new(), waiting_rows: 0 })
    }

    fn write_group(&mut self) -> Result<()> {
        let (parts, rows) =
            (std::mem::take(&mut self.waiting), std::mem::take(&mut self.waiting_rows));
        let writers = self.factory.create_column_writers(self.file.flushed_row_groups().len())?;
        let columns = writers.into_par_iter().zip(&mut self.histories).enumerate();
        let chunks: Vec<_> = columns
            .map(|(index, (writer, history))| history.encode(writer, &parts, index, rows))
            .collect::<Result<_>>()?;
        let mut group = self.file.next_row_group()?;
        for (chunk, history) in chunks.into_iter().zip(&self.histories) {
            if let Some(chunk) = chunk {
                chunk.append_to_row_group(&mut group)?;
            } else if let Some(repeated) = &history.repeated {
                group.append_column(&repeated.file, repeated.chunk.clone())?;
            }
        }
        group.close()?;
        Ok(())
    }

    /// Writes the rest and the provenance.
    pub fn finish(mut self, origin: Origin) -> Result<()> {
        if self.waiting_rows > 0 {
            self.write_group()?;
        }
        let mut parameters = serde_json::Map::new();
        for (column, history) in self.columns.iter().zip(&self.histories) {
            if let Some(value) = history.constant().filter(|_| column.role != Role::Result) {
                parameters.insert(column.name.clone(), serde_json::json!(value));
            }
        }
        for (key, value) in Provenance::new(origin, self.columns.to_vec(), parameters).to_pairs() {
            self.file.append_key_value_metadata(KeyValue::new(key, value));
        }
        self.file.finish()?;
        Ok(self.file.flush()?)
    }
}

impl Sink for ParquetSink<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.waiting_rows += rows.height();
        self.waiting.extend(Some(rows).filter(|rows| rows.height() > 0));
        if self.waiting_rows >= GROUP_ROWS { self.write_group() } else { Ok(()) }
    }
}
