//! `show` and `export`.

use std::io::Write;

use effcap_engine::dataset::{Dataset, Provenance};
use effcap_engine::store::{Project, file_sha256};
use effcap_engine::{Column, Error, Result, Role, Value};
use effcap_report::human::{self, Medium};

use crate::args::{Destination, Format};
use crate::output::{Heading, write_rows};
use crate::terminal::{aligned, printable, write_table};

const SHOWN_ROWS: usize = 10;

fn section(out: &mut impl Write, title: &str, rows: &[Vec<String>]) -> Result<()> {
    let rows: Vec<Vec<String>> = rows
        .iter()
        .map(|row| [String::new()].into_iter().chain(row.iter().map(|cell| printable(cell))).collect())
        .collect();
    Ok(if rows.is_empty() { Ok(()) } else { write!(out, "\n{title}\n{}", aligned(&rows, |_| false)) }?)
}

fn write_origin(out: &mut impl Write, dataset: &Dataset, provenance: &Provenance) -> Result<()> {
    let parameter = |column: &Column| {
        let value: Option<Value> =
            provenance.parameters.get(&column.name).and_then(|value| serde_json::from_value(value.clone()).ok());
        let shown = value.map(|value| human::value(&value, column, Medium::Terminal));
        Some(vec![column.name.clone(), shown.or_else(|| (column.role == Role::Axis).then(|| "varies".to_owned()))?])
    };
    let lines = |text: &str| text.lines().map(|line| vec![line.to_owned()]).collect::<Vec<_>>();
    section(out, "Parameters", &dataset.columns.iter().filter_map(parameter).collect::<Vec<_>>())?;
    let inputs =
        provenance.origin.inputs.iter().map(|input| vec![input.key.clone(), format!("sha256 {}", input.sha256)]);
    let files = provenance
        .origin
        .recipe
        .files
        .iter()
        .map(|(name, text)| vec![name.clone(), format!("{} bytes, carried in this file", text.len())]);
    section(out, "Inputs", &inputs.chain(files).collect::<Vec<_>>())?;
    section(out, "Recipe", &lines(&provenance.origin.recipe.manifest))
}

pub fn show(name: &str) -> Result<()> {
    let dataset = Project.dataset(name)?;
    let (head, mut out) = (dataset.head(SHOWN_ROWS)?, std::io::stdout().lock());
    let mut facts = vec![
        ("file", dataset.path().display().to_string()),
        ("sha256", file_sha256(dataset.path()).unwrap_or_default()),
        ("rows", dataset.rows.to_string()),
    ];
    match &dataset.provenance {
        Some(it) => facts.extend([
            ("kind", it.origin.kind.clone()),
            ("format", it.format.to_string()),
            ("version", format!("effcap {}", it.version)),
        ]),
        None => facts.push(("origin", "unknown: the file has no effcap metadata".to_owned())),
    }
    write!(
        out,
        "{}",
        aligned(
            &facts.iter().map(|(key, value)| vec![(*key).to_owned(), printable(value)]).collect::<Vec<_>>(),
            |_| false
        )
    )?;
    dataset.provenance.iter().try_for_each(|provenance| write_origin(&mut out, &dataset, provenance))?;
    let column =
        |it: &Column| vec![it.name.clone(), format!("{:?}", it.role).to_lowercase(), it.unit.symbol().to_owned()];
    section(&mut out, "Columns, with role and unit", &dataset.columns.iter().map(column).collect::<Vec<_>>())?;
    writeln!(out, "\nFirst rows")?;
    write_table(&mut out, &head, false)
}

pub fn export(name: &str, destination: &Destination) -> Result<()> {
    let dataset = Project.dataset(name)?;
    let format = destination.format_or(Format::Csv, &[dataset.path()])?;
    let chosen = destination.chosen(&dataset.columns, format)?;
    destination.with_writer(|out| {
        if format == Format::Parquet {
            return Ok(std::io::copy(
                &mut std::fs::File::open(dataset.path()).map_err(Error::at(dataset.path()))?,
                out,
            )
            .map(drop)?);
        }
        let heading = Heading {
            columns: &dataset.columns,
            chosen,
            provenance: dataset.provenance.as_ref(),
            before_printing: &|| {},
        };
        write_rows(out, format, &heading, |sink| dataset.stream(sink))
    })
}
