//! Delimited text as spreadsheets save it: any delimiter, a title above the header, empty rows.

use super::quantity::{may_group_thousands, split};

/// The header must be among the first so many rows.
const LONGEST_PREAMBLE: usize = 100;

#[derive(Debug, Clone)]
pub(super) struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Sheet {
    pub header: Row,
    pub rows: Vec<Row>,
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        // A record's position is before the blank lines that precede it.
        let (line, offset) = record.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let skipped = text.bytes().skip(offset).take_while(|&byte| byte == b'\n').count() as u64;
        Row { line: line + skipped, cells: record.iter().map(|cell| cell.trim().to_owned()).collect() }
    };
    reader.into_records().flatten().map(row).filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

impl Sheet {
    /// Finds the row and the delimiter that give the header which `score` rates highest. Of equal
    /// rows the last wins, since a title comes first; a comma is the last delimiter tried, since
    /// in a single column it is a decimal mark.
    pub fn read(text: &str, score: impl Fn(&[String]) -> usize) -> Option<Self> {
        let mut best: Option<((usize, u64), u8, usize)> = None;
        for delimiter in *b";\t|," {
            let mut candidate = None;
            for (index, row) in rows(text, delimiter).take(LONGEST_PREAMBLE).enumerate() {
                let is_data = || row.cells.iter().any(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
                match score(&row.cells) {
                    0 if candidate.is_some() && is_data() => break,
                    0 => {}
                    points => candidate = candidate.max(Some(((points, row.line), delimiter, index))),
                }
            }
            if candidate.map(|it| it.0) > best.map(|it| it.0) {
                best = candidate;
            }
        }
        let (_, delimiter, index) = best?;
        let mut rows = rows(text, delimiter).skip(index);
        let header = rows.next()?;
        let is_comment = |row: &Row| row.cells[0].starts_with("# ") && row.cells[1..].iter().all(String::is_empty);
        Some(Self { rows: rows.filter(|row| row.cells != header.cells && !is_comment(row)).collect(), header })
    }

    /// The decimal mark, if some cell of these columns shows it beyond doubt and none the other.
    pub fn decimal_mark(&self, columns: &[usize]) -> Option<char> {
        let shows = |mark: char| {
            let cells = self.rows.iter().flat_map(|row| columns.iter().filter_map(|&column| row.cells.get(column)));
            cells.map(|cell| split(cell)).any(|(digits, exponent, _)| {
                digits.rfind(['.', ',']).is_some_and(|last| digits[last..].starts_with(mark))
                    && (exponent.is_some() || !may_group_thousands(&digits, mark))
            })
        };
        match (shows('.'), shows(',')) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        }
    }
}
