//! Where the rows of `analyze`, `simulate`, `allocate` and `export` go, and in which format.

use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;

use effcap_engine::base::{Column, EngineError, Result, is_same_file};
use effcap_engine::cache::atomic::Draft;
use effcap_engine::project::Project;
use effcap_engine::syntax::suggest;

use crate::args::{OutputArgs, RowFormat};

#[derive(Debug)]
pub struct Destination<'a> {
    pub format: RowFormat,
    /// `None` for standard output.
    pub file: Option<&'a Path>,
    /// The positions of the columns that were asked for, if any were.
    pub chosen: Option<Vec<usize>>,
}

fn format_by_extension(path: &Path) -> Option<RowFormat> {
    match path.extension()?.to_str()?.to_lowercase().as_str() {
        "parquet" => Some(RowFormat::Parquet),
        "csv" => Some(RowFormat::Csv),
        "json" => Some(RowFormat::Json),
        "arrow" | "ipc" | "feather" => Some(RowFormat::Arrow),
        "tex" => Some(RowFormat::Latex),
        _ => None,
    }
}

fn format_of_file(path: &Path, asked: Option<RowFormat>) -> Result<RowFormat, &'static str> {
    match (asked, format_by_extension(path)) {
        (Some(asked), Some(implied)) if asked != implied => {
            Err("the extension of `--output` contradicts `--format`")
        }
        (Some(format), _) | (None, Some(format)) => Ok(format),
        (None, None) => Err(
            "`--output` must end in .parquet, .csv, .json, .arrow or .tex, or come with `--format`",
        ),
    }
}

fn check_file(path: &Path, project: &Project, inputs: &[&Path]) -> Result<(), &'static str> {
    if path.is_dir() {
        return Err("`--output` names a folder, not a file");
    }
    if project.owns(path) || inputs.iter().any(|input| is_same_file(input, path)) {
        return Err(
            "`--output` would overwrite an input or a result of the project: choose another name",
        );
    }
    Ok(())
}

fn positions(
    names: &[String],
    columns: &[Column],
    format: RowFormat,
) -> Result<Vec<usize>, String> {
    if format == RowFormat::Parquet {
        return Err(
            "a Parquet dataset keeps all its columns, so that it can be reproduced".to_owned()
        );
    }
    let known = columns.iter().map(|column| column.name.as_str());
    let mut positions = Vec::new();
    for name in names {
        match known.clone().position(|known| known == name) {
            Some(position) if positions.contains(&position) => {
                return Err(format!("`{name}` is listed twice"));
            }
            Some(position) => positions.push(position),
            None => return Err(format!("there is no column `{name}`; {}", suggest(name, known))),
        }
    }
    Ok(positions)
}

/// What is to be written.
pub struct Contents<'a> {
    pub columns: &'a [Column],
    /// The files that it comes from, which it may not replace.
    pub inputs: &'a [&'a Path],
    /// For standard output, if none is asked for.
    pub default_format: RowFormat,
}

impl<'a> Destination<'a> {
    pub fn new(args: &'a OutputArgs, project: &Project, contents: &Contents) -> Result<Self> {
        let format = match &args.file {
            Some(path) => check_file(path, project, contents.inputs)
                .and_then(|()| format_of_file(path, args.format))
                .map_err(|complaint| EngineError::in_file(path, complaint))?,
            None => args.format.unwrap_or(contents.default_format),
        };
        let mut destination = Self { format, file: args.file.as_deref(), chosen: None };
        if matches!(format, RowFormat::Arrow | RowFormat::Parquet) && destination.is_the_screen() {
            return Err(EngineError::Input(
                "`--format`: this format is binary; give `--output FILE`".to_owned(),
            ));
        }
        if !args.columns.is_empty() {
            let chosen = positions(&args.columns, contents.columns, format);
            destination.chosen =
                Some(chosen.map_err(|it| EngineError::Input(format!("`--columns`: {it}")))?);
        }
        Ok(destination)
    }

    pub fn is_the_screen(&self) -> bool {
        self.file.is_none() && std::io::stdout().is_terminal()
    }

    /// Runs `write` on standard output, or on a file that appears only if it succeeds.
    pub fn with_writer(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<()> {
        let Some(path) = self.file else { return buffered(&mut std::io::stdout(), write) };
        // A device or a pipe must be written to, and not replaced.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            let mut device =
                std::fs::File::options().write(true).open(path).map_err(EngineError::at(path))?;
            return buffered(&mut device, write).map_err(|error| error.writing(path));
        }
        // Through a link, it is the target that is replaced.
        let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let draft = Draft::beside(path)?;
        buffered(&mut draft.file(), write).map_err(|error| error.writing(path))?;
        draft.commit(path)
    }
}

fn buffered(
    out: &mut (dyn Write + Send),
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    Ok(out.flush()?)
}
