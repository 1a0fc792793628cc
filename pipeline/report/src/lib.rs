//! From datasets to figures and Markdown. It selects and formats, and computes no science.
//!
//! This crate serves the `effcap` command and is not a stable interface.

mod claims;
mod figure;
pub mod human;
mod index;
mod listing;
pub mod markdown;
mod page;
pub mod reference;
mod results;

use effcap_engine::Result;
use effcap_engine::store::Output;

pub use self::claims::Judgement;
pub use self::index::{Line, main_report};
pub use self::results::Results;

impl Results<'_> {
    /// The experiment's page and its figures.
    pub fn render(&self) -> Result<Vec<Output>> {
        let figures = self
            .manifest
            .page
            .figures
            .iter()
            .map(|spec| Ok(Output { path: self.figure_path(spec), text: figure::draw(self, spec)? }));
        let page = Output { path: format!("{}.md", self.manifest.name), text: page::write(self)? };
        figures.chain([Ok(page)]).collect()
    }
}
