//! Claims: statements about a dataset, each with a test.

use effcap_engine::base::{Column, Result, Unit, Value};
use effcap_engine::dataset::parse_cell;
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::keys::{Form, Section, optional, required};
use effcap_engine::syntax::{Choice, Element, columns};

use super::reading::{Reading, Statistic};
use super::template::{PageNames, Template};

pub(super) const CLAIM: &Section = &Section {
    title: "Claims",
    keys: &[
        required("statement", Form::Text, "The claim in words"),
        optional(
            "source",
            Form::Text,
            "Whose claim it is, such as `the paper`; claims with a source also stand in the \
             main report",
        ),
        optional("note", Form::Text, "Printed after the evidence"),
        required("stage", Form::Text, "The stage that decides it"),
        optional("where", Form::Filter, "The rows that decide it"),
        required("column", Form::Text, "The column that decides it"),
        optional(
            "statistic",
            Form::Choice(Statistic::names),
            "Test this statistic of the rows, rather than each row",
        ),
        optional("at_least", Form::Value, "A test: no value is below this"),
        optional(
            "at_most",
            Form::Value,
            "A test: no value is above this; it may go with `at_least`",
        ),
        optional("equals", Form::Value, "A test: every value is this, within `tolerance`"),
        optional("tolerance", Form::Number, "For `equals`: the relative difference allowed"),
        optional(
            "rises_with",
            Form::Text,
            "A test: the column never falls along this axis, and ends higher",
        ),
        optional(
            "falls_with",
            Form::Text,
            "A test: the column never rises along this axis, and ends lower",
        ),
        optional(
            "expect",
            Form::Choice(Expected::names),
            "`fails` records a finding: `check` then fails if the claim holds",
        ),
    ],
};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Expected {
    #[default]
    Holds,
    Fails,
}

impl Choice for Expected {
    const OPTIONS: &'static [(&'static str, Self)] =
        &[("holds", Self::Holds), ("fails", Self::Fails)];
}

#[derive(Debug, Clone)]
pub enum ClaimTest {
    Between { least: Option<Value>, most: Option<Value> },
    Equals { value: Value, tolerance: f64 },
    Trend { along: Box<Column>, rises: bool },
}

#[derive(Debug, Clone)]
pub struct Claim {
    pub name: String,
    pub statement: Template,
    pub note: Template,
    pub source: Option<String>,
    pub reading: Reading,
    pub test: ClaimTest,
    pub expected: Expected,
}

impl Claim {
    pub(super) fn parse(
        name: &str,
        table: &Element,
        stages: &[Stage],
        names: PageNames,
    ) -> Result<Self> {
        CLAIM.check(table)?;
        let reading = Reading::parse(table, stages)?;
        Ok(Self {
            name: name.to_owned(),
            statement: names.line(table, "statement")?,
            note: names.line(table, "note")?,
            source: table.optional_text("source")?.filter(|source| !source.trim().is_empty()),
            test: ClaimTest::parse(table, &reading, &stages[reading.selection.stage].columns)?,
            reading,
            expected: table.optional("expect", Element::choice)?.unwrap_or_default(),
        })
    }
}

fn value(table: &Element, key: &str, column: &Column) -> Result<Option<Value>> {
    table.optional(key, |element| element.parse(|text| parse_cell(text, column)))
}

impl ClaimTest {
    /// Every test that the table states.
    fn stated(table: &Element, outcome: &Column, offered: &[Column]) -> Result<Vec<Self>> {
        let mut tests = Vec::new();
        let (least, most) = (value(table, "at_least", outcome)?, value(table, "at_most", outcome)?);
        if least.is_some() || most.is_some() {
            tests.push(Self::Between { least, most });
        }
        let equal = value(table, "equals", outcome)?;
        let tolerance = table.optional("tolerance", |it| it.non_negative(Unit::Fraction))?;
        if tolerance.is_some() && equal.as_ref().and_then(Value::number).is_none() {
            return Err(table
                .require("tolerance")?
                .error("would be ignored: it needs a number under `equals`"));
        }
        tests
            .extend(equal.map(|value| Self::Equals { value, tolerance: tolerance.unwrap_or(0.0) }));
        for (key, rises) in [("rises_with", true), ("falls_with", false)] {
            if let Some(along) = table.get(key) {
                let along = Box::new(columns::numeric(along, offered)?.clone());
                tests.push(Self::Trend { along, rises });
            }
        }
        Ok(tests)
    }

    fn parse(table: &Element, reading: &Reading, offered: &[Column]) -> Result<Self> {
        let outcome = reading.outcome();
        match <[Self; 1]>::try_from(Self::stated(table, &outcome, offered)?) {
            Ok([Self::Trend { .. }]) if reading.statistic.is_some() => {
                Err(table.require("statistic")?.error("a trend is judged on the rows themselves"))
            }
            Ok([Self::Trend { .. } | Self::Between { .. }]) if !outcome.is_numeric() => {
                Err(table.require("column")?.error("this test needs numbers"))
            }
            Ok([test]) => Ok(test),
            Err(_) => Err(table.error(
                "a claim needs exactly one test: `at_least` and `at_most`, `equals`, `rises_with` \
                 or `falls_with`",
            )),
        }
    }
}
