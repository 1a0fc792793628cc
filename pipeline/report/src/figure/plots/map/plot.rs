//! Drawing floor plans to scale.

use std::collections::HashSet;

use effcap_engine::base::{counted, excerpt};

use super::floor_plan::FloorPlan;
use super::names::NameRoom;
use super::symbols::{self, MapSymbol, beside};
use crate::data::group_rows;
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::layout::{Fit, Layout, MOST_PANELS, Needs, Ruler, most_ticks};
use crate::figure::plots::coloring::Coloring;
use crate::figure::plots::drawing::{Drawing, present};
use crate::figure::plots::panel::Panel;
use crate::figure::sketch::{Anchor, Canvas, Xy};
use crate::spec::{MapSpec, Scale};

const MOST_LINKS: usize = 5_000;
const MOST_ARROWS: usize = 5_000;
/// A panel with more radios names only its senders, and only if there is room for them all.
const MOST_NAMES: usize = 24;
/// The margin around the radios, relative to their longer extent.
const MARGIN: f64 = 0.08;
/// A panel's height over its width. A site that is narrower gets empty space beside it.
const ASPECTS: (f64, f64) = (0.35, 1.1);

/// The part of the floor that every panel shows, in metres.
#[derive(Debug)]
struct FloorArea {
    middle: Xy,
    size: Xy,
}

impl FloorArea {
    fn around(plans: &[FloorPlan]) -> Self {
        let (mut low, mut high) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
        for (x, y) in plans.iter().flat_map(|plan| &plan.radios).map(|radio| radio.at) {
            low = (low.0.min(x), low.1.min(y));
            high = (high.0.max(x), high.1.max(y));
        }
        let extent = (high.0 - low.0, high.1 - low.1);
        let margins = (2.0 * MARGIN * extent.0.max(extent.1)).max(1.0);
        let (width, height) = (extent.0 + margins, extent.1 + margins);
        Self {
            middle: (0.5 * (low.0 + high.0), 0.5 * (low.1 + high.1)),
            size: (width.max(height / ASPECTS.1), height.max(width * ASPECTS.0)),
        }
    }

    fn aspect(&self) -> f64 {
        self.size.1 / self.size.0
    }

    fn rulers(&self, drawing: &Drawing, spec: &MapSpec, panels: usize) -> Option<(Ruler, Ruler)> {
        let x_scale = spanning(&spec.x.1, self.middle.0, self.size.0);
        let y_scale = spanning(&spec.y.1, self.middle.1, self.size.1);
        let (x_axis, y_axis) =
            (drawing.x_axis(&spec.x.0, &x_scale), drawing.y_axis(&spec.y.0, &y_scale));
        let most = most_ticks(drawing.figure, panels).0 + 1.0;
        Some((
            Ruler::new([self.middle.0], x_axis, Fit::Exact, most)?,
            Ruler::new([self.middle.1], y_axis, Fit::Exact, (most * self.aspect()).max(4.0))?,
        ))
    }
}

fn spanning(scale: &Scale, middle: f64, size: f64) -> Scale {
    Scale { range: Some((middle - 0.5 * size, middle + 0.5 * size)), ..scale.clone() }
}

fn shows(plan: &FloorPlan, symbol: MapSymbol, coloring: &Coloring) -> bool {
    let mut links = plan.links.iter().map(|link| (coloring.ink(&link.value), link.is_reliable));
    match symbol {
        MapSymbol::Radio(kind) => plan.radios.iter().any(|radio| radio.sends_as == kind),
        MapSymbol::Unheard => !plan.unheard.is_empty(),
        MapSymbol::DoubtfulLink => links.any(|(ink, is_reliable)| ink.is_some() && !is_reliable),
        MapSymbol::LinkWithoutValue => links.any(|(ink, _)| ink.is_none()),
    }
}

/// The ends of each link. Two that join the same radios each keep to their right.
fn link_ends(plan: &FloorPlan, places: &[Xy]) -> Vec<[Xy; 2]> {
    let joined: HashSet<(usize, usize)> = plan.links.iter().map(|link| link.ends).collect();
    let mut all = Vec::new();
    for (sender, receiver) in plan.links.iter().map(|link| link.ends) {
        let (from, to) = (places[sender], places[receiver]);
        let shift = if joined.contains(&(receiver, sender)) { 2.4 } else { 0.0 };
        all.push([beside(to, from, 0.0, -shift), beside(from, to, 0.0, shift)]);
    }
    all
}

