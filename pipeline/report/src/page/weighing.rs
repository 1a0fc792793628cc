//! Holding a claim against its rows.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use effcap_engine::base::{Column, Result, Value, compare, counted};
use effcap_engine::dataset::Doubt;

use super::values::NARROW_IT;
use crate::data::{PageData, ReadCells, group_rows, reduce, separating_axes};
use crate::spec::{Claim, ClaimTest, Statistic};
use crate::text::digits::Medium;
use crate::text::human;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ClaimOutcome {
    Holds,
    Fails,
    /// It rests on values that are not reliable.
    Undecided,
    NoData,
}

pub(super) struct Weighing {
    pub outcome: ClaimOutcome,
    pub evidence: String,
}

/// A row, a statistic or a curve that the test was put to.
#[derive(Clone, Copy)]
struct Trial {
    passes: bool,
    is_in_doubt: bool,
}

fn is_not(cell: &Value, wrong: Ordering, limit: Option<&Value>) -> bool {
    limit.is_none_or(|limit| compare(cell, limit).is_some_and(|order| order != wrong))
}

fn passes(test: &ClaimTest, cell: &Value) -> bool {
    match test {
        ClaimTest::Between { least, most } => {
            is_not(cell, Less, least.as_ref()) && is_not(cell, Greater, most.as_ref())
        }
        ClaimTest::Equals { value, tolerance } => {
            let numbers = cell.number().zip(value.number());
            compare(cell, value) == Some(Equal)
                || numbers.is_some_and(|(found, wanted)| {
                    (found - wanted).abs() <= tolerance * wanted.abs()
                })
        }
        ClaimTest::Trend { .. } => false,
    }
}

fn passed(trials: &[Trial]) -> usize {
    trials.iter().filter(|trial| trial.passes).count()
}

fn shown(claim: &Claim, value: &Value) -> String {
    human::value(value, &claim.reading.outcome(), Medium::Print)
}

fn try_each_row(claim: &Claim, read: &ReadCells) -> (Vec<Trial>, String) {
    let rows = read.cells.iter().zip(&read.is_doubtful);
    let trials: Vec<Trial> = rows
        .map(|(cell, &is_in_doubt)| Trial { passes: passes(&claim.test, cell), is_in_doubt })
        .collect();
    let [least, most] =
        [Statistic::Min, Statistic::Max].map(|it| shown(claim, &reduce(it, &read.cells)));
    let tally = format!("{} of {} rows pass", passed(&trials), trials.len());
    let evidence = if trials.len() == 1 {
        least
    } else if !claim.reading.column.is_numeric() {
        tally
    } else if least == most {
        format!("{least}; {tally}")
    } else {
        format!("{least} to {most}; {tally}")
    };
    (trials, evidence)
}

fn try_statistic(claim: &Claim, read: &ReadCells, value: &Value) -> (Vec<Trial>, String) {
    let trial = Trial { passes: passes(&claim.test, value), is_in_doubt: read.is_in_doubt() };
    (vec![trial], shown(claim, value))
}

/// Whether values never move against `forward`, and end further along than they start.
fn follows(values: &[&Value], forward: Ordering) -> bool {
    values.windows(2).all(|pair| is_not(pair[0], forward.reverse(), Some(pair[1])))
        && compare(values[0], values[values.len() - 1]) == Some(forward)
}

fn try_each_curve(read: &ReadCells, along: &Column, rises: bool) -> Result<(Vec<Trial>, String)> {
    let (table, x) = (&read.table, read.table.index(&along.name)?);
    let doubt_along = Doubt::of(table, [along]);
    let mut trials = Vec::new();
    for (_, mut rows) in group_rows(table, &separating_axes(table, &[x])[1..]) {
        let position = |row: usize| table.cell(row, x).number().unwrap_or(f64::NAN);
        rows.sort_by(|&a, &b| position(a).total_cmp(&position(b)));
        let values: Vec<&Value> = rows.iter().map(|&row| &read.cells[row]).collect();
        trials.push(Trial {
            passes: follows(&values, if rises { Less } else { Greater }),
            is_in_doubt: rows.iter().any(|&row| read.is_doubtful[row] || doubt_along.holds_in(row)),
        });
    }
    let evidence = format!("On {} of {}", passed(&trials), counted(trials.len(), "curve"));
    Ok((trials, evidence))
}

/// One failure that is beyond doubt refutes a claim. Nothing that is in doubt decides one.
fn outcome(trials: &[Trial], is_in_doubt: bool) -> ClaimOutcome {
    if trials.iter().any(|trial| !trial.passes && !trial.is_in_doubt) {
        ClaimOutcome::Fails
    } else if is_in_doubt || trials.iter().any(|trial| trial.is_in_doubt) {
        ClaimOutcome::Undecided
    } else {
        ClaimOutcome::Holds
    }
}

fn doubts(read: &ReadCells) -> String {
    let mut text = String::new();
    if read.unreliable() > 0 {
        text += &format!("; {} of {} rows are not reliable", read.unreliable(), read.rows());
    } else if read.doubtfully_selected > 0 {
        text += "; its `where` rests on values that are not reliable";
    }
    if read.incomplete > 0 {
        text += "; the statistic leaves out rows that have no value";
    }
    text
}

fn nothing_to_weigh(read: &ReadCells) -> Weighing {
    let (outcome, evidence) = if read.nulls() < read.rows() {
        (
            ClaimOutcome::NoData,
            format!("The {} rows disagree, and `only` needs one value: {NARROW_IT}", read.rows()),
        )
    } else if read.is_in_doubt() {
        (ClaimOutcome::Undecided, "No row has a value".to_owned())
    } else {
        (ClaimOutcome::NoData, "No row has a value".to_owned())
    };
    Weighing { outcome, evidence: evidence + &doubts(read) }
}

pub(super) fn weigh(data: &PageData, claim: &Claim) -> Result<Weighing> {
    let along = match &claim.test {
        ClaimTest::Trend { along, .. } => Some(&**along),
        ClaimTest::Between { .. } | ClaimTest::Equals { .. } => None,
    };
    let read = ReadCells::of(data, &claim.reading, along.as_slice())?;
    let statistic = claim.reading.statistic.map(|statistic| reduce(statistic, &read.cells));
    if statistic.as_ref().map_or(read.nulls() == read.rows(), Value::is_null) {
        return Ok(nothing_to_weigh(&read));
    }
    let (mut trials, mut evidence) = match (&claim.test, &statistic) {
        (ClaimTest::Trend { along, rises }, _) => try_each_curve(&read, along, *rises)?,
        (_, Some(value)) => try_statistic(claim, &read, value),
        (_, None) => try_each_row(claim, &read),
    };
    // The claim did not hold in a row that has no value.
    if read.nulls() > 0 && claim.reading.statistic != Some(Statistic::Count) {
        let nulls = (0..read.rows()).filter(|&row| read.cells[row].is_null());
        trials.extend(nulls.map(|row| Trial { passes: false, is_in_doubt: read.is_doubtful[row] }));
        evidence += &format!("; {} of {} rows have no value", read.nulls(), read.rows());
    }
    Ok(Weighing {
        outcome: outcome(&trials, read.is_in_doubt()),
        evidence: evidence + &doubts(&read),
    })
}
