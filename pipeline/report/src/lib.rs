//! From datasets to figures and Markdown. It reads what a manifest says about its page, selects
//! and formats, and computes no science.
//!
//! This crate serves effcap's front ends and is not a stable interface.
//!
//! The modules are floors. Each imports only those that are declared before it.

pub mod text;

pub mod spec;

mod data;

mod figure;

mod page;

pub mod reference;

mod reporter;

pub use self::reporter::MarkdownReporter;
