//! Some rows of a dataset, in some order. A column is read when it is asked for.

use std::collections::btree_map::{BTreeMap, Entry};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::cells::Cells;
use super::cells_builder::CellsBuilder;
use super::filter::Filter;
use super::parquet_file::ParquetFile;
use super::table::Table;
use super::write::GROUP_ROWS;
use crate::base::{Column, EngineError, Result, Value};

/// The position of a row. A view has fewer rows than this can count.
pub(crate) type Row = u32;

#[derive(Debug)]
struct Source {
    path: PathBuf,
    file: ParquetFile,
    /// The first row of each row group, and then the number of rows.
    starts: Vec<usize>,
}

#[derive(Debug, Clone)]
pub struct View {
    source: Arc<Source>,
    /// `None` for all rows, in the file's order.
    rows: Option<Arc<Vec<Row>>>,
}

/// Rows that follow each other in one row group.
struct Run {
    group: usize,
    rows: Range<usize>,
}

impl View {
    pub(super) fn new(path: PathBuf, file: ParquetFile) -> Result<Self> {
        let starts = file.group_starts().map_err(|fault| EngineError::in_file(&path, fault))?;
        Ok(Self { source: Arc::new(Source { path, file, starts }), rows: None })
    }

    pub fn columns(&self) -> &Arc<[Column]> {
        &self.source.file.columns
    }

    pub fn height(&self) -> usize {
        self.rows.as_ref().map_or(self.source.file.rows as usize, |rows| rows.len())
    }

    /// The rows at these positions, in this order.
    pub(crate) fn take(&self, positions: impl IntoIterator<Item = Row>) -> Self {
        let in_file = |at: Row| self.rows.as_ref().map_or(at, |rows| rows[at as usize]);
        let rows = positions.into_iter().map(in_file).collect();
        Self { source: self.source.clone(), rows: Some(Arc::new(rows)) }
    }

    /// The positions of the rows that pass.
    fn passing(&self, filter: &Filter) -> Result<Vec<Row>> {
        let mut passing = Vec::new();
        for (number, batch) in self.batches(filter.columns()).enumerate() {
            let rows = filter.rows(&batch?)?.into_iter();
            passing.extend(rows.map(|row| (number * GROUP_ROWS + row) as Row));
        }
        Ok(passing)
    }

    pub fn filter(&self, filter: &Filter) -> Result<Self> {
        let keeps_all = filter.conditions().is_empty();
        Ok(if keeps_all { self.clone() } else { self.take(self.passing(filter)?) })
    }

    /// How many rows `filter` keeps or drops only by a value that is in doubt.
    pub fn doubtfully_filtered(&self, filter: &Filter) -> Result<usize> {
        if !filter.columns().any(Column::may_be_in_doubt) {
            return Ok(0);
        }
        let batches = self.batches(&self.with_companions(filter.columns()));
        batches.map(|batch| Ok(filter.doubtful_rows(&batch?)?.len())).sum()
    }

