//! The main report: each experiment's overview, the published claims, and an index.

use effcap_engine::base::Result;
use effcap_engine::project::GENERATED;

use super::claims::{HEADINGS, judge};
use super::prose::markdown;
use super::weighing::ClaimOutcome;
use crate::data::PageData;
use crate::text::markdown::{escape, headings, join, link, table};

#[derive(Debug, Clone, Copy)]
pub(crate) enum IndexLine<'a> {
    Done(&'a PageData<'a>),
    Pending { name: &'a str },
    Extended { name: &'a str, title: &'a str },
}

/// The claims that name one source.
struct SourcedClaims<'a> {
    source: &'a str,
    reproduced: usize,
    rows: Vec<Vec<String>>,
}

impl SourcedClaims<'_> {
    fn blocks(self) -> [String; 3] {
        let tally = format!(
            "Reproduced: {} of {}. Each verdict is computed from the datasets by the test beside it.",
            self.reproduced,
            self.rows.len()
        );
        let headings = headings(&[&HEADINGS[..], &["Page"]].concat());
        [format!("## Claims of {}", escape(self.source)), tally, table(&headings, self.rows)]
    }
}

fn page_link(data: &PageData, label: &str) -> String {
    link(&escape(label), &format!("{}.md", data.manifest.name))
}

fn claims_by_source<'a>(done: &[&PageData<'a>]) -> Result<Vec<SourcedClaims<'a>>> {
    let mut sources: Vec<SourcedClaims> = Vec::new();
    for data in done {
        for judgement in judge(data)? {
            let Some(source) = &judgement.claim.source else { continue };
            let index = sources.iter().position(|it| it.source == source).unwrap_or(sources.len());
            if index == sources.len() {
                sources.push(SourcedClaims { source, reproduced: 0, rows: Vec::new() });
            }
            let mut cells = judgement.cells(data)?;
            cells.push(page_link(data, &data.manifest.name));
            sources[index].reproduced += usize::from(judgement.outcome == ClaimOutcome::Holds);
            sources[index].rows.push(cells);
        }
    }
    Ok(sources)
}

fn experiment_list(done: &[&PageData], lines: &[IndexLine]) -> Result<String> {
    let mut items = Vec::new();
    for data in done {
        let summary =
            markdown(data, &data.page.summary)?.split_whitespace().collect::<Vec<_>>().join(" ");
        items.push(
            format!("- **{}** {summary}", page_link(data, &data.page.title)).trim_end().to_owned(),
        );
    }
    for line in lines {
        match line {
            IndexLine::Done(_) => {}
            IndexLine::Pending { name } => {
                items.push(format!("- **{}** has no current results: run it.", escape(name)));
            }
            IndexLine::Extended { name, title } => {
                let (title, name) = (escape(title), escape(name));
                items.push(format!("- **{title}** is a longer study, which runs by name: {name}."));
            }
        }
    }
    Ok(items.join("\n"))
}

pub(crate) fn main_report(lines: &[IndexLine]) -> Result<String> {
    let mut done = Vec::new();
    for line in lines {
        if let IndexLine::Done(data) = line {
            done.push(*data);
        }
    }
    done.sort_by_key(|data| (data.page.order.unwrap_or(i64::MAX), &data.manifest.name));
    let mut blocks = vec![format!("{GENERATED}\n# Effective capacity beside Wi-Fi")];
    for data in &done {
        blocks.push(markdown(data, &data.page.overview)?);
    }
    blocks.extend(claims_by_source(&done)?.into_iter().flat_map(SourcedClaims::blocks));
    if done.iter().any(|data| !data.page.assumptions.is_empty()) {
        blocks.push("## What we had to assume".to_owned());
        for data in &done {
            blocks.push(markdown(data, &data.page.assumptions)?);
        }
    }
    blocks.push("## Experiments".to_owned());
    blocks.push(experiment_list(&done, lines)?);
    Ok(join(blocks))
}
