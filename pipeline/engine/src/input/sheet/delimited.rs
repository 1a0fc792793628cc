//! Text whose cells are separated by semicolons, tabs, bars, commas or spaces.

use super::cells::{Remark, Sheet, SheetCell, SheetRow};
use super::header::{Expectation, HeaderCandidate, LONGEST_PREAMBLE, find_header};
use super::row_names::{RowNames, row_names};
use super::tidy::tidy_text;
use crate::base::excerpt;

/// In the order of trying. A comma comes late, since in a single column it is a decimal mark.
const DELIMITERS: [u8; 5] = *b";\t|, ";

/// A row, and the text that it was read from.
struct RawRow<'a> {
    row: SheetRow,
    source: &'a str,
}

fn raw_rows(text: &str, delimiter: u8) -> impl Iterator<Item = RawRow<'_>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let records = std::iter::from_fn(move || {
        let start = reader.position().clone();
        reader.read_record(&mut record).ok().filter(|&is_more| is_more)?;
        let extent = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        // A record's position is before the blank lines that precede it.
        let source = extent.trim_start_matches('\n');
        let line = start.line() + (extent.len() - source.len()) as u64;
        Some(RawRow { row: SheetRow { line, cells: cells(&record, source, delimiter) }, source })
    });
    records.filter(|raw| !raw.row.is_blank())
}

fn cells(record: &csv::StringRecord, source: &str, delimiter: u8) -> Vec<SheetCell> {
    let mut cells = Vec::new();
    let mut offset = 0;
    for field in record {
        let is_quoted = source.as_bytes().get(offset) == Some(&b'"');
        let quotes = if is_quoted { 2 + field.matches('"').count() } else { 0 };
        offset += field.len() + quotes + 1;
        // A quote after a space does not count for the reader.
        let inner = field.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        cells.push(match inner.filter(|_| !is_quoted) {
            Some(inner) => SheetCell::text(inner, true),
            None => SheetCell::text(field, is_quoted),
        });
    }
    if delimiter == b' ' {
        // Spaces align the columns, and NumPy makes its header a comment.
        cells.retain(|cell| cell.is_quoted || !cell.is_blank());
        if let [mark, next, ..] = &mut cells[..]
            && matches!(&*mark.text, "#" | "%")
        {
            next.text.insert_str(0, &format!("{} ", mark.text));
            cells.remove(0);
        }
    }
    cells
}

/// One way to read the start of the file.
struct Dialect {
    delimiter: u8,
    header: HeaderCandidate,
    /// Whether the rows below the header then have the cells that it calls for.
    fits: bool,
    has_row_names: bool,
}

impl Dialect {
    fn try_out(text: &str, delimiter: u8, expectation: &dyn Expectation) -> Option<Self> {
        let rows: Vec<SheetRow> =
            raw_rows(text, delimiter).take(2 * LONGEST_PREAMBLE).map(|raw| raw.row).collect();
        let header = find_header(rows.iter(), expectation)?;
        let (head, body) = rows[header.index..].split_first()?;
        let has_row_names = row_names(head, body, delimiter, expectation) != RowNames::Absent;
        let is_even = body.first().is_none_or(|row| row.cells.len() == head.cells.len());
        let may_be_spaced = body.first().is_none_or(|row| expectation.may_be_spaced(head, row));
        let fits = (is_even || has_row_names) && (may_be_spaced || delimiter != b' ');
        Some(Self { delimiter, header, fits, has_row_names })
    }

    /// Spaces also part the words of one heading, so they must fit the rows too.
    fn merit(&self) -> (bool, usize, u64, bool) {
        let is_believable = self.delimiter != b' ' || self.fits;
        (is_believable, self.header.score, self.header.line, self.has_row_names)
    }
}

pub(super) fn read(text: &str, expectation: &dyn Expectation) -> Result<Sheet, Remark> {
    let dialects =
        DELIMITERS.iter().rev().filter_map(|&it| Dialect::try_out(text, it, expectation));
    let Some(Dialect { delimiter, header, .. }) = dialects.max_by_key(Dialect::merit) else {
        return Err(no_header(text, expectation));
    };
    let mut sheet = Sheet::default();
    let mut spanning = Vec::new();
    for (index, raw) in raw_rows(text, delimiter).enumerate() {
        if index == header.index {
            sheet.header = raw.row.clone();
        }
        if index >= header.index && check_quotes(&raw, delimiter, sheet.header.cells.len())? {
            spanning.push(raw.row.line);
        }
        if index > header.index {
            sheet.rows.push(raw.row);
        }
        if sheet.rows.len() > 2 * expectation.most_rows() {
            break;
        }
    }
    sheet.note_lines(&spanning, "a quoted cell runs over several lines, which count as one row");
    tidy_text(&mut sheet, delimiter, expectation)?;
    Ok(sheet)
}

fn no_header(text: &str, expectation: &dyn Expectation) -> Remark {
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let Some((first, _)) = lines.clone().next() else { return "is empty".to_owned().into() };
    if first.trim_start().starts_with(['[', '{']) {
        return "looks like JSON: save it as CSV, a workbook or Parquet".to_owned().into();
    }
    match lines.find(|(line, _)| line.starts_with('"') && line.matches('"').count() % 2 == 1) {
        Some((_, line)) => Remark { line: Some(line), message: NEVER_CLOSED.to_owned() },
        None => {
            format!("{}; the file begins with `{}`", expectation.lacking(), excerpt(first)).into()
        }
    }
}

const NEVER_CLOSED: &str = "a quote opens here and is never closed: close it, or remove it";

/// Refuses a stray quote that swallows rows. Returns whether the row has several lines.
fn check_quotes(raw: &RawRow, delimiter: u8, width: usize) -> Result<bool, Remark> {
    let Some(last) = raw.row.cells.last() else { return Ok(false) };
    let source = raw.source.trim_end();
    if last.is_quoted && source.matches('"').count() % 2 == 1 && !source.ends_with('"') {
        return Err(raw.row.remark(NEVER_CLOSED));
    }
    let swallowed =
        source.lines().skip(1).position(|line| looks_like_a_row(line, delimiter, width));
    if let Some(offset) = swallowed.filter(|_| looks_like_a_row(source, delimiter, width)) {
        return Err(raw.row.remark(format!(
            "a quote opens here and takes in line {}, which looks like a row: \
             close the quote, or remove it",
            raw.row.line + 1 + offset as u64
        )));
    }
    Ok(source.contains('\n'))
}

/// Whether the first line of `text` has as many cells as the header, and a
/// number among them.
fn looks_like_a_row(text: &str, delimiter: u8, width: usize) -> bool {
    let line = text.lines().next().unwrap_or("").replace('"', "");
    let cells: Vec<SheetCell> =
        line.split(char::from(delimiter)).map(|cell| SheetCell::text(cell, false)).collect();
    cells.len() >= width && cells.iter().any(|cell| cell.plain_number().is_some())
}
