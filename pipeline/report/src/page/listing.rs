//! The tables of a page.

use effcap_engine::base::{Column, Result, Role};
use effcap_engine::dataset::{Doubt, Table};
use effcap_engine::project::GENERATED;

use super::values::plain_text;
use crate::data::{PageData, RowGroup, Wording, group_rows, separating_axes};
use crate::spec::{ListedColumn, Listing};
use crate::text::human::NOTHING;
use crate::text::latex;
use crate::text::markdown::{escape, table};
use crate::text::tabular::{DOUBT_MARK, PlainTable};

const MOST_ROWS: usize = 200;
const MOST_HEADINGS: usize = 20;

/// The last column of a table, spread over a heading for each value of another.
struct Spread<'a> {
    across: usize,
    filling: &'a ListedColumn,
    groups: Vec<RowGroup>,
}

/// Which rows and columns go where.
struct Arrangement<'a> {
    rows: &'a Table,
    wording: Wording,
    leading: Vec<ListedColumn>,
    spread: Option<Spread<'a>>,
    /// The rows behind each line.
    lines: Vec<Vec<usize>>,
}

impl<'a> Arrangement<'a> {
    fn new(rows: &'a Table, listing: &'a Listing, wording: Wording) -> Result<Self> {
        let (spread, listed) = match (&listing.across, listing.columns.split_last()) {
            (Some(across), Some((filling, others))) => {
                let across = rows.index(&across.name)?;
                (Some(Spread { across, filling, groups: group_rows(rows, &[across]) }), others)
            }
            _ => (None, &listing.columns[..]),
        };
        let positions =
            listed.iter().map(|it| rows.index(&it.column.name)).collect::<Result<Vec<_>>>()?;
        let mut keys = positions.clone();
        keys.retain(|&column| rows.columns()[column].role != Role::Result);
        keys.extend(spread.as_ref().map(|spread| spread.across));
        // Rows that the listed columns cannot tell apart get the axes that can.
        let added = separating_axes(rows, &keys).split_off(keys.len());
        let leading = added.iter().map(|&column| ListedColumn::plain(&rows.columns()[column]));
        let leading = leading.chain(listed.iter().cloned()).collect();
        let lines = match spread {
            Some(_) => {
                group_rows(rows, &[added, positions].concat()).into_iter().map(|it| it.1).collect()
            }
            None => (0..rows.height()).map(|row| vec![row]).collect(),
        };
        Ok(Self { rows, wording, leading, spread, lines })
    }

    fn shown(&self, row: usize, column: &Column) -> Result<String> {
        Ok(self.wording.value(&self.rows.cell(row, self.rows.index(&column.name)?), column))
    }

    fn cell_text(&self, row: usize, listed: &ListedColumn) -> Result<String> {
        let mut text = self.shown(row, &listed.column)?;
        if let Some([low, high]) = &listed.range {
            let (low, high) = (self.shown(row, low)?, self.shown(row, high)?);
            if low != NOTHING {
                text += &format!(" ({low} to {high})");
            }
        }
        let columns = listed.range.iter().flatten().chain([&listed.column]);
        if Doubt::of(self.rows, columns).holds_in(row) {
            text += DOUBT_MARK;
        }
        Ok(text)
    }

    fn is_cut(&self) -> bool {
        self.lines.len() > MOST_ROWS
            || self.spread.as_ref().is_some_and(|it| it.groups.len() > MOST_HEADINGS)
    }

    /// Each with whether its column is aligned right.
    fn headings(&self) -> Vec<(String, bool)> {
        let mut headings = Vec::new();
        for ListedColumn { column, label, .. } in &self.leading {
            headings.push((label.as_ref().unwrap_or(&column.label).clone(), column.is_numeric()));
        }
        if let Some(Spread { across, groups, .. }) = &self.spread {
            for (value, _) in groups.iter().take(MOST_HEADINGS) {
                headings
                    .push((self.wording.labelled(&value[0], &self.rows.columns()[*across]), true));
            }
        }
        headings
    }

    fn cells(&self, line: &[usize]) -> Result<Vec<String>> {
        let mut cells = Vec::new();
        for listed in &self.leading {
            cells.push(self.cell_text(line[0], listed)?);
        }
        if let Some(Spread { filling, groups, .. }) = &self.spread {
            for (_, under_heading) in groups.iter().take(MOST_HEADINGS) {
                cells.push(
                    match line.iter().find(|row| under_heading.binary_search(row).is_ok()) {
                        Some(&row) => self.cell_text(row, filling)?,
                        None => NOTHING.to_owned(),
                    },
                );
            }
        }
        Ok(cells)
    }
}

/// The table in plain text, and whether it is cut short.
fn contents(data: &PageData, listing: &Listing) -> Result<(PlainTable, bool)> {
    let listed =
        listing.columns.iter().flat_map(|it| it.range.iter().flatten().chain([&it.column]));
    let rows = data.select(&listing.selection, listed.chain(&listing.across))?;
    if rows.height() == 0 {
        data.warn(&format!("the table `{}` selects no rows", listing.name));
    }
    let arrangement =
        Arrangement::new(&rows, listing, Wording::new(data.manifest, [&listing.selection]))?;
    if arrangement.is_cut() {
        data.note(&format!("the table `{}` {}: narrow it with `where`", listing.name, limit()));
    }
    let lines = arrangement.lines.iter().take(MOST_ROWS).map(|line| arrangement.cells(line));
    let plain =
        PlainTable { headings: arrangement.headings(), rows: lines.collect::<Result<_>>()? };
    Ok((plain, arrangement.is_cut()))
}

fn limit() -> String {
    format!("stops at its limit of {MOST_ROWS} rows and {MOST_HEADINGS} headings")
}

fn remark_on_cut() -> String {
    format!("The table {}; the dataset has the rest.", limit())
}

pub(super) fn write(data: &PageData, listing: &Listing) -> Result<String> {
    let (plain, is_cut) = contents(data, listing)?;
    let headings: Vec<(String, bool)> =
        plain.headings.iter().map(|(text, is_right)| (escape(text), *is_right)).collect();
    let rows = plain.rows.iter().map(|row| row.iter().map(|cell| escape(cell)).collect());
    let mut text = table(&headings, rows);
    if plain.has_doubt() {
        text += "\n† This value is not reliable.\n";
    }
    if is_cut {
        text += &format!("\n{}", remark_on_cut());
    }
    Ok(text)
}

/// The `.tex` file of a table.
pub(crate) fn latex_file(data: &PageData, listing: &Listing) -> Result<String> {
    let (plain, is_cut) = contents(data, listing)?;
    let caption = latex::escape(&plain_text(data, &listing.caption)?);
    let caption = if caption.is_empty() { caption } else { format!("% \\caption{{{caption}}}\n") };
    let remark = is_cut.then(remark_on_cut);
    let text = format!("% {GENERATED}\n{caption}{}", plain.to_latex(remark.as_deref()));
    for need in latex::needs(&text) {
        data.note(&format!("the table `{}` {need}", listing.name));
    }
    Ok(text)
}
