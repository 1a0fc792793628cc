//! An experiment's page.

use effcap_engine::input::axis::Axis;
use effcap_engine::manifest::page::Statistic;
use effcap_engine::manifest::template::{Piece, Template};
use effcap_engine::manifest::{Body, Stage};
use effcap_engine::store::GENERATED;
use effcap_engine::vocabulary::Param;
use effcap_engine::{Result, Role};

use crate::human::{self, Medium};
use crate::markdown::{escape, headings, join, link, table, without_html};
use crate::results::{Results, reduce};
use crate::{claims, listing};

fn value(results: &Results, index: usize) -> Result<String> {
    let (name, reading) = &results.manifest.page.values[index];
    let read = results.read(reading)?;
    let value = reduce(Statistic::Only, &read.cells);
    if value.is_null() {
        results.warn(&match read.rows {
            0 => format!("the value `{name}` selects no rows: check its `where`"),
            rows if rows == read.nulls => format!("the value `{name}` is null in every row that it selects"),
            rows => format!(
                "the value `{name}` selects {rows} rows that disagree: narrow its `where`, or give a `statistic`"
            ),
        });
        return Ok("(no data)".to_owned());
    }
    // In a sentence, a gain needs no plus sign.
    let text = human::value(&value, &reading.outcome(), Medium::Print)
        + match read.doubtful {
            0 => "",
            all if all == read.rows => " (not reliable)",
            _ => " (some rows are not reliable)",
        };
    Ok(if value.number().is_some() { text.replace('+', "") } else { text })
}

/// A template that holds only text and values, not yet escaped.
pub(crate) fn plain_text(results: &Results, template: &Template) -> Result<String> {
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => Ok(text.clone()),
        Piece::Value(index) => value(results, *index),
        Piece::Figure(_) | Piece::Table(_) => Ok(String::new()),
    };
    template.iter().map(piece).collect()
}

fn caption(results: &Results, of: &str, template: &Template) -> Result<String> {
    let text = escape(&plain_text(results, template)?);
    Ok(if text.is_empty() { text } else { format!("**{of}.** {text}") })
}

/// A template as Markdown, with its figures and tables in place.
pub(crate) fn markdown(results: &Results, template: &[Piece]) -> Result<String> {
    let page = &results.manifest.page;
    let (mut blocks, mut prose) = (Vec::new(), String::new());
    for piece in template {
        let block = match piece {
            Piece::Text(text) => Err(text.clone()),
            Piece::Value(index) => Err(escape(&value(results, *index)?)),
            Piece::Figure(index) => {
                let figure = &page.figures[*index];
                let image = link(&escape(figure.title.as_ref().unwrap_or(&figure.name)), &results.figure_path(figure));
                Ok([format!("!{image}"), caption(results, "Figure", &figure.caption)?])
            }
            Piece::Table(index) => Ok([
                caption(results, "Table", &page.tables[*index].caption)?,
                listing::write(results, &page.tables[*index])?,
            ]),
        };
        match block {
            Ok(block) => blocks.extend([without_html(&std::mem::take(&mut prose))].into_iter().chain(block)),
            Err(words) => prose += &words,
        }
    }
    blocks.push(without_html(&prose));
    Ok(join(blocks))
}

fn axis(param: Param, axis: &Axis) -> String {
    let show = |index| human::value(&axis.value(index), &param.column(Role::Axis), Medium::Print);
    let values = match axis.count() {
        count @ 7.. => format!("{} to {} ({count} values)", show(0), show(count - 1)),
        count => (0..count).map(show).collect::<Vec<_>>().join(", "),
    };
    format!("`{}` {}", param.name(), escape(&values))
}

/// A stage's inputs and the parameters that its manifest gives it.
fn settings(results: &Results, stage: &Stage) -> String {
    let inputs =
        stage.inputs.iter().map(|(key, input)| format!("`{key}` {}", escape(&results.manifest.stages[*input].name)));
    let mut parts: Vec<String> = inputs.collect();
    if let Body::Grid(grid) = &stage.body {
        parts.extend(grid.axes.iter().map(|(&param, values)| axis(param, values)));
        parts.extend(grid.users.iter().map(|users| format!("{} users from a file", users.rows.len())));
    }
    parts.join("; ")
}

pub(crate) fn write(results: &Results) -> Result<String> {
    let (manifest, page) = (results.manifest, &results.manifest.page);
    let figures = (0..page.figures.len()).map(Piece::Figure);
    let unplaced: Vec<Piece> =
        figures.chain((0..page.tables.len()).map(Piece::Table)).filter(|piece| !page.text.contains(piece)).collect();
    let mut blocks = vec![format!("{GENERATED}\n# {}", escape(&page.title))];
    for template in [&page.summary, &page.text, &unplaced] {
        blocks.push(markdown(results, template)?);
    }
    if !page.claims.is_empty() {
        let rows = results.judge()?.iter().map(|judgement| judgement.cells(results)).collect::<Result<Vec<_>>>()?;
        blocks.extend(["## Claims".to_owned(), table(&headings(&claims::HEADINGS), rows)]);
    }
    let dataset = |(stage, built): (&Stage, &effcap_engine::run::Built)| {
        let file = link(&escape(&stage.name), &format!("../data/{}/{}", manifest.name, built.entry.file));
        vec![file, stage.kind.to_owned(), built.entry.rows.to_string(), settings(results, stage)]
    };
    blocks.extend([
        "## Datasets".to_owned(),
        table(&headings(&["Stage", "Kind", "Rows", "Given"]), manifest.stages.iter().zip(&results.built).map(dataset)),
        format!(
            "Other parameters have their defaults; `effcap show` prints them all. Back to the {}.",
            link("main report", "README.md")
        ),
    ]);
    Ok(join(blocks))
}
