//! An experiment's page.

use effcap_engine::base::{Result, Role};
use effcap_engine::input::Axis;
use effcap_engine::manifest::{Manifest, Stage};
use effcap_engine::project::{Built, GENERATED};
use effcap_engine::vocabulary::Param;

use super::claims::{HEADINGS, judge};
use super::prose::markdown;
use crate::data::PageData;
use crate::spec::{Page, Piece};
use crate::text::digits::Medium;
use crate::text::human;
use crate::text::markdown::{escape, headings, join, link, table};

/// A longer axis is shown by its ends.
const MOST_LISTED_VALUES: u64 = 6;

fn axis_setting(param: Param, axis: &Axis) -> String {
    let column = param.column(Role::Axis);
    let values = if axis.count() > MOST_LISTED_VALUES {
        let [first, last] =
            [axis.value(0), axis.last()].map(|it| human::value(&it, &column, Medium::Print));
        format!("{first} to {last} ({} values)", axis.count())
    } else {
        axis.values()
            .map(|it| human::value(&it, &column, Medium::Print))
            .collect::<Vec<_>>()
            .join(", ")
    };
    format!("`{}` {}", param.name(), escape(&values))
}

/// A stage's inputs and the parameters that its manifest gives it.
fn settings(manifest: &Manifest, stage: &Stage) -> String {
    let mut parts = Vec::new();
    for input in &stage.inputs {
        parts.push(format!("`{}` {}", input.key, escape(&manifest.stages[input.stage].name)));
    }
    if let Some(grid) = stage.computation.grid() {
        parts.extend(grid.axes.iter().map(|(&param, axis)| axis_setting(param, axis)));
        for group in &grid.together {
            let names: Vec<String> = group.iter().map(|it| format!("`{}`", it.name())).collect();
            parts.push(format!("{} together", names.join(" and ")));
        }
        parts.extend(
            grid.tables
                .values()
                .map(|it| format!("{} {}s from a file", it.height(), it.schema.noun)),
        );
    }
    parts.join("; ")
}

fn dataset_line(manifest: &Manifest, stage: &Stage, built: &Built) -> Vec<String> {
    let file =
        link(&escape(&stage.name), &format!("../data/{}/{}", manifest.name, built.entry.file));
    vec![
        file,
        stage.kind().name().to_owned(),
        built.entry.rows.to_string(),
        settings(manifest, stage),
    ]
}

/// The figures and tables that the text does not place.
fn unplaced(page: &Page) -> Vec<Piece> {
    let figures = (0..page.figures.len()).map(Piece::Figure);
    let tables = (0..page.tables.len()).map(Piece::Table);
    figures.chain(tables).filter(|piece| !page.text.contains(piece)).collect()
}

pub(crate) fn experiment_page(data: &PageData) -> Result<String> {
    let PageData { manifest, page, built, .. } = *data;
    let mut blocks = vec![format!("{GENERATED}\n# {}", escape(&page.title))];
    for template in [&page.summary, &page.text, &unplaced(page)] {
        blocks.push(markdown(data, template)?);
    }
    if !page.claims.is_empty() {
        let rows = judge(data)?.iter().map(|it| it.cells(data)).collect::<Result<Vec<_>>>()?;
        blocks.extend(["## Claims".to_owned(), table(&headings(&HEADINGS), rows)]);
    }
    let datasets = manifest
        .stages
        .iter()
        .zip(built)
        .map(|(stage, built)| dataset_line(manifest, stage, built));
    blocks.push("## Datasets".to_owned());
    blocks.push(table(&headings(&["Stage", "Kind", "Rows", "Given"]), datasets));
    blocks.push(format!(
        "Other parameters have their defaults; `effcap show` prints them all. Back to the {}.",
        link("main report", "README.md")
    ));
    Ok(join(blocks))
}
