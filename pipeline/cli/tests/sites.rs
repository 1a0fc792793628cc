//! Sites, through the command.

mod as_saved;
mod files;
mod parameters;
mod reference;
mod results;
mod rules;
mod scene;
mod work;
