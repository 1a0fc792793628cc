//! What a manifest says about its figures.

use effcap_engine::base::{Column, Result};
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::{Element, columns};

use super::color::ColorSpec;
use super::figure_keys::{FIGURE, FigureKind};
use super::layers::Layered;
use super::map::MapSpec;
use super::print::{FigureFormat, PrintSize};
use super::reading::Selection;
use super::scale::Scale;
use super::template::{PageNames, Template};

#[derive(Debug, Clone)]
pub struct Figure {
    pub name: String,
    pub title: Option<String>,
    pub caption: Template,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub panels: Vec<Column>,
    pub plot: Plot,
    pub print: Option<PrintSize>,
    /// SVG comes first.
    pub formats: Vec<FigureFormat>,
}

#[derive(Debug, Clone)]
pub enum Plot {
    Lines(Layered),
    Bars(Layered),
    Cdf(CdfSpec),
    Heatmap(Box<Heatmap>),
    Map(Box<MapSpec>),
}

#[derive(Debug, Clone)]
pub struct CdfSpec {
    pub layered: Layered,
    /// Whether it shows the share of rows above a value, and not up to it.
    pub is_complement: bool,
    /// The axes whose rows make up one curve, if the manifest names them.
    pub over: Option<Vec<Column>>,
}

#[derive(Debug, Clone)]
pub struct Heatmap {
    pub selection: Selection,
    /// Each axis's column and scale.
    pub x: (Column, Scale),
    pub y: (Column, Scale),
    pub color: ColorSpec,
}

/// The columns of all the stages that are drawn.
fn offered_by<'a>(drawn: impl IntoIterator<Item = &'a Selection>, stages: &[Stage]) -> Vec<Column> {
    drawn.into_iter().flat_map(|selection| stages[selection.stage].columns.to_vec()).collect()
}

impl Figure {
    pub(super) fn parse(
        name: &str,
        table: &Element,
        stages: &[Stage],
        names: PageNames,
    ) -> Result<Self> {
        FIGURE.check(table)?;
        let plot = Plot::parse(table, stages)?;
        let offered = offered_by(plot.selections(), stages);
        // A layer may lack a column of the figure's `series`, but not all layers may.
        table.optional("series", |series| columns::list(series, &offered))?;
        Ok(Self {
            name: name.to_owned(),
            title: table.optional_text("title")?.filter(|title| !title.trim().is_empty()),
            caption: names.line(table, "caption")?,
            x_label: table.optional_text("x_label")?,
            y_label: table.optional_text("y_label")?,
            panels: table.optional("panels", |it| columns::list(it, &offered))?.unwrap_or_default(),
            plot,
            print: PrintSize::parse(table)?,
            formats: FigureFormat::of(table)?,
        })
    }
}

impl Plot {
    fn parse(table: &Element, stages: &[Stage]) -> Result<Self> {
        let kind: FigureKind = table.optional("kind", Element::choice)?.unwrap_or_default();
        kind.check_keys(table)?;
        Ok(match kind {
            FigureKind::Lines => Self::Lines(Layered::parse(table, kind, stages)?),
            FigureKind::Bars => Self::Bars(Layered::parse(table, kind, stages)?),
            FigureKind::Cdf => Self::Cdf(CdfSpec::parse(table, stages)?),
            FigureKind::Heatmap => Self::Heatmap(Box::new(Heatmap::parse(table, stages)?)),
            FigureKind::Map => Self::Map(Box::new(MapSpec::parse(table, stages)?)),
        })
    }

    /// All the rows that it draws.
    pub fn selections(&self) -> Vec<&Selection> {
        match self {
            Self::Lines(layered) | Self::Bars(layered) | Self::Cdf(CdfSpec { layered, .. }) => {
                layered.layers.iter().map(|layer| &layer.selection).collect()
            }
            Self::Heatmap(heatmap) => vec![&heatmap.selection],
            Self::Map(map) => vec![&map.selection],
        }
    }
}

impl CdfSpec {
    fn parse(table: &Element, stages: &[Stage]) -> Result<Self> {
        let layered = Layered::parse(table, FigureKind::Cdf, stages)?;
        let offered = offered_by(layered.layers.iter().map(|layer| &layer.selection), stages);
        Ok(Self {
            is_complement: table.optional("complement", Element::choice)?.unwrap_or(false),
            over: table.optional("over", |over| columns::list(over, &offered))?,
            layered,
        })
    }
}

impl Heatmap {
    fn parse(table: &Element, stages: &[Stage]) -> Result<Self> {
        let (selection, offered) = Selection::parse(table.require("stage")?, &[table], stages)?;
        Ok(Self {
            selection,
            x: Self::side(table, "x", offered)?,
            y: Self::side(table, "y", offered)?,
            color: ColorSpec::parse(table, "color", offered)?,
        })
    }

    fn side(table: &Element, axis: &str, offered: &[Column]) -> Result<(Column, Scale)> {
        let column = columns::one(table.require(axis)?, offered)?;
        Ok((column.clone(), Scale::parse(table, axis, column)?))
    }
}