/// Returns how many names found no room.
fn write_names(canvas: &mut Canvas, plan: &FloorPlan, places: &[Xy], mut room: NameRoom) -> usize {
    let mut named: Vec<_> = plan.radios.iter().zip(places).collect();
    named.sort_by_key(|(radio, _)| radio.sends_as.is_none());
    let is_crowded = named.len() > MOST_NAMES;
    if is_crowded {
        named.retain(|(radio, _)| radio.sends_as.is_some());
    }
    let mut placed = Vec::new();
    for &(radio, &at) in named.iter().take(MOST_NAMES) {
        placed.extend(room.reserve(at, &radio.name).map(|middle| (middle, &radio.name)));
    }
    if is_crowded && placed.len() < named.len() {
        return named.len();
    }
    for &(middle, name) in &placed {
        canvas.text(middle, name, Anchor::Middle);
    }
    named.len() - placed.len()
}

/// Returns how many names found no room.
fn draw_plan(canvas: &mut Canvas, panel: &Panel, plan: &FloorPlan, coloring: &Coloring) -> usize {
    let mut places = Vec::new();
    for (x, y) in plan.radios.iter().map(|radio| radio.at) {
        places.push(panel.frame.at((panel.x.position(x), panel.y.position(y))));
    }
    // Symbols shrink once a radio has less than a square of about 90 units to itself.
    let spacing = (panel.frame.width * panel.frame.height / places.len() as f64).sqrt();
    let weight = (spacing / 90.0).clamp(0.35, 1.0);
    panel.grid(canvas);
    let ends = link_ends(plan, &places);
    for (link, &ends) in plan.links.iter().zip(&ends) {
        symbols::link(canvas, ends, coloring.ink(&link.value), link.is_reliable, weight);
    }
    for &(sender, other) in &plan.unheard {
        symbols::unheard(canvas, places[sender], places[other]);
    }
    for (radio, &at) in plan.radios.iter().zip(&places) {
        symbols::radio(canvas, at, radio.sends_as, weight);
    }
    write_names(canvas, plan, &places, NameRoom::new(panel.frame, &places, ends))
}

fn check_arrows(drawing: &Drawing, plans: &[FloorPlan]) -> Drawn<()> {
    if plans.iter().map(|plan| plan.unheard.len()).sum::<usize>() > MOST_ARROWS {
        return Err(Undrawn::over_limit("unheard senders", MOST_ARROWS));
    }
    if let Some(name) = plans.iter().find_map(|plan| plan.unplaced.first()) {
        drawing.note(&format!(
            "has no arrow to an unheard sender that is not among its rows, such as `{}`",
            excerpt(name)
        ));
    }
    Ok(())
}

pub fn draw(drawing: &Drawing, spec: &MapSpec) -> Drawn<Canvas> {
    let table = &drawing.select(&spec.selection, spec.links.iter().chain([&spec.color.column]))?;
    let keys = present(table, &drawing.figure.panels);
    let (mut plans, mut captions) = (Vec::new(), Vec::new());
    for (cells, rows) in group_rows(table, &keys) {
        plans.push(FloorPlan::read(table, &rows, spec)?);
        captions.push(drawing.identity(table, &keys, &cells).join(", "));
    }
    if plans.len() > MOST_PANELS {
        return Err(Undrawn::over_limit("panels", MOST_PANELS));
    }
    if table.height() > MOST_LINKS {
        return Err(Undrawn::over_limit("links", MOST_LINKS));
    }
    check_arrows(drawing, &plans)?;
    let coloring = Coloring::new(drawing, table, &spec.color)?;
    let area = FloorArea::around(&plans);
    let (x, y) = &area.rulers(drawing, spec, plans.len()).ok_or_else(Undrawn::nothing_to_show)?;

    let mut symbols = MapSymbol::ALL.to_vec();
    symbols.retain(|&symbol| plans.iter().any(|plan| shows(plan, symbol, &coloring)));
    let mut legend = coloring.legend(&spec.color.column);
    let classes = legend.len();
    legend.extend(symbols.iter().map(|symbol| symbol.label().to_owned()));
    let mut layout = Layout::new(Needs {
        legend: &legend,
        color_bar: coloring.color_bar(),
        aspect: Some(area.aspect()),
        ..Needs::new(drawing.figure, &captions, x, y)
    })?;
    let mut unnamed = 0;
    for (plan, &frame) in plans.iter().zip(&layout.frames) {
        unnamed += draw_plan(&mut layout.canvas, &Panel { x, y, frame }, plan, &coloring);
    }
    if unnamed > 0 {
        drawing
            .note(&format!("leaves out {} of radios, for lack of room", counted(unnamed, "name")));
    }
    coloring.explain(&mut layout);
    for (symbol, &key) in symbols.iter().zip(&layout.keys[classes..]) {
        symbol.draw_key(&mut layout.canvas, key);
    }
    Ok(layout.finish())
}
