//! Rows as CSV, JSON or Arrow IPC.

use std::collections::HashMap;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use arrow_ipc::writer::FileWriter;

use super::provenance::Provenance;
use super::sink::Sink;
use super::table::{Table, arrow_schema};
use crate::base::{Column, Result, Value};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExportFormat {
    Csv,
    /// An array of row objects.
    Json,
    Arrow,
}

enum Encoder<'a> {
    Csv(Box<csv::Writer<&'a mut dyn Write>>),
    Json { out: BufWriter<&'a mut dyn Write>, is_first: bool },
    Arrow(Box<FileWriter<&'a mut dyn Write>>),
}

pub struct Exporter<'a>(Encoder<'a>);

/// Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text.
fn inert(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

fn csv_error(error: csv::Error) -> std::io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => std::io::Error::other(format!("{other:?}")),
    }
}

impl<'a> Exporter<'a> {
    /// Only Arrow has a place for the `provenance`.
    pub fn new(
        out: &'a mut dyn Write,
        format: ExportFormat,
        columns: &Arc<[Column]>,
        provenance: Option<&Provenance>,
    ) -> Result<Self> {
        Ok(Self(match format {
            ExportFormat::Csv => {
                let mut writer = csv::Writer::from_writer(out);
                writer
                    .write_record(columns.iter().map(|column| inert(&column.name)))
                    .map_err(csv_error)?;
                Encoder::Csv(Box::new(writer))
            }
            ExportFormat::Json => {
                out.write_all(b"[")?;
                Encoder::Json { out: BufWriter::new(out), is_first: true }
            }
            ExportFormat::Arrow => {
                let metadata: HashMap<_, _> =
                    provenance.into_iter().flat_map(Provenance::to_pairs).collect();
                let schema = arrow_schema(columns).as_ref().clone().with_metadata(metadata);
                Encoder::Arrow(Box::new(FileWriter::try_new(out, &schema)?))
            }
        }))
    }

    pub fn finish(self) -> Result<()> {
        match self.0 {
            Encoder::Csv(mut writer) => writer.flush()?,
            Encoder::Json { mut out, .. } => out.write_all(b"\n]\n").and_then(|()| out.flush())?,
            Encoder::Arrow(mut writer) => writer.finish()?,
        }
        Ok(())
    }
}

fn csv_field(cell: Value) -> String {
    cell.text().map_or_else(|| cell.to_string(), inert)
}

fn write_json(out: &mut impl Write, rows: &Table, is_first: &mut bool) -> std::io::Result<()> {
    let keys: Vec<String> =
        rows.columns().iter().map(|column| serde_json::json!(column.name).to_string()).collect();
    for row in 0..rows.height() {
        out.write_all(if std::mem::take(is_first) { b"\n{" } else { b",\n{" })?;
        for (index, (key, cell)) in keys.iter().zip(rows.row(row)).enumerate() {
            write!(out, "{}{key}:", if index == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, &cell)?;
        }
        out.write_all(b"}")?;
    }
    Ok(())
}

impl Sink for Exporter<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        match &mut self.0 {
            Encoder::Arrow(writer) => writer.write(&rows.batch()?)?,
            Encoder::Csv(writer) => {
                for row in 0..rows.height() {
                    writer.write_record(rows.row(row).map(csv_field)).map_err(csv_error)?;
                }
            }
            Encoder::Json { out, is_first } => write_json(out, &rows, is_first)?,
        }
        Ok(())
    }
}
