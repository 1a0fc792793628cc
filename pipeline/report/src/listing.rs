//! The tables of a page.

use effcap_engine::dataset::Table;
use effcap_engine::manifest::page::{Cell, Listing};
use effcap_engine::{Column, Result};

use crate::human::{self, Medium, NOTHING};
use crate::markdown::{escape, table};
use crate::results::{Results, group_rows, separating_axes};

const MOST_ROWS: usize = 200;
const MOST_HEADINGS: usize = 20;
const DOUBT: &str = " †";

fn text(data: &Table, row: usize, cell: &Cell) -> Result<String> {
    let read = |column: &Column| {
        data.index(&column.name).map(|index| human::value(&data.cell(row, index), column, Medium::Print))
    };
    let range =
        cell.range.as_ref().map(|[low, high]| Ok::<_, effcap_engine::Error>((read(low)?, read(high)?))).transpose()?;
    let range =
        range.filter(|(low, _)| low != NOTHING).map_or(String::new(), |(low, high)| format!(" ({low} to {high})"));
    Ok(escape(&(read(&cell.column)? + &range + if data.is_doubtful(row, &cell.column) { DOUBT } else { "" })))
}

fn heading(cell: &Cell) -> (String, bool) {
    (escape(cell.label.as_ref().unwrap_or(&cell.column.label)), cell.column.is_numeric())
}

pub(crate) fn write(results: &Results, listing: &Listing) -> Result<String> {
    let data = results.select(&listing.selection)?;
    if data.height() == 0 {
        results.warn(&format!("the table `{}` selects no rows", listing.name));
    }
    let (spread, leading) = match (&listing.across, listing.cells.split_last()) {
        (Some(across), Some((last, leading))) => (Some((data.index(&across.name)?, last)), leading),
        _ => (None, &listing.cells[..]),
    };
    // Rows that the listed columns cannot tell apart get the axes that can.
    let listed = leading.iter().map(|cell| data.index(&cell.column.name)).collect::<Result<Vec<_>>>()?;
    let keys = listed.iter().copied().filter(|&index| data.columns()[index].role != effcap_engine::Role::Result);
    let keys: Vec<usize> = keys.chain(spread.map(|spread| spread.0)).collect();
    let added = separating_axes(&data, &keys).split_off(keys.len());
    let plain = |&index: &usize| Cell { column: data.columns()[index].clone(), label: None, range: None };
    let leading: Vec<Cell> = added.iter().map(plain).chain(leading.iter().cloned()).collect();

    let mut headings: Vec<(String, bool)> = leading.iter().map(heading).collect();
    let mut lines: Vec<Vec<usize>> = (0..data.height()).map(|row| vec![row]).collect();
    let mut spread_rows = Vec::new();
    if let Some((across, _)) = spread {
        lines = group_rows(&data, &[added, listed].concat()).into_iter().map(|group| group.1).collect();
        for (value, rows) in group_rows(&data, &[across]).into_iter().take(MOST_HEADINGS) {
            headings.push((escape(&human::labelled(&value[0], &data.columns()[across])), true));
            spread_rows.push(rows);
        }
    }
    let line = |rows: &Vec<usize>| {
        let filled = |(of_heading, (_, cell)): (&Vec<usize>, (usize, &Cell))| {
            rows.iter()
                .find(|row| of_heading.binary_search(row).is_ok())
                .map_or_else(|| Ok(NOTHING.to_owned()), |&row| text(&data, row, cell))
        };
        leading
            .iter()
            .map(|cell| text(&data, rows[0], cell))
            .chain(spread_rows.iter().zip(spread.into_iter().cycle()).map(filled))
            .collect()
    };
    let mut body = table(&headings, lines.iter().take(MOST_ROWS).map(line).collect::<Result<Vec<_>>>()?);
    if body.contains(DOUBT) {
        body += "\n† The simulation marks this as not reliable.\n";
    }
    let is_cut =
        lines.len() > MOST_ROWS || spread_rows.iter().map(Vec::len).sum::<usize>() < data.height() && spread.is_some();
    Ok(if is_cut {
        format!(
            "{body}\nThe table stops at its limit of {MOST_ROWS} rows and {MOST_HEADINGS} headings; the dataset has the rest."
        )
    } else {
        body
    })
}
