//! `params`, `schema` and `completions`.

use std::io::{Write, stdout};

use clap::CommandFactory;
use effcap_engine::Result;
use effcap_engine::manifest::schema::json_schema;
use effcap_report::reference;

use crate::args::{Cli, ReferenceFormat};
use crate::terminal::aligned;

pub fn params(format: ReferenceFormat) -> Result<()> {
    if format == ReferenceFormat::Markdown {
        return Ok(stdout().write_all(reference::page().as_bytes())?);
    }
    // Each entry takes two lines: its facts, and below them its meaning.
    for part in [reference::parameters(), reference::columns()] {
        let facts = part.headings.len() - 1;
        let heading = part.headings[..facts].iter().map(|name| name.to_uppercase()).collect();
        let shorten = |cell: &String| cell.replace('`', "").replace(", ", "|");
        let rows: Vec<Vec<String>> = [heading]
            .into_iter()
            .chain(part.rows.iter().map(|row| row[..facts].iter().map(shorten).collect()))
            .collect();
        let (narrow, wide): (Vec<_>, Vec<_>) =
            rows.iter().map(|row| row.split_at(facts.min(4))).map(|(a, b)| (a.to_vec(), b.concat())).unzip();
        writeln!(stdout(), "{}", part.title)?;
        let meanings = [None].into_iter().chain(part.rows.iter().map(|row| row.last()));
        for ((line, last), meaning) in aligned(&narrow, |_| false).lines().zip(wide).zip(meanings) {
            writeln!(stdout(), "{line}{}", if last.is_empty() { last } else { format!("  ({last})") })?;
            meaning.iter().try_for_each(|meaning| writeln!(stdout(), "    {meaning}"))?;
        }
        writeln!(stdout())?;
    }
    Ok(())
}

pub fn schema() -> Result<()> {
    Ok(writeln!(stdout(), "{:#}", json_schema())?)
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "effcap", &mut script);
    Ok(stdout().write_all(&script)?)
}
