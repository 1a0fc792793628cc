//! Sites, through the command.

mod as_saved;
mod files;
mod flows;
mod parameters;
mod radios;
mod reference;
mod results;
mod rules;
mod scene;
mod work;
