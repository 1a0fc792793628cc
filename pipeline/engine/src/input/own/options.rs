//! What a `table` stage says about its file.

use super::heading::{snake_case, symbol};
use crate::base::{Result, excerpt};
use crate::syntax::Element;
use crate::syntax::keys::{Form, Section, optional, required};

pub const KEYS: &Section = &Section {
    title: "Stages of the kind `table`",
    keys: &[
        required("kind", Form::Text, "`table`: your own rows, such as measurements"),
        required("file", Form::Text, "A CSV file, a workbook or a Parquet file"),
        optional(
            "rename",
            Form::Mapping,
            "Other names for the file's columns, as in `{ stations = \"wifi_nodes\" }`",
        ),
        optional(
            "units",
            Form::TextOrMapping,
            "The units of bare numbers, as in `{ throughput = \"Mbit/s\" }`, with `\"text\"` for \
             a column of text; or `\"SI\"` for every parameter and known result",
        ),
        optional("columns", Form::Names, "The columns to read; by default all"),
        optional(
            "axes",
            Form::Names,
            "The columns that tell rows apart, besides the parameters that vary; by default \
             those of text",
        ),
    ],
};

/// What `units` says of one column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum StatedUnit {
    Text,
    /// It may be empty.
    Symbol(String),
}

impl StatedUnit {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("text") {
            return Ok(Self::Text);
        }
        symbol(text).map(Self::Symbol).ok_or_else(|| {
            format!("expected a unit such as ms, dBm or Mbit/s, or text, found `{}`", excerpt(text))
        })
    }
}

/// The stage's keys, which can only be checked against the file.
pub(super) struct TableOptions<'a> {
    pub rename: &'a [(String, Element)],
    pub units: &'a [(String, Element)],
    /// Whether the bare numbers of known columns are in SI units.
    pub is_si: bool,
    pub columns: Option<&'a [Element]>,
    pub axes: Option<&'a [Element]>,
}

impl<'a> TableOptions<'a> {
    pub fn parse(table: &'a Element) -> Result<Self> {
        let (units, is_si) = match table.get("units") {
            None => (&[][..], false),
            Some(units) if units.is_table() => (units.entries()?, false),
            Some(units) if units.text()?.eq_ignore_ascii_case("si") => (&[][..], true),
            Some(units) => {
                return Err(units.error("expected \"SI\", or a table as in { delay = \"ms\" }"));
            }
        };
        if let Some(columns) = table.get("columns").filter(|it| it.items().is_empty()) {
            return Err(columns.error("the list is empty, so there would be nothing to read"));
        }
        Ok(Self {
            rename: table.optional("rename", Element::entries)?.unwrap_or_default(),
            units,
            is_si,
            columns: table.get("columns").map(Element::items),
            axes: table.get("axes").map(Element::items),
        })
    }
}

pub(super) fn new_name(text: &str) -> Result<String, String> {
    if !text.is_empty() && snake_case(text) == text {
        return Ok(text.to_owned());
    }
    Err(format!("expected a name of small letters, digits and `_`, found `{}`", excerpt(text)))
}
