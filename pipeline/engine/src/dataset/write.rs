//! Streaming rows into Parquet.

use std::io::Write;
use std::sync::Arc;

use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions, compute_leaves};
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::provenance::{Origin, Provenance};
use super::table::arrow_schema;
use super::{Sink, Table};
use crate::error::Result;
use crate::value::{Column, Role, Type, Value};

/// A row group is written once this many rows are waiting.
pub(crate) const GROUP_ROWS: usize = 1 << 16;

/// What the rows so far have in one column.
#[derive(Debug, Clone, PartialEq)]
enum Seen {
    Nothing,
    Always(Value),
    Several,
}

pub struct ParquetSink<W: Write + Send> {
    file: SerializedFileWriter<W>,
    factory: ArrowRowGroupWriterFactory,
    columns: Arc<[Column]>,
    waiting: Vec<Table>,
    waiting_rows: usize,
    seen: Vec<Seen>,
    rows: u64,
}

impl<W: Write + Send> ParquetSink<W> {
    pub fn new(out: W, columns: Arc<[Column]>) -> Result<Self> {
        let mut properties = WriterProperties::builder()
            .set_created_by("effcap".to_owned())
            .set_compression(Compression::ZSTD(ZstdLevel::try_new(1)?))
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_offset_index_disabled(true)
            .set_data_page_row_count_limit(usize::MAX)
            .set_write_batch_size(GROUP_ROWS);
        for column in columns.iter().filter(|column| column.role == Role::Result && column.holds == Type::Float) {
            properties = properties.set_column_dictionary_enabled(column.name.as_str().into(), false);
        }
        let options = ArrowWriterOptions::new().with_properties(properties.build()).with_skip_arrow_metadata(true);
        let (file, factory) =
            ArrowWriter::try_new_with_options(out, arrow_schema(&columns), options)?.into_serialized_writer()?;
        Ok(Self {
            file,
            factory,
            seen: vec![Seen::Nothing; columns.len()],
            columns,
            waiting: Vec::new(),
            waiting_rows: 0,
            rows: 0,
        })
    }

    fn write_group(&mut self) -> Result<()> {
        let rows = match std::mem::take(&mut self.waiting).as_slice() {
            [only] => only.clone(),
            parts => Table::concat(self.columns.clone(), parts)?,
        };
        self.rows += std::mem::take(&mut self.waiting_rows) as u64;
        let schema = arrow_schema(&self.columns);
        let encode = |(index, (mut writer, seen)): (usize, (ArrowColumnWriter, &mut Seen))| -> Result<_> {
            if *seen != Seen::Several && self.columns[index].role != Role::Result {
                let now = rows.constant(index).map_or(Seen::Several, Seen::Always);
                *seen = if *seen == Seen::Nothing || *seen == now { now } else { Seen::Several };
            }
            for leaf in compute_leaves(schema.field(index), &rows.arrays()[index])? {
                writer.write(&leaf)?;
            }
            Ok(writer.close()?)
        };
        let writers = self.factory.create_column_writers(self.file.flushed_row_groups().len())?;
        let chunks: Vec<_> =
            writers.into_par_iter().zip(&mut self.seen).enumerate().map(encode).collect::<Result<_>>()?;
        let mut group = self.file.next_row_group()?;
        for chunk in chunks {
            chunk.append_to_row_group(&mut group)?;
        }
        group.close()?;
        Ok(())
    }

    /// Writes the rest and the provenance. Returns the output and the number of rows.
    pub fn finish(mut self, origin: Origin) -> Result<(W, u64)> {
        if self.waiting_rows > 0 {
            self.write_group()?;
        }
        let constant = |(column, seen): (&Column, &Seen)| match seen {
            Seen::Always(value) if !value.is_null() => Some((column.name.clone(), serde_json::json!(value))),
            _ => None,
        };
        let parameters = self.columns.iter().zip(&self.seen).filter_map(constant).collect();
        for (key, value) in Provenance::new(origin, self.columns.to_vec(), parameters).to_pairs() {
            self.file.append_key_value_metadata(KeyValue::new(key, value));
        }
        Ok((self.file.into_inner()?, self.rows))
    }
}

impl<W: Write + Send> Sink for ParquetSink<W> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.waiting_rows += rows.height();
        self.waiting.push(rows);
        if self.waiting_rows >= GROUP_ROWS { self.write_group() } else { Ok(()) }
    }
}
