//! The range, ticks and label of an axis.

use crate::spec::Scale;
use effcap_engine::base::{Column, Type, Unit};
use libm::{exp10, log10};

use crate::text::digits::{Medium, digits, power_of_ten};
use crate::text::human::prefixed;

#[derive(Debug, Clone)]
pub(super) struct Tick {
    /// From 0 at the low end to 1 at the high end.
    pub position: f64,
    /// A minor tick has none.
    pub label: Option<String>,
}

#[derive(Debug, Clone)]
pub(super) struct Ruler {
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    is_log: bool,
    /// The size of the unit that ticks count in.
    pub unit_size: f64,
    pub label: String,
    pub ticks: Vec<Tick>,
}

/// How an axis's ends follow from the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// Just beyond the data.
    Snug,
    /// At round numbers, and from zero if that is near.
    Round,
    /// At the data.
    Exact,
}

/// 1, 2 or 5 times a power of ten, giving at most `most` intervals.
fn round_step(span: f64, most: f64) -> f64 {
    let decade = exp10(log10(span / most).floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|step| span / step <= most * (1.0 + 1e-9))
        .unwrap_or(10.0 * decade)
}

/// A label with its unit in brackets.
pub(super) fn with_unit(label: &str, symbol: &str) -> String {
    if symbol.is_empty() { label.to_owned() } else { format!("{label} ({symbol})") }
}

impl Ruler {
    /// An axis for `values`, with up to about `most` labelled ticks. `None` if it could show none of them.
    pub fn new(
        values: impl Iterator<Item = f64>,
        column: &Column,
        label: Option<&String>,
        scale: Scale,
        fit: Fit,
        most: f64,
    ) -> Option<Self> {
        let showable = values.filter(|value| value.is_finite() && (!scale.is_log || *value > 0.0));
        let data = showable.fold(None, |ends, value| {
            Some(ends.map_or((value, value), |(low, high): (f64, f64)| {
                (low.min(value), high.max(value))
            }))
        })?;
        let ((low, high), fit) = scale.range.map_or((data, fit), |range| (range, Fit::Exact));
        let (unit_size, symbol) = match column.unit {
            Unit::Fraction if scale.is_log => (1.0, String::new()),
            unit => prefixed(unit, low.abs().max(high.abs())),
        };
        let label = with_unit(label.unwrap_or(&column.label), &symbol);
        let mut axis = Self {
            low: low / unit_size,
            high: high / unit_size,
            is_log: scale.is_log,
            unit_size,
            label,
            ticks: Vec::new(),
        };
        if scale.is_log {
            axis.lay_out_log(fit, most);
        } else {
            axis.lay_out_linear(fit, most, column.holds == Type::Int);
        }
        Some(axis)
    }

    /// From 0 to 1 between the ends; minus infinity for what a logarithmic axis cannot show.
    pub fn position(&self, value: f64) -> f64 {
        let value = value / self.unit_size;
        (if self.is_log { log10(value.max(0.0)) } else { value } - self.low)
            / (self.high - self.low)
    }

    /// The value at a position.
    pub fn value(&self, position: f64) -> f64 {
        let value = self.low + position * (self.high - self.low);
        self.unit_size * if self.is_log { exp10(value) } else { value }
    }

    fn pad(&mut self) {
        let margin = 0.03 * (self.high - self.low);
        (self.low, self.high) = (self.low - margin, self.high + margin);
    }

    fn add_tick(&mut self, at: f64, label: Option<String>) {
        let position = (at - self.low) / (self.high - self.low);
        if (-1e-9..=1.0 + 1e-9).contains(&position) {
            self.ticks.push(Tick { position, label });
        }
    }

