//! Tables as LaTeX's `tabular`.

use std::io::Write;
use std::sync::Arc;

use effcap_engine::base::{Column, EngineError, Result};
use effcap_engine::dataset::{Doubt, Sink, Table};

use super::brief::informative_columns;
use super::digits::Medium;
use super::human;
use super::latex::{escape, needs};

/// What follows a value that cannot be trusted.
pub(crate) const DOUBT_MARK: &str = " †";
/// TeX holds a whole `tabular` in its memory.
const MOST_LATEX_ROWS: usize = 2_000;
/// With room below it for an exponent.
const RULE: &str = "\\hline\\noalign{\\smallskip}\n";

/// Cells as people read them, not yet escaped.
#[derive(Debug)]
pub(crate) struct PlainTable {
    /// Each with whether its column is aligned right.
    pub headings: Vec<(String, bool)>,
    pub rows: Vec<Vec<String>>,
}

fn latex_row<'a>(cells: impl Iterator<Item = &'a String>) -> String {
    format!("{} \\\\\n", cells.map(|cell| escape(cell)).collect::<Vec<_>>().join(" & "))
}

/// A value with its interval, and its mark if it is in doubt.
fn cell_text(table: &Table, row: usize, index: usize) -> String {
    let (column, cell) = (&table.columns()[index], table.cell(row, index));
    let mut text = human::value(&cell, column, Medium::Print);
    let ends = table.interval_of(column).map(|ends| ends.map(|end| table.cell(row, end)));
    if let Some(ends) = ends.filter(|ends| ends.iter().any(|end| !end.is_null())) {
        let [low, high] = ends.map(|end| human::value(&end, column, Medium::Print));
        text += &format!(" ({low} to {high})");
    }
    if !cell.is_null() && Doubt::of(table, [column]).holds_in(row) {
        text += DOUBT_MARK;
    }
    text
}

impl PlainTable {
    fn of(table: &Table, shown: &[usize]) -> Self {
        let columns = shown.iter().map(|&index| &table.columns()[index]);
        let mut rows = Vec::new();
        for row in 0..table.height() {
            rows.push(shown.iter().map(|&index| cell_text(table, row, index)).collect());
        }
        Self { headings: columns.map(|it| (it.label.clone(), it.is_numeric())).collect(), rows }
    }

    pub fn has_doubt(&self) -> bool {
        self.rows.iter().flatten().any(|cell| cell.ends_with(DOUBT_MARK))
    }

    /// The `remark` goes below the last row.
    pub fn to_latex(&self, remark: Option<&str>) -> String {
        let alignment: String =
            self.headings.iter().map(|heading| if heading.1 { 'r' } else { 'l' }).collect();
        let mut text = format!("\\begin{{tabular}}{{{alignment}}}\n{RULE}");
        text += &latex_row(self.headings.iter().map(|heading| &heading.0));
        text += RULE;
        text.extend(self.rows.iter().map(|row| latex_row(row.iter())));
        text += RULE;
        for line in self.has_doubt().then_some("† Not reliable.").into_iter().chain(remark) {
            let (span, line) = (self.headings.len(), escape(line));
            text += &format!("\\multicolumn{{{span}}}{{l}}{{{line}}} \\\\\n");
        }
        text + "\\end{tabular}\n"
    }
}

/// Gathers rows, to write them as one `tabular`.
#[derive(Debug)]
pub struct LatexSink {
    columns: Arc<[Column]>,
    parts: Vec<Table>,
    rows: usize,
}

impl LatexSink {
    pub fn new(columns: Arc<[Column]>) -> Self {
        Self { columns, parts: Vec::new(), rows: 0 }
    }

    /// Without `chosen` columns, it has those that say something. Returns what it needs to compile.
    pub fn finish(self, out: &mut impl Write, chosen: Option<&[usize]>) -> Result<Vec<String>> {
        let table = Table::concat(self.columns, &self.parts)?;
        let mut shown = chosen.map_or_else(|| informative_columns(&table), <[usize]>::to_vec);
        if shown.is_empty() {
            shown.extend(0..table.columns().len());
        }
        let text = PlainTable::of(&table, &shown).to_latex(None);
        out.write_all(text.as_bytes())?;
        Ok(needs(&text))
    }
}

impl Sink for LatexSink {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.rows += rows.height();
        if self.rows > MOST_LATEX_ROWS {
            return Err(EngineError::Input(format!(
                "a LaTeX table has a limit of {MOST_LATEX_ROWS} rows: select some with a page's \
                 table and its `where`, or write CSV"
            )));
        }
        self.parts.push(rows);
        Ok(())
    }
}
