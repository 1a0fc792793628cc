//! How the columns of a table bear on each other: intervals and flags.

use super::cells::ReadColumn;
use super::heading::INTERVAL_ENDS;
use crate::base::{Column, Flag, Role, Showing};
use crate::input::sheet::{Remark, Sheet};

/// The positions of the two ends of a column's interval.
fn ends_of(estimate: &Column, columns: &[&Column]) -> [Option<usize>; 2] {
    INTERVAL_ENDS.map(|end| {
        let name = format!("{}_{end}", estimate.name);
        let position = columns.iter().position(|it| it.name == name && it.is_numeric());
        position.filter(|_| estimate.is_numeric())
    })
}

/// Gives columns the meaning that their names imply. Every flag vouches for every result.
pub(super) fn relate(columns: &mut [Column]) {
    let flags = Flag::ALL.into_iter();
    let flags: Vec<Flag> = flags
        .filter(|flag| columns.iter().any(|it| it.is_flag() && it.name == flag.name()))
        .collect();
    for index in 0..columns.len() {
        if columns[index].role == Role::Result && !columns[index].is_flag() {
            columns[index].meaning.vouched_by.extend(&flags);
        }
        let all: Vec<&Column> = columns.iter().collect();
        let [Some(low), Some(high)] = ends_of(&columns[index], &all) else { continue };
        columns[index].meaning.interval = Some([low, high].map(|end| columns[end].name.clone()));
        for end in [low, high] {
            columns[end].meaning.showing = Showing::Never;
        }
    }
}

/// Refuses an interval that is none, and notes one that is odd.
pub(super) fn check_intervals(sheet: &mut Sheet, read: &[ReadColumn]) -> Result<(), Remark> {
    let columns: Vec<&Column> = read.iter().map(|it| &it.column).collect();
    for estimate in read {
        match ends_of(&estimate.column, &columns) {
            [Some(low), Some(high)] => check_interval(sheet, estimate, [&read[low], &read[high]])?,
            [Some(end), None] | [None, Some(end)] => sheet.notes.push(sheet.header.remark(
                format!("`{}` makes no interval without the other end", columns[end].name),
            )),
            [None, None] => {}
        }
    }
    Ok(())
}

fn check_interval(
    sheet: &mut Sheet,
    estimate: &ReadColumn,
    ends: [&ReadColumn; 2],
) -> Result<(), Remark> {
    let Column { name, unit, .. } = &estimate.column;
    if let Some(end) = ends.iter().find(|end| end.column.unit.symbol() != unit.symbol()) {
        let end = &end.column.name;
        return Err(sheet.header.remark(format!("`{end}` needs a unit like that of `{name}`")));
    }
    let mut outside = Vec::new();
    for (index, row) in sheet.rows.iter().enumerate() {
        let [Some(low), Some(high)] = ends.map(|end| end.values[index].number()) else { continue };
        if low > high {
            return Err(row.remark(format!("`{name}_low` is above `{name}_high`")));
        }
        if estimate.values[index].number().is_some_and(|it| !(low..=high).contains(&it)) {
            outside.push(row.line);
        }
    }
    let doubt = format!("`{name}` lies outside its interval, and both are used as they stand");
    sheet.note_lines(&outside, &doubt);
    Ok(())
}
