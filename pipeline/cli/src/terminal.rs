//! Lines on standard output.

use std::io::Write;

use unicode_width::UnicodeWidthStr;

/// Prints a line of a report. A reader that has left changes neither the work nor the exit code.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

/// Lines of cells in aligned columns.
pub fn aligned(rows: &[Vec<String>], is_right: impl Fn(usize) -> bool) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let space = " ".repeat(widths[column] - cell.width());
            line += &if is_right(column) {
                format!("{space}{cell}  ")
            } else {
                format!("{cell}{space}  ")
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}
