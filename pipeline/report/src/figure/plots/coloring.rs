//! The colour that stands for a value: along a colour bar, or one for each class.

use effcap_engine::base::{Column, Value};
use effcap_engine::dataset::Table;

use super::drawing::Drawing;
use super::look::Look;
use crate::data::group_rows;
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{AxisSpec, Fit, KEY_WIDTH, Layout, Ruler};
use crate::figure::sketch::Ink;
use crate::spec::ColorSpec;
use crate::text::digits::{Medium, digits};
use crate::text::human;

const MOST_CLASSES: usize = 24;
/// Below the centre, at it and above it. Blue and orange stay apart for colour-blind readers.
const DIVERGING: [Ink; 3] = [Ink(33, 102, 172), Ink(247, 247, 247), Ink(179, 88, 6)];

#[derive(Debug)]
pub enum Coloring {
    Scale { axis: Ruler, center: Option<f64> },
    Classes(Vec<Value>),
}

fn diverging_ink(position: f64, middle: f64) -> Ink {
    let depth = (position.clamp(0.0, 1.0) - middle) / middle.max(1.0 - middle);
    DIVERGING[1].mixed(DIVERGING[if depth < 0.0 { 0 } else { 2 }], depth.abs())
}

impl Coloring {
    pub fn new(drawing: &Drawing, table: &Table, spec: &ColorSpec) -> Drawn<Self> {
        let index = table.index(&spec.column.name)?;
        if table.cells(index).all(|cell| cell.is_null()) {
            return Err(Undrawn::nothing_to_show());
        }
        if !spec.column.is_numeric() {
            let cells = group_rows(table, &[index]).into_iter().flat_map(|group| group.0);
            let classes: Vec<Value> = cells.filter(|class| !class.is_null()).collect();
            if classes.len() > MOST_CLASSES {
                return Err(Undrawn::over_limit("colours", MOST_CLASSES));
            }
            return Ok(Self::Classes(classes));
        }
        let scale = match spec.center {
            Some(center) if center <= 0.0 => &spec.scale,
            _ => &drawing.scale(&spec.scale, [&spec.column]),
        };
        let values = table.cells(index).filter_map(|cell| cell.number()).chain(spec.center);
        let axis = AxisSpec { column: &spec.column, label: spec.label.as_ref(), scale };
        let axis =
            Ruler::new(values, axis, Fit::Exact, 6.0).ok_or_else(Undrawn::nothing_to_show)?;
        Ok(Self::Scale { axis, center: spec.center })
    }

    /// `None` for a cell that has no colour.
    pub fn ink(&self, cell: &Value) -> Option<Ink> {
        match self {
            Self::Classes(classes) => {
                let number = classes.iter().position(|class| class == cell)?;
                Some(Look(Some(number)).area_ink())
            }
            Self::Scale { axis, center } => {
                let position = axis.position(cell.number()?);
                match center {
                    Some(center) => Some(diverging_ink(position, axis.position(*center))),
                    None => position.is_finite().then(|| Ink::viridis(position)),
                }
            }
        }
    }

    /// A cell in few digits, and in the colour bar's unit.
    pub fn text(&self, cell: &Value, column: &Column) -> String {
        let (Self::Scale { axis, .. }, Some(number)) = (self, cell.number()) else {
            return human::value(cell, column, Medium::Print);
        };
        match axis.unit.count(number) {
            shown if !shown.is_finite() => axis.unit.numeral(number),
            shown if matches!(cell, Value::Int(_)) && shown == number => cell.to_string(),
            // A change in percent; one that is a plain fraction needs more decimals.
            shown if column.meaning.is_change && axis.unit.symbol == "%" => signed(shown),
            shown => digits(shown, 2, false, Medium::Print),
        }
    }

    pub fn color_bar(&self) -> Option<&Ruler> {
        match self {
            Self::Scale { axis, .. } => Some(axis),
            Self::Classes(_) => None,
        }
    }

    /// The entries that the legend starts with.
    pub fn legend(&self, column: &Column) -> Vec<String> {
        match self {
            Self::Scale { .. } => Vec::new(),
            Self::Classes(classes) => {
                classes.iter().map(|it| human::labelled(it, column)).collect()
            }
        }
    }

    /// Draws the colour bar, or the keys of the classes.
    pub fn explain(&self, layout: &mut Layout) {
        match self {
            Self::Scale { axis, .. } => layout.draw_color_bar(|position| {
                self.ink(&axis.value(position).into()).unwrap_or(Ink::WHITE)
            }),
            Self::Classes(classes) => {
                for (number, &(x, y)) in layout.keys.iter().take(classes.len()).enumerate() {
                    let ink = Look(Some(number)).area_ink();
                    layout.canvas.rectangle((x + 12.0, y - 7.0), (x + KEY_WIDTH, y + 7.0), ink);
                }
            }
        }
    }
}

fn signed(percent: f64) -> String {
    if percent.abs() < 0.05 {
        return "0.0".to_owned();
    }
    let decimals = usize::from(percent.abs() < 9.95);
    format!("{percent:+.decimals$}").replace('-', "−")
}
