//! The simulation of a site: drops of individually described radios, link by link.

mod case;
mod headings;
mod link_columns;
mod links;
mod notes;
mod pool;
mod rare;
mod runs;
mod stage;
mod summary_columns;
mod tasks;

pub(super) use self::stage::SiteStage;
