//! `diff` and `reproduce`.

use effcap_engine::dataset::Dataset;
use effcap_engine::dataset::diff::{Change, Diff, Tolerance, Tolerances, Verdict};
use effcap_engine::input::{quantity, suggest};
use effcap_engine::manifest::Manifest;
use effcap_engine::run::Builder;
use effcap_engine::store::{Cache, Project, file_sha256};
use effcap_engine::{Error, Result, Unit, Value};
use tempfile::TempDir;

use crate::progress::Bar;
use crate::terminal::{counted, printable, say};

/// An empty cache outside the project, which lasts as long as its folder.
pub(super) fn scratch() -> Result<(TempDir, Cache)> {
    let folder = TempDir::with_prefix("effcap-").map_err(Error::at(&std::env::temp_dir()))?;
    let cache = Cache::new(folder.path());
    Ok((folder, cache))
}

fn describe(change: &Change) -> String {
    let show = |cell: &Value| if cell.is_null() { "null".to_owned() } else { cell.to_string() };
    let size =
        if change.size.is_finite() { format!(" (relative difference {:.2e})", change.size) } else { String::new() };
    format!("{}: {} was {}, is {}{size}", change.row, change.column, show(&change.old), show(&change.new))
}

/// The verdict, and an account of it that starts with its name.
pub(super) fn compare(old: &Dataset, new: &Dataset, tolerances: &Tolerances) -> Result<(Verdict, String)> {
    if file_sha256(old.path()).is_some_and(|hash| Some(hash) == file_sha256(new.path())) {
        return Ok((Verdict::Identical, "identical".to_owned()));
    }
    let diff = Diff::new(&old.load()?, &new.load()?, tolerances);
    let mut lines = vec![match diff.verdict() {
        Verdict::Identical => "identical values, in files that differ".to_owned(),
        Verdict::WithinTolerance => "within tolerance".to_owned(),
        Verdict::Drifted if diff.drifted_rows == 0 => "drifted".to_owned(),
        Verdict::Drifted => format!(
            "drifted in {}: {}",
            counted(diff.drifted_rows as u64, "row"),
            Vec::from_iter(diff.drifted_columns.iter().cloned()).join(", ")
        ),
    }];
    for (what, columns) in [
        ("added", &diff.added_columns),
        ("missing", &diff.missing_columns),
        ("changed the unit of", &diff.changed_columns),
    ] {
        lines.extend(
            (!columns.is_empty())
                .then(|| format!("{what} {}: {}", counted(columns.len() as u64, "column"), columns.join(", "))),
        );
    }
    for (what, rows) in [("added", &diff.added_rows), ("missing", &diff.missing_rows)] {
        let more = if rows.count > rows.examples.len() { "; …" } else { "" };
        lines.extend(
            (rows.count > 0)
                .then(|| format!("{what} {}: {}{more}", counted(rows.count as u64, "row"), rows.examples.join("; "))),
        );
    }
    lines.extend(diff.worst.iter().filter(|change| diff.drifted_rows == 0 || !change.is_tolerated).map(describe));
    Ok((diff.verdict(), lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n  ")))
}

fn conclude((verdict, account): (Verdict, String), failure: &str) -> Result<()> {
    say(account);
    if verdict == Verdict::Drifted { Err(Error::Failed(failure.to_owned())) } else { Ok(()) }
}

pub fn diff(a: &str, b: &str, asked: &[String]) -> Result<()> {
    let (old, new) = (Project.dataset(a)?, Project.dataset(b)?);
    let mut tolerances = Tolerances::default();
    for text in asked {
        let complain = |message: String| Error::Input(format!("`--tolerance`: {message}"));
        let (column, number) =
            text.split_once('=').map_or((None, text.as_str()), |(column, number)| (Some(column), number));
        let tolerance =
            Tolerance { relative: quantity::parse(number, Unit::Fraction).map_err(complain)?.value, absolute: 0.0 };
        let names = || old.columns.iter().map(|column| column.name.as_str());
        match column {
            _ if tolerance.relative < 0.0 => return Err(complain("must not be negative".to_owned())),
            None => tolerances.default = tolerance,
            Some(name) if names().any(|it| it == name) => drop(tolerances.columns.insert(name.to_owned(), tolerance)),
            Some(name) => return Err(complain(format!("there is no column `{name}`; {}", suggest(name, names())))),
        }
    }
    conclude(compare(&old, &new, &tolerances)?, "the datasets differ")
}

pub fn reproduce(name: &str) -> Result<()> {
    let dataset = Project.dataset(name)?;
    let Some(provenance) = &dataset.provenance else {
        return Err(Error::in_file(dataset.path(), "has no effcap metadata, so there is nothing to recompute it from"));
    };
    let manifest = Manifest::from_recipe(name, &provenance.origin.recipe)?;
    let (_folder, cache) = scratch()?;
    let built = Builder::new(&manifest, &cache, None)?.build(false, &Bar::new())?;
    let fresh = built.last().ok_or_else(|| Error::in_file(dataset.path(), "has an empty recipe"))?;
    conclude(compare(&dataset, &fresh.dataset, &Tolerances::default())?, "the dataset does not reproduce")
}
