//! The values that one parameter takes: one, a list, or a range.

use std::collections::HashSet;

use super::range::{AxisRange, RangeText};
use crate::base::{Result, Type, Value, excerpt};
use crate::syntax::Element;
use crate::syntax::{Choice, literal};
use crate::vocabulary::{Domain, Param};

/// Longer ranges are not written out, so that they take no memory.
const LONGEST_LISTED_RANGE: u64 = 10_000;
const LONGEST_LIST: usize = 1_000_000;
const RANGE_KEYS: [&str; 5] = ["from", "to", "points", "step", "scale"];

#[derive(Debug, Clone, PartialEq)]
pub enum Axis {
    List(Vec<Value>),
    Range(AxisRange),
}

impl Axis {
    pub fn of(value: Value) -> Self {
        Self::List(vec![value])
    }

    /// The least and the greatest value of a numeric parameter.
    pub(crate) fn extremes(param: Param) -> Self {
        match param.domain() {
            Domain::Count(least, most) => Self::List(vec![Value::Int(least), Value::Int(most)]),
            Domain::Real(_, least, most) => Self::List(vec![least.into(), most.into()]),
            Domain::Choice(names) => Self::List(names().into_iter().map(Value::from).collect()),
            Domain::Flag => Self::List(vec![false.into(), true.into()]),
            Domain::Text | Domain::File(_) => Self::of(param.default().clone()),
        }
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::List(values) => values.len() as u64,
            Self::Range(range) => range.points,
        }
    }

    pub fn value(&self, index: u64) -> Value {
        match self {
            Self::List(values) => values[index as usize].clone(),
            Self::Range(range) => range.value(index),
        }
    }

    pub fn last(&self) -> Value {
        self.value(self.count() - 1)
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.count()).map(|index| self.value(index))
    }

    /// Its canonical text in a manifest.
    pub(crate) fn definition(&self, param: Param) -> String {
        let unit = param.domain().unit();
        match self {
            Self::List(values) if values.len() == 1 => literal(&values[0], unit),
            Self::List(values) => {
                let items: Vec<String> = values.iter().map(|value| literal(value, unit)).collect();
                format!("[{}]", items.join(", "))
            }
            Self::Range(range) => format!(
                "{{ from = {}, to = {}, points = {}, scale = \"{}\" }}",
                literal(&self.value(0), unit),
                literal(&self.last(), unit),
                range.points,
                range.spacing.name()
            ),
        }
    }

    pub fn parse(param: Param, element: &Element) -> Result<Self> {
        let mut values = Vec::new();
        for item in element.items() {
            match Self::parse_item(param.domain(), item)? {
                range @ Self::Range(_) if element.items().len() == 1 => return Ok(range),
                Self::Range(_) => return Err(item.error(too_long("within a list"))),
                Self::List(more) => values.extend(more),
            }
            if values.len() > LONGEST_LIST {
                let complaint =
                    format!("the list is longer than the limit of {LONGEST_LIST} values");
                return Err(element.error(complaint));
            }
        }
        let mut seen = HashSet::new();
        if let Some(twice) = values.iter().find(|value| !seen.insert(value.to_string())) {
            return Err(element.error(format!("the value {twice} is given twice")));
        }
        if values.is_empty() {
            return Err(element.error("the list is empty, so there would be nothing to compute"));
        }
        Ok(Self::List(values))
    }

    fn parse_item(domain: Domain, item: &Element) -> Result<Self> {
        let Some(text) = range_text(item)? else {
            return item.parse(|text| single_value(domain, text)).map(Self::of);
        };
        let range = AxisRange::parse(&text, domain).map_err(|message| item.error(message))?;
        if range.points <= LONGEST_LISTED_RANGE {
            let mut values: Vec<Value> = (0..range.points).map(|it| range.value(it)).collect();
            values.dedup();
            return Ok(Self::List(values));
        }
        if range.is_regular() {
            Ok(Self::Range(range))
        } else {
            Err(item.error(too_long("of this kind")))
        }
    }
}

fn too_long(which: &str) -> String {
    format!("a range {which} has a limit of {LONGEST_LISTED_RANGE} points")
}

