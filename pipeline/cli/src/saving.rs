//! `--output`, for another front end that holds its rows already.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use effcap_engine::base::{Column, Result};
use effcap_engine::dataset::{Provenance, Sink};
use effcap_engine::project::Project;

use crate::args::{OutputArgs, RowFormat};
use crate::destination::{Contents, Destination};
use crate::progress::ProgressDisplay;
use crate::rows::RowWriter;

pub trait Savable {
    fn columns(&self) -> &Arc<[Column]>;

    /// The files that the rows come from, which they may not replace.
    fn inputs(&self) -> Vec<&Path>;

    /// That of the file from which the rows were read.
    fn provenance(&self) -> Option<&Provenance>;

    fn stream(&self, sink: &mut dyn Sink) -> Result<()>;

    fn write_parquet(&self, out: &mut (dyn Write + Send)) -> Result<()>;
}

/// Writes the file that `--output` would, in the format of its extension.
pub fn save(rows: &dyn Savable, path: &Path) -> Result<()> {
    let output = OutputArgs { format: None, file: Some(path.to_owned()), columns: Vec::new() };
    let project = Project::around(path.parent().unwrap_or(path));
    let (columns, provenance) = (rows.columns(), rows.provenance());
    let contents = Contents { columns, inputs: &rows.inputs(), default_format: RowFormat::Parquet };
    let destination = &Destination::new(&output, &project, &contents)?;
    if destination.format == RowFormat::Parquet {
        return destination.with_writer(|out| rows.write_parquet(out));
    }
    let writer = RowWriter { destination, columns, provenance, display: &ProgressDisplay::new() };
    destination.with_writer(|out| writer.write(out, |sink| rows.stream(sink)))
}
