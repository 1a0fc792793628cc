//! A figure that the data cannot fill.

/// Why it has nothing to draw.
pub(super) struct Blank(pub String);
