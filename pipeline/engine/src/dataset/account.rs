//! The comparison of two datasets, in words.

use super::diff::{Change, Diff, Unmatched, Verdict};
use super::read::Dataset;
use super::sampling_error::Excuse;
use super::tolerance::Tolerances;
use crate::base::{EngineError, Result, VERSION, Value, counted, file_sha256, printable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recipes {
    MayDiffer,
    /// The newer dataset is this version's result of the older one's recipe. So it may have more
    /// columns, and if the older is of another version, other random numbers.
    AreAlike,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Comparison {
    pub verdict: Verdict,
    /// It starts with the verdict's name.
    pub account: String,
}

impl Comparison {
    pub fn of(
        old: &Dataset,
        new: &Dataset,
        tolerances: &Tolerances,
        recipes: Recipes,
    ) -> Result<Self> {
        if file_sha256(old.path()).is_some_and(|hash| Some(hash) == file_sha256(new.path())) {
            return Ok(Self { verdict: Verdict::Identical, account: "identical".to_owned() });
        }
        check_readable(old)?;
        check_readable(new)?;
        let version = old.provenance.as_ref().map_or(VERSION, |provenance| &provenance.version);
        let is_across_versions = recipes == Recipes::AreAlike && version != VERSION;
        let mut diff = Diff::new(&old.view()?, &new.view()?, tolerances, is_across_versions)?;
        let newer = match recipes {
            Recipes::MayDiffer => Vec::new(),
            Recipes::AreAlike => std::mem::take(&mut diff.added_columns),
        };
        let mut lines = vec![headline(&diff, version)];
        lines.extend(column_line("this version adds", &newer));
        lines.extend(diff.excused.iter().filter_map(|(&excuse, names)| excuse_line(excuse, names)));
        lines.extend(column_line("added", &diff.added_columns));
        lines.extend(column_line("missing", &diff.missing_columns));
        lines.extend(column_line("changed the unit of", &diff.changed_columns));
        lines.extend(row_line("added", &diff.added_rows));
        lines.extend(row_line("missing", &diff.missing_rows));
        let shown = diff.worst.iter().filter(|it| diff.drifted_rows == 0 || it.severity.is_drift);
        lines.extend(shown.map(change_line));
        let lines: Vec<String> = lines.iter().map(|line| printable(line)).collect();
        Ok(Self { verdict: diff.verdict(), account: lines.join("\n  ") })
    }
}

/// Columns that read as null would compare equal, whatever they hold.
fn check_readable(dataset: &Dataset) -> Result<()> {
    let Some(first) = dataset.unreadable.first() else { return Ok(()) };
    let complaint = format!(
        "its column `{}` has the type {}, which cannot be read, and so not compared",
        first.column, first.stored_as
    );
    Err(EngineError::in_file(dataset.path(), printable(&complaint)))
}

fn headline(diff: &Diff, version: &str) -> String {
    match diff.verdict() {
        Verdict::Identical => "identical values, in files that differ".to_owned(),
        Verdict::WithinTolerance if !diff.excused.is_empty() => {
            format!("agrees with effcap {version} within statistical error")
        }
        Verdict::WithinTolerance => "within tolerance".to_owned(),
        Verdict::Drifted if diff.drifted_rows == 0 => "drifted".to_owned(),
        Verdict::Drifted => {
            let columns: Vec<&str> = diff.drifted_columns.iter().map(String::as_str).collect();
            format!("drifted in {}: {}", counted(diff.drifted_rows, "row"), columns.join(", "))
        }
    }
}

fn column_line(what: &str, columns: &[String]) -> Option<String> {
    let count = counted(columns.len(), "column");
    (!columns.is_empty()).then(|| format!("{what} {count}: {}", columns.join(", ")))
}

fn excuse_line(excuse: Excuse, columns: &[String]) -> Option<String> {
    let what = match excuse {
        Excuse::WithinError => return None,
        Excuse::Withheld => "this version withholds values of",
        Excuse::NewlyGiven => "this version gives more values of",
        Excuse::InDoubt => "values that are not reliable differ in",
        Excuse::OtherPoint => "rows are not compared where an estimate gave another value to",
        Excuse::Incidental => "the measurement went otherwise in",
    };
    column_line(what, columns)
}

fn row_line(what: &str, rows: &Unmatched) -> Option<String> {
    let count = counted(rows.count, "row");
    let more = if rows.count > rows.examples.len() { "; …" } else { "" };
    (rows.count > 0).then(|| format!("{what} {count}: {}{more}", rows.examples.join("; ")))
}

fn shown(cell: &Value) -> String {
    if cell.is_null() { "null".to_owned() } else { cell.to_string() }
}

fn change_line(Change { row, column, old, new, severity }: &Change) -> String {
    let size = severity.size();
    let line = format!("{row}: {column} was {}, is {}", shown(old), shown(new));
    if size.is_finite() { format!("{line} (relative difference {size:.2e})") } else { line }
}
