//! Where the rows of `analyze`, `simulate`, `allocate` and `export` go.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Arc;

use effcap_engine::dataset::export::{self, Exporter};
use effcap_engine::dataset::{Provenance, Sink, Table};
use effcap_engine::input::suggest;
use effcap_engine::store::Draft;
use effcap_engine::{Column, Error, Result};

use crate::args::{Destination, Format};
use crate::terminal::write_table;

/// A long table is printed in pages of about this many rows, each with its heading.
const PAGE_ROWS: usize = 50_000;

impl Destination {
    /// The format that was asked for, or else `default`. The output may not be one of the `inputs`.
    pub fn format_or(&self, default: Format, inputs: &[&Path]) -> Result<Format> {
        let Some(path) = &self.output else {
            if matches!(self.format, Some(Format::Arrow | Format::Parquet)) && std::io::stdout().is_terminal() {
                return Err(Error::Input("`--format`: this format is binary; give `--output FILE`".to_owned()));
            }
            return Ok(self.format.unwrap_or(default));
        };
        if path.is_dir() {
            return Err(Error::in_file(path, "`--output` names a folder, not a file"));
        }
        let is_in = |folder| {
            Path::new(folder)
                .canonicalize()
                .is_ok_and(|folder| path.canonicalize().is_ok_and(|path| path.starts_with(folder)))
        };
        let is_input = inputs
            .iter()
            .any(|input| input.canonicalize().is_ok_and(|input| path.canonicalize().is_ok_and(|path| path == input)));
        if is_input || is_in("experiments") || is_in("data") && path.with_file_name("lock.toml").exists() {
            return Err(Error::in_file(
                path,
                "`--output` would overwrite an input or a result of the project: choose another name",
            ));
        }
        let by_extension = match path.extension().and_then(|it| it.to_str()).map(str::to_lowercase).as_deref() {
            Some("parquet") => Some(Format::Parquet),
            Some("csv") => Some(Format::Csv),
            Some("json") => Some(Format::Json),
            Some("arrow" | "ipc" | "feather") => Some(Format::Arrow),
            _ => None,
        };
        match (self.format, by_extension) {
            (Some(asked), Some(implied)) if asked != implied => {
                Err(Error::in_file(path, "the extension of `--output` contradicts `--format`"))
            }
            (Some(format), _) | (None, Some(format)) => Ok(format),
            (None, None) => Err(Error::in_file(
                path,
                "`--output` must end in .parquet, .csv, .json or .arrow, or come with `--format`",
            )),
        }
    }

    /// The positions of the columns that were asked for, if any were.
    pub fn chosen(&self, columns: &[Column], format: Format) -> Result<Option<Vec<usize>>> {
        let complain = |message: String| Error::Input(format!("`--columns`: {message}"));
        if format == Format::Parquet && !self.columns.is_empty() {
            return Err(complain("a Parquet dataset keeps all its columns, so that it can be reproduced".to_owned()));
        }
        let names = || columns.iter().map(|column| column.name.as_str());
        let position = |(index, name): (usize, &String)| match names().position(|it| it == name) {
            _ if self.columns[..index].contains(name) => Err(complain(format!("`{name}` is listed twice"))),
            found => found.ok_or_else(|| complain(format!("there is no column `{name}`; {}", suggest(name, names())))),
        };
        (!self.columns.is_empty()).then(|| self.columns.iter().enumerate().map(position).collect()).transpose()
    }

    /// Runs `write` on standard output, or on a file that appears only if it succeeds.
    pub fn with_writer(&self, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>) -> Result<()> {
        let buffered = |out: &mut (dyn Write + Send)| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            write(&mut out).and_then(|()| Ok(out.flush()?))
        };
        let Some(path) = &self.output else { return buffered(&mut std::io::stdout()) };
        if is_special(path) {
            let mut device = std::fs::File::options().write(true).open(path).map_err(Error::at(path))?;
            return buffered(&mut device).map_err(|error| error.writing(path));
        }
        // Through a link, it is the target that is replaced.
        let path = &path.canonicalize().unwrap_or_else(|_| path.clone());
        let draft = Draft::beside(path)?;
        buffered(&mut draft.file()).map_err(|error| error.writing(path))?;
        draft.commit(path)
    }
}

/// Whether the path is a device or a pipe, which must be written to and not replaced.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// Prints tables for people.
struct Pages<'a, W> {
    out: W,
    columns: Arc<[Column]>,
    /// Whether the user named the columns, so that all are shown.
    are_chosen: bool,
    waiting: Vec<Table>,
    before_printing: &'a dyn Fn(),
}

impl<W: Write> Pages<'_, W> {
    fn print(&mut self) -> Result<()> {
        (self.before_printing)();
        write_table(
            &mut self.out,
            &Table::concat(self.columns.clone(), &std::mem::take(&mut self.waiting))?,
            self.are_chosen,
        )
    }
}

impl<W: Write> Sink for Pages<'_, W> {
    fn write(&mut self, rows: Table) -> Result<()> {
        if self.waiting.iter().map(Table::height).sum::<usize>() >= PAGE_ROWS && rows.height() > 1 {
            self.print()?;
        }
        self.waiting.push(rows);
        Ok(())
    }
}

/// Passes on the columns at some positions.
struct Chosen<'a>(&'a [usize], &'a mut dyn Sink);

impl Sink for Chosen<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.1.write(rows.select(self.0))
    }
}

/// What is to be written, apart from its rows.
pub struct Heading<'a> {
    pub columns: &'a [Column],
    /// The positions under `--columns`.
    pub chosen: Option<Vec<usize>>,
    pub provenance: Option<&'a Provenance>,
    /// Clears the screen of anything in a table's way.
    pub before_printing: &'a dyn Fn(),
}

/// Writes the rows that `produce` hands its sink, in any format but Parquet.
pub fn write_rows(
    mut out: impl Write,
    format: Format,
    heading: &Heading,
    produce: impl FnOnce(&mut dyn Sink) -> Result<()>,
) -> Result<()> {
    let positions = heading.chosen.clone().unwrap_or_else(|| (0..heading.columns.len()).collect());
    let columns: Arc<[Column]> = positions.iter().map(|&position| heading.columns[position].clone()).collect();
    let format = match format {
        Format::Csv => export::Format::Csv,
        Format::Json => export::Format::Json,
        Format::Arrow => export::Format::Arrow,
        Format::Table | Format::Parquet => {
            let (are_chosen, before_printing) = (heading.chosen.is_some(), heading.before_printing);
            let mut pages = Pages { out, columns, are_chosen, waiting: Vec::new(), before_printing };
            return produce(&mut Chosen(&positions, &mut pages)).and_then(|()| pages.print());
        }
    };
    let mut exporter = Exporter::new(&mut out, format, &columns, heading.provenance)?;
    produce(&mut Chosen(&positions, &mut exporter)).and_then(|()| exporter.finish())
}
