//! The size of a panel: the usual one for a screen, or the one that fills a given size on paper.

use super::geometry::FigureGeometry;
use super::needs::Needs;
use super::ruler::{Ruler, TickMeaning};
use super::ticks::NAME_SLOT;
use crate::figure::blank::{Drawn, Undrawn};
use crate::figure::sketch::{FONT, Xy};
use crate::spec::Figure;

const MOST_NAMES: usize = 200;
/// On paper, a panel smaller than this shows nothing worth printing.
const SMALLEST_PANEL: Xy = (60.0, 50.0);
/// Fewer columns of panels are better than ones that are narrower than this.
const NARROW_PANEL: f64 = 150.0;
/// About what the labels take, beside all the panels and for each.
const LABELS: Xy = (50.0, 70.0);
const LABELS_OF_A_PANEL: Xy = (30.0, 50.0);
/// A panel's height over its width, if nothing else decides.
const USUAL_ASPECT: f64 = 0.68;
/// Text wraps anew whenever the panels change, so their size takes a few rounds to settle.
const FREE_ROUNDS: usize = 4;
const ROUNDS: usize = 12;

/// The sides of a figure that the manifest gives, in the canvas's units.
#[derive(Debug, Clone, Copy)]
pub struct GivenSides {
    pub width: Option<f64>,
    pub height: Option<f64>,
}

impl GivenSides {
    pub fn of(figure: &Figure) -> Self {
        let Some(print) = figure.print else { return Self { width: None, height: None } };
        let units_per_point = FONT / print.font_size;
        let [width, height] =
            [print.width, print.height].map(|side| side.map(|points| points * units_per_point));
        Self { width, height }
    }

    /// The columns of panels, and about the size of one.
    fn grid(self, panels: usize, least_width: f64) -> (usize, Xy) {
        let (mut columns, mut panel) = match panels {
            0 | 1 => (1, (430.0, 280.0)),
            2 | 4 => (2, (370.0, 260.0)),
            _ => (3, (270.0, 220.0)),
        };
        if let Some(width) = self.width {
            let pitch = NARROW_PANEL.max(least_width) + LABELS_OF_A_PANEL.0;
            columns = columns.min(((width - LABELS.0) / pitch) as usize).max(1);
            panel.0 = (width - LABELS.0) / columns as f64 - LABELS_OF_A_PANEL.0;
            panel.1 = (USUAL_ASPECT * panel.0).clamp(150.0, 420.0);
        }
        if let Some(height) = self.height {
            let rows = panels.div_ceil(columns).max(1) as f64;
            panel.1 = (height - LABELS.1) / rows - LABELS_OF_A_PANEL.1;
        }
        (columns, (panel.0.max(1.0), panel.1.max(1.0)))
    }
}

/// About how many labelled ticks suit each axis of a figure with so many panels.
pub fn most_ticks(figure: &Figure, panels: usize) -> Xy {
    let (columns, (width, height)) = GivenSides::of(figure).grid(panels, 0.0);
    match figure.print {
        Some(_) => ((width / 50.0).clamp(3.5, 7.0), (height / 32.0).clamp(3.5, 7.0)),
        None => (if columns == 3 { 5.0 } else { 7.0 }, 7.0),
    }
}

/// The length that an axis takes to show all its names.
fn length_of_names(ruler: &Ruler) -> Drawn<f64> {
    let names = if ruler.meaning == TickMeaning::Names { ruler.ticks.len() } else { 0 };
    if names > MOST_NAMES {
        return Err(Undrawn::over_limit("names along an axis", MOST_NAMES));
    }
    Ok(names as f64 * NAME_SLOT)
}

/// The largest panel of the needed aspect within `room`.
fn shaped(needs: &Needs, room: Xy) -> Xy {
    let (width, height) = (room.0.max(1.0), room.1.max(1.0));
    match needs.aspect {
        Some(aspect) if width * aspect <= height => (width, width * aspect),
        Some(aspect) => (height / aspect, height),
        None => (width, height),
    }
}

/// How much more room each panel could have; negative if the figure is too large.
fn slack(geometry: &FigureGeometry, given: GivenSides) -> [Option<f64>; 2] {
    [
        given.width.map(|width| (width - geometry.size.0) / geometry.columns as f64),
        given.height.map(|height| (height - geometry.size.1) / geometry.rows as f64),
    ]
}

fn too_small(side: &str) -> Undrawn {
    Undrawn::Blank(format!(
        "does not fit its `{side}`: give it more room, a smaller `font_size` or less to show"
    ))
}

/// Lays a figure out. A side that is not given grows with what the panels must show.
pub fn geometry(needs: &Needs) -> Drawn<FigureGeometry> {
    let given = GivenSides::of(needs.figure);
    let least = (length_of_names(needs.x)?.max(needs.least_width), length_of_names(needs.y)?);
    let (columns, usual) = given.grid(needs.captions.len(), least.0);
    // A plan to scale seldom fills its room in both directions, so it gets more.
    let growth = if needs.aspect.is_some() { (1.3, 1.6) } else { (1.0, 1.0) };
    let free = ((growth.0 * usual.0).max(least.0), (growth.1 * usual.1).max(least.1));
    let mut geometry = FigureGeometry::new(needs, columns, shaped(needs, free), given.width);
    for round in 0..ROUNDS {
        let [across, up] = slack(&geometry, given);
        let is_settled = [across, up].into_iter().flatten().all(|slack| slack > -0.01);
        if is_settled && (round >= FREE_ROUNDS || across.or(up).is_none()) {
            break;
        }
        // At last it only shrinks, or text could wrap and unwrap for ever.
        let most = if round < FREE_ROUNDS { f64::INFINITY } else { 0.0 };
        let room = (
            across.map_or(free.0, |slack| geometry.panel.0 + slack.min(most)),
            up.map_or(free.1, |slack| geometry.panel.1 + slack.min(most)),
        );
        geometry = FigureGeometry::new(needs, columns, shaped(needs, room), given.width);
    }
    let [across, up] = slack(&geometry, given);
    let (width, height) = geometry.panel;
    let is_narrow = width < least.0.max(SMALLEST_PANEL.0);
    let is_low = height < least.1.max(SMALLEST_PANEL.1);
    match (across, up) {
        (_, Some(slack)) if slack < -0.01 || is_low => Err(too_small("height")),
        (Some(slack), _) if slack < -0.01 || is_narrow => Err(too_small("width")),
        _ => Ok(geometry),
    }
}
