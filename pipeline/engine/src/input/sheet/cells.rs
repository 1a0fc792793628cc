//! Rows of text, and where each stands in its file.

use crate::base::{Column, EngineError};

/// The limit on the cells of a workbook or a Parquet file, which may be far larger than its bytes.
pub(super) const MOST_CELLS: usize = 10_000_000;

/// What a spreadsheet shows where a lookup has failed.
pub(super) const NOT_AVAILABLE: &str = "#N/A";

/// How tools write a missing value. The last few are also names, so only numbers may be these.
const MISSING: [&str; 7] = ["", "NA", "NaN", "nan", "<NA>", NOT_AVAILABLE, "\\N"];
const MISSING_NUMBER: [&str; 10] =
    ["na", "n/a", "nan", "-nan", "null", "none", "missing", "#nv", "-", "–"];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SheetCell {
    /// Without spaces at its ends.
    pub text: String,
    /// Whether the file marks it as text, by quotes or by a type.
    pub is_quoted: bool,
    /// Whether the file stores it as a number, so that its point is a decimal point.
    pub is_number: bool,
    /// Why it cannot be read, if it cannot.
    pub fault: Option<String>,
}

impl SheetCell {
    pub(super) fn text(text: &str, is_quoted: bool) -> Self {
        Self { text: text.trim().to_owned(), is_quoted, ..Self::default() }
    }

    pub(super) fn number(number: impl ToString) -> Self {
        Self { text: number.to_string(), is_number: true, ..Self::default() }
    }

    pub(super) fn faulty(fault: impl Into<String>) -> Self {
        Self { fault: Some(fault.into()), ..Self::default() }
    }

    pub fn is_blank(&self) -> bool {
        self.text.is_empty() && self.fault.is_none()
    }

    /// A measurement may be missing in that way, but a setting should not fall back on a default.
    pub fn is_failed_lookup(&self) -> bool {
        [NOT_AVAILABLE, "#NV", "#N/D", "#N/B"].iter().any(|it| it.eq_ignore_ascii_case(&self.text))
    }

    /// Whether it says that there is no text.
    pub fn is_missing_text(&self) -> bool {
        self.is_blank() || !self.is_quoted && self.fault.is_none() && MISSING.contains(&&*self.text)
    }

    /// Whether it says that there is no number.
    pub fn is_missing_number(&self) -> bool {
        let is_marker = MISSING.contains(&&*self.text)
            || MISSING_NUMBER.iter().any(|marker| marker.eq_ignore_ascii_case(&self.text));
        is_marker && self.fault.is_none()
    }

    /// The number, if it is one with either decimal mark and no unit.
    pub fn plain_number(&self) -> Option<f64> {
        self.text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
    }
}

#[derive(Debug, Clone, Default)]
pub struct SheetRow {
    /// From 1.
    pub line: u64,
    pub cells: Vec<SheetCell>,
}

static BLANK: SheetCell =
    SheetCell { text: String::new(), is_quoted: false, is_number: false, fault: None };

impl SheetRow {
    /// A row that ends early has blank cells there.
    pub fn cell(&self, column: usize) -> &SheetCell {
        self.cells.get(column).unwrap_or(&BLANK)
    }

    pub(super) fn is_blank(&self) -> bool {
        self.cells.iter().all(SheetCell::is_blank)
    }

    /// A spreadsheet's name for one of its cells, as in `C7`.
    pub fn cell_name(&self, column: usize) -> String {
        let places = std::iter::successors(Some(column), |place| (place / 26).checked_sub(1));
        let letters: Vec<char> =
            places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
        format!("{}{}", letters.iter().rev().collect::<String>(), self.line)
    }

    pub fn remark(&self, message: impl Into<String>) -> Remark {
        Remark { line: Some(self.line), message: message.into() }
    }
}

/// A complaint or a note about a file, or about one of its lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    pub line: Option<u64>,
    pub message: String,
}

impl From<String> for Remark {
    fn from(message: String) -> Self {
        Self { line: None, message }
    }
}

/// A file's name in messages, and how its rows are counted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SheetSource {
    pub name: String,
    /// Whether it has rows rather than lines.
    pub is_binary: bool,
}

impl SheetSource {
    pub fn describe(&self, Remark { line, message }: &Remark) -> String {
        match line {
            Some(row @ 1..) if self.is_binary => format!("{}: row {row}: {message}", self.name),
            Some(line @ 1..) => format!("{}:{line}: {message}", self.name),
            _ => format!("{}: {message}", self.name),
        }
    }

    pub fn error(&self, remark: &Remark) -> EngineError {
        EngineError::Input(self.describe(remark))
    }
}

#[derive(Debug, Default)]
pub struct Sheet {
    pub header: SheetRow,
    /// None is blank, and none has a filled cell beyond the header's end.
    pub rows: Vec<SheetRow>,
    pub notes: Vec<Remark>,
    /// What a dataset of ours says of each column. Empty for any other file.
    pub described: Vec<Column>,
}

impl Sheet {
    /// Notes the first of some `lines`, and how many more are like it.
    pub fn note_lines(&mut self, lines: &[u64], message: &str) {
        self.notes.extend(Remark::about_lines(lines, message));
    }
}

impl Remark {
    /// About the first of some `lines`, saying which others are like it.
    pub fn about_lines(lines: &[u64], message: &str) -> Option<Self> {
        let (&first, others) = lines.split_first()?;
        let listed: Vec<String> = others.iter().take(5).map(u64::to_string).collect();
        let message = match others.len() {
            0 => message.to_owned(),
            1..=5 => format!("{message} (also at {})", listed.join(", ")),
            count => format!("{message} (also at {} and {} more)", listed.join(", "), count - 5),
        };
        Some(Self { line: Some(first), message })
    }
}