    /// The columns that tell of doubt about these.
    pub(crate) fn witnesses<'c>(&self, of: impl IntoIterator<Item = &'c Column>) -> Vec<Column> {
        let statistics = of.into_iter().filter_map(|it| it.meaning.completeness.as_ref());
        let counts: Vec<&String> = statistics.flat_map(|it| [&it.counted, &it.total]).collect();
        let columns = self.columns().iter();
        columns.filter(|it| it.is_flag() || counts.contains(&&it.name)).cloned().collect()
    }

    /// These columns, the ends of their intervals, and their witnesses.
    pub fn with_companions<'c>(&self, wanted: impl IntoIterator<Item = &'c Column>) -> Vec<Column> {
        let wanted: Vec<Column> = wanted.into_iter().cloned().collect();
        let ends: Vec<&String> =
            wanted.iter().flat_map(|it| it.meaning.interval.iter().flatten()).collect();
        let ends = self.columns().iter().filter(|it| ends.contains(&&it.name)).cloned().collect();
        [self.witnesses(&wanted), ends, wanted].concat()
    }

    fn position(&self, column: &Column) -> Option<usize> {
        self.columns().iter().position(|own| own.name == column.name)
    }

    /// The value of a column in all the file, if that is known without reading it.
    pub(crate) fn known_constant(&self, column: &Column) -> Option<Value> {
        let (column, Source { file, starts, .. }) = (self.position(column)?, &*self.source);
        let mut values = (0..starts.len() - 1).map(|group| file.constant(group, column));
        values.next()?.filter(|first| values.all(|value| value.as_ref() == Some(first)))
    }

    fn runs(&self, positions: Range<usize>) -> Vec<Run> {
        let (starts, mut runs, mut group) = (&self.source.starts, Vec::new(), 0);
        let mut add = |mut rows: Range<usize>| {
            while !rows.is_empty() {
                if !(starts[group]..starts[group + 1]).contains(&rows.start) {
                    group = starts.partition_point(|&start| start <= rows.start) - 1;
                }
                let end = rows.end.min(starts[group + 1]);
                runs.push(Run { group, rows: rows.start - starts[group]..end - starts[group] });
                rows.start = end;
            }
        };
        match &self.rows {
            None => add(positions),
            Some(rows) => rows[positions]
                .chunk_by(|&row, &next| row + 1 == next)
                .for_each(|run| add(run[0] as usize..run[0] as usize + run.len())),
        }
        runs
    }

    fn batches_of<'c>(
        &self,
        rows_each: usize,
        wanted: impl IntoIterator<Item = &'c Column>,
    ) -> Batches {
        let mut positions: Vec<usize> =
            wanted.into_iter().filter_map(|column| self.position(column)).collect();
        positions.sort_unstable();
        positions.dedup();
        let mut needed_until = vec![0; self.source.starts.len()];
        for start in (0..self.height()).step_by(rows_each) {
            let end = self.height().min(start + rows_each);
            self.runs(start..end).iter().for_each(|run| needed_until[run.group] = end);
        }
        Batches {
            view: self.clone(),
            columns: positions.iter().map(|&at| self.columns()[at].clone()).collect(),
            held: positions.into_iter().map(|at| (at, BTreeMap::new())).collect(),
            needed_until,
            rows_each,
            done: 0,
        }
    }

    /// Those of the `wanted` columns that the dataset has, [`GROUP_ROWS`] rows at a time.
    pub(crate) fn batches<'c>(&self, wanted: impl IntoIterator<Item = &'c Column>) -> Batches {
        self.batches_of(GROUP_ROWS, wanted)
    }

    /// Those of the `wanted` columns that the dataset has.
    pub fn load<'c>(&self, wanted: impl IntoIterator<Item = &'c Column>) -> Result<Table> {
        let mut whole = self.batches_of(self.height().max(1), wanted);
        whole.next().unwrap_or_else(|| Table::concat(whole.columns, &[]))
    }
}

/// Decodes each row group once, and holds it until the last row that is wanted of it.
pub(crate) struct Batches {
    view: View,
    columns: Arc<[Column]>,
    /// Each column's position in the file, and its cells by row group.
    held: Vec<(usize, BTreeMap<usize, Cells>)>,
    needed_until: Vec<usize>,
    rows_each: usize,
    done: usize,
}

impl Iterator for Batches {
    type Item = Result<Table>;

    fn next(&mut self) -> Option<Result<Table>> {
        let rows = self.done..self.view.height().min(self.done + self.rows_each);
        self.done = rows.clone().last()? + 1;
        let (runs, Source { path, file, .. }) = (self.view.runs(rows.clone()), &*self.view.source);
        let gather = |(column, held): &mut (usize, BTreeMap<usize, Cells>)| {
            let mut gathered = CellsBuilder::new(file.columns[*column].holds, rows.len());
            for runs in runs.chunk_by(|run, next| run.group == next.group) {
                let cells = match held.entry(runs[0].group) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(file.cells(runs[0].group, *column)?),
                };
                gathered.copy(cells, runs.iter().map(|run| run.rows.clone()));
            }
            held.retain(|&group, _| self.needed_until[group] > rows.end);
            Ok(gathered.finish())
        };
        let cells: Result<_, String> = self.held.par_iter_mut().map(gather).collect();
        let table = cells.map(|cells| Table::new(self.columns.clone(), cells, rows.len()));
        Some(table.map_err(|fault| EngineError::in_file(path, fault)))
    }
}
