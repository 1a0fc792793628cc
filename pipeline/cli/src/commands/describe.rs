//! `show` and `export`.

use std::fs::File;
use std::io::Write;

use effcap_engine::base::{
    Column, EngineError, Monitor, Result, Role, Value, file_sha256, printable,
};
use effcap_engine::dataset::{Dataset, DoubtTally, Origin, Provenance, Unreadable};
use effcap_engine::project::{Project, find_dataset};
use effcap_report::text::digits::Medium;
use effcap_report::text::human;

use crate::args::{OutputArgs, RowFormat};
use crate::destination::{Contents, Destination};
use crate::progress::ProgressDisplay;
use crate::rows::RowWriter;
use crate::table::write_table;
use crate::terminal::aligned;

const SHOWN_ROWS: usize = 10;

type TextRows = Vec<Vec<String>>;

fn write_section(out: &mut impl Write, title: &str, mut rows: TextRows) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    for row in &mut rows {
        *row = [String::new()].into_iter().chain(row.iter().map(|cell| printable(cell))).collect();
    }
    Ok(write!(out, "\n{title}\n{}", aligned(&rows, |_| false))?)
}

fn facts(dataset: &Dataset) -> TextRows {
    let mut facts = vec![
        ("file", dataset.path().display().to_string()),
        ("sha256", file_sha256(dataset.path()).unwrap_or_default()),
        ("rows", dataset.rows.to_string()),
    ];
    match &dataset.provenance {
        Some(Provenance { origin, format, version, .. }) => facts.extend([
            ("kind", origin.kind.clone()),
            ("format", format.to_string()),
            ("version", format!("effcap {version}")),
        ]),
        None => facts.push(("origin", "unknown: the file has no effcap metadata".to_owned())),
    }
    facts.iter().map(|(key, value)| vec![(*key).to_owned(), printable(value)]).collect()
}

fn parameter_row(column: &Column, provenance: &Provenance) -> Option<Vec<String>> {
    let stored = provenance.parameters.get(&column.name).cloned();
    let shown = match stored.and_then(|json| serde_json::from_value::<Value>(json).ok()) {
        Some(value) => human::value(&value, column, Medium::Terminal),
        None if column.role == Role::Axis => "varies".to_owned(),
        None => return None,
    };
    Some(vec![column.name.clone(), shown])
}

fn input_rows(origin: &Origin) -> TextRows {
    let datasets =
        origin.inputs.iter().map(|it| vec![it.key.clone(), format!("sha256 {}", it.sha256)]);
    let files = origin.recipe.files.iter();
    let files = files.map(|(name, text)| {
        vec![name.clone(), format!("{} bytes, carried in this file", text.len())]
    });
    datasets.chain(files).collect()
}

fn column_row(Column { name, role, unit, .. }: &Column) -> Vec<String> {
    vec![name.clone(), format!("{role:?}").to_lowercase(), unit.symbol().to_owned()]
}

pub fn show(project: &Project, name: &str) -> Result<()> {
    let dataset = find_dataset(project, name)?;
    let head = dataset.head(SHOWN_ROWS)?;
    note_unreadable(&dataset, &ProgressDisplay::new());
    let out = &mut std::io::stdout().lock();
    write!(out, "{}", aligned(&facts(&dataset), |_| false))?;
    if let Some(provenance) = &dataset.provenance {
        let parameters = dataset.columns.iter().filter_map(|it| parameter_row(it, provenance));
        write_section(out, "Parameters", parameters.collect())?;
        write_section(out, "Inputs", input_rows(&provenance.origin))?;
        let recipe = provenance.origin.recipe.manifest.lines();
        write_section(out, "Recipe", recipe.map(|line| vec![line.to_owned()]).collect())?;
    }
    write_section(
        out,
        "Columns, with role and unit",
        dataset.columns.iter().map(column_row).collect(),
    )?;
    writeln!(out, "\nFirst rows")?;
    write_table(out, &head, None)
}

fn note_unreadable(dataset: &Dataset, display: &ProgressDisplay) {
    for Unreadable { column, stored_as } in &dataset.unreadable {
        let column = printable(column);
        display.note(&format!(
            "`{column}` has the type {stored_as}, which cannot be read, and is left empty"
        ));
    }
}

pub fn export(project: &Project, name: &str, output: &OutputArgs) -> Result<()> {
    let dataset = find_dataset(project, name)?;
    let Dataset { columns, provenance, .. } = &dataset;
    let contents = Contents { columns, inputs: &[dataset.path()], default_format: RowFormat::Csv };
    let destination = &Destination::new(output, project, &contents)?;
    if destination.format == RowFormat::Parquet {
        let mut file = File::open(dataset.path()).map_err(EngineError::at(dataset.path()))?;
        return destination.with_writer(|out| Ok(std::io::copy(&mut file, out).map(drop)?));
    }
    let display = &ProgressDisplay::new();
    note_unreadable(&dataset, display);
    let writer = RowWriter { destination, columns, provenance: provenance.as_ref(), display };
    destination.with_writer(|out| {
        writer.write(out, |sink| {
            let mut tally = DoubtTally::new(sink);
            dataset.stream(&mut tally)?;
            tally.remark().inspect(|remark| display.note(remark));
            Ok(())
        })
    })
}
