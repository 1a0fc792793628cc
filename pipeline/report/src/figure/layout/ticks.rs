//! The ticks of an axis, with labels that fit its length.

use super::ruler::{Ruler, TickMeaning};
use crate::figure::sketch::{Anchor, Canvas, FONT, Frame, Ink, LINE, text_width, widest, wrap};

/// The least length of an axis that a name takes, when it is written across the axis.
pub const NAME_SLOT: f64 = FONT + 1.0;
/// Between two labels that follow each other along a line.
const GAP: f64 = 6.0;
const MOST_LINES: usize = 3;
/// A name that is read from the bottom up is wrapped from this length on.
const LONGEST_TURNED: f64 = 8.0 * FONT;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Across,
    Up,
}

#[derive(Debug)]
pub struct FittedTicks {
    /// Each one's position, and the lines of its label. A minor tick has none.
    ticks: Vec<(f64, Vec<String>)>,
    /// Whether the labels of a horizontal axis are read from the bottom up.
    is_turned: bool,
}

fn label_room(ruler: &Ruler, direction: Direction) -> f64 {
    match direction {
        Direction::Across => widest(ruler.ticks.iter().flat_map(|tick| &tick.label)) + GAP,
        Direction::Up => FONT + 3.0,
    }
}

/// The lines of a name within `width`; `None` if that would break a word or take too many.
fn name_lines(name: &str, width: f64) -> Option<Vec<String>> {
    if text_width(name, FONT) <= width {
        return Some(vec![name.to_owned()]);
    }
    let lines = wrap(name, FONT, width);
    let is_unbroken = lines.join(" ").split(' ').eq(name.split_whitespace());
    (is_unbroken && lines.len() <= MOST_LINES && widest(&lines) <= width).then_some(lines)
}

impl FittedTicks {
    /// On the screen, a scale has been given no more ticks than fit.
    pub fn new(ruler: &Ruler, direction: Direction, length: f64, is_for_print: bool) -> Self {
        let mut ticks = Vec::new();
        for tick in &ruler.ticks {
            ticks.push((tick.position, Vec::from_iter(tick.label.clone())));
        }
        let mut fitted = Self { ticks, is_turned: false };
        let (room, slots) = (label_room(ruler, direction), ruler.ticks.len() as f64);
        match ruler.meaning {
            TickMeaning::Scale if is_for_print => fitted.unlabel_crowded(room / length),
            TickMeaning::Steps if is_for_print && direction == Direction::Across => {
                fitted.keep_densest(length / slots);
            }
            TickMeaning::Steps => {
                let stride = (room * slots / length).ceil().max(1.0) as usize;
                fitted.ticks = fitted.ticks.into_iter().step_by(stride).collect();
            }
            TickMeaning::Names if direction == Direction::Across => {
                fitted.wrap_or_turn(length / slots - GAP);
            }
            TickMeaning::Scale | TickMeaning::Names => {}
        }
        fitted
    }

    /// Keeps as many labels, at a regular stride, as are `least` apart.
    fn unlabel_crowded(&mut self, least: f64) {
        let labelled = self.ticks.iter_mut().filter(|tick| !tick.1.is_empty());
        let mut labelled: Vec<&mut (f64, Vec<String>)> = labelled.collect();
        let closest = labelled.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(1.0, f64::min);
        let stride = (least / closest).ceil().max(1.0) as usize;
        for (index, tick) in labelled.iter_mut().enumerate() {
            if index % stride != 0 {
                tick.1.clear();
            }
        }
    }

    /// Keeps the ticks at the least stride whose own labels fit. In a sweep over decades, those
    /// are often the short and round ones.
    fn keep_densest(&mut self, slot: f64) {
        let mut stride = 1;
        while stride < self.ticks.len() {
            let kept = self.ticks.iter().step_by(stride).flat_map(|tick| &tick.1);
            if widest(kept) + GAP <= stride as f64 * slot {
                break;
            }
            stride += 1;
        }
        self.ticks = std::mem::take(&mut self.ticks).into_iter().step_by(stride).collect();
    }

    fn wrap_or_turn(&mut self, width: f64) {
        let mut wrapped = Vec::new();
        for (position, label) in &self.ticks {
            match name_lines(&label.concat(), width) {
                Some(lines) => wrapped.push((*position, lines)),
                None => return self.turn(((width + GAP) / LINE).max(1.0) as usize),
            }
        }
        self.ticks = wrapped;
    }

    /// Wraps each name as narrowly as it can be on so many lines.
    fn turn(&mut self, most_lines: usize) {
        self.is_turned = true;
        for (_, label) in &mut self.ticks {
            let name = label.concat();
            let lengths = std::iter::successors(Some(LONGEST_TURNED), |length| Some(1.1 * length));
            let mut wrapped = lengths.take(50).map(|length| wrap(&name, FONT, length));
            *label = wrapped.find(|lines| lines.len() <= most_lines).unwrap_or(vec![name.clone()]);
        }
    }

    /// The width on the page of the widest label.
    pub fn width(&self) -> f64 {
        if self.is_turned { FONT } else { widest(self.ticks.iter().flat_map(|tick| &tick.1)) }
    }

    /// How much further than one line of text the labels reach below their axis.
    pub fn extra_depth(&self) -> f64 {
        if self.is_turned {
            return (widest(self.ticks.iter().flat_map(|tick| &tick.1)) - FONT).max(0.0);
        }
        let lines = self.ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0);
        lines.saturating_sub(1) as f64 * LINE
    }

    fn each(&self) -> impl Iterator<Item = (f64, f64, &[String])> {
        self.ticks.iter().map(|(position, label)| {
            let length = if label.is_empty() { 2.5 } else { 5.0 };
            (*position, length, &label[..])
        })
    }

    pub fn draw_below(&self, canvas: &mut Canvas, frame: &Frame) {
        let (drop, anchor) =
            if self.is_turned { (9.0, Anchor::UprightEnd) } else { (18.0, Anchor::Middle) };
        for (position, length, label) in self.each() {
            let (x, y) = frame.at((position, 0.0));
            canvas.stroke(&[(x, y), (x, y + length)], Ink::BLACK, 1.0);
            let half_block = if self.is_turned {
                0.5 * LINE * label.len().saturating_sub(1) as f64
            } else {
                0.0
            };
            canvas.block((x - half_block, y + drop), label, anchor);
        }
    }

    pub fn draw_left(&self, canvas: &mut Canvas, frame: &Frame, with_labels: bool) {
        for (position, length, label) in self.each() {
            let (x, y) = frame.at((0.0, position));
            canvas.stroke(&[(x, y), (x - length, y)], Ink::BLACK, 1.0);
            if with_labels {
                canvas.block((x - 8.0, y), label, Anchor::End);
            }
        }
    }

    pub fn draw_right(&self, canvas: &mut Canvas, frame: &Frame) {
        for (position, length, label) in self.each() {
            let (x, y) = frame.at((1.0, position));
            canvas.stroke(&[(x, y), (x + length, y)], Ink::BLACK, 1.0);
            canvas.block((x + 8.0, y), label, Anchor::Start);
        }
    }
}
