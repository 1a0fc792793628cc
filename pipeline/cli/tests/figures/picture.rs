//! Reading an SVG back, as a reader would with a ruler.

use crate::support::Folder;

/// In the units of the `viewBox`.
pub type Spot = (f64, f64);

#[derive(Debug)]
pub struct Label {
    pub text: String,
    pub at: Spot,
    pub size: f64,
    pub is_upright: bool,
}

#[derive(Debug)]
pub struct Figurine {
    /// Its fill, or else its stroke.
    pub color: String,
    pub points: Vec<Spot>,
}

pub struct Picture {
    pub svg: String,
}

/// A project whose stage `it` has the rows of this CSV, and whose figure `it` has these keys.
pub fn project(csv: &str, keys: &str) -> Folder {
    let stage = "format = 2\n[stages.it]\nkind = \"table\"\nfile = \"rows.csv\"";
    let folder = Folder::with(&format!("{stage}\n[figures.it]\nstage = \"it\"\n{keys}\n"));
    folder.write("experiments/rows.csv", csv);
    folder
}

fn attribute<'a>(tag: &'a str, name: &str) -> &'a str {
    tag.split(&format!(" {name}=\"")).nth(1).and_then(|rest| rest.split('"').next()).unwrap_or("")
}

fn spot(pair: &str) -> Spot {
    let (x, y) = pair.split_once(',').unwrap();
    (x.parse().unwrap(), y.parse().unwrap())
}

impl Picture {
    /// The figure `it`, after a run that gives no warning.
    #[track_caller]
    pub fn drawn(folder: &Folder) -> Self {
        let said = folder.ok("run");
        assert!(!said.contains("warning"), "{said}");
        Self { svg: folder.read("reports/figures/study.it.svg") }
    }

    #[track_caller]
    pub fn of(csv: &str, keys: &str) -> Self {
        Self::drawn(&project(csv, keys))
    }

    pub fn root(&self, name: &str) -> &str {
        attribute(&self.svg, name)
    }

    pub fn labels(&self) -> Vec<Label> {
        let mut labels = Vec::new();
        for element in self.svg.split("<text").skip(1) {
            let (tag, body) = element.split_once('>').unwrap();
            let [x, y, size] =
                ["x", "y", "font-size"].map(|it| attribute(tag, it).parse().unwrap());
            let text = body.split("</text>").next().unwrap().trim().to_owned();
            labels.push(Label { text, at: (x, y), size, is_upright: tag.contains("rotate") });
        }
        labels
    }

    pub fn has(&self, text: &str) -> bool {
        self.labels().iter().any(|label| label.text == text)
    }

    /// All the `polygon`s or all the `polyline`s.
    pub fn shapes(&self, element: &str) -> Vec<Figurine> {
        let paint = if element == "polygon" { "fill" } else { "stroke" };
        let mut shapes = Vec::new();
        for tag in self.svg.lines().filter(|line| line.starts_with(&format!("<{element}"))) {
            let points = attribute(tag, "points").split_whitespace().map(spot).collect();
            shapes.push(Figurine { color: attribute(tag, paint).to_owned(), points });
        }
        shapes
    }

    pub fn colored(&self, element: &str, color: &str) -> Vec<Vec<Spot>> {
        let shapes = self.shapes(element).into_iter().filter(|shape| shape.color == color);
        shapes.map(|shape| shape.points).collect()
    }

    /// The value and the place of each numeric label on the vertical or the horizontal axis.
    fn ticks(&self, is_vertical: bool) -> Vec<(f64, f64)> {
        let border = self.shapes("polyline").pop().unwrap().points;
        let (left, bottom) = border[0];
        let mut ticks = Vec::new();
        for Label { text, at: (x, y), .. } in self.labels() {
            let Ok(value) = text.replace('−', "-").parse() else { continue };
            if is_vertical && x < left && y <= bottom {
                ticks.push((value, y));
            } else if !is_vertical && y > bottom {
                ticks.push((value, x));
            }
        }
        ticks
    }

    /// The lengths that one unit takes along the two linear axes of a single panel.
    pub fn unit_length(&self, is_vertical: bool) -> f64 {
        let ticks = self.ticks(is_vertical);
        let (first, last) = (ticks[0], ticks[ticks.len() - 1]);
        (last.1 - first.1) / (last.0 - first.0)
    }

    fn read(&self, place: f64, is_vertical: bool) -> f64 {
        let (value, at) = self.ticks(is_vertical)[0];
        value + (place - at) / self.unit_length(is_vertical)
    }

    pub fn read_x(&self, spot: Spot) -> f64 {
        self.read(spot.0, false)
    }

    pub fn read_y(&self, spot: Spot) -> f64 {
        self.read(spot.1, true)
    }
}

#[track_caller]
pub fn assert_near(read: &[f64], expected: &[f64], tolerance: f64) {
    let agree = read.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(agree && read.len() == expected.len(), "{read:?} is not {expected:?}");
}
