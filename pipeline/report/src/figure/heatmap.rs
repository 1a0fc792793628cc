//! Heat maps: a cell for each pair of values, with a colour bar or a legend.

use crate::spec::{Figure, Heatmap};
use effcap_engine::base::{Column, Result, Unit, Value};
use effcap_engine::dataset::{Doubt, Table};

use super::axis::{Fit, Ruler, Tick, with_unit};
use super::blank::Blank;
use super::canvas::{Anchor, Canvas, FONT, Ink, text_width, wrap};
use super::curves::identity;
use super::layout::{
    Frame, KEY_WIDTH, Layout, MOST_PANELS, Needs, block, panel_grid, thickness, widest,
};
use super::look::Look;
use crate::data::{PageData, group_rows, separating_axes};
use crate::text::digits::{Medium, digits};
use crate::text::human;

const MOST_CELLS: usize = 100_000;
const MOST_CLASSES: usize = 24;
const CELL_FONT: f64 = 13.0;
const BAR_WIDTH: f64 = 14.0;
/// Blue and orange stay apart for colour-blind readers.
const DIVERGING: [Ink; 3] = [Ink(33, 102, 172), Ink(247, 247, 247), Ink(179, 88, 6)];

/// The distinct values along one side, evenly spaced.
struct Side {
    /// Each row's place.
    places: Vec<usize>,
    count: usize,
    ticks: Vec<Tick>,
    label: String,
}

impl Side {
    /// `room` gives the length that a tick's label takes up along the side.
    fn new(
        table: &Table,
        column: &Column,
        label: Option<&String>,
        length: f64,
        room: impl Fn(&str) -> f64,
    ) -> Result<Self> {
        let mut groups = group_rows(table, &[table.index(&column.name)?]);
        groups.sort_by(|a, b| {
            a.0[0].number().unwrap_or(0.0).total_cmp(&b.0[0].number().unwrap_or(0.0))
        });
        let (count, mut places) = (groups.len(), vec![0; table.height()]);
        groups
            .iter()
            .enumerate()
            .for_each(|(place, group)| group.1.iter().for_each(|&row| places[row] = place));
        let labels: Vec<String> =
            groups.iter().map(|group| human::value(&group.0[0], column, Medium::Print)).collect();
        let stride = (labels.iter().map(|label| room(label)).fold(0.0, f64::max) * count as f64
            / length)
            .ceil()
            .max(1.0) as usize;
        let tick = |(place, label)| Tick {
            position: (place as f64 + 0.5) / count as f64,
            label: Some(label),
        };
        let symbol = if column.unit == Unit::PerBit { column.unit.symbol() } else { "" };
        let label = with_unit(label.unwrap_or(&column.label), symbol);
        Ok(Self {
            places,
            count,
            ticks: labels.into_iter().enumerate().step_by(stride).map(tick).collect(),
            label,
        })
    }
}

enum Coloring {
    Scale { axis: Ruler, center: Option<f64> },
    Classes(Vec<Value>),
}

impl Coloring {
    fn new(table: &Table, spec: &Heatmap, column: usize) -> Option<Self> {
        if !spec.color.is_numeric() {
            let classes: Vec<Value> = group_rows(table, &[column])
                .into_iter()
                .flat_map(|group| group.0)
                .filter(|class| !class.is_null())
                .collect();
            return (!classes.is_empty()).then_some(Self::Classes(classes));
        }
        table.cells(column).find_map(|cell| cell.number())?;
        let values = table.cells(column).filter_map(|cell| cell.number()).chain(spec.center);
        Some(Self::Scale {
            axis: Ruler::new(
                values,
                &spec.color,
                spec.color_label.as_ref(),
                spec.scale,
                Fit::Exact,
                6.0,
            )?,
            center: spec.center,
        })
    }

    /// Classes alternate between dark and light, so that they differ in grey too.
    fn class_ink(number: usize) -> Ink {
        Look(Some(number)).ink().mixed(Ink::WHITE, if number.is_multiple_of(2) { 0.0 } else { 0.6 })
    }

    fn ink(&self, cell: &Value) -> Option<Ink> {
        Some(match self {
            Self::Classes(classes) => {
                Self::class_ink(classes.iter().position(|class| class == cell)?)
            }
            Self::Scale { axis, center: None } => Ink::viridis(
                Some(axis.position(cell.number()?)).filter(|position| position.is_finite())?,
            ),
            Self::Scale { axis, center: Some(center) } => {
                let (middle, position) =
                    (axis.position(*center), axis.position(cell.number()?).clamp(0.0, 1.0));
                let depth = (position - middle) / middle.max(1.0 - middle);
                DIVERGING[1].mixed(DIVERGING[if depth < 0.0 { 0 } else { 2 }], depth.abs())
            }
        })
    }

    /// What is printed in a cell, in the colour bar's unit.
    fn text(&self, cell: &Value, column: &Column) -> String {
        let (Self::Scale { axis, .. }, Some(number)) = (self, cell.number()) else {
            return human::value(cell, column, Medium::Print);
        };
        match number / axis.unit_size {
            _ if matches!(cell, Value::Int(_)) => cell.to_string(),
            shown if column.meaning.is_change && shown.abs() < 0.05 => "0.0".to_owned(),
            shown if column.meaning.is_change => {
                format!("{shown:+.*}", usize::from(shown.abs() < 9.95)).replace('-', "−")
            }
            shown => digits(shown, 2, false, Medium::Print),
        }
    }

