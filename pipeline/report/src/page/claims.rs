//! Claims with their verdicts, in words.

use effcap_engine::base::{Column, Result, Role, Value};
use effcap_engine::project::ClaimVerdict;

use super::values::plain_text;
use super::weighing::{ClaimOutcome, Weighing, weigh};
use crate::data::PageData;
use crate::spec::{Claim, ClaimTest, Expected, Statistic};
use crate::text::digits::{Medium, digits};
use crate::text::human;
use crate::text::markdown::escape;

pub(super) const HEADINGS: [&str; 4] = ["Claim", "Test", "Our result", "Verdict"];

#[derive(Debug, Clone)]
pub(super) struct Judgement<'a> {
    pub claim: &'a Claim,
    pub outcome: ClaimOutcome,
    evidence: String,
}

fn limit(claim: &Claim, value: &Value) -> String {
    let exact = Column { role: Role::Setting, ..claim.reading.outcome() };
    human::value(value, &exact, Medium::Print)
}

fn condition(claim: &Claim) -> String {
    match &claim.test {
        ClaimTest::Between { least, most } => {
            match [least, most].map(|end| end.as_ref().map(|it| limit(claim, it))) {
                [Some(least), Some(most)] => format!("{least} to {most}"),
                [Some(least), None] => format!("at least {least}"),
                [None, most] => format!("at most {}", most.unwrap_or_default()),
            }
        }
        ClaimTest::Equals { value, tolerance: 0.0 } => limit(claim, value),
        ClaimTest::Equals { value, tolerance } => {
            let percent = digits(100.0 * tolerance, 3, true, Medium::Print);
            format!("{}, give or take {percent}% of it", limit(claim, value))
        }
        ClaimTest::Trend { along, rises } => {
            format!("{} with {}", if *rises { "rises" } else { "falls" }, along.label_in_sentence())
        }
    }
}

/// What is asked of the data.
fn describe(claim: &Claim) -> String {
    let (column, condition) = (&claim.reading.column, condition(claim));
    let statistic = match claim.reading.statistic {
        Some(Statistic::Min) => "Minimum",
        Some(Statistic::Max) => "Maximum",
        Some(Statistic::Mean) => "Mean",
        Some(Statistic::Median) => "Median",
        Some(Statistic::Count) => "Count",
        Some(Statistic::Extreme) => "Largest magnitude",
        Some(Statistic::Only) | None => return format!("{}: {condition}", column.label),
    };
    format!("{statistic} of {}: {condition}", column.label_in_sentence())
}

fn outcome_name(outcome: ClaimOutcome) -> &'static str {
    match outcome {
        ClaimOutcome::Holds => "holds",
        ClaimOutcome::Fails => "fails",
        ClaimOutcome::Undecided => "undecided",
        ClaimOutcome::NoData => "no data",
    }
}

impl Judgement<'_> {
    fn verdict_cell(&self) -> String {
        let word = match (self.outcome, &self.claim.source) {
            (ClaimOutcome::Holds, Some(_)) => "reproduced",
            (ClaimOutcome::Fails, Some(_)) => "not reproduced",
            (outcome, _) => outcome_name(outcome),
        };
        if self.outcome == ClaimOutcome::Holds { word.to_owned() } else { format!("**{word}**") }
    }

    /// The cells under [`HEADINGS`].
    pub fn cells(&self, data: &PageData) -> Result<Vec<String>> {
        let note = plain_text(data, &self.claim.note)?;
        let evidence = if note.is_empty() {
            self.evidence.clone()
        } else {
            format!("{}. {note}", self.evidence)
        };
        let statement = plain_text(data, &self.claim.statement)?;
        Ok(vec![
            escape(&statement),
            escape(&describe(self.claim)),
            escape(&evidence),
            self.verdict_cell(),
        ])
    }

    /// `None` if it came out as expected.
    fn surprise(&self) -> Option<&'static str> {
        match (self.outcome, self.claim.expected) {
            (ClaimOutcome::Holds, Expected::Holds) | (ClaimOutcome::Fails, Expected::Fails) => None,
            (ClaimOutcome::Holds, Expected::Fails) => Some("holds, but is expected to fail"),
            (ClaimOutcome::Fails, Expected::Holds) => Some("fails"),
            (ClaimOutcome::Undecided, _) => Some("is undecided"),
            (ClaimOutcome::NoData, _) => Some("has no data"),
        }
    }

    fn verdict(self, data: &PageData) -> Result<ClaimVerdict> {
        let (experiment, name) = (data.manifest.name.clone(), self.claim.name.clone());
        let (test, evidence) = (describe(self.claim), &self.evidence);
        let surprise = self.surprise().map(|what| {
            format!("{experiment}: the claim `{name}` {what} ({test}. Result: {evidence})")
        });
        Ok(ClaimVerdict {
            experiment,
            name,
            statement: plain_text(data, &self.claim.statement)?,
            outcome: outcome_name(self.outcome).to_owned(),
            test,
            evidence: self.evidence,
            surprise,
        })
    }
}

pub(super) fn judge<'a>(data: &PageData<'a>) -> Result<Vec<Judgement<'a>>> {
    let mut judgements = Vec::new();
    for claim in &data.page.claims {
        let Weighing { outcome, evidence } = weigh(data, claim)?;
        judgements.push(Judgement { claim, outcome, evidence });
    }
    Ok(judgements)
}

pub(crate) fn verdicts(data: &PageData) -> Result<Vec<ClaimVerdict>> {
    judge(data)?.into_iter().map(|judgement| judgement.verdict(data)).collect()
}
