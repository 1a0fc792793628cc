//! Heat maps: a cell for each pair of values, with a colour bar or a legend.

use effcap_engine::base::{Column, Result};
use effcap_engine::dataset::{Doubt, Table};

use super::coloring::Coloring;
use super::drawing::{Drawing, present};
use crate::data::{group_rows, separating_axes};
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{AxisSpec, Categories, Layout, MOST_PANELS, Needs, Ruler};
use crate::figure::sketch::{Anchor, Canvas, FONT, Frame, Ink, Xy, text_width};
use crate::spec::Heatmap;

const MOST_CELLS: usize = 100_000;
/// On paper all text has one size.
const CELL_FONT_ON_SCREEN: f64 = 13.0;
/// Cells overlap by this hair, so that no seam shows.
const OVERLAP: f64 = 0.4;

/// The values along one side.
struct GridSide {
    /// Each row's slot.
    slots: Vec<usize>,
    count: f64,
    ruler: Ruler,
}

impl GridSide {
    fn new(table: &Table, axis: AxisSpec) -> Result<Self> {
        let column = table.index(&axis.column.name)?;
        let categories = Categories::new(table.cells(column));
        Ok(Self {
            slots: table.cells(column).map(|cell| categories.slot(&cell).unwrap_or(0)).collect(),
            count: categories.count() as f64,
            ruler: categories.ruler(axis),
        })
    }

    /// The position that is this `share` of the way through a row's slot.
    fn position(&self, row: usize, share: f64) -> f64 {
        (self.slots[row] as f64 + share) / self.count
    }
}

/// What each row shows.
struct CellGrid<'a> {
    x: GridSide,
    y: GridSide,
    inks: Vec<Ink>,
    texts: Vec<String>,
    doubt: Doubt<'a>,
}

impl CellGrid<'_> {
    fn point(&self, frame: &Frame, row: usize, (across, up): Xy) -> Xy {
        frame.at((self.x.position(row, across), self.y.position(row, up)))
    }

    fn has_room_for_texts(&self, frame: &Frame, font: f64) -> bool {
        let width = frame.width / self.x.count;
        frame.height / self.y.count >= font + 2.0
            && self.texts.iter().all(|text| text_width(text, font) + 3.0 <= width)
    }

    fn draw(&self, canvas: &mut Canvas, frame: &Frame, rows: &[usize]) {
        let font = if canvas.is_for_print() { FONT } else { CELL_FONT_ON_SCREEN };
        let has_room = self.has_room_for_texts(frame, font);
        for &row in rows {
            let [low, middle, high] = [0.0, 0.5, 1.0].map(|it| self.point(frame, row, (it, it)));
            let ink = self.inks[row];
            let corner = (low.0 - OVERLAP, low.1 + OVERLAP);
            canvas.rectangle(corner, (high.0 + OVERLAP, high.1 - OVERLAP), ink);
            if has_room {
                canvas.styled_text(middle, &self.texts[row], Anchor::Middle, font, ink.contrast());
            }
            if self.doubt.holds_in(row) {
                canvas.stroke(&[low, high], ink.contrast(), 0.8);
            }
        }
    }
}

/// The columns whose values get a panel each.
fn panel_keys(table: &Table, spec: &Heatmap, panels: &[Column]) -> Drawn<Vec<usize>> {
    let sides = vec![table.index(&spec.x.0.name)?, table.index(&spec.y.0.name)?];
    let mut keys = separating_axes(table, &[sides, present(table, panels)].concat());
    if group_rows(table, &keys).len() < table.height() {
        return Err(Undrawn::several_rows("cell"));
    }
    Ok(keys.split_off(2))
}

pub fn draw(drawing: &Drawing, spec: &Heatmap) -> Drawn<Canvas> {
    let table = &drawing.select(&spec.selection, [&spec.x.0, &spec.y.0, &spec.color.column])?;
    if table.height() > MOST_CELLS {
        return Err(Undrawn::over_limit("cells", MOST_CELLS));
    }
    let keys = panel_keys(table, spec, &drawing.figure.panels)?;
    let panels = group_rows(table, &keys);
    if panels.len() > MOST_PANELS {
        return Err(Undrawn::over_limit("panels", MOST_PANELS));
    }
    let (coloring, shown) = (Coloring::new(drawing, table, &spec.color)?, &spec.color.column);
    let ((x, x_scale), (y, y_scale), color) = (&spec.x, &spec.y, table.index(&shown.name)?);
    let grid = CellGrid {
        x: GridSide::new(table, drawing.x_axis(x, &drawing.scale(x_scale, [x])))?,
        y: GridSide::new(table, drawing.y_axis(y, &drawing.scale(y_scale, [y])))?,
        inks: table.cells(color).map(|cell| coloring.ink(&cell).unwrap_or(Ink::WHITE)).collect(),
        texts: table.cells(color).map(|cell| coloring.text(&cell, shown)).collect(),
        doubt: Doubt::of(table, [x, y, shown]),
    };
    let captions: Vec<String> =
        panels.iter().map(|(cells, _)| drawing.identity(table, &keys, cells).join(", ")).collect();
    let mut layout = Layout::new(Needs {
        legend: &coloring.legend(shown),
        color_bar: coloring.color_bar(),
        ..Needs::new(drawing.figure, &captions, &grid.x.ruler, &grid.y.ruler)
    })?;
    for ((_, rows), frame) in panels.iter().zip(&layout.frames) {
        grid.draw(&mut layout.canvas, frame, rows);
    }
    coloring.explain(&mut layout);
    Ok(layout.finish())
}
