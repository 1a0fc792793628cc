//! The values that one parameter takes: one, a list, or a range.

use std::collections::HashSet;

use effcap_model::units::Decibels;

use super::node::{Node, Shape};
use super::quantity::{self, Quantity};
use crate::error::Result;
use crate::value::{Unit, Value};
use crate::vocabulary::{Domain, Param};

/// The limit on the rows of a stage, and so on the values of an axis.
pub const MAX_ROWS: u64 = 1_000_000_000;
/// Longer ranges are not written out, so that they take no memory.
const LONGEST_LIST: u64 = 10_000;
pub const RANGE_KEYS: [&str; 5] = ["from", "to", "points", "step", "scale"];

#[derive(Debug, Clone, PartialEq)]
pub enum Axis {
    List(Vec<Value>),
    Range(Range),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub from: f64,
    pub to: f64,
    pub points: u64,
    pub is_log: bool,
    is_whole: bool,
}

/// Rounds to 12 digits of `magnitude`, so that steps of 0.1 reach 0.3 and decades are exact.
fn tidy(number: f64, magnitude: f64) -> f64 {
    let decimals = 11 - libm::log10(magnitude).floor() as i32;
    if !(0..=22).contains(&decimals) {
        return format!("{number:.11e}").parse().unwrap_or(number);
    }
    let scale = (0..decimals).fold(1.0, |scale, _| scale * 10.0);
    (number * scale).round() / scale
}

impl Range {
    fn at(&self, index: u64) -> f64 {
        let share = index as f64 / (self.points - 1).max(1) as f64;
        if index == 0 {
            self.from
        } else if index == self.points - 1 {
            self.to
        } else if self.is_log {
            let (from, to) = (libm::log10(self.from), libm::log10(self.to));
            let number = libm::exp10(from + share * (to - from));
            tidy(number, number)
        } else {
            tidy(self.from + share * (self.to - self.from), self.from.abs().max(self.to.abs()))
        }
    }

    fn value(&self, index: u64) -> Value {
        if self.is_whole { Value::Int(self.at(index).round() as i64) } else { self.at(index).into() }
    }
}

/// The texts that make up a range.
struct Bounds<'a> {
    from: &'a str,
    to: &'a str,
    points: Option<&'a str>,
    step: Option<&'a str>,
    scale: Option<&'a str>,
}

impl Axis {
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

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.count()).map(|index| self.value(index))
    }

    pub fn parse(param: Param, node: &Node) -> Result<Self> {
        let mut values = Vec::new();
        for item in node.items() {
            match Self::parse_item(param, item)? {
                range @ Self::Range(_) if node.items().len() == 1 => return Ok(range),
                Self::Range(_) => {
                    return Err(item.error(format!("a range within a list has a limit of {LONGEST_LIST} points")));
                }
                Self::List(more) => values.extend(more),
            }
            if values.len() as u64 > 100 * LONGEST_LIST {
                return Err(node.error(format!("the list is longer than the limit of {} values", 100 * LONGEST_LIST)));
            }
        }
        let mut seen = HashSet::new();
        if let Some(twice) = values.iter().find(|value| !seen.insert(value.to_string())) {
            return Err(node.error(format!("the value {twice} is given twice")));
        }
        if values.is_empty() {
            return Err(node.error("the list is empty, so there would be nothing to compute"));
        }
        Ok(Self::List(values))
    }

    fn parse_item(param: Param, node: &Node) -> Result<Self> {
        let bounds = match &node.shape {
            Shape::Table(_) => {
                node.only(RANGE_KEYS.into_iter())?;
                let [points, step, scale] = ["points", "step", "scale"].map(|key| node.optional(key, Node::text));
                let (from, to) = (node.require("from")?.text()?, node.require("to")?.text()?);
                Bounds { from, to, points: points?, step: step?, scale: scale? }
            }
            _ => {
                let Some((from, rest)) = node.text()?.split_once("..") else {
                    return Ok(Self::List(vec![node.parse(|text| param.parse(text))?]));
                };
                let mut parts = rest.splitn(3, ':');
                Bounds { from, to: parts.next().unwrap_or(""), points: parts.next(), step: None, scale: parts.next() }
            }
        };
        bounds.axis(param).map_err(|message| node.error(message))
    }
}

