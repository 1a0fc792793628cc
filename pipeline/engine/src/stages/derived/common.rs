//! What the rows of a group have in common.

use crate::base::{Column, Result, Value};
use crate::dataset::{Cells, CellsBuilder, CodedColumn, Groups, View};

/// For each group, the value that all its rows have in a column; or else null.
pub(super) fn common_values(view: &View, groups: &Groups, column: &Column) -> Result<Cells> {
    if let Some(value) = view.known_constant(column) {
        return Ok(Cells::Same(value));
    }
    let codes = CodedColumn::read(&[view], column)?.codes.of_row;
    let firsts = view.take(groups.iter().map(|rows| rows[0])).load([column])?;
    let firsts = firsts.cells_of(column)?;
    let values = groups.iter().enumerate().map(|(group, rows)| {
        let agree = rows.iter().all(|&row| codes[row as usize] == codes[rows[0] as usize]);
        if agree { firsts.get(group) } else { Value::Null }
    });
    CellsBuilder::collect(column, values)
}
