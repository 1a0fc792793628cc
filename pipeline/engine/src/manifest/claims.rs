//! Claims: statements about a dataset, each with a test.

use super::filter::parse_cell;
use super::page::{Reading, owned_text};
use super::template::{Names, Template};
use super::{Stage, keys, non_negative, numeric_column};
use crate::error::Result;
use crate::input::node::Node;
use crate::value::{Column, Unit, Value};

#[derive(Debug, Clone)]
pub enum Test {
    Between { least: Option<Value>, most: Option<Value> },
    Equals { value: Value, tolerance: f64 },
    Trend { along: Column, rises: bool },
}

#[derive(Debug, Clone)]
pub struct Claim {
    pub name: String,
    pub statement: Template,
    pub note: Template,
    pub source: Option<String>,
    pub reading: Reading,
    pub test: Test,
    pub is_expected_to_hold: bool,
}

impl Claim {
    pub(super) fn parse(name: &str, table: &Node, stages: &[Stage], names: Names) -> Result<Self> {
        keys::check(table, keys::CLAIM)?;
        let reading = Reading::parse(table, stages)?;
        Ok(Self {
            name: name.to_owned(),
            statement: names.line(table, "statement")?,
            note: names.line(table, "note")?,
            source: owned_text(table, "source")?,
            test: Test::parse(table, &reading, &stages[reading.selection.stage].columns)?,
            reading,
            is_expected_to_hold: table.optional("expect", |node| node.choice(&["holds", "fails"]))? != Some("fails"),
        })
    }
}

impl Test {
    fn parse(table: &Node, reading: &Reading, columns: &[Column]) -> Result<Self> {
        let outcome = reading.outcome();
        let value = |key| table.optional(key, |node| node.parse(|text| parse_cell(text, &outcome)));
        let (least, most, equal) = (value("at_least")?, value("at_most")?, value("equals")?);
        let tolerance = table.optional("tolerance", |node| non_negative(node, Unit::Fraction))?;
        if tolerance.is_some() && equal.as_ref().and_then(Value::number).is_none() {
            return Err(table.require("tolerance")?.error("would be ignored: it needs a number under `equals`"));
        }
        let mut tests = Vec::new();
        tests.extend(equal.map(|value| Self::Equals { value, tolerance: tolerance.unwrap_or(0.0) }));
        if least.is_some() || most.is_some() {
            tests.push(Self::Between { least, most });
        }
        for (key, rises) in [("rises_with", true), ("falls_with", false)] {
            tests.extend(
                table
                    .optional(key, |node| numeric_column(node, columns))?
                    .map(|along| Self::Trend { along: along.clone(), rises }),
            );
        }
        match <[Self; 1]>::try_from(tests) {
            Ok([Self::Trend { .. }]) if reading.statistic.is_some() => {
                Err(table.require("statistic")?.error("a trend is judged on the rows themselves"))
            }
            Ok([Self::Trend { .. } | Self::Between { .. }]) if !outcome.is_numeric() => {
                Err(table.require("column")?.error("this test needs numbers"))
            }
            Ok([test]) => Ok(test),
            Err(_) => Err(table.error(
                "a claim needs exactly one test: `at_least` and `at_most`, `equals`, `rises_with` or `falls_with`",
            )),
        }
    }
}