    /// The colour bar, to the right of `frame`.
    fn draw_bar(&self, canvas: &mut Canvas, frame: Frame, label: &[String]) {
        let Self::Scale { axis, .. } = self else { return };
        let bar = Frame { left: frame.left + frame.width + 14.0, width: BAR_WIDTH, ..frame };
        for step in 0..64 {
            let (low, middle) = (f64::from(step) / 64.0, (f64::from(step) + 0.5) / 64.0);
            // Each step reaches to the top, so that no seam shows between them.
            canvas.rectangle(
                bar.at((0.0, low)),
                bar.at((1.0, 1.0)),
                self.ink(&axis.value(middle).into()).unwrap_or(Ink::WHITE),
            );
        }
        canvas.outline(&bar.corners(), Ink::BLACK, 1.0);
        for tick in &axis.ticks {
            let (x, y) = bar.at((1.0, tick.position));
            canvas.stroke(
                &[(x, y), (x + if tick.label.is_some() { 5.0 } else { 2.5 }, y)],
                Ink::BLACK,
                1.0,
            );
            tick.label.iter().for_each(|label| canvas.text((x + 8.0, y), label, Anchor::Start));
        }
        block(
            canvas,
            (bar.left + BAR_WIDTH + widest(&axis.ticks) + 24.0, bar.top + 0.5 * bar.height),
            label,
            Anchor::Upright,
        );
    }
}

pub(super) fn draw(
    results: &PageData,
    figure: &Figure,
    spec: &Heatmap,
) -> Result<Result<Canvas, Blank>> {
    let table = results.select(&spec.selection)?;
    let known = [&spec.x, &spec.y]
        .into_iter()
        .chain(&figure.panels)
        .map(|column| table.index(&column.name))
        .collect::<Result<Vec<_>>>()?;
    let (color, keys) =
        (table.index(&spec.color.name)?, separating_axes(&table, &known).split_off(2));
    let panels = group_rows(&table, &keys);
    if table.height() > MOST_CELLS || panels.len() > MOST_PANELS {
        return Ok(Err(Blank(format!(
            "is over the limit of {MOST_CELLS} cells or {MOST_PANELS} panels"
        ))));
    }
    let Some(coloring) = Coloring::new(&table, spec, color) else {
        return Ok(Err(Blank("selects no values that it can show".to_owned())));
    };
    if matches!(&coloring, Coloring::Classes(classes) if classes.len() > MOST_CLASSES) {
        return Ok(Err(Blank(format!("has more colours than the limit of {MOST_CLASSES}"))));
    }
    let (columns, width, height) = panel_grid(panels.len());
    let x = Side::new(&table, &spec.x, figure.x_label.as_ref(), width, |label| {
        text_width(label, FONT) + 6.0
    })?;
    let y = Side::new(&table, &spec.y, figure.y_label.as_ref(), height, |_| FONT + 3.0)?;
    let (legend, bar_label, aside) = match &coloring {
        Coloring::Classes(classes) => (
            classes.iter().map(|class| human::labelled(class, &spec.color)).collect(),
            Vec::new(),
            0.0,
        ),
        Coloring::Scale { axis, .. } => {
            let label = wrap(&axis.label, FONT, height + 20.0);
            (Vec::new(), label.clone(), BAR_WIDTH + widest(&axis.ticks) + thickness(&label) + 30.0)
        }
    };
    let captions: Vec<String> =
        panels.iter().map(|(cells, _)| identity(&table, &keys, cells).join(", ")).collect();
    let (x_label, y_label, x_ticks, y_ticks) = (&x.label, &y.label, &x.ticks, &y.ticks);
    let mut layout = Layout::new(Needs {
        title: figure.title.as_ref(),
        captions: &captions,
        x_label,
        y_label,
        x_ticks,
        y_ticks,
        legend: &legend,
        aside,
    });

    let texts: Vec<String> =
        table.cells(color).map(|cell| coloring.text(&cell, &spec.color)).collect();
    let has_room = height / y.count as f64 >= CELL_FONT + 2.0
        && texts.iter().all(|text| text_width(text, CELL_FONT) + 3.0 <= width / x.count as f64);
    let doubt = Doubt::of(&table, [&spec.x, &spec.y, &spec.color]);
    let canvas = &mut layout.canvas;
    for ((_, rows), frame) in panels.iter().zip(&layout.frames) {
        for &row in rows {
            let at = |dx: f64, dy: f64| {
                frame.at((
                    (x.places[row] as f64 + dx) / x.count as f64,
                    (y.places[row] as f64 + dy) / y.count as f64,
                ))
            };
            let ink = coloring.ink(&table.cell(row, color)).unwrap_or(Ink::WHITE);
            // Cells overlap by a hair, so that no seam shows.
            let (low, high) = (at(0.0, 0.0), at(1.0, 1.0));
            canvas.rectangle((low.0 - 0.4, low.1 + 0.4), (high.0 + 0.4, high.1 - 0.4), ink);
            if has_room {
                canvas.styled_text(
                    at(0.5, 0.5),
                    &texts[row],
                    Anchor::Middle,
                    CELL_FONT,
                    ink.contrast(),
                );
            }
            if doubt.holds_in(row) {
                canvas.stroke(&[at(0.0, 0.0), at(1.0, 1.0)], ink.contrast(), 0.8);
            }
        }
    }
    coloring.draw_bar(canvas, layout.frames[columns.min(panels.len()) - 1], &bar_label);
    for (number, &(x, y)) in layout.keys.iter().enumerate() {
        canvas.rectangle(
            (x + 12.0, y - 7.0),
            (x + KEY_WIDTH, y + 7.0),
            Coloring::class_ink(number),
        );
    }
    Ok(Ok(layout.finish()))
}
