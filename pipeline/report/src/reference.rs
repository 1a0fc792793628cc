//! The reference of parameters, columns and manifest keys, from the engine's tables.

use effcap_engine::manifest::keys::SECTIONS;
use effcap_engine::vocabulary::{Domain, Fallback, Kind, Param, outputs};
use effcap_engine::{Role, Unit};

use crate::markdown::{headings, join, table};

/// A table of Markdown cells.
#[derive(Debug)]
pub struct Part {
    pub title: &'static str,
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

fn unit(unit: Unit) -> String {
    unit.symbol().to_owned()
}

pub fn parameters() -> Part {
    let row = |param: Param| {
        let spec = param.spec();
        let default = match spec.default {
            Fallback::Is(text) => format!("`{text}`"),
            Fallback::Means(text) => text.to_owned(),
        };
        let kinds = if spec.kinds == Kind::ALL {
            "all".to_owned()
        } else {
            spec.kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ")
        };
        let values =
            if spec.domain == Domain::Count(0, i64::MAX) { "0 or more".to_owned() } else { spec.domain.describe() };
        vec![
            format!("`{}`", spec.name),
            unit(param.column(Role::Axis).unit),
            default,
            values,
            kinds,
            spec.help.to_owned(),
        ]
    };
    Part {
        title: "Parameters",
        headings: &["Name", "Unit", "Default", "Values", "Stages", "Meaning"],
        rows: Param::all().map(row).collect(),
    }
}

pub fn columns() -> Part {
    let rows =
        outputs().iter().map(|output| vec![format!("`{}`", output.name), unit(output.unit), output.help.to_owned()]);
    Part { title: "Result columns", headings: &["Name", "Unit", "Meaning"], rows: rows.collect() }
}

/// The reference page of the manual.
pub fn page() -> String {
    let mut blocks = vec![
        "<!-- Written by `effcap params --format markdown`. -->\n# Reference".to_owned(),
        "Every parameter, result column and manifest key. [Manifests](manifests.md) explains how they fit together."
            .to_owned(),
    ];
    for part in [parameters(), columns()] {
        blocks.extend([format!("## {}", part.title), table(&headings(part.headings), part.rows)]);
    }
    blocks.push("## Manifest keys".to_owned());
    for section in SECTIONS {
        let rows = section.keys.iter().map(|key| {
            vec![format!("`{}`{}", key.name, if key.is_required { " (required)" } else { "" }), key.help.to_owned()]
        });
        blocks.extend([format!("### {}", section.title), table(&headings(&["Key", "Meaning"]), rows)]);
    }
    join(blocks)
}
