//! The Markdown of an experiment's page and of the main report.

mod claims;
mod experiment;
mod index;
mod listing;
mod prose;
mod values;
mod weighing;

pub(crate) use self::claims::verdicts;
pub(crate) use self::experiment::experiment_page;
pub(crate) use self::index::{IndexLine, main_report};
pub(crate) use self::listing::latex_file;
