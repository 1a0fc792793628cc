//! What a column holds, and how it bears on the others.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::unit::Unit;
use super::value::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The axes together tell one row from another.
    Axis,
    /// A parameter that is constant, or follows from the axes.
    Setting,
    Result,
}

/// A column that is false in a row whose estimates cannot be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flag {
    Reliable,
    DelayReliable,
    /// About what a row took from another stage's rows.
    InputReliable,
}

impl Flag {
    pub const ALL: [Self; 3] = [Self::Reliable, Self::DelayReliable, Self::InputReliable];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Reliable => "reliable",
            Self::DelayReliable => "delay_reliable",
            Self::InputReliable => "input_reliable",
        }
    }
}

/// When a table for people has a result column that was not asked for by name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Showing {
    #[default]
    UnlessEmpty,
    /// It says something only where it is false.
    UnlessTrue,
    /// It mostly repeats the column of this name.
    UnlessSameAs(&'static str),
    /// It is the end of an interval, which is shown with its estimate.
    Never,
}

/// The two columns that say whether a statistic covers all the rows of its group.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completeness {
    pub counted: String,
    pub total: String,
}

/// What the stage that makes a column knows of it. A file does not store this: it follows from
/// the file's recipe.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Meaning {
    /// The names of the low and the high end of its 95% interval.
    pub interval: Option<[String; 2]>,
    /// Its value is in doubt in a row where one of these is false.
    pub vouched_by: BTreeSet<Flag>,
    pub completeness: Option<Box<Completeness>>,
    /// Whether it depends on a simulation's random numbers, which differ between versions.
    pub is_sampled: bool,
    /// Whether it is a ratio less 1, which reads best with its sign.
    pub is_change: bool,
    /// A difference up to this is rounding, however small the values are.
    pub noise_floor: f64,
    pub showing: Showing,
    /// Axes that step side by side have the same text here.
    pub pairing: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub name: String,
    #[serde(rename = "type")]
    pub holds: Type,
    pub unit: Unit,
    pub role: Role,
    /// The name for people, as on an axis.
    pub label: String,
    #[serde(skip)]
    pub meaning: Meaning,
}

impl Column {
    pub fn new(name: &str, label: &str, holds: Type, unit: Unit, role: Role) -> Self {
        let meaning = Meaning::default();
        Self { name: name.to_owned(), holds, unit, role, label: label.to_owned(), meaning }
    }

    /// A floating-point result that is computed from this column, and shares its doubts. It is
    /// named `{name}_{suffix}` and labelled `{prefix} {label}`.
    pub(crate) fn derived(&self, suffix: &str, prefix: &str) -> Self {
        Self {
            name: format!("{}_{suffix}", self.name),
            label: format!("{prefix} {}", self.label_in_sentence()),
            ..self.as_measure()
        }
    }

    /// This column as a floating-point result, away from the columns that it refers to.
    pub(crate) fn as_measure(&self) -> Self {
        let mut measure = Self { holds: Type::Float, role: Role::Result, ..self.clone() };
        measure.meaning.interval = None;
        measure.meaning.pairing = None;
        measure.meaning.showing = Showing::default();
        if measure.meaning.completeness.take().is_some() {
            measure.meaning.vouched_by.insert(Flag::InputReliable);
        }
        measure
    }

    /// This column as an estimate, and the two ends of its confidence interval.
    pub(crate) fn with_interval(mut self) -> [Self; 3] {
        let low = self.interval_end("low", "Lower 95% limit of");
        let high = self.interval_end("high", "Upper 95% limit of");
        self.meaning.interval = Some([low.name.clone(), high.name.clone()]);
        [self, low, high]
    }

    fn interval_end(&self, suffix: &str, prefix: &str) -> Self {
        let meaning = Meaning { showing: Showing::Never, ..self.meaning.clone() };
        Self { meaning, ..self.derived(suffix, prefix) }
    }

    pub(crate) fn with_role(&self, role: Role) -> Self {
        Self { role, ..self.clone() }
    }

    /// Whether a row can cast doubt on it.
    pub fn may_be_in_doubt(&self) -> bool {
        !self.meaning.vouched_by.is_empty() || self.meaning.completeness.is_some()
    }

    /// Whether the two are different axes that step side by side.
    pub fn is_paired_with(&self, other: &Self) -> bool {
        self.name != other.name
            && self.meaning.pairing.is_some()
            && self.meaning.pairing == other.meaning.pairing
    }

    pub fn is_flag(&self) -> bool {
        self.holds == Type::Bool && Flag::ALL.iter().any(|flag| flag.name() == self.name)
    }

    pub fn is_interval_end(&self) -> bool {
        self.meaning.showing == Showing::Never
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.holds, Type::Int | Type::Float)
    }

    /// The label without its first capital, unless that is an abbreviation's or a name's.
    pub fn label_in_sentence(&self) -> String {
        let word = self.label.split(' ').next().unwrap_or("");
        let is_name = word.chars().skip(1).any(char::is_uppercase) || word.contains('\'');
        let mut letters = self.label.chars();
        match letters.next() {
            Some(first) if !is_name => {
                format!("{}{}", first.to_ascii_lowercase(), letters.as_str())
            }
            _ => self.label.clone(),
        }
    }
}
