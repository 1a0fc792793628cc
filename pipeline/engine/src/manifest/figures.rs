//! What a manifest says about its figures.

use super::page::{Selection, column_pair, owned_text};
use super::template::{Names, Template};
use super::{Stage, column, column_list, keys, numeric_column};
use crate::error::Result;
use crate::input::node::Node;
use crate::input::quantity;
use crate::value::{Column, Unit};

/// The colours that series take in turn.
pub const LOOKS: usize = 7;

const LINES_ONLY: [&str; 8] = ["x_scale", "y_scale", "x_range", "y_range", "series", "style", "band", "layers"];
const HEATMAP_ONLY: [&str; 5] = ["color", "color_label", "color_scale", "color_range", "center"];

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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Line,
    Points,
    LinePoints,
    Guide,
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

fn number(node: &Node, unit: Unit) -> Result<f64> {
    Ok(node.parse(|text| quantity::parse(text, unit))?.value)
}

fn look(text: &str) -> Result<usize, String> {
    match usize::try_from(quantity::count(text)?) {
        Ok(number @ 1..=LOOKS) => Ok(number - 1),
        _ => Err(format!("expected a number from 1 to {LOOKS}")),
    }
}

impl Figure {
    pub(super) fn parse(name: &str, table: &Node, stages: &[Stage], names: Names) -> Result<Self> {
        keys::check(table, keys::FIGURE)?;
        let is_heatmap = table.optional("kind", |node| node.choice(&["lines", "heatmap"]))? == Some("heatmap");
        let (foreign, other): (&[&str], _) =
            if is_heatmap { (&LINES_ONLY, "lines") } else { (&HEATMAP_ONLY, "heatmap") };
        if let Some(node) = foreign.iter().find_map(|key| table.get(key)) {
            return Err(node.error(format!("would be ignored: it belongs to `kind = \"{other}\"`")));
        }
        let (plot, columns) = if is_heatmap { Heatmap::parse(table, stages)? } else { Lines::parse(table, stages)? };
        Ok(Self {
            name: name.to_owned(),
            title: owned_text(table, "title")?,
            caption: names.line(table, "caption")?,
            x_label: owned_text(table, "x_label")?,
            y_label: owned_text(table, "y_label")?,
            panels: table.optional("panels", |node| column_list(node, &columns))?.unwrap_or_default(),
            plot,
        })
    }
}

impl Heatmap {
    /// The plot, and the columns that it can refer to.
    fn parse(table: &Node, stages: &[Stage]) -> Result<(Plot, Vec<Column>)> {
        let (selection, columns) = Selection::parse(table.require("stage")?, &[table], stages)?;
        let [x, y, color] = ["x", "y", "color"].map(|key| column(table.require(key)?, columns).cloned());
        let (x, y, color) = (x?, y?, color?);
        if ["center", "color_scale", "color_range"].iter().any(|key| table.get(key).is_some()) {
            numeric_column(table.require("color")?, columns)?;
        }
        let center = table.optional("center", |node| number(node, color.unit))?;
        let scale = Scale::parse(table, "color", color.unit)?;
        if center.is_some() && scale.is_log {
            return Err(table.require("center")?.error("contradicts a logarithmic `color_scale`"));
        }
        let heatmap = Self { selection, x, y, color, color_label: owned_text(table, "color_label")?, scale, center };
        Ok((Plot::Heatmap(Box::new(heatmap)), columns.to_vec()))
    }
}

impl Lines {
    /// The plot, and the columns that it can refer to.
    fn parse(table: &Node, stages: &[Stage]) -> Result<(Plot, Vec<Column>)> {
        let layers = match table.get("layers") {
            Some(layers) => layers
                .items()
                .iter()
                .map(|layer| Layer::parse(Some(layer), table, stages))
                .collect::<Result<Vec<_>>>()?,
            None => vec![Layer::parse(None, table, stages)?],
        };
        let first = layers.first().ok_or_else(|| table.error("a figure needs at least one layer"))?;
        let units = |layer: &Layer| (layer.x.unit.symbol(), layer.y.unit.symbol());
        let fits = |layer: &Layer| {
            units(layer) == units(first) && layer.band.iter().flatten().all(|end| end.unit == layer.y.unit)
        };
        if !layers.iter().all(fits) {
            return Err(table.error("the columns along one axis must all have the same unit"));
        }
        let columns: Vec<Column> =
            layers.iter().flat_map(|layer| stages[layer.selection.stage].columns.iter().cloned()).collect();
        let (x, y) = (Scale::parse(table, "x", first.x.unit)?, Scale::parse(table, "y", first.y.unit)?);
        // A layer may lack a column of the figure's `series`, but not all layers may.
        table.optional("series", |node| column_list(node, &columns))?;
        Ok((Plot::Lines(Self { x, y, layers }), columns))
    }
}

impl Layer {
    /// What the layer does not say, the figure does.
    fn parse(layer: Option<&Node>, figure: &Node, stages: &[Stage]) -> Result<Self> {
        layer.map(|layer| keys::check(layer, keys::LAYER)).transpose()?;
        let tables: Vec<&Node> = layer.into_iter().chain([figure]).collect();
        let get = |key| tables.iter().find_map(|table| table.get(key));
        let require = |key| get(key).map_or_else(|| tables[0].require(key), Ok);
        let (selection, columns) = Selection::parse(require("stage")?, &tables, stages)?;
        let style = match get("style").map(|node| node.choice(keys::STYLES)).transpose()? {
            Some("points") => Style::Points,
            Some("line-points") => Style::LinePoints,
            Some("guide") => Style::Guide,
            _ => Style::Line,
        };
        let series = match layer.and_then(|layer| layer.get("series")) {
            Some(own) => column_list(own, columns)?,
            None => figure
                .get("series")
                .map_or(&[][..], Node::items)
                .iter()
                .filter_map(|name| column(name, columns).ok().cloned())
                .collect(),
        };
        Ok(Self {
            series,
            label: owned_text(tables[0], "label")?,
            selection,
            x: numeric_column(require("x")?, columns)?.clone(),
            y: numeric_column(require("y")?, columns)?.clone(),
            style,
            band: get("band").map(|node| column_pair(node, columns)).transpose()?,
            look: tables[0].optional("look", |node| node.parse(look))?,
        })
    }
}

impl Scale {
    fn parse(figure: &Node, axis: &str, unit: Unit) -> Result<Self> {
        let is_log = figure.optional(&format!("{axis}_scale"), |node| node.choice(keys::SCALES))? == Some("log");
        let range = figure.optional(&format!("{axis}_range"), |node| {
            let [low, high] = node.pair()?;
            match (number(low, unit)?, number(high, unit)?) {
                (low, high) if low >= high => Err(node.error("the low end must be below the high end")),
                (low, _) if is_log && low <= 0.0 => Err(node.error("a logarithmic axis must start above 0")),
                ends => Ok(ends),
            }
        })?;
        Ok(Self { is_log, range })
    }
}
