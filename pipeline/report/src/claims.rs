//! Judging claims against the datasets.

use std::cmp::Ordering::{Equal, Greater, Less};

use effcap_engine::manifest::claims::{Claim, Test};
use effcap_engine::manifest::compare;
use effcap_engine::manifest::page::Statistic;
use effcap_engine::{Column, Result, Role, Value};

use crate::human::{self, Medium};
use crate::markdown::escape;
use crate::page::plain_text;
use crate::results::{Results, group_rows, reduce, separating_axes};

#[derive(Debug, Clone)]
pub struct Judgement<'a> {
    pub claim: &'a Claim,
    /// `None` if no row speaks to the claim.
    pub holds: Option<bool>,
    /// What was asked of the data, and what they showed.
    pub test: String,
    pub evidence: String,
}

impl Judgement<'_> {
    pub fn is_as_expected(&self) -> bool {
        self.holds == Some(self.claim.is_expected_to_hold)
    }

    pub fn verdict(&self) -> &'static str {
        match (self.holds, self.claim.source.is_some()) {
            (None, _) => "no data",
            (Some(true), true) => "reproduced",
            (Some(false), true) => "not reproduced",
            (Some(true), false) => "holds",
            (Some(false), false) => "fails",
        }
    }

    /// The cells under [`HEADINGS`].
    pub(crate) fn cells(&self, results: &Results) -> Result<Vec<String>> {
        let note = plain_text(results, &self.claim.note)?;
        let evidence = if note.is_empty() { self.evidence.clone() } else { format!("{}. {note}", self.evidence) };
        let verdict =
            if self.holds == Some(true) { self.verdict().to_owned() } else { format!("**{}**", self.verdict()) };
        Ok(vec![escape(&plain_text(results, &self.claim.statement)?), escape(&self.test), escape(&evidence), verdict])
    }
}

pub(crate) const HEADINGS: [&str; 4] = ["Claim", "Test", "Our result", "Verdict"];

fn passes(test: &Test, cell: &Value) -> bool {
    let within = |limit: &Option<Value>, wrong| {
        limit.as_ref().is_none_or(|limit| compare(cell, limit).is_some_and(|order| order != wrong))
    };
    match test {
        Test::Between { least, most } => within(least, Less) && within(most, Greater),
        Test::Equals { value, tolerance } => {
            compare(cell, value) == Some(Equal)
                || cell.number().zip(value.number()).is_some_and(|(a, b)| (a - b).abs() <= tolerance * b.abs())
        }
        Test::Trend { .. } => false,
    }
}

fn describe(claim: &Claim) -> String {
    let exact = Column { role: Role::Setting, ..claim.reading.outcome() };
    let show = |value: &Value| human::value(value, &exact, Medium::Print);
    let condition = match &claim.test {
        Test::Between { least: Some(least), most: Some(most) } => format!("{} to {}", show(least), show(most)),
        Test::Between { least: Some(least), .. } => format!("at least {}", show(least)),
        Test::Between { most, .. } => format!("at most {}", most.as_ref().map_or(String::new(), show)),
        Test::Equals { value, tolerance: 0.0 } => show(value),
        Test::Equals { value, tolerance } => {
            format!("{}, give or take {}% of it", show(value), human::digits(100.0 * tolerance, 3, true, Medium::Print))
        }
        Test::Trend { along, rises } => {
            format!("{} with {}", if *rises { "rises" } else { "falls" }, along.label_in_sentence())
        }
    };
    let statistic = match claim.reading.statistic {
        Some(Statistic::Min) => "Minimum",
        Some(Statistic::Max) => "Maximum",
        Some(Statistic::Mean) => "Mean",
        Some(Statistic::Median) => "Median",
        Some(Statistic::Count) => "Count",
        Some(Statistic::Extreme) => "Largest magnitude",
        Some(Statistic::Only) | None => return format!("{}: {condition}", claim.reading.column.label),
    };
    format!("{statistic} of {}: {condition}", claim.reading.column.label_in_sentence())
}

fn weigh_cells(claim: &Claim, cells: &[Value]) -> (bool, String) {
    let (outcome, passed) = (claim.reading.outcome(), cells.iter().filter(|cell| passes(&claim.test, cell)).count());
    let show = |statistic| human::value(&reduce(statistic, cells), &outcome, Medium::Print);
    let tally = format!("{passed} of {} rows pass", cells.len());
    let evidence = match (show(Statistic::Min), show(Statistic::Max)) {
        (only, _) if cells.len() == 1 => only,
        _ if !outcome.is_numeric() => tally,
        (least, most) if least == most => format!("{least}; {tally}"),
        (least, most) => format!("{least} to {most}; {tally}"),
    };
    (passed == cells.len(), evidence)
}

impl Results<'_> {
    pub fn judge(&self) -> Result<Vec<Judgement<'_>>> {
        let judge = |claim| {
            let (holds, evidence) = match self.weigh(claim)? {
                Some((holds, evidence)) => (Some(holds), evidence),
                None => (None, "No row has a value".to_owned()),
            };
            Ok(Judgement { claim, holds, test: describe(claim), evidence })
        };
        self.manifest.page.claims.iter().map(judge).collect()
    }

    /// A null among the cells fails the claim: it did not hold there.
    fn weigh(&self, claim: &Claim) -> Result<Option<(bool, String)>> {
        let read = self.read(&claim.reading)?;
        if read.cells.iter().all(Value::is_null) {
            return Ok(None);
        }
        let (mut holds, mut evidence) = match &claim.test {
            Test::Trend { along, rises } => self.weigh_trend(claim, along, *rises)?,
            _ => weigh_cells(claim, &read.cells),
        };
        if read.nulls > 0 && claim.reading.statistic != Some(Statistic::Count) {
            holds = false;
            evidence += &format!("; {} of {} rows have no value", read.nulls, read.rows);
        }
        if read.doubtful > 0 {
            evidence += &format!("; {} of {} rows are not reliable", read.doubtful, read.rows);
        }
        Ok(Some((holds, evidence)))
    }

    fn weigh_trend(&self, claim: &Claim, along: &Column, rises: bool) -> Result<(bool, String)> {
        let table = self.select(&claim.reading.selection)?;
        let (x, y) = (table.index(&along.name)?, table.index(&claim.reading.column.name)?);
        let curves = group_rows(&table, &separating_axes(&table, &[x])[1..]);
        let (forward, backward) = if rises { (Less, Greater) } else { (Greater, Less) };
        let follows = |(_, rows): &&(Vec<Value>, Vec<usize>)| {
            let mut points: Vec<(f64, Value)> =
                rows.iter().map(|&row| (table.cell(row, x).number().unwrap_or(f64::NAN), table.cell(row, y))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.windows(2).all(|pair| compare(&pair[0].1, &pair[1].1).is_some_and(|order| order != backward))
                && compare(&points[0].1, &points[points.len() - 1].1) == Some(forward)
        };
        let passed = curves.iter().filter(follows).count();
        let noun = if curves.len() == 1 { "curve" } else { "curves" };
        Ok((passed == curves.len(), format!("On {passed} of {} {noun}", curves.len())))
    }
}
