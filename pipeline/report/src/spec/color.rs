//! The column that colours the cells of a heat map, or the links of a map.

use effcap_engine::base::{Column, Result};
use effcap_engine::syntax::{Element, columns};

use super::scale::Scale;

#[derive(Debug, Clone)]
pub struct ColorSpec {
    pub column: Column,
    pub label: Option<String>,
    pub scale: Scale,
    pub center: Option<f64>,
}

impl ColorSpec {
    /// `key` names the column.
    pub(super) fn parse(figure: &Element, key: &str, offered: &[Column]) -> Result<Self> {
        let named = figure.require(key)?;
        let has_scale =
            ["center", "color_scale", "color_range"].iter().any(|key| figure.get(key).is_some());
        let find = if has_scale { columns::numeric } else { columns::one };
        let column = find(named, offered)?.clone();
        let center = figure.optional("center", |center| center.number(column.unit))?;
        let scale = Scale::parse(figure, "color", &column)?;
        if center.is_some() && scale.is_log {
            return Err(figure.require("center")?.error("contradicts a logarithmic `color_scale`"));
        }
        if center.is_some_and(|center| center <= 0.0) && scale.shows_only_positive() {
            return Err(figure.require("center")?.error("must be above 0 to show in decibels"));
        }
        Ok(Self { column, label: figure.optional_text("color_label")?, scale, center })
    }
}
