//! Numbers as people read them, and Markdown.

pub mod brief;
pub mod digits;
pub mod human;
pub mod markdown;
