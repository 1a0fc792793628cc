//! Values that are one of a few names.

use super::hint::{Suggestion, suggest};
use super::text::plain_symbols;
use crate::base::excerpt;

/// A type whose values have names. It may belong to the model or the simulator.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each value that users can name, in the order of the reference.
    const OPTIONS: &'static [(&'static str, Self)];

    fn names() -> Vec<&'static str> {
        Self::OPTIONS.iter().map(|option| option.0).collect()
    }

    fn all() -> impl Iterator<Item = Self> {
        Self::OPTIONS.iter().map(|option| option.1)
    }

    /// Empty for a value that users cannot name.
    fn name(self) -> &'static str {
        Self::OPTIONS.iter().find(|option| option.1 == self).map_or("", |option| option.0)
    }

    /// The value with exactly this name.
    fn named(name: &str) -> Option<Self> {
        Self::OPTIONS.iter().find(|option| option.0 == name).map(|option| option.1)
    }

    /// Reads a name as people type it.
    fn parse(text: &str) -> Result<Self, String> {
        position(text, &Self::names()).map(|index| Self::OPTIONS[index].1)
    }
}

impl Choice for bool {
    const OPTIONS: &'static [(&'static str, Self)] = &[("true", true), ("false", false)];
}

/// The one of `names` that `text` spells, in any case and with any dashes.
pub fn choose(text: &str, names: &[&'static str]) -> Result<&'static str, String> {
    position(text, names).map(|index| names[index])
}

fn bare(text: &str) -> String {
    plain_symbols(text).to_lowercase().replace(['-', '_', ' '], "")
}

fn position(text: &str, names: &[&'static str]) -> Result<usize, String> {
    let typed = bare(text);
    if let Some(index) = names.iter().position(|name| bare(name) == typed) {
        return Ok(index);
    }
    let complaint = format!("expected one of {}, found `{}`", names.join(", "), excerpt(text));
    Err(match suggest(text, names.iter().copied()) {
        near @ Suggestion::Near(_) => format!("{complaint}; {near}"),
        _ => complaint,
    })
}
