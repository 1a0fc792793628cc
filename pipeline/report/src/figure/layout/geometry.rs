//! The places of a figure's parts, given the size of a panel.

use super::legend::Legend;
use super::needs::Needs;
use super::ruler::TickMeaning;
use super::ticks::{Direction, FittedTicks};
use crate::figure::sketch::{FONT, Frame, Xy, thickness, wrap};

pub const COLOR_BAR_WIDTH: f64 = 14.0;
/// From the last panel to the colour bar.
pub const COLOR_BAR_GAP: f64 = 14.0;
/// A page has margins of its own.
const MARGIN_IN_PRINT: f64 = 2.0;
const MARGIN_ON_SCREEN: f64 = 10.0;

#[derive(Debug)]
pub struct ColorBarText {
    pub ticks: FittedTicks,
    pub label: Vec<String>,
}

#[derive(Debug)]
pub struct FigureGeometry {
    pub columns: usize,
    pub rows: usize,
    pub panel: Xy,
    /// From one panel to the next.
    pitch: Xy,
    /// Around all the panels.
    pub panels: Frame,
    pub margin: f64,
    /// What the parts take. The page may be wider, and then they are centred on it.
    pub size: Xy,
    pub page_width: f64,
    pub title: Vec<String>,
    pub captions: Vec<Vec<String>>,
    pub x_ticks: FittedTicks,
    pub y_ticks: FittedTicks,
    pub x_label: Vec<String>,
    pub y_label: Vec<String>,
    pub color_bar: Option<ColorBarText>,
    pub legend: Legend,
    pub legend_top: f64,
}

impl ColorBarText {
    fn new(needs: &Needs, height: f64) -> Option<Self> {
        let ruler = needs.color_bar?;
        let ticks = FittedTicks::new(ruler, Direction::Up, height, needs.is_for_print());
        Some(Self { ticks, label: wrap(&ruler.label, FONT, height + 20.0) })
    }

    /// Of the bar, its text and the gap before it.
    fn width(&self) -> f64 {
        COLOR_BAR_WIDTH + self.ticks.width() + thickness(&self.label) + 30.0
    }
}

impl FigureGeometry {
    /// `page_width` is the figure's width, if that is given.
    pub fn new(needs: &Needs, columns: usize, panel: Xy, page_width: Option<f64>) -> Self {
        let is_for_print = needs.is_for_print();
        let margin = if is_for_print { MARGIN_IN_PRINT } else { MARGIN_ON_SCREEN };
        let rows = needs.captions.len().div_ceil(columns);
        let x_ticks = FittedTicks::new(needs.x, Direction::Across, panel.0, is_for_print);
        let y_ticks = FittedTicks::new(needs.y, Direction::Up, panel.1, is_for_print);
        let color_bar = ColorBarText::new(needs, panel.1);

        // The label at the end of a scale overhangs its panel, while a name stays in its slot.
        let stays_within = is_for_print && needs.x.meaning == TickMeaning::Names;
        let end_label = if stays_within { 0.0 } else { x_ticks.width() };
        let captions: Vec<Vec<String>> =
            needs.captions.iter().map(|caption| wrap(caption, FONT, panel.0)).collect();
        let caption_height = captions.iter().map(|it| thickness(it)).fold(0.0, f64::max) + 8.0;
        let pitch = (
            panel.0 + (end_label + 4.0).max(24.0),
            panel.1 + caption_height + 30.0 + x_ticks.extra_depth(),
        );
        let span =
            (pitch.0 * (columns - 1) as f64 + panel.0, pitch.1 * (rows - 1) as f64 + panel.1);

        let x_label = wrap(&needs.x.label, FONT, span.0);
        let y_label = wrap(&needs.y.label, FONT, span.1 + 20.0);
        let left = margin + thickness(&y_label) + y_ticks.width() + 14.0;
        let right = color_bar.as_ref().map_or(0.0, ColorBarText::width).max(0.5 * end_label);
        let width = left + span.0 + right + margin;
        let page_width = page_width.unwrap_or(width);

        let title = needs.figure.title.as_deref().unwrap_or("");
        let title = wrap(title, FONT, page_width - 2.0 * margin);
        let top = margin + thickness(&title) + caption_height;
        let legend = Legend::new(needs.legend, page_width);
        let legend_top = top + span.1 + x_ticks.extra_depth() + 32.0 + thickness(&x_label) + 8.0;
        let foot = match (is_for_print, needs.legend.is_empty()) {
            (false, _) => 4.0,
            (true, true) => -8.0,
            (true, false) => legend.overhang(),
        };
        let left = left + 0.5 * (page_width - width);
        Self {
            columns,
            rows,
            panel,
            pitch,
            panels: Frame { left, top, width: span.0, height: span.1 },
            margin,
            size: (width, legend_top + legend.height() + foot),
            page_width,
            title,
            captions,
            x_ticks,
            y_ticks,
            x_label,
            y_label,
            color_bar,
            legend,
            legend_top,
        }
    }

    /// The plotting area of a panel.
    pub fn frame(&self, index: usize) -> Frame {
        let (column, row) = ((index % self.columns) as f64, (index / self.columns) as f64);
        Frame {
            left: self.panels.left + column * self.pitch.0,
            top: self.panels.top + row * self.pitch.1,
            width: self.panel.0,
            height: self.panel.1,
        }
    }

    /// The legend is centred below the panels, as far as the page allows.
    pub fn legend_left(&self) -> f64 {
        let centred = self.panels.left + 0.5 * (self.panels.width - self.legend.width());
        centred.min(self.page_width - self.legend.width() - 4.0).max(self.margin)
    }
}
