//! The user's own tables, paired axes and computed columns.

mod helpers;
mod together;
