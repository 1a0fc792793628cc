//! Numbers as people read them, Markdown and LaTeX.

pub mod brief;
pub mod digits;
pub mod human;
pub(crate) mod latex;
pub mod markdown;
pub mod tabular;
pub(crate) mod unit;
