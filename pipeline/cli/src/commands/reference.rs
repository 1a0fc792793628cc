//! `params`, `schema` and `completions`.

use std::io::{Write, stdout};

use clap::CommandFactory;
use effcap_engine::base::Result;
use effcap_engine::manifest::schema::json_schema;
use effcap_report::reference::{self, ReferenceTable};
use effcap_report::spec::MANIFEST;

use crate::args::{Cli, ReferenceFormat};
use crate::terminal::aligned;

/// So many facts of an entry stand in columns. The others follow in brackets.
const ALIGNED_FACTS: usize = 4;

fn shortened(cell: &str) -> String {
    cell.replace('`', "").replace(", ", "|")
}

/// Each entry takes two lines: its facts, and below them its meaning.
fn write_part(out: &mut impl Write, part: &ReferenceTable) -> Result<()> {
    let count = part.headings.len() - 1;
    let mut facts: Vec<Vec<String>> =
        vec![part.headings[..count].iter().map(|it| it.to_uppercase()).collect()];
    facts.extend(part.rows.iter().map(|row| row[..count].iter().map(|it| shortened(it)).collect()));
    let bracketed: Vec<String> =
        facts.iter_mut().map(|row| row.split_off(count.min(ALIGNED_FACTS)).concat()).collect();
    let meanings = [None].into_iter().chain(part.rows.iter().map(|row| row.last()));
    writeln!(out, "{}", part.title)?;
    for ((line, rest), meaning) in aligned(&facts, |_| false).lines().zip(bracketed).zip(meanings) {
        if rest.is_empty() {
            writeln!(out, "{line}")?
        } else {
            writeln!(out, "{line}  ({rest})")?
        }
        if let Some(meaning) = meaning {
            writeln!(out, "    {meaning}")?;
        }
    }
    Ok(writeln!(out)?)
}

pub fn params(format: ReferenceFormat) -> Result<()> {
    match format {
        ReferenceFormat::Markdown => Ok(stdout().write_all(reference::page().as_bytes())?),
        ReferenceFormat::Table => {
            write_part(&mut stdout(), &reference::parameters())?;
            write_part(&mut stdout(), &reference::columns())
        }
    }
}

pub fn schema_text() -> String {
    format!("{:#}\n", json_schema(MANIFEST))
}

pub fn schema() -> Result<()> {
    Ok(stdout().write_all(schema_text().as_bytes())?)
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "effcap", &mut script);
    Ok(stdout().write_all(&script)?)
}
