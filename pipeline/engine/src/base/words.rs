//! Pieces of messages.

/// Text from a file must not move the cursor.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A user's text made fit for a message: short, and without control characters.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// A count with its noun, as in `1 row` and `2 rows`.
pub fn counted<N: std::fmt::Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}
