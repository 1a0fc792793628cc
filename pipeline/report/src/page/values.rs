//! Numbers from the datasets, in a sentence.

use effcap_engine::base::Result;

use crate::data::{PageData, ReadCells, reduce};
use crate::spec::{Piece, Statistic, Template};
use crate::text::digits::Medium;
use crate::text::human;

pub(super) const NARROW_IT: &str =
    "narrow its `where`, or give a `statistic` such as `min`, `max` or `mean`";

fn complaint(name: &str, read: &ReadCells) -> String {
    match read.rows() {
        0 => format!("the value `{name}` selects no rows: check its `where`"),
        rows if rows == read.nulls() => {
            format!("the value `{name}` is null in every row that it selects")
        }
        rows => format!("the value `{name}` selects {rows} rows that disagree: {NARROW_IT}"),
    }
}

/// What a reader must know to use the value.
fn caveats(read: &ReadCells, statistic: Statistic) -> Vec<String> {
    let mut caveats = Vec::new();
    match read.unreliable() {
        0 if read.doubtfully_selected == 0 => {}
        0 => caveats.push("its rows are chosen by values that are not reliable".to_owned()),
        all if all == read.rows() => caveats.push("not reliable".to_owned()),
        _ => caveats.push("some rows are not reliable".to_owned()),
    }
    if read.nulls() > 0 && statistic != Statistic::Count {
        caveats.push(format!(
            "leaving out {} of {} rows, which have no value",
            read.nulls(),
            read.rows()
        ));
    }
    if read.incomplete > 0 {
        caveats.push("leaving out rows that have no value".to_owned());
    }
    caveats
}

/// The value at this position on the page, not yet escaped.
pub(super) fn value(data: &PageData, index: usize) -> Result<String> {
    let (name, reading) = &data.page.values[index];
    let read = ReadCells::of(data, reading, &[])?;
    let statistic = reading.statistic.unwrap_or(Statistic::Only);
    let value = reduce(statistic, &read.cells);
    if value.is_null() {
        data.warn(&complaint(name, &read));
        return Ok("(no data)".to_owned());
    }
    let mut text = human::value(&value, &reading.outcome(), Medium::Print);
    if value.number().is_some() {
        // In a sentence, a gain needs no plus sign.
        text = text.replace('+', "");
    }
    let caveats = caveats(&read, statistic).join("; ");
    if caveats.is_empty() {
        return Ok(text);
    }
    data.note(&format!("the value `{name}` is {text} ({caveats})"));
    Ok(format!("{text} ({caveats})"))
}

/// A template that holds only text and values, not yet escaped.
pub(super) fn plain_text(data: &PageData, template: &Template) -> Result<String> {
    let mut text = String::new();
    for piece in template {
        match piece {
            Piece::Text(words) => text += words,
            Piece::Value(index) => text += &value(data, *index)?,
            Piece::Figure(_) | Piece::Table(_) => {}
        }
    }
    Ok(text)
}
