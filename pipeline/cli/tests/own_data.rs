//! The user's own tables, paired axes and computed columns.

mod computed;
mod helpers;
mod tables;
mod together;