impl Bounds<'_> {
    fn axis(&self, param: Param) -> Result<Axis, String> {
        let (unit, is_whole) = match param.spec().domain {
            Domain::Count(..) => (Unit::None, true),
            Domain::Real(unit, ..) => (unit, false),
            _ => return Err("a range needs numbers; list the choices".to_owned()),
        };
        let end =
            |text: &str| -> Result<Quantity, String> { param.parse(text).and_then(|_| quantity::parse(text, unit)) };
        let (from, to) = (end(self.from)?, end(self.to)?);
        let is_log = self.scale.map(|scale| quantity::choice(scale, &["linear", "log"])).transpose()? == Some("log");
        // Powers that are given in decibels step in decibels.
        let levels = from.level.zip(to.level);
        let (from, to) = levels.unwrap_or((from.value, to.value));
        let mut range = Range { from, to, points: 0, is_log: is_log && levels.is_none(), is_whole };
        if range.is_log && (from <= 0.0 || to <= 0.0) {
            return Err("a logarithmic range must start and end above 0".to_owned());
        }
        if is_whole && from.max(to) > 1e11 {
            return Err("a range of whole numbers has a limit of 1e11; list larger ones".to_owned());
        }
        self.space(&mut range, if levels.is_some() { Unit::Decibels } else { unit })?;

        let span = (range.to - range.from).abs();
        let gaps = (range.points - 1).max(1) as f64;
        if is_whole && !range.is_log && (span / gaps).fract() != 0.0 {
            return Err(format!("{} points from {from} to {to} are not all whole numbers", range.points));
        }
        if range.points > 1 && span / gaps <= 1e-10 * from.abs().max(to.abs()) {
            return Err("the points of the range are too close to tell apart".to_owned());
        }
        if range.points > LONGEST_LIST {
            return match levels {
                None if !(is_whole && range.is_log) => Ok(Axis::Range(range)),
                _ => Err(format!("a range of this kind has a limit of {LONGEST_LIST} points")),
            };
        }
        let value =
            |index| if levels.is_some() { Decibels(range.at(index)).ratio().into() } else { range.value(index) };
        let mut values: Vec<Value> = (0..range.points).map(value).collect();
        values.dedup();
        Ok(Axis::List(values))
    }

    /// Sets the number of points, and for a step also the last one that it reaches.
    fn space(&self, range: &mut Range, step_unit: Unit) -> Result<(), String> {
        let span = range.to - range.from;
        let points = match (self.points, self.step) {
            (Some(_), Some(_)) => return Err("`points` contradicts `step`: give one".to_owned()),
            (Some(points), None) => match quantity::count(points)? {
                1 if span != 0.0 => return Err("one point cannot reach both ends of the range".to_owned()),
                ..1 => return Err("a range needs at least one point".to_owned()),
                points => points as f64,
            },
            (None, _) if range.is_log => {
                return Err("a logarithmic range needs `points`, as in 1e-8..1e-2:61:log".to_owned());
            }
            (None, None) if !range.is_whole => {
                return Err("the range needs its number of `points`, as in 0..0.5:6".to_owned());
            }
            (None, step) => {
                let step = step.map_or(Ok(1.0), |step| quantity::parse(step, step_unit).map(|step| step.value))?;
                if step * span < 0.0 || step == 0.0 {
                    return Err("the range is empty: its step does not lead from its start to its end".to_owned());
                }
                let steps = (span / step + 1e-9).floor();
                if (span / step - steps).abs() > 1e-9 {
                    range.to = tidy(range.from + steps * step, range.from.abs().max(range.to.abs()));
                }
                steps + 1.0
            }
        };
        if points > MAX_ROWS as f64 {
            return Err(format!("the range has more points than the limit of {MAX_ROWS}"));
        }
        range.points = points as u64;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(param: Param, toml: &str) -> Result<Vec<f64>> {
        let table = Node::from_toml("test", format!("it = {toml}"))?;
        Ok(Axis::parse(param, table.require("it")?)?.values().filter_map(|value| value.number()).collect())
    }

    #[test]
    fn ranges_land_on_the_decimals_that_one_would_type() {
        assert_eq!(values(Param::Per, "{ from = 0, to = 0.45, step = 0.1 }").unwrap(), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!(values(Param::LaaTx, "'1ms..4ms:4'").unwrap(), [1e-3, 2e-3, 3e-3, 4e-3]);
        assert_eq!(values(Param::LaaNodes, "['1..3', 10]").unwrap(), [1.0, 2.0, 3.0, 10.0]);
        assert_eq!(values(Param::LaaWindow, "'4..64:5:log'").unwrap(), [4.0, 8.0, 16.0, 32.0, 64.0]);
        assert_eq!(
            values(Param::TotalPower, "{ from = '10 dBm', to = '30 dBm', step = '10 dB' }").unwrap(),
            [0.01, 0.1, 1.0]
        );
        for points in [161, 16_001] {
            let thetas = values(Param::Theta, &format!("'1e-15..10:{points}:log'")).unwrap();
            let decades: Vec<f64> = (-15..=1).map(|power| format!("1e{power}").parse().unwrap()).collect();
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
        ];
        for (param, toml, cause) in cases {
            assert!(values(param, toml).unwrap_err().to_string().contains(cause), "{toml}");
        }
    }
}
