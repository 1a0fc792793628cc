//! Grouping rows. Each distinct value gets a small number, so that rows are compared as numbers.

use polars_core::prelude::{InitHashMaps, PlHashMap};
use rayon::prelude::*;

use super::view::{Row, View};
use crate::base::{Column, Result, Type, Value};

/// Pairs of codes are looked up in an array if it needs no more than this many entries a row.
const MOST_ENTRIES_A_ROW: usize = 2;

/// Each takes four bytes a row.
const COLUMNS_AT_ONCE: usize = 4;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Null,
    Count(i64),
    Number(u64),
    Text(String),
}

impl Key {
    fn of(cell: &Value, are_all_counts: bool) -> Self {
        match (cell, cell.measure()) {
            (Value::Int(count), _) if are_all_counts => Self::Count(*count),
            (Value::Text(text), _) => Self::Text(text.to_string()),
            (_, Some(number)) => Self::Number((number + 0.0).to_bits()),
            (_, None) => Self::Null,
        }
    }
}

/// A number for each row, the same for rows that agree. They count up in order of first appearance.
#[derive(Debug, Clone)]
pub(crate) struct Codes {
    pub of_row: Vec<u32>,
    /// All codes are below this.
    pub count: usize,
}

/// The codes of a column's cells.
pub(crate) struct CodedColumn {
    pub codes: Codes,
    pub null: Option<u32>,
}

impl CodedColumn {
    /// Of the views' rows, one view below the other.
    pub fn read(views: &[&View], column: &Column) -> Result<Self> {
        let mut stored = views.iter().flat_map(|view| view.columns().iter());
        let are_all_counts = stored.all(|it| it.name != column.name || it.holds == Type::Int);
        let mut known: PlHashMap<Key, u32> = PlHashMap::new();
        let mut of_row = Vec::with_capacity(views.iter().map(|view| view.height()).sum());
        for batch in views.iter().flat_map(|view| view.batches([column])) {
            let batch = batch?;
            of_row.extend(batch.cells_of(column)?.map(batch.height(), |cell| {
                let next = known.len() as u32;
                *known.entry(Key::of(cell, are_all_counts)).or_insert(next)
            }));
        }
        let null = known.get(&Key::Null).copied();
        Ok(Self { codes: Codes { of_row, count: known.len() }, null })
    }

    pub fn read_all<'c>(
        views: &[&View],
        columns: impl IntoIterator<Item = &'c Column>,
    ) -> Result<Vec<Self>> {
        let columns: Vec<&Column> = columns.into_iter().collect();
        columns.par_iter().map(|column| Self::read(views, column)).collect()
    }

    pub fn is_null(&self, row: Row) -> bool {
        self.null == Some(self.codes.of_row[row as usize])
    }
}

impl Codes {
    /// Of rows that all agree.
    pub fn alike(rows: usize) -> Self {
        Self { of_row: vec![0; rows], count: rows.min(1) }
    }

    /// Rows agree if they do in all these columns. The views stand one below the other.
    pub fn read<'c>(views: &[&View], by: impl IntoIterator<Item = &'c Column>) -> Result<Self> {
        let mut codes = Self::alike(views.iter().map(|view| view.height()).sum());
        let by: Vec<&Column> = by.into_iter().collect();
        for some in by.chunks(COLUMNS_AT_ONCE) {
            for CodedColumn { codes: further, .. } in CodedColumn::read_all(views, some.to_vec())? {
                codes.refine(further.of_row.into_iter(), further.count);
            }
        }
        Ok(codes)
    }

    /// Tells rows apart by a further code each, which is below `count`.
    pub fn refine(&mut self, further: impl Iterator<Item = u32>, count: usize) {
        const UNSEEN: u32 = u32::MAX;
        let pairs = self.count.saturating_mul(count);
        let is_dense = pairs <= MOST_ENTRIES_A_ROW * self.of_row.len();
        let mut dense = vec![UNSEEN; if is_dense { pairs } else { 0 }];
        let mut sparse: PlHashMap<(u32, u32), u32> = PlHashMap::new();
        self.count = 0;
        for (code, further) in self.of_row.iter_mut().zip(further) {
            let joint = match is_dense {
                true => &mut dense[*code as usize * count + further as usize],
                false => sparse.entry((*code, further)).or_insert(UNSEEN),
            };
            if *joint == UNSEEN {
                *joint = self.count as u32;
                self.count += 1;
            }
            *code = *joint;
        }
    }
}

/// The rows that have each code, in order.
pub(crate) struct Groups {
    rows: Vec<Row>,
    /// Where each group starts in `rows`, and then their number.
    starts: Vec<u32>,
}

impl Groups {
    /// All of the `codes` are below `count`.
    pub fn new(codes: &[u32], count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        codes.iter().for_each(|&code| starts[code as usize] += 1);
        (1..=count).for_each(|code| starts[code] += starts[code - 1]);
        let mut rows = vec![0; codes.len()];
        for (row, &code) in codes.iter().enumerate().rev() {
            starts[code as usize] -= 1;
            rows[starts[code as usize] as usize] = row as Row;
        }
        Self { rows, starts }
    }

    pub fn of(codes: &Codes) -> Self {
        Self::new(&codes.of_row, codes.count)
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn rows(&self, code: usize) -> &[Row] {
        &self.rows[self.starts[code] as usize..self.starts[code + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Row]> {
        (0..self.count()).map(|code| self.rows(code))
    }
}
