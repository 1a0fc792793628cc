//! Cells and the columns that hold them.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

/// One cell. Numbers are in SI units, or decibels.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Cow<'static, str>),
}

impl Value {
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Int(count) => Some(count as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// Every digit, so that the text reads back as the same value. Null is empty.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Bool(flag) => flag.fmt(out),
            Self::Int(count) => count.fmt(out),
            Self::Float(number) => write!(out, "{number:?}"),
            Self::Text(text) => out.write_str(text),
        }
    }
}

/// A number that is not finite does not apply, and becomes null.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Float(number + 0.0) } else { Self::Null }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Bool(flag)
    }
}

impl From<u64> for Value {
    fn from(count: u64) -> Self {
        i64::try_from(count).map_or(Self::Null, Self::Int)
    }
}

impl From<&'static str> for Value {
    fn from(text: &'static str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Type {
    Bool,
    Int,
    Float,
    Text,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    #[serde(rename = "")]
    None,
    /// A pure number that reads best as a percentage. It is stored as a fraction.
    #[serde(rename = "fraction")]
    Fraction,
    #[serde(rename = "s")]
    Seconds,
    #[serde(rename = "W")]
    Watts,
    #[serde(rename = "W/Hz")]
    WattsPerHertz,
    #[serde(rename = "Hz")]
    Hertz,
    #[serde(rename = "m")]
    Meters,
    #[serde(rename = "dB")]
    Decibels,
    #[serde(rename = "bit")]
    Bits,
    #[serde(rename = "bit/s")]
    BitRate,
    #[serde(rename = "1/bit")]
    PerBit,
    #[serde(rename = "bit/J")]
    BitsPerJoule,
}

impl Unit {
    /// What follows a number; nothing for a pure one.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::Fraction => "",
            Self::Seconds => "s",
            Self::Watts => "W",
            Self::WattsPerHertz => "W/Hz",
            Self::Hertz => "Hz",
            Self::Meters => "m",
            Self::Decibels => "dB",
            Self::Bits => "bit",
            Self::BitRate => "bit/s",
            Self::PerBit => "1/bit",
            Self::BitsPerJoule => "bit/J",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The axes together tell one row from another.
    Axis,
    /// A parameter that is constant, or follows from the axes.
    Setting,
    Result,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    #[serde(rename = "type")]
    pub holds: Type,
    pub unit: Unit,
    pub role: Role,
    /// The name for people, as on an axis.
    pub label: String,
}

impl Column {
    /// The column named `{name}_{suffix}`, labelled `{prefix} {label}`, as a floating-point result.
    pub(crate) fn derived(&self, suffix: &str, prefix: &str) -> Self {
        Self {
            name: format!("{}_{suffix}", self.name),
            holds: Type::Float,
            unit: self.unit,
            role: Role::Result,
            label: format!("{prefix} {}", self.label_in_sentence()),
        }
    }

    /// The two ends of this column's confidence interval.
    pub(crate) fn interval(&self) -> [Self; 2] {
        [self.derived("low", "Lower 95% limit of"), self.derived("high", "Upper 95% limit of")]
    }

    pub(crate) fn with_role(&self, role: Role) -> Self {
        Self { role, ..self.clone() }
    }

    /// The label without its first capital, unless that is an abbreviation's or a name's.
    pub fn label_in_sentence(&self) -> String {
        let word = self.label.split(' ').next().unwrap_or("");
        let is_name = word.chars().skip(1).any(char::is_uppercase) || word.contains('\'');
        self.label
            .char_indices()
            .map(|(index, letter)| if index == 0 && !is_name { letter.to_ascii_lowercase() } else { letter })
            .collect()
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.holds, Type::Int | Type::Float)
    }
}
