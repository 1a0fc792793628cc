//! `analyze`, `simulate` and `allocate`: one stage, without a manifest or a cache.

use std::io::IsTerminal;
use std::path::Path;

use effcap_engine::Result;
use effcap_engine::manifest::Manifest;
use effcap_engine::run::write_stage;
use effcap_engine::stages::{Mode, Progress, Work};
use effcap_engine::vocabulary::Kind;

use crate::args::{Destination, Format};
use crate::output::{Heading, write_rows};
use crate::progress::Bar;

pub fn compute(kind: Kind, settings: &[String], destination: &Destination) -> Result<()> {
    let manifest = Manifest::from_arguments(kind, settings)?;
    let inputs: Vec<&Path> =
        settings.iter().filter_map(|setting| setting.strip_prefix("users_file=")).map(Path::new).collect();
    let (stage, format) = (&manifest.stages[0], destination.format_or(Format::Table, &inputs)?);
    let chosen = destination.chosen(&stage.columns, format)?;
    stage.validate()?;
    let bar = Bar::new();
    stage.remarks().iter().for_each(|note| bar.note(&format!("note: {note}")));
    bar.begin(kind.name());
    if format != Format::Table && destination.output.is_none() && std::io::stdout().is_terminal() {
        // Rows stream to the same screen.
        bar.clear();
    }
    let work = Work::new(None, Mode::Compute, &bar);
    destination.with_writer(|out| match format {
        Format::Parquet => write_stage(&manifest, 0, &[], &work, out),
        _ => {
            let heading =
                Heading { columns: &stage.columns, chosen, provenance: None, before_printing: &|| bar.clear() };
            write_rows(out, format, &heading, |sink| stage.compute(&[], &work, sink))
        }
    })
}