/// `None` if the item is one value.
fn range_text(item: &Element) -> Result<Option<RangeText<'_>>> {
    if item.is_table() {
        item.only(RANGE_KEYS)?;
        return Ok(Some(RangeText {
            from: item.require("from")?.text()?,
            to: item.require("to")?.text()?,
            points: item.optional("points", Element::text)?,
            step: item.optional("step", Element::text)?,
            scale: item.optional("scale", Element::text)?,
        }));
    }
    let Some((from, rest)) = item.text()?.split_once("..") else { return Ok(None) };
    let mut parts = rest.splitn(3, ':');
    let to = parts.next().unwrap_or("");
    Ok(Some(RangeText { from, to, points: parts.next(), step: None, scale: parts.next() }))
}

fn single_value(domain: Domain, text: &str) -> Result<Value, String> {
    domain.parse(text).map_err(|complaint| other_notation(domain, text).unwrap_or(complaint))
}

/// What to write instead, if `text` is a range or a list as another language has it.
fn other_notation(domain: Domain, text: &str) -> Option<String> {
    let shown = excerpt(text);
    let values_between = |separator: &str| {
        let parts: Vec<&str> = text.split(separator).map(str::trim).collect();
        (parts.len() > 1 && parts.iter().all(|part| domain.parse(part).is_ok())).then_some(parts)
    };
    if let Some(parts) = [":", "-", "–", " to ", "…"].into_iter().find_map(values_between) {
        return Some(match parts[..] {
            [from, to] if domain.holds() == Type::Int => {
                format!("`{shown}` is not how a range is written: write {from}..{to}")
            }
            _ => format!("`{shown}` is not how a range is written: write FROM..TO:POINTS"),
        });
    }
    let parts = [";", " ", ","].into_iter().find_map(values_between)?;
    Some(format!(
        "`{shown}` is not how a list is written: write {} on the command line, and a list in \
         square brackets in a manifest",
        excerpt(&parts.join(","))
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(param: Param, toml: &str) -> Result<Vec<f64>> {
        let table = crate::syntax::parse_toml("test", format!("it = {toml}"))?;
        Ok(Axis::parse(param, table.require("it")?)?
            .values()
            .filter_map(|value| value.number())
            .collect())
    }

    #[test]
    fn ranges_land_on_the_decimals_that_one_would_type() {
        assert_eq!(
            values(Param::Per, "{ from = 0, to = 0.45, step = 0.1 }").unwrap(),
            [0.0, 0.1, 0.2, 0.3, 0.4]
        );
        assert_eq!(values(Param::LaaTx, "'1ms..4ms:4'").unwrap(), [1e-3, 2e-3, 3e-3, 4e-3]);
        assert_eq!(values(Param::LaaNodes, "['1..3', 10]").unwrap(), [1.0, 2.0, 3.0, 10.0]);
        assert_eq!(
            values(Param::LaaWindow, "'4..64:5:log'").unwrap(),
            [4.0, 8.0, 16.0, 32.0, 64.0]
        );
        assert_eq!(
            values(Param::TotalPower, "{ from = '10 dBm', to = '30 dBm', step = '10 dB' }")
                .unwrap(),
            [0.01, 0.1, 1.0]
        );
        for points in [161, 16_001] {
            let thetas = values(Param::Theta, &format!("'1e-15..10:{points}:log'")).unwrap();
            let decades: Vec<f64> =
                (-15..=1).map(|power| format!("1e{power}").parse().unwrap()).collect();
            assert_eq!(thetas.into_iter().step_by(points / 16).collect::<Vec<_>>(), decades);
        }
    }

    #[test]
    fn a_range_that_makes_no_sense_says_why() {
        let cases = [
            (Param::Theta, "'0..1:5:log'", "above 0"),
            (Param::Theta, "'0..1'", "points"),
            (Param::Theta, "'0..1:2000000000'", "limit"),
            (Param::Theta, "[1e-3, 0.001]", "twice"),
            (Param::Theta, "[]", "empty"),
            (Param::LaaNodes, "'5..1'", "empty"),
            (Param::LaaNodes, "'1..10:3'", "whole"),
            (Param::Backoff, "'fcw..vcw'", "numbers"),
            (Param::LaaNodes, "'1:10'", "1..10"),
            (Param::Per, "'0:0.1:0.5'", "FROM..TO:POINTS"),
            (Param::LaaNodes, "'1-10'", "1..10"),
        ];
        for (param, toml, cause) in cases {
            assert!(values(param, toml).unwrap_err().to_string().contains(cause), "{toml}");
        }
    }
}
