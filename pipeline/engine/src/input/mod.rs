//! Reading what people write: text in any encoding, quantities, axes and users files.

pub mod axis;
pub mod node;
pub mod quantity;
mod spreadsheet;
pub mod text;
pub mod users;

/// A hint at the valid name that is nearest to `name`, or the whole list if none is near.
pub fn suggest<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let typed: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    let likeness = |candidate: &str| {
        strsim::normalized_damerau_levenshtein(&typed, candidate) + strsim::jaro_winkler(&typed, candidate)
    };
    match valid.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        None => "there is none to choose from".to_owned(),
        Some(nearest) if likeness(nearest) >= 1.25 => format!("did you mean `{nearest}`?"),
        Some(nearest) if valid.len() > 24 => format!("the nearest is `{nearest}`"),
        Some(_) => format!("expected one of: {}", valid.join(", ")),
    }
}

/// A user's text made fit for a message: short, and without control characters.
pub fn excerpt(text: &str) -> String {
    let shown = text.chars().take(120).map(|character| if character.is_control() { ' ' } else { character });
    shown.chain(text.chars().nth(120).map(|_| '…')).collect()
}
