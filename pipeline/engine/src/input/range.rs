//! Evenly spaced values.

use effcap_model::units::Decibels;

use crate::base::{Unit, Value};
use crate::syntax::Choice;
use crate::syntax::quantity::{self, Quantity};
use crate::vocabulary::Domain;

/// The limit on the rows of a stage, and so on the values of an axis.
pub const MAX_ROWS: u64 = 1_000_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Spacing {
    #[default]
    Linear,
    Log,
}

impl Choice for Spacing {
    const OPTIONS: &'static [(&'static str, Self)] =
        &[("linear", Self::Linear), ("log", Self::Log)];
}

/// What a range's numbers stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Steps {
    Real,
    Whole,
    /// Powers that are given in decibels step in decibels.
    Decibels,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisRange {
    from: f64,
    to: f64,
    pub points: u64,
    pub spacing: Spacing,
    steps: Steps,
}

/// The texts that make up a range.
pub(super) struct RangeText<'a> {
    pub from: &'a str,
    pub to: &'a str,
    pub points: Option<&'a str>,
    pub step: Option<&'a str>,
    pub scale: Option<&'a str>,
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

fn end(text: &str, domain: Domain) -> Result<Quantity, String> {
    domain.parse(text)?;
    quantity::parse(text, domain.unit())
}

impl AxisRange {
    pub(super) fn parse(text: &RangeText, domain: Domain) -> Result<Self, String> {
        let steps = match domain {
            Domain::Count(..) => Steps::Whole,
            Domain::Real(..) => Steps::Real,
            _ => return Err("a range needs numbers; list the choices".to_owned()),
        };
        let (from, to) = (end(text.from, domain)?, end(text.to, domain)?);
        let spacing = text.scale.map(Spacing::parse).transpose()?.unwrap_or_default();
        let (mut range, step_unit) = match from.level.zip(to.level) {
            Some((from, to)) => {
                let (spacing, steps) = (Spacing::Linear, Steps::Decibels);
                (Self { from, to, points: 0, spacing, steps }, Unit::Decibels)
            }
            None => {
                (Self { from: from.value, to: to.value, points: 0, spacing, steps }, domain.unit())
            }
        };
        range.check_ends()?;
        range.count_points(text, step_unit)?;
        range.check_steps()?;
        Ok(range)
    }

    fn magnitude(&self) -> f64 {
        self.from.abs().max(self.to.abs())
    }

    fn check_ends(&self) -> Result<(), String> {
        if self.spacing == Spacing::Log && (self.from <= 0.0 || self.to <= 0.0) {
            return Err("a logarithmic range must start and end above 0".to_owned());
        }
        if self.steps == Steps::Whole && self.from.max(self.to) > 1e11 {
            return Err("a range of whole numbers has a limit of 1e11; list larger ones".to_owned());
        }
        Ok(())
    }

    fn count_points(&mut self, text: &RangeText, step_unit: Unit) -> Result<(), String> {
        let points = match (text.points, text.step) {
            (Some(_), Some(_)) => return Err("`points` contradicts `step`: give one".to_owned()),
            (Some(points), None) => match quantity::count(points)? {
                1 if self.to != self.from => {
                    return Err("one point cannot reach both ends of the range".to_owned());
                }
                ..1 => return Err("a range needs at least one point".to_owned()),
                points => points as f64,
            },
            (None, _) if self.spacing == Spacing::Log => {
                return Err(
                    "a logarithmic range needs `points`, as in 1e-8..1e-2:61:log".to_owned()
                );
            }
            (None, Some(step)) => self.step_by(quantity::parse(step, step_unit)?.value)?,
            (None, None) if self.steps == Steps::Whole => self.step_by(1.0)?,
            (None, None) => {
                return Err("the range needs its number of `points`, as in 0..0.5:6".to_owned());
            }
        };
        if points > MAX_ROWS as f64 {
            return Err(format!("the range has more points than the limit of {MAX_ROWS}"));
        }
        self.points = points as u64;
        Ok(())
    }

    /// Ends the range at the last point that the step reaches, and returns the number of points.
    fn step_by(&mut self, step: f64) -> Result<f64, String> {
        let span = self.to - self.from;
        if step * span < 0.0 || step == 0.0 {
            return Err(
                "the range is empty: its step does not lead from its start to its end".to_owned()
            );
        }
        let steps = (span / step + 1e-9).floor();
        if (span / step - steps).abs() > 1e-9 {
            self.to = tidy(self.from + steps * step, self.magnitude());
        }
        Ok(steps + 1.0)
    }

    fn check_steps(&self) -> Result<(), String> {
        let Self { from, to, points, .. } = *self;
        let step = (to - from).abs() / (points - 1).max(1) as f64;
        if self.steps == Steps::Whole && self.spacing == Spacing::Linear && step.fract() != 0.0 {
            return Err(format!("{points} points from {from} to {to} are not all whole numbers"));
        }
        if points > 1 && step <= 1e-10 * self.magnitude() {
            return Err("the points of the range are too close to tell apart".to_owned());
        }
        Ok(())
    }

    /// Whether its ends and its number of points say all about it, so that it need not be listed.
    pub(super) fn is_regular(&self) -> bool {
        match self.steps {
            Steps::Real => true,
            Steps::Whole => self.spacing == Spacing::Linear,
            Steps::Decibels => false,
        }
    }

    fn number(&self, index: u64) -> f64 {
        let share = index as f64 / (self.points - 1).max(1) as f64;
        if index == 0 {
            self.from
        } else if index == self.points - 1 {
            self.to
        } else if self.spacing == Spacing::Log {
            let (from, to) = (libm::log10(self.from), libm::log10(self.to));
            let number = libm::exp10(from + share * (to - from));
            tidy(number, number)
        } else {
            tidy(self.from + share * (self.to - self.from), self.magnitude())
        }
    }

    pub(super) fn value(&self, index: u64) -> Value {
        let number = self.number(index);
        match self.steps {
            Steps::Real => number.into(),
            Steps::Whole => Value::Int(number.round() as i64),
            Steps::Decibels => Decibels(number).ratio().into(),
        }
    }
}
