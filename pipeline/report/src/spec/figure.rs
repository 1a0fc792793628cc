//! What a manifest says about its figures.

use effcap_engine::base::{Column, Result, Unit};
use effcap_engine::input::Spacing;
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::{Choice, Element, columns, quantity};

use super::figure_keys::{FIGURE, FigureKind, LAYER, Style};
use super::reading::Selection;
use super::template::{PageNames, Template};

/// The colours that series take in turn.
pub const LOOKS: usize = 7;

#[derive(Debug, Clone)]
pub struct Figure {
    pub name: String,
    pub title: Option<String>,
    pub caption: Template,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub panels: Vec<Column>,
    pub plot: Plot,
}

#[derive(Debug, Clone)]
pub enum Plot {
    Lines(Lines),
    Heatmap(Box<Heatmap>),
}

#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub is_log: bool,
    pub range: Option<(f64, f64)>,
}

#[derive(Debug, Clone)]
pub struct Lines {
    pub x: Scale,
    pub y: Scale,
    pub layers: Vec<Layer>,
}

#[derive(Debug, Clone)]
pub struct Layer {
    pub label: Option<String>,
    pub selection: Selection,
    pub x: Column,
    pub y: Column,
    pub series: Vec<Column>,
    pub style: Style,
    pub band: Option<[Column; 2]>,
    /// The look of the layer's first series, counted from 0.
    pub look: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Heatmap {
    pub selection: Selection,
    pub x: Column,
    pub y: Column,
    pub color: Column,
    pub color_label: Option<String>,
    pub scale: Scale,
    pub center: Option<f64>,
}

fn look(text: &str) -> Result<usize, String> {
    match usize::try_from(quantity::count(text)?) {
        Ok(number @ 1..=LOOKS) => Ok(number - 1),
        _ => Err(format!("expected a number from 1 to {LOOKS}")),
    }
}

/// Refuses a key that belongs to another kind of figure.
fn check_kind(table: &Element, kind: FigureKind) -> Result<()> {
    for other in FigureKind::all().filter(|&other| other != kind) {
        if let Some(stray) = other.own_keys().iter().find_map(|key| table.get(key)) {
            return Err(stray
                .error(format!("would be ignored: it belongs to `kind = \"{}\"`", other.name())));
        }
    }
    Ok(())
}

impl Figure {
    pub(super) fn parse(
        name: &str,
        table: &Element,
        stages: &[Stage],
        names: PageNames,
    ) -> Result<Self> {
        FIGURE.check(table)?;
        let kind = table.optional("kind", Element::choice)?.unwrap_or_default();
        check_kind(table, kind)?;
        let (plot, offered) = match kind {
            FigureKind::Lines => Lines::parse(table, stages)?,
            FigureKind::Heatmap => Heatmap::parse(table, stages)?,
        };
        Ok(Self {
            name: name.to_owned(),
            title: table.optional_text("title")?.filter(|title| !title.trim().is_empty()),
            caption: names.line(table, "caption")?,
            x_label: table.optional_text("x_label")?,
            y_label: table.optional_text("y_label")?,
            panels: table.optional("panels", |it| columns::list(it, &offered))?.unwrap_or_default(),
            plot,
        })
    }
}

impl Heatmap {
    /// The plot, and the columns that it can refer to.
    fn parse(table: &Element, stages: &[Stage]) -> Result<(Plot, Vec<Column>)> {
        let (selection, offered) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let x = columns::one(table.require("x")?, offered)?.clone();
        let y = columns::one(table.require("y")?, offered)?.clone();
        let has_scale =
            ["center", "color_scale", "color_range"].iter().any(|key| table.get(key).is_some());
        let color = if has_scale {
            columns::numeric(table.require("color")?, offered)?.clone()
        } else {
            columns::one(table.require("color")?, offered)?.clone()
        };
        let center = table.optional("center", |center| center.number(color.unit))?;
        let scale = Scale::parse(table, "color", color.unit)?;
        if center.is_some() && scale.is_log {
            return Err(table.require("center")?.error("contradicts a logarithmic `color_scale`"));
        }
        let color_label = table.optional_text("color_label")?;
        let heatmap = Self { selection, x, y, color, color_label, scale, center };
        Ok((Plot::Heatmap(Box::new(heatmap)), offered.to_vec()))
    }
}

impl Lines {
    /// The plot, and the columns that it can refer to.
    fn parse(table: &Element, stages: &[Stage]) -> Result<(Plot, Vec<Column>)> {
        let mut layers = Vec::new();
        match table.get("layers") {
            Some(listed) => {
                for layer in listed.items() {
                    LAYER.check(layer)?;
                    layers.push(Layer::parse(
                        LayerKeys { layer: Some(layer), figure: table },
                        stages,
                    )?);
                }
            }
            None => layers.push(Layer::parse(LayerKeys { layer: None, figure: table }, stages)?),
        }
        let first =
            layers.first().ok_or_else(|| table.error("a figure needs at least one layer"))?;
        if !layers.iter().all(|layer| layer.has_units_of(first)) {
            return Err(table.error("the columns along one axis must all have the same unit"));
        }
        let offered: Vec<Column> = layers
            .iter()
            .flat_map(|layer| stages[layer.selection.stage].columns.to_vec())
            .collect();
        let (x, y) =
            (Scale::parse(table, "x", first.x.unit)?, Scale::parse(table, "y", first.y.unit)?);
        // A layer may lack a column of the figure's `series`, but not all layers may.
        table.optional("series", |series| columns::list(series, &offered))?;
        Ok((Plot::Lines(Self { x, y, layers }), offered))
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
}

impl Layer {
    fn parse(keys: LayerKeys, stages: &[Stage]) -> Result<Self> {
        let tables: Vec<&Element> = keys.layer.into_iter().chain([keys.figure]).collect();
        let (selection, offered) = Selection::parse(keys.require("stage")?, &tables, stages)?;
        Ok(Self {
            selection,
            style: keys.get("style").map(Element::choice).transpose()?.unwrap_or_default(),
            series: keys.series(offered)?,
            label: keys.own("label").map(Element::text).transpose()?.map(str::to_owned),
            x: columns::numeric(keys.require("x")?, offered)?.clone(),
            y: columns::numeric(keys.require("y")?, offered)?.clone(),
            band: keys.get("band").map(|band| columns::pair(band, offered)).transpose()?,
            look: keys.own("look").map(|number| number.parse(look)).transpose()?,
        })
    }

    fn has_units_of(&self, other: &Self) -> bool {
        self.x.unit.symbol() == other.x.unit.symbol()
            && self.y.unit.symbol() == other.y.unit.symbol()
            && self.band.iter().flatten().all(|end| end.unit == self.y.unit)
    }
}

impl Scale {
    fn parse(figure: &Element, axis: &str, unit: Unit) -> Result<Self> {
        let is_log =
            figure.optional(&format!("{axis}_scale"), Element::choice)? == Some(Spacing::Log);
        let Some(range) = figure.get(&format!("{axis}_range")) else {
            return Ok(Self { is_log, range: None });
        };
        let [low, high] = range.pair()?;
        match (low.number(unit)?, high.number(unit)?) {
            (low, high) if low >= high => {
                Err(range.error("the low end must be below the high end"))
            }
            (low, _) if is_log && low <= 0.0 => {
                Err(range.error("a logarithmic axis must start above 0"))
            }
            ends => Ok(Self { is_log, range: Some(ends) }),
        }
    }
}
