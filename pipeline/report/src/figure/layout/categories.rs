//! The distinct values along an axis, each with a slot of the same width.

use std::collections::HashMap;

use effcap_engine::base::{Unit, Value};

use super::ruler::{AxisSpec, Ruler, TickMeaning};
use crate::text::human;

#[derive(Debug)]
pub struct Categories {
    /// Numbers rise, and texts come in order of first appearance.
    values: Vec<Value>,
    slots: HashMap<String, usize>,
}

/// The same for a count and its floating-point twin, which two layers may have.
fn key(cell: &Value) -> String {
    match *cell {
        Value::Float(number) if number.fract() == 0.0 => format!("{number:.0}"),
        _ => cell.to_string(),
    }
}

impl Categories {
    pub fn new(cells: impl IntoIterator<Item = Value>) -> Self {
        let (mut values, mut slots) = (Vec::new(), HashMap::new());
        for cell in cells {
            if slots.insert(key(&cell), 0).is_none() {
                values.push(cell);
            }
        }
        values.sort_by(|a, b| a.number().unwrap_or(0.0).total_cmp(&b.number().unwrap_or(0.0)));
        slots.extend(values.iter().enumerate().map(|(slot, value)| (key(value), slot)));
        Self { values, slots }
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn slot(&self, cell: &Value) -> Option<usize> {
        self.slots.get(&key(cell)).copied()
    }

    /// Without a unit for the whole axis, each label carries its own.
    pub fn ruler(&self, spec: AxisSpec) -> Ruler {
        let (column, unit) = (spec.column, spec.scale.unit.as_ref());
        let mut labels = Vec::new();
        for (value, text) in self.values.iter().zip(human::distinct_values(&self.values, column)) {
            labels.push(match unit.zip(value.number()) {
                Some((unit, number)) => unit.numeral(number),
                None => text,
            });
        }
        let symbol = match unit {
            Some(unit) => &unit.symbol,
            None if column.unit == Unit::PerBit => column.unit.symbol(),
            None => "",
        };
        let meaning = if column.is_numeric() { TickMeaning::Steps } else { TickMeaning::Names };
        Ruler::of_slots(spec.label_in(symbol), labels, meaning)
    }
}
