//! Finding the columns that a manifest names.

use super::element::Element;
use super::hint::suggest;
use crate::base::{Column, Result, excerpt};

/// The column of this name; a complaint gets the place of `element`.
pub fn named<'a>(name: &str, element: &Element, columns: &'a [Column]) -> Result<&'a Column> {
    columns.iter().find(|column| column.name == name).ok_or_else(|| {
        let hint = suggest(name, columns.iter().map(|column| column.name.as_str()));
        element.error(format!("the stage has no column `{}`; {hint}", excerpt(name)))
    })
}

/// The column that an element names.
pub fn one<'a>(element: &Element, columns: &'a [Column]) -> Result<&'a Column> {
    named(element.text()?, element, columns)
}

/// The column of numbers that an element names.
pub fn numeric<'a>(element: &Element, columns: &'a [Column]) -> Result<&'a Column> {
    let column = one(element, columns)?;
    if !column.is_numeric() {
        return Err(element.error(format!("`{}` does not hold numbers", column.name)));
    }
    Ok(column)
}

/// Two numeric columns, as for a band or a range.
pub fn pair(element: &Element, columns: &[Column]) -> Result<[Column; 2]> {
    let [low, high] = element.pair()?;
    Ok([numeric(low, columns)?.clone(), numeric(high, columns)?.clone()])
}

/// The distinct columns that an element lists.
pub fn list(element: &Element, columns: &[Column]) -> Result<Vec<Column>> {
    let mut listed: Vec<Column> = Vec::new();
    for item in element.items() {
        let column = one(item, columns)?;
        if listed.contains(column) {
            return Err(item.error(format!("`{}` is listed twice", column.name)));
        }
        listed.push(column.clone());
    }
    Ok(listed)
}
