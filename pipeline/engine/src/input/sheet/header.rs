//! Finding the header below a title.

use super::cells::SheetRow;

/// The header must be among the first so many rows.
pub(super) const LONGEST_PREAMBLE: usize = 100;

/// What the reader of a table looks for.
pub trait Expectation {
    /// How well a row would do as the header; 0 if not at all.
    fn score(&self, row: &SheetRow) -> usize;

    /// Whether the column under this header holds numbers.
    fn holds_numbers(&self, header: &str) -> bool;

    /// Whether it may, for all that its header says.
    fn may_hold_numbers(&self, header: &str) -> bool {
        self.holds_numbers(header)
    }

    /// Whether spaces could be what parts the cells of the header and of the row below it.
    fn may_be_spaced(&self, _header: &SheetRow, _first: &SheetRow) -> bool {
        true
    }

    /// The position and the score of the header among the first rows: the best row before the
    /// data begin. Of equal rows the last wins, since a title comes first.
    fn choose_header(&self, rows: &[&SheetRow]) -> Option<(usize, usize)> {
        let mut best = None;
        for (index, row) in rows.iter().enumerate() {
            let score = self.score(row);
            if score > 0 {
                best = best.max(Some((score, index)));
            } else if best.is_some() && row.cells.iter().any(|it| it.plain_number().is_some()) {
                break;
            }
        }
        best.map(|(score, index)| (index, score))
    }

    /// What to say if no row will do.
    fn lacking(&self) -> String;

    fn most_rows(&self) -> usize;
}

/// A header or a label in lower case, without spaces and punctuation.
pub fn bare(text: &str) -> String {
    text.to_lowercase()
        .chars()
        .filter(|&letter| letter.is_alphanumeric() || letter == '%')
        .collect()
}

/// A row that could be the header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HeaderCandidate {
    pub score: usize,
    pub line: u64,
    /// Its position among the rows that were offered.
    pub index: usize,
}

pub(super) fn find_header<'a>(
    rows: impl Iterator<Item = &'a SheetRow>,
    expectation: &dyn Expectation,
) -> Option<HeaderCandidate> {
    let rows: Vec<&SheetRow> = rows.take(LONGEST_PREAMBLE).collect();
    let (index, score) = expectation.choose_header(&rows)?;
    Some(HeaderCandidate { score, line: rows[index].line, index })
}
