//! The layers of lines, bars and distributions.

use effcap_engine::base::{Column, Result, Role, Type, Unit};
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::{Element, columns, quantity};

use super::figure_keys::{FigureKind, LAYER, Style};
use super::reading::Selection;
use super::scale::Scale;

/// The colours that series take in turn.
pub const LOOKS: usize = 7;

/// Layers on one pair of axes. There is at least one.
#[derive(Debug, Clone)]
pub struct Layered {
    pub x: Scale,
    pub y: Scale,
    pub layers: Vec<Layer>,
}

#[derive(Debug, Clone)]
pub struct Layer {
    pub label: Option<String>,
    pub selection: Selection,
    pub x: Column,
    /// For a distribution it is the share of rows, which no stage has.
    pub y: Column,
    pub series: Vec<Column>,
    pub style: Style,
    pub band: Option<[Column; 2]>,
    /// The look of the layer's first series, counted from 0.
    pub look: Option<usize>,
}

fn look(text: &str) -> Result<usize, String> {
    match usize::try_from(quantity::count(text)?) {
        Ok(number @ 1..=LOOKS) => Ok(number - 1),
        _ => Err(format!("expected a number from 1 to {LOOKS}")),
    }
}

/// What a layer does not say, its figure does.
#[derive(Clone, Copy)]
struct LayerKeys<'a> {
    layer: Option<&'a Element>,
    figure: &'a Element,
}

impl<'a> LayerKeys<'a> {
    fn own(self, key: &str) -> Option<&'a Element> {
        self.layer?.get(key)
    }

    fn get(self, key: &str) -> Option<&'a Element> {
        self.own(key).or_else(|| self.figure.get(key))
    }

    fn require(self, key: &str) -> Result<&'a Element> {
        self.get(key).map_or_else(|| self.layer.unwrap_or(self.figure).require(key), Ok)
    }

    /// The layer's own, or those of the figure's that its stage has.
    fn series(self, offered: &[Column]) -> Result<Vec<Column>> {
        if let Some(own) = self.own("series") {
            return columns::list(own, offered);
        }
        let names = self.figure.get("series").map_or(&[][..], Element::items);
        Ok(names.iter().filter_map(|name| columns::one(name, offered).ok()).cloned().collect())
    }

    /// The columns along the two axes.
    fn axes(self, kind: FigureKind, offered: &[Column]) -> Result<(Column, Column)> {
        if kind == FigureKind::Cdf {
            let share = Column::new("share", "Share", Type::Float, Unit::Fraction, Role::Result);
            return Ok((columns::numeric(self.require("x")?, offered)?.clone(), share));
        }
        let x = columns::one(self.require("x")?, offered)?;
        let may_be_text = kind == FigureKind::Lines && x.is_numeric();
        let find = if may_be_text { columns::one } else { columns::numeric };
        Ok((x.clone(), find(self.require("y")?, offered)?.clone()))
    }
}

/// Values that stand over names get markers, since nothing lies between two names.
fn usual_style(kind: FigureKind, x: &Column, y: &Column) -> Style {
    if kind == FigureKind::Bars || !y.is_numeric() {
        Style::Points
    } else if x.is_numeric() {
        Style::Line
    } else {
        Style::LinePoints
    }
}

fn are_alike(one: &Column, other: &Column) -> bool {
    one.unit.symbol() == other.unit.symbol() && one.is_numeric() == other.is_numeric()
}

impl Layer {
    fn parse(keys: LayerKeys, kind: FigureKind, stages: &[Stage]) -> Result<Self> {
        let tables: Vec<&Element> = keys.layer.into_iter().chain([keys.figure]).collect();
        let (selection, offered) = Selection::parse(keys.require("stage")?, &tables, stages)?;
        let (x, y) = keys.axes(kind, offered)?;
        let style = keys.get("style").map(Element::choice).transpose()?;
        Ok(Self {
            selection,
            style: style.unwrap_or_else(|| usual_style(kind, &x, &y)),
            series: keys.series(offered)?,
            label: keys.own("label").map(Element::text).transpose()?.map(str::to_owned),
            x,
            y,
            band: keys.get("band").map(|band| columns::pair(band, offered)).transpose()?,
            look: keys.own("look").map(|number| number.parse(look)).transpose()?,
        })
    }

    fn has_units_of(&self, other: &Self) -> bool {
        are_alike(&self.x, &other.x)
            && are_alike(&self.y, &other.y)
            && self.band.iter().flatten().all(|end| end.unit == self.y.unit && self.y.is_numeric())
    }
}

impl Layered {
    pub(super) fn parse(figure: &Element, kind: FigureKind, stages: &[Stage]) -> Result<Self> {
        let mut layers = Vec::new();
        match figure.get("layers") {
            Some(listed) => {
                for table in listed.items() {
                    LAYER.check(table)?;
                    kind.check_keys(table)?;
                    let keys = LayerKeys { layer: Some(table), figure };
                    layers.push(Layer::parse(keys, kind, stages)?);
                }
            }
            None => layers.push(Layer::parse(LayerKeys { layer: None, figure }, kind, stages)?),
        }
        let first =
            layers.first().ok_or_else(|| figure.error("a figure needs at least one layer"))?;
        if !layers.iter().all(|layer| layer.has_units_of(first)) {
            return Err(figure.error("the columns along one axis must all have the same unit"));
        }
        let (x, y) = (Scale::parse(figure, "x", &first.x)?, Scale::parse(figure, "y", &first.y)?);
        Ok(Self { x, y, layers })
    }
}
