//! The range, ticks and label of an axis.

use effcap_engine::base::{Column, Type, Unit};
use libm::{exp10, log10};

use super::spacing::{Fit, Graduation, Tick};
use crate::spec::Scale;
use crate::text::unit::ShownUnit;

/// What the manifest says about an axis.
#[derive(Debug, Clone, Copy)]
pub struct AxisSpec<'a> {
    pub column: &'a Column,
    pub label: Option<&'a String>,
    pub scale: &'a Scale,
}

impl AxisSpec<'_> {
    /// The label, with a unit in brackets.
    pub fn label_in(&self, symbol: &str) -> String {
        let label = self.label.unwrap_or(&self.column.label);
        if symbol.is_empty() { label.to_owned() } else { format!("{label} ({symbol})") }
    }

    fn unit_for(&self, low: f64, high: f64) -> ShownUnit {
        match (&self.scale.unit, self.column.unit) {
            (Some(unit), _) => unit.clone(),
            (None, Unit::Fraction) if self.scale.is_log => ShownUnit::plain(),
            (None, unit) => ShownUnit::suiting(unit, low, high),
        }
    }
}

/// What the ticks stand for, which decides what happens when their labels lack room.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TickMeaning {
    /// Round numbers on a continuous scale.
    Scale,
    /// Numbers that each have a slot. A reader can fill in those that are left out.
    Steps,
    /// Texts that each have a slot. None may be left out.
    Names,
}

#[derive(Debug, Clone)]
pub struct Ruler {
    /// The ends in `unit`, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    is_log: bool,
    pub unit: ShownUnit,
    pub label: String,
    pub ticks: Vec<Tick>,
    pub meaning: TickMeaning,
}

/// The least and the greatest of the values that a scale can show.
fn extent(values: impl IntoIterator<Item = f64>, scale: &Scale) -> Option<(f64, f64)> {
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    for value in values {
        if value.is_finite() && (value > 0.0 || !scale.shows_only_positive()) {
            (low, high) = (low.min(value), high.max(value));
        }
    }
    (low <= high).then_some((low, high))
}

impl Ruler {
    /// An axis for `values`, with up to about `most` labelled ticks. `None` if it could show none
    /// of them.
    pub fn new(
        values: impl IntoIterator<Item = f64>,
        spec: AxisSpec,
        fit: Fit,
        most: f64,
    ) -> Option<Self> {
        let data = extent(values, spec.scale)?;
        let ((low, high), fit) = spec.scale.range.map_or((data, fit), |range| (range, Fit::Exact));
        let unit = spec.unit_for(low, high);
        let ends = (unit.count(low), unit.count(high));
        // Decibels are logarithmic already.
        let is_log = spec.scale.is_log && !unit.is_level();
        let Graduation { low, high, ticks } = if is_log {
            Graduation::logarithmic(ends, fit, most)
        } else {
            let is_whole = spec.column.holds == Type::Int && unit.value(1.0) == 1.0;
            Graduation::linear(ends, fit, most, is_whole)
        };
        let label = spec.label_in(&unit.symbol);
        Some(Self { low, high, is_log, unit, label, ticks, meaning: TickMeaning::Scale })
    }

    /// An axis with a slot for each of the `labels`, around the values 0, 1, 2 and so on.
    pub fn of_slots(label: String, labels: Vec<String>, meaning: TickMeaning) -> Self {
        let count = labels.len() as f64;
        let mut ticks = Vec::new();
        for (slot, label) in labels.into_iter().enumerate() {
            ticks.push(Tick { position: (slot as f64 + 0.5) / count, label: Some(label) });
        }
        let unit = ShownUnit::plain();
        Self { low: -0.5, high: count - 0.5, is_log: false, unit, label, ticks, meaning }
    }

    /// From 0 to 1 between the ends; minus infinity for what a logarithmic axis cannot show.
    pub fn position(&self, value: f64) -> f64 {
        let count = self.unit.count(value);
        let along = if self.is_log { log10(count.max(0.0)) } else { count };
        (along - self.low) / (self.high - self.low)
    }

    /// The value at a position.
    pub fn value(&self, position: f64) -> f64 {
        let along = self.low + position * (self.high - self.low);
        self.unit.value(if self.is_log { exp10(along) } else { along })
    }

    /// The positions of the labelled ticks of a scale. Slots get no grid.
    pub fn grid_lines(&self) -> impl Iterator<Item = f64> {
        let is_scale = self.meaning == TickMeaning::Scale;
        self.ticks.iter().filter(move |it| is_scale && it.label.is_some()).map(|it| it.position)
    }
}

#[cfg(test)]
mod tests {
    use effcap_engine::base::Role;
    use effcap_engine::vocabulary::Param;

    use super::*;

    fn labels(param: Param, values: [f64; 2], is_log: bool, fit: Fit) -> (String, Vec<String>) {
        let (column, scale) = (&param.column(Role::Axis), &Scale { is_log, ..Scale::default() });
        let axis = Ruler::new(values, AxisSpec { column, label: None, scale }, fit, 6.0).unwrap();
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

    #[test]
    fn decibels_are_evenly_spaced_and_leave_out_what_is_not_positive() {
        let unit = ShownUnit::parse("dBm", Unit::Watts).ok();
        let (column, scale) = (&Param::TotalPower.column(Role::Axis), &Scale::default());
        let spec = AxisSpec { column, label: None, scale: &scale.or_in(unit.as_ref()) };
        let axis = Ruler::new([0.0, 1e-3, 1.0], spec, Fit::Exact, 3.0).unwrap();
        let labels: Vec<_> = axis.ticks.iter().filter_map(|tick| tick.label.as_deref()).collect();
        assert_eq!(labels, ["0", "10", "20", "30"]);
        assert!(axis.label.ends_with("(dBm)"));
        assert!((axis.position(0.01) - 1.0 / 3.0).abs() < 1e-9);
    }
}
