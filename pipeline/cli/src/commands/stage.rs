//! `analyze`, `simulate` and `allocate`.

use effcap_engine::base::{Monitor, Result};
use effcap_engine::project::{Project, SingleStage};
use effcap_engine::syntax::Choice;
use effcap_engine::vocabulary::GridKind;

use crate::args::{OutputArgs, RowFormat};
use crate::destination::{Contents, Destination};
use crate::progress::ProgressDisplay;
use crate::rows::RowWriter;

pub fn compute(
    project: &Project,
    kind: GridKind,
    settings: &[String],
    output: &OutputArgs,
) -> Result<()> {
    let display = &ProgressDisplay::new();
    let stage = SingleStage::from_arguments(kind, settings, display)?;
    let columns = stage.columns();
    let contents = Contents { columns, inputs: &stage.inputs(), default_format: RowFormat::Table };
    let destination = &Destination::new(output, project, &contents)?;
    display.begin(kind.name());
    if destination.format != RowFormat::Table && destination.is_the_screen() {
        // Rows stream to the same screen.
        display.clear();
    }
    if destination.format == RowFormat::Parquet {
        return destination.with_writer(|out| stage.write_parquet(display, out));
    }
    let writer = RowWriter { destination, columns, provenance: None, display };
    destination.with_writer(|out| writer.write(out, |sink| stage.compute(display, sink)))
}
