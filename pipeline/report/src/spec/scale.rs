//! The scale, range and unit of an axis or a colour bar.

use effcap_engine::base::{Column, Result};
use effcap_engine::input::Spacing;
use effcap_engine::syntax::Element;

use crate::text::unit::ShownUnit;

#[derive(Debug, Clone, Default)]
pub struct Scale {
    pub is_log: bool,
    /// In SI units.
    pub range: Option<(f64, f64)>,
    /// Without one, it follows from the values.
    pub unit: Option<ShownUnit>,
}

impl Scale {
    /// Reads the keys that start with `axis`, for the `column` along it.
    pub(super) fn parse(figure: &Element, axis: &str, column: &Column) -> Result<Self> {
        let given = ["scale", "range", "unit"].map(|key| figure.get(&format!("{axis}_{key}")));
        if let Some(stray) = given.iter().flatten().next().filter(|_| !column.is_numeric()) {
            let name = &column.name;
            return Err(stray.error(format!("would be ignored: `{name}` does not hold numbers")));
        }
        let [spacing, range, unit] = given;
        let mut scale = Self {
            is_log: spacing.map(Element::choice).transpose()? == Some(Spacing::Log),
            ..Self::default()
        };
        if let Some(unit) = unit {
            scale.unit = Some(unit.parse(|text| ShownUnit::parse(text, column.unit))?);
        }
        if let Some(range) = range {
            scale.range = Some(scale.ends(range, column)?);
        }
        Ok(scale)
    }

    fn ends(&self, range: &Element, column: &Column) -> Result<(f64, f64)> {
        let [low, high] = range.pair()?;
        let (low, high) = (low.number(column.unit)?, high.number(column.unit)?);
        if low >= high {
            return Err(range.error("the low end must be below the high end"));
        }
        if low <= 0.0 && self.shows_only_positive() {
            return Err(range.error("a logarithmic axis must start above 0"));
        }
        Ok((low, high))
    }

    /// Whether it is logarithmic, by its scale or by counting in decibels.
    pub fn shows_only_positive(&self) -> bool {
        self.is_log || self.unit.as_ref().is_some_and(ShownUnit::is_level)
    }

    /// This scale, in the unit that a sweep was given in unless it says otherwise.
    pub fn or_in(&self, given: Option<&ShownUnit>) -> Self {
        let given = given.filter(|_| self.range.is_none_or(|(low, _)| low > 0.0));
        Self { unit: self.unit.as_ref().or(given).cloned(), ..*self }
    }
}
