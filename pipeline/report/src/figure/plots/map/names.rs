//! Finding places for the radios' names where they cover nothing that matters.

use crate::figure::sketch::{FONT, Frame, Xy, clip, text_width};

/// From a radio to its name.
const GAP: f64 = 8.0;
/// Where a name may go, in order of preference: right or left, and below or above.
const PLACES: [Xy; 8] = [
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.9, -0.8),
    (-0.9, -0.8),
    (0.9, 0.8),
    (-0.9, 0.8),
];

#[derive(Debug)]
pub struct NameRoom {
    panel: Frame,
    /// The radios, and the names so far.
    taken: Vec<Frame>,
    links: Vec<[Xy; 2]>,
}

fn centred((x, y): Xy, (width, height): Xy) -> Frame {
    Frame { left: x - 0.5 * width, top: y - 0.5 * height, width, height }
}

fn crosses(area: &Frame, ends: [Xy; 2]) -> bool {
    let [from, to] =
        ends.map(|(x, y)| ((x - area.left) / area.width, (y - area.top) / area.height));
    clip(from, to).is_some()
}

impl NameRoom {
    pub fn new(panel: Frame, radios: &[Xy], links: Vec<[Xy; 2]>) -> Self {
        let taken = radios.iter().map(|&at| centred(at, (9.0, 9.0))).collect();
        Self { panel, taken, links }
    }

    fn is_free(&self, area: &Frame) -> bool {
        self.panel.contains(area) && !self.taken.iter().any(|taken| taken.overlaps(area))
    }

    /// Takes the room for a name beside its radio, if there is any, and returns its middle. It
    /// lies across a link only if it must.
    pub fn reserve(&mut self, (x, y): Xy, name: &str) -> Option<Xy> {
        let size = (text_width(name, FONT) + 2.0, FONT - 1.0);
        let middle = |&(right, down): &Xy| {
            (x + right * (GAP + 0.5 * size.0), y + down * (GAP + 0.5 * size.1))
        };
        let free = PLACES.iter().map(middle).filter(|&it| self.is_free(&centred(it, size)));
        let covers_a_link =
            |&it: &Xy| self.links.iter().any(|&ends| crosses(&centred(it, size), ends));
        let chosen = free.min_by_key(covers_a_link)?;
        self.taken.push(centred(chosen, size));
        Some(chosen)
    }
}
