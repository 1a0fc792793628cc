//! What the user may have meant.

use std::fmt;

use super::jargon::our_names;

/// A name is taken for a slip of the hand from this likeness on, out of 2.
const NEAR: f64 = 1.25;
/// A longer list of names is not printed.
const MOST_LISTED: usize = 24;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Suggestion<'a> {
    Near(&'a str),
    /// Our names for a word of the field.
    Means(Vec<&'a str>),
    /// No name is near, and there are too many to list.
    Nearest(&'a str),
    AnyOf(Vec<&'a str>),
    Nothing,
}

fn likeness(typed: &str, candidate: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(typed, candidate)
        + strsim::jaro_winkler(typed, candidate)
}

/// A hint at the valid name that is nearest to `name`, or the whole list if none is near.
pub fn suggest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> Suggestion<'a> {
    let valid: Vec<&str> = valid.into_iter().collect();
    let meanings = our_names(name, &valid);
    if !meanings.is_empty() {
        return Suggestion::Means(meanings);
    }
    let typed: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    let rated = valid.iter().rev().map(|&candidate| (likeness(&typed, candidate), candidate));
    match rated.max_by(|a, b| a.0.total_cmp(&b.0)) {
        None => Suggestion::Nothing,
        Some((likeness, nearest)) if likeness >= NEAR => Suggestion::Near(nearest),
        Some((_, nearest)) if valid.len() > MOST_LISTED => Suggestion::Nearest(nearest),
        Some(_) => Suggestion::AnyOf(valid),
    }
}

impl fmt::Display for Suggestion<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Near(name) => write!(out, "did you mean `{name}`?"),
            Self::Means(names) => write!(out, "here that is `{}`", names.join("` or `")),
            Self::Nearest(name) => write!(out, "the nearest is `{name}`"),
            Self::AnyOf(names) => write!(out, "expected one of: {}", names.join(", ")),
            Self::Nothing => out.write_str("there is none to choose from"),
        }
    }
}