    fn lay_out_linear(&mut self, fit: Fit, most: f64, is_whole: bool) {
        let size = self.low.abs().max(self.high.abs());
        if self.high - self.low <= (1e-9 * size).max(1e-200) {
            let margin = if size < 1e-200 || is_whole { 1.0 } else { 0.1 * size };
            (self.low, self.high) = (self.low - margin, self.high + margin);
        }
        if fit == Fit::Round && self.low > 0.0 && self.low < 0.5 * self.high {
            self.low = 0.0;
        }
        let step = round_step(self.high - self.low, most).max(if is_whole { 1.0 } else { 0.0 });
        let (first, last) = ((self.low / step + 1e-6).floor(), (self.high / step - 1e-6).ceil());
        match fit {
            // Data on the top tick would hide in the border.
            Fit::Round => {
                (self.low, self.high) =
                    (first * step, (last * step).max(self.high + 0.03 * (self.high - self.low)))
            }
            Fit::Snug => self.pad(),
            Fit::Exact => {}
        }
        for index in first as i64..=last as i64 {
            let at = index as f64 * step;
            self.add_tick(at, Some(digits(at, 11, true, Medium::Print)));
        }
    }

    fn lay_out_log(&mut self, fit: Fit, most: f64) {
        (self.low, self.high) = (log10(self.low), log10(self.high));
        let spans_decades = self.high - self.low >= 1.5;
        if fit == Fit::Round && !spans_decades || self.high - self.low < 0.5 {
            (self.low, self.high) = ((self.low + 1e-9).floor(), (self.high - 1e-9).ceil());
        }
        if self.high <= self.low {
            (self.low, self.high) = (self.low - 1.0, self.low + 1.0);
        }
        if fit == Fit::Snug || fit == Fit::Round && spans_decades {
            self.pad();
        }
        let span = self.high - self.low;
        let stride = (span / (most + 2.0)).ceil().max(1.0) as i32;
        // Too short an axis for two powers of ten gets its 2s and 5s named too.
        let is_short = self.high.floor() - self.low.ceil() < 1.0;
        for exponent in self.low.floor() as i32..=self.high.ceil() as i32 {
            for digit in 1..if stride == 1 { 10 } else { 2 } {
                let label = match digit {
                    1 | 2 | 5 if is_short => Some(digits(
                        f64::from(digit) * exp10(exponent.into()),
                        3,
                        true,
                        Medium::Print,
                    )),
                    1 if exponent % stride == 0 => Some(power_of_ten(exponent)),
                    _ => None,
                };
                self.add_tick(f64::from(exponent) + log10(digit.into()), label);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use effcap_engine::base::Role;
    use effcap_engine::vocabulary::Param;

    use super::*;

    fn labels(param: Param, values: [f64; 2], is_log: bool, fit: Fit) -> (String, Vec<String>) {
        let axis = Ruler::new(
            values.into_iter(),
            &param.column(Role::Axis),
            None,
            Scale { is_log, range: None },
            fit,
            6.0,
        )
        .unwrap();
        (axis.label, axis.ticks.into_iter().filter_map(|tick| tick.label).collect())
    }

    #[test]
    fn ticks_are_round_and_the_label_has_the_unit() {
        assert_eq!(
            labels(Param::Rate, [1e5, 5.9e6], false, Fit::Round),
            ("Link rate (Mbit/s)".into(), "0123456".chars().map(String::from).collect())
        );
        assert_eq!(
            labels(Param::Theta, [1e-8, 1e-5], true, Fit::Snug).1,
            ["10⁻⁸", "10⁻⁷", "10⁻⁶", "10⁻⁵"]
        );
        assert_eq!(
            labels(Param::Theta, [1e-15, 10.0], true, Fit::Snug).1,
            ["10⁻¹⁵", "10⁻¹²", "10⁻⁹", "10⁻⁶", "10⁻³", "10⁰"]
        );
        assert_eq!(labels(Param::LaaNodes, [1.0, 3.0], false, Fit::Snug).1, ["1", "2", "3"]);
        assert_eq!(
            labels(Param::Per, [0.0, 0.003], false, Fit::Round).1,
            ["0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"]
        );
    }
}
