//! Sites, through the command.

mod files;
mod parameters;
mod reference;
mod results;
mod scene;
mod work;
