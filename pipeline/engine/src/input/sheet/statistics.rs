//! Totals, means and their like, which spreadsheets have among their rows.

use super::cells::{Remark, Sheet, SheetRow};
use super::header::bare;
use crate::base::excerpt;

/// Labels that nobody gives an entry.
const SURE_LABELS: [&str; 22] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "mean",
    "average",
    "avg",
    "mittelwert",
    "median",
    "std",
    "stdev",
    "stddev",
    "standarddeviation",
    "variance",
    "minimum",
    "maximum",
    "25%",
    "50%",
    "75%",
];
/// Labels that may be names too.
const POSSIBLE_LABELS: [&str; 6] = ["min", "max", "sd", "var", "count", "all"];

/// With more such labels than this, they are the entries of a column, and nothing is added up.
const MOST_LABELS: usize = 200;

/// The statistic that a label names, of at least two `numbers`.
fn statistic(label: &str, numbers: &[f64]) -> Option<f64> {
    let count = numbers.len() as f64;
    let sum: f64 = numbers.iter().sum();
    let squares: f64 = numbers.iter().map(|it| (it - sum / count) * (it - sum / count)).sum();
    let value = match label {
        "total" | "totals" | "grandtotal" | "subtotal" | "sum" | "summe" | "gesamt" | "all" => sum,
        "mean" | "average" | "avg" | "mittelwert" => sum / count,
        "std" | "stdev" | "stddev" | "standarddeviation" | "sd" => (squares / (count - 1.0)).sqrt(),
        "variance" | "var" => squares / (count - 1.0),
        "min" | "minimum" => numbers.iter().copied().fold(f64::INFINITY, f64::min),
        "max" | "maximum" => numbers.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        "count" => count,
        _ => return None,
    };
    (numbers.len() > 1).then_some(value)
}

/// Whether the row's number in `column` is that statistic of the `earlier` numbers, to its digits.
fn agrees(label: &str, row: &SheetRow, column: usize, earlier: &[f64]) -> bool {
    let cell = row.cell(column);
    let decimals = cell.text.rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len());
    let rounding = 0.5 * libm::exp10(-(decimals as f64));
    let pair = cell.plain_number().zip(statistic(label, earlier));
    pair.is_some_and(|(found, expected)| (found - expected).abs() <= rounding + 1e-9 * found.abs())
}

/// Refuses a row that sums up others, and notes one that may.
///
/// `names` is the column that names the entries, and `numbers` one in which each has a number. A
/// label stands under the names; in a row without a name it may stand anywhere.
pub fn check_for_statistics(
    sheet: &mut Sheet,
    names: Option<usize>,
    numbers: usize,
    noun: &str,
) -> Result<(), Remark> {
    let mut earlier = Vec::new();
    let (mut suspects, mut labels) = (Vec::new(), 0);
    for (index, row) in sheet.rows.iter().enumerate() {
        let name = names.map(|column| row.cell(column)).filter(|cell| !cell.is_blank());
        let is_last = index + 1 == sheet.rows.len();
        let places = name.map_or(&row.cells[..], std::slice::from_ref);
        for (cell, label) in places.iter().map(|cell| (cell, bare(&cell.text))) {
            let is_sure = SURE_LABELS.contains(&label.as_str());
            if !is_sure && !POSSIBLE_LABELS.contains(&label.as_str()) {
                continue;
            }
            labels += 1;
            let adds_up =
                (labels <= MOST_LABELS || is_last) && agrees(&label, row, numbers, &earlier);
            if is_sure && name.is_some() || adds_up && (is_sure || name.is_some()) && is_last {
                return Err(row.remark(format!(
                    "the row `{}` looks like a total or a statistic, and not a {noun}: \
                     remove or rename it",
                    excerpt(&cell.text)
                )));
            }
            if adds_up || is_sure && cell == row.cell(0) {
                suspects.push(row.line);
            }
        }
        let has_lost_its_name =
            names.is_some_and(|it| !sheet.rows[0].cell(it).is_blank()) && name.is_none();
        if is_last
            && has_lost_its_name
            && ["sum", "mean"].iter().any(|it| agrees(it, row, numbers, &earlier))
        {
            suspects.push(row.line);
        }
        earlier.extend(row.cell(numbers).plain_number());
    }
    suspects.dedup();
    sheet.note_lines(
        &suspects,
        &format!("the row may be a total or a statistic, but is read as a {noun}"),
    );
    Ok(())
}
