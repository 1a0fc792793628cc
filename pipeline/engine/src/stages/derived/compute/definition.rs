//! One new column: its formula, and what follows from the columns in that.

use super::enclosure::Enclosure;
use super::evaluate::NumberFrame;
use super::parser;
use super::term::Term;
use crate::base::{Column, Result, Role, Type, Value, counted};
use crate::syntax::keys::{Form, Section, optional, required};
use crate::syntax::{Element, quoted};
use crate::vocabulary::Param;

pub const LABELLED: &Section = &Section {
    title: "A computed column with a label",
    keys: &[
        required("formula", Form::Text, "The formula"),
        optional("label", Form::Text, "The column's name for people, as on an axis"),
    ],
};

#[derive(Debug)]
pub(super) struct DefinedColumn {
    /// The column, and the two ends of its interval if it has one.
    pub columns: Vec<Column>,
    pub operands: Vec<Column>,
    term: Term,
    label: Option<String>,
}

/// The rows in which a formula has no value, and those in which it has no interval.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Gaps {
    valueless: usize,
    unbounded: usize,
}

fn check_name(name: &str, earlier: &[Column]) -> Result<(), String> {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    let fault = if !is_plain {
        "a column's name starts with a letter, and holds only letters, digits and `_`"
    } else if earlier.iter().any(|column| column.name == name) {
        "the stage has a column of that name already"
    } else if Param::named(name).is_some() {
        "that is a parameter's name: choose another, which a later stage can `take` for it"
    } else {
        return Ok(());
    };
    Err(fault.to_owned())
}

/// A column that is named like a known result must be one in its unit too.
fn new_column(name: &str, term: &Term, known: Option<&Column>) -> Result<Column, String> {
    let holds = if term.is_whole { Type::Int } else { Type::Float };
    let Some(known) = known else {
        let label = name[..1].to_uppercase() + &name[1..].replace('_', " ");
        return Ok(Column::new(name, &label, holds, term.unit(), Role::Result));
    };
    if known.is_numeric() && known.unit.powers().is_like(term.powers) {
        return Ok(Column::new(name, &known.label, holds, known.unit, Role::Result));
    }
    Err("a result of that name has another unit or type than the formula: choose another"
        .to_owned())
}

/// The one estimate among operands that are otherwise parameters. Of two, nothing says how their
/// errors go together, and a result without an interval may have any error.
fn sole_estimate(operands: &[Column]) -> Option<&Column> {
    let mut uncertain =
        operands.iter().filter(|it| it.role == Role::Result || it.meaning.interval.is_some());
    uncertain.next().filter(|first| first.meaning.interval.is_some() && uncertain.next().is_none())
}

impl DefinedColumn {
    /// Its formula may read the `earlier` columns. `results` are those of the stages on a grid.
    pub fn parse(
        name: &str,
        element: &Element,
        earlier: &[Column],
        results: &[Column],
    ) -> Result<Self> {
        check_name(name, earlier).map_err(|fault| element.error(fault))?;
        let (formula, label) = if element.is_table() {
            LABELLED.check(element)?;
            (element.require("formula")?, element.optional_text("label")?)
        } else {
            (element, None)
        };
        let term = formula.parse(|text| parser::parse(text, earlier))?;
        let operands: Vec<Column> =
            earlier.iter().filter(|column| term.reads(&column.name)).cloned().collect();
        let known = results.iter().find(|column| column.name == name);
        let mut column = new_column(name, &term, known).map_err(|fault| element.error(fault))?;
        column.label = label.clone().unwrap_or(column.label);
        if known.is_none() && operands.iter().all(|operand| operand.role != Role::Result) {
            column.role = Role::Setting;
        }
        for operand in &operands {
            column.meaning.is_sampled |= operand.meaning.is_sampled;
            column.meaning.vouched_by.extend(&operand.meaning.vouched_by);
        }
        let columns = match sole_estimate(&operands) {
            Some(_) => column.with_interval().to_vec(),
            None => vec![column],
        };
        Ok(Self { columns, operands, term, label })
    }

    /// Its entry in the table `define` of a canonical manifest.
    pub fn definition(&self) -> String {
        let (name, formula) = (&self.columns[0].name, quoted(&self.term.to_string()));
        match &self.label {
            Some(label) => format!("{name} = {{ formula = {formula}, label = {} }}", quoted(label)),
            None => format!("{name} = {formula}"),
        }
    }

    /// The columns that it needs in the frame.
    pub fn needs(&self) -> impl Iterator<Item = &String> {
        let ends = self.operands.iter().flat_map(|it| it.meaning.interval.iter().flatten());
        self.operands.iter().map(|operand| &operand.name).chain(ends)
    }

    fn enclosure(&self, estimate: &Column, frame: &NumberFrame, row: usize) -> Option<Enclosure> {
        let [low, high] = estimate.meaning.interval.as_ref()?;
        let interval = Enclosure::around(&[frame.number(low, row)?, frame.number(high, row)?]);
        Enclosure::of(&self.term, &|name| match name == estimate.name {
            true => interval,
            false => Enclosure::around(&[frame.number(name, row)?]),
        })
    }

    /// The cells of each of its columns.
    pub fn cells(&self, frame: &NumberFrame) -> Result<Vec<Vec<Value>>> {
        let values = frame.evaluate(&self.term, self.columns[0].holds == Type::Int)?;
        let Some(estimate) = sole_estimate(&self.operands) else { return Ok(vec![values]) };
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        for (row, value) in values.iter().enumerate() {
            let ends = self.enclosure(estimate, frame, row).filter(|_| !value.is_null());
            lows.push(ends.map(|ends| ends.low).into());
            highs.push(ends.map(|ends| ends.high).into());
        }
        Ok(vec![values, lows, highs])
    }

    /// Counts what is missing among its `cells`, though the frame has all that it needs.
    pub fn count_gaps(&self, frame: &NumberFrame, cells: &[Vec<Value>], gaps: &mut Gaps) {
        for (row, value) in cells[0].iter().enumerate() {
            let has = |name: &String| frame.number(name, row).is_some();
            if value.is_null() {
                gaps.valueless +=
                    usize::from(self.operands.iter().all(|operand| has(&operand.name)));
            } else if cells.get(1).is_some_and(|lows| lows[row].is_null()) {
                gaps.unbounded += usize::from(self.needs().all(has));
            }
        }
    }

    pub fn remarks(&self, Gaps { valueless, unbounded }: Gaps) -> Vec<String> {
        let (name, mut remarks) = (&self.columns[0].name, Vec::new());
        if let Some([left, right]) = self.term.power_difference() {
            remarks.push(format!(
                "`{name}` takes watts from watts, also where they were given in dBm; for their \
                 difference in decibels, write `10 dB * log10({left} / {right})`"
            ));
        }
        if valueless > 0 {
            remarks.push(format!(
                "`{name}` is left empty in {}, where a step of its formula is undefined or too \
                 large, as with a division by 0",
                counted(valueless, "row")
            ));
        }
        if unbounded > 0 {
            remarks.push(format!(
                "`{name}` has no interval in {}, where its formula is not finite all over its \
                 operand's interval",
                counted(unbounded, "row")
            ));
        }
        if self.columns.len() == 1 && self.operands.iter().any(|it| it.meaning.interval.is_some()) {
            remarks.push(format!(
                "`{name}` has no interval, since it rests on several results, whose errors may \
                 add up or cancel"
            ));
        }
        remarks
    }
}
