//! What this crate does for the engine's commands.

use effcap_engine::base::Result;
use effcap_engine::manifest::Manifest;
use effcap_engine::project::{
    ClaimVerdict, ExperimentResults, IndexEntry, Rendering, ReportFile, Reporter,
};
use effcap_engine::syntax::keys::Section;

use crate::data::PageData;
use crate::figure;
use crate::page::{IndexLine, experiment_page, latex_file, main_report, verdicts};
use crate::spec::{MANIFEST, Page};

/// Writes pages in Markdown, and draws their figures.
#[derive(Debug, Clone, Copy)]
pub struct MarkdownReporter;

fn text_file(path: String, text: String) -> ReportFile {
    ReportFile { path, bytes: text.into_bytes() }
}

/// An experiment's figures, exported tables and page.
fn files_of(data: &PageData) -> Result<Vec<ReportFile>> {
    let mut files = Vec::new();
    for spec in &data.page.figures {
        files.extend(figure::files(data, spec)?);
    }
    for table in data.page.tables.iter().filter(|table| table.is_exported_as_latex) {
        files.push(text_file(data.file_path(&table.name, "tex"), latex_file(data, table)?));
    }
    files.push(text_file(format!("{}.md", data.manifest.name), experiment_page(data)?));
    Ok(files)
}

/// `pages` has one for each entry that is done.
fn index_line<'a>(entry: &'a IndexEntry<Page>, pages: &'a [PageData]) -> Option<IndexLine<'a>> {
    Some(match entry {
        IndexEntry::Done(results) => {
            IndexLine::Done(pages.iter().find(|it| it.manifest.name == results.name())?)
        }
        IndexEntry::Pending(name) => IndexLine::Pending { name },
        IndexEntry::Extended(name, page) => {
            IndexLine::Extended { name, title: page.map_or(name, |page| &page.title) }
        }
    })
}

impl Reporter for MarkdownReporter {
    type Page = Page;

    fn keys(&self) -> &'static Section {
        MANIFEST
    }

    fn fingerprint(&self) -> &'static str {
        env!("EFFCAP_REPORT_FINGERPRINT")
    }

    fn read_page(&self, manifest: &Manifest) -> Result<Page> {
        Page::parse(manifest)
    }

    fn judge(&self, results: &ExperimentResults<Page>) -> Result<Vec<ClaimVerdict>> {
        verdicts(&PageData::new(results))
    }

    fn render(
        &self,
        chosen: &[ExperimentResults<Page>],
        index: &[IndexEntry<Page>],
    ) -> Result<Rendering> {
        let mut pages: Vec<PageData> = chosen.iter().map(PageData::new).collect();
        let mut rendering = Rendering::default();
        for data in &pages {
            rendering.files.extend(files_of(data)?);
            rendering.verdicts.extend(verdicts(data)?);
        }
        for entry in index {
            if let IndexEntry::Done(results) = entry {
                pages.push(PageData::new(results));
            }
        }
        let lines: Vec<IndexLine> = index.iter().filter_map(|it| index_line(it, &pages)).collect();
        rendering.files.push(text_file("README.md".to_owned(), main_report(&lines)?));
        for data in &pages[..chosen.len()] {
            rendering.warnings.extend(data.warnings());
            rendering.notes.extend(data.notes());
        }
        Ok(rendering)
    }
}
