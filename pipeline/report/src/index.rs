//! The main report: each experiment's overview, the published claims, and an index.

use effcap_engine::Result;
use effcap_engine::store::{GENERATED, Output};

use crate::claims::HEADINGS;
use crate::markdown::{escape, headings, join, link, table};
use crate::page::markdown;
use crate::results::Results;

/// An experiment as the main report knows it.
#[derive(Debug, Clone, Copy)]
pub enum Line<'a> {
    Done(&'a Results<'a>),
    /// Its name; it has no current results.
    Pending(&'a str),
    /// Its name and title. The report is the same whether or not it has been run.
    Extended(&'a str, &'a str),
}

fn page_link(results: &Results, label: &str) -> String {
    link(&escape(label), &format!("{}.md", results.manifest.name))
}

/// For each source of claims, a heading, a tally and a table.
fn published_claims(done: &[&Results]) -> Result<Vec<String>> {
    let mut sources: Vec<(&String, usize, Vec<Vec<String>>)> = Vec::new();
    for results in done {
        for judgement in results.judge()? {
            let Some(source) = &judgement.claim.source else { continue };
            let mut cells = judgement.cells(results)?;
            cells.push(page_link(results, &results.manifest.name));
            let index = sources.iter().position(|entry| entry.0 == source).unwrap_or_else(|| {
                sources.push((source, 0, Vec::new()));
                sources.len() - 1
            });
            sources[index].1 += usize::from(judgement.holds == Some(true));
            sources[index].2.push(cells);
        }
    }
    let section = |(source, held, rows): (&String, usize, Vec<Vec<String>>)| {
        let tally = format!(
            "Reproduced: {held} of {}. Each verdict is computed from the datasets by the test beside it.",
            rows.len()
        );
        [
            format!("## Claims of {}", escape(source)),
            tally,
            table(&headings(&[&HEADINGS[..], &["Page"]].concat()), rows),
        ]
    };
    Ok(sources.into_iter().flat_map(section).collect())
}

pub fn main_report(lines: &[Line]) -> Result<Output> {
    let mut done: Vec<&Results> =
        lines.iter().filter_map(|line| if let Line::Done(results) = line { Some(*results) } else { None }).collect();
    done.sort_by_key(|results| (results.manifest.page.order.unwrap_or(i64::MAX), &results.manifest.name));
    let mut blocks = vec![format!("{GENERATED}\n# Effective capacity beside Wi-Fi")];
    for results in &done {
        blocks.push(markdown(results, &results.manifest.page.overview)?);
    }
    blocks.extend(published_claims(&done)?);
    if done.iter().any(|results| !results.manifest.page.assumptions.is_empty()) {
        blocks.push("## What we had to assume".to_owned());
        for results in &done {
            blocks.push(markdown(results, &results.manifest.page.assumptions)?);
        }
    }
    blocks.push("## Experiments".to_owned());
    let mut items = Vec::new();
    for results in &done {
        let summary =
            markdown(results, &results.manifest.page.summary)?.split_whitespace().collect::<Vec<_>>().join(" ");
        items.push(
            format!("- **{}** {summary}", page_link(results, &results.manifest.page.title)).trim_end().to_owned(),
        );
    }
    items.extend(lines.iter().filter_map(|line| match line {
        Line::Done(_) => None,
        Line::Pending(name) => Some(format!("- **{}** has no current results: run it.", escape(name))),
        Line::Extended(name, title) => {
            Some(format!("- **{}** is a longer study, which runs by name: {}.", escape(title), escape(name)))
        }
    }));
    blocks.push(items.join("\n"));
    Ok(Output { path: "README.md".to_owned(), text: join(blocks) })
}
