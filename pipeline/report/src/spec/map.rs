//! What a manifest says about the map of a site.

use effcap_engine::base::{Column, Result, Role, Type, Unit};
use effcap_engine::manifest::Stage;
use effcap_engine::syntax::{Element, Place};

use super::color::ColorSpec;
use super::reading::Selection;
use super::scale::Scale;

/// The columns that a map reads from each link's row.
pub mod link_columns {
    pub const SENDER: &str = "name";
    pub const RECEIVER: &str = "to";
    pub const KIND: &str = "node_kind";
    /// The sender's two coordinates, and then the receiver's.
    pub const POSITIONS: [&str; 4] = ["x_m", "y_m", "to_x_m", "to_y_m"];
    /// Names with semicolons between them. A stage may lack this column.
    pub const UNHEARD: &str = "cannot_hear";

    pub fn includes(name: &str) -> bool {
        [SENDER, RECEIVER, KIND, UNHEARD].contains(&name) || POSITIONS.contains(&name)
    }
}

#[derive(Debug, Clone)]
pub struct MapSpec {
    pub selection: Selection,
    /// The stage's [`link_columns`].
    pub links: Vec<Column>,
    pub color: ColorSpec,
    /// Each axis's column and scale.
    pub x: (Column, Scale),
    pub y: (Column, Scale),
    /// For what only the rows can show to be wrong.
    pub place: Place,
}

fn check_columns(source: &Element, offered: &[Column]) -> Result<()> {
    let find = |name: &str| offered.iter().find(|column| column.name == name);
    for name in [link_columns::SENDER, link_columns::RECEIVER, link_columns::KIND] {
        if find(name).is_none() {
            return Err(source.error(format!(
                "a map needs a row for each link, and this stage has no column `{name}`: \
                 simulate a site with `rows = \"links\"`"
            )));
        }
    }
    for name in link_columns::POSITIONS {
        if !find(name).is_some_and(Column::is_numeric) {
            return Err(source.error(format!(
                "a map needs the radios' positions, and this stage has no numbers in `{name}`"
            )));
        }
    }
    Ok(())
}

fn axis(figure: &Element, name: &str) -> Result<(Column, Scale)> {
    let column = Column::new(name, name, Type::Float, Unit::Meters, Role::Setting);
    let scale = Scale::parse(figure, name, &column)?;
    Ok((column, scale))
}

impl MapSpec {
    pub(super) fn parse(figure: &Element, stages: &[Stage]) -> Result<Self> {
        let source = match (figure.get("from"), figure.get("stage")) {
            (Some(_), Some(stage)) => return Err(stage.error("contradicts `from`: give one")),
            (None, Some(stage)) => stage,
            (_, None) => figure.require("from")?,
        };
        let (selection, offered) = Selection::parse(source, &[figure], stages)?;
        check_columns(source, offered)?;
        Ok(Self {
            links: offered.iter().filter(|it| link_columns::includes(&it.name)).cloned().collect(),
            selection,
            color: ColorSpec::parse(figure, "value", offered)?,
            x: axis(figure, "x")?,
            y: axis(figure, "y")?,
            place: figure.place.clone(),
        })
    }
}
