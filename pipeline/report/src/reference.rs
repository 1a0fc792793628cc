//! The reference of parameters, columns and manifest keys, from the engine's tables.

use effcap_engine::stages::all_headings;
use effcap_engine::syntax::Choice;
use effcap_engine::syntax::keys::Key;
use effcap_engine::vocabulary::{Declaration, Domain, Fallback, GridKind, Heading, Param};

use crate::spec::sections;
use crate::text::markdown::{headings, join, table};

/// A table of Markdown cells, whose last column is the meaning.
#[derive(Debug)]
pub struct ReferenceTable {
    pub title: &'static str,
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

fn parameter_row(param: Param) -> Vec<String> {
    let Declaration { name, domain, fallback, help, .. } = param.declaration();
    let default = match fallback {
        Fallback::Is(text) => format!("`{text}`"),
        Fallback::Means(text) => (*text).to_owned(),
    };
    let values = match domain {
        Domain::Count(0, i64::MAX) => "0 or more".to_owned(),
        _ => domain.describe(),
    };
    let kinds: Vec<&str> = param.kinds().map(GridKind::name).collect();
    let kinds =
        if kinds.len() == GridKind::ALL.len() { "all".to_owned() } else { kinds.join(", ") };
    vec![
        format!("`{name}`"),
        domain.unit().symbol().to_owned(),
        default,
        values,
        kinds,
        (*help).to_owned(),
    ]
}

pub fn parameters() -> ReferenceTable {
    ReferenceTable {
        title: "Parameters",
        headings: &["Name", "Unit", "Default", "Values", "Stages", "Meaning"],
        rows: Param::all().map(parameter_row).collect(),
    }
}

fn column_row(Heading { name, unit, help, .. }: Heading) -> Vec<String> {
    vec![format!("`{name}`"), unit.symbol().to_owned(), help.to_owned()]
}

pub fn columns() -> ReferenceTable {
    ReferenceTable {
        title: "Result columns",
        headings: &["Name", "Unit", "Meaning"],
        rows: all_headings().into_iter().map(column_row).collect(),
    }
}

fn key_row(key: &Key) -> Vec<String> {
    let required = if key.is_required { " (required)" } else { "" };
    vec![format!("`{}`{required}", key.name), key.help.to_owned()]
}

/// The reference page of the manual.
pub fn page() -> String {
    let mut blocks = vec![
        "<!-- Written by `effcap params --format markdown`. -->\n# Reference".to_owned(),
        "Every parameter, result column and manifest key. [Manifests](manifests.md) explains how \
         they fit together."
            .to_owned(),
    ];
    for part in [parameters(), columns()] {
        blocks.extend([format!("## {}", part.title), table(&headings(part.headings), part.rows)]);
    }
    blocks.push("## Manifest keys".to_owned());
    for section in sections() {
        blocks.push(format!("### {}", section.title));
        blocks.push(table(&headings(&["Key", "Meaning"]), section.keys.iter().map(key_row)));
    }
    join(blocks)
}
