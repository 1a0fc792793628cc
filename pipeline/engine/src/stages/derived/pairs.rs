//! Rows beside the rows that they are held against, as `gain` and `compare` have them.

use crate::base::{Column, Result, Value, counted};
use crate::dataset::{Cells, CellsBuilder, Row, Table, View};

/// Some pairs of rows. Both tables have one row for each.
pub(super) struct Pairs {
    pub ours: Table,
    pub theirs: Table,
}

/// A view, and the columns to read of it.
pub(super) type Side<'a> = (&'a View, Vec<Column>);

impl Pairs {
    pub fn batches(
        rows: &[(Row, Row)],
        (left, ours): Side,
        (right, theirs): Side,
    ) -> impl Iterator<Item = Result<Self>> {
        let mut ours = left.take(rows.iter().map(|pair| pair.0)).batches(&ours);
        let mut theirs = right.take(rows.iter().map(|pair| pair.1)).batches(&theirs);
        std::iter::from_fn(move || match rayon::join(|| ours.next(), || theirs.next()) {
            (Some(ours), Some(theirs)) => {
                Some(ours.and_then(|ours| Ok(Self { ours, theirs: theirs? })))
            }
            _ => None,
        })
    }

    pub fn count(&self) -> usize {
        self.ours.height()
    }

    /// Our value of a key, and theirs where our row has no use for it.
    pub fn key(&self, column: &Column) -> Result<Cells> {
        let (ours, theirs) = (self.ours.cells_of(column)?, self.theirs.cells_of(column)?);
        if !ours.has_nulls() {
            return Ok(ours.clone());
        }
        let either = |row| if ours.is_null(row) { theirs.get(row) } else { ours.get(row) };
        CellsBuilder::collect(column, (0..self.count()).map(either))
    }

    /// Our value, theirs, and their ratio less 1.
    pub fn against(&self, column: &Column) -> Result<Contrast> {
        let (ours, theirs) = (self.ours.cells_of(column)?, self.theirs.cells_of(column)?);
        let both = |row| ours.measure(row).zip(theirs.measure(row));
        let change = |row| both(row).map(|(value, other)| (value - other) / other);
        let is_from_zero =
            |row| both(row).is_some_and(|(value, other)| other == 0.0 && value != 0.0);
        let change = match (ours, theirs) {
            (Cells::Same(_), Cells::Same(_)) => Cells::Same(change(0).into()),
            _ => Cells::of_numbers((0..self.count()).map(change)),
        };
        let suspects = if change.has_nulls() { 0..self.count() } else { 0..0 };
        let from_zero = suspects.filter(|&row| is_from_zero(row)).count();
        Ok(Contrast { cells: [self.as_numbers(ours), self.as_numbers(theirs), change], from_zero })
    }

    fn as_numbers(&self, cells: &Cells) -> Cells {
        match cells {
            Cells::Float(_) => cells.clone(),
            Cells::Same(value) => Cells::Same(Value::from(value.measure())),
            _ => Cells::of_numbers((0..self.count()).map(|row| cells.measure(row))),
        }
    }
}

pub(super) struct Contrast {
    /// Our value, theirs, and the change.
    pub cells: [Cells; 3],
    /// How many changes have no value because they are from 0 to something else.
    pub from_zero: usize,
}

/// `what` is the name of such a change.
pub(super) fn changes_from_zero(count: usize, what: &str) -> Option<String> {
    let changes = counted(count, what);
    (count > 0).then(|| format!("left empty, since a ratio to 0 is infinite: {changes}"))
}
