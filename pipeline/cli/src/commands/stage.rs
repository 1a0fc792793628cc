//! `analyze`, `simulate` and `allocate`.

use effcap_engine::base::{Monitor, Result};
use effcap_engine::project::{Project, SingleStage};
use effcap_engine::syntax::{Choice, Element, Shape, parse_arguments};
use effcap_engine::vocabulary::{GridKind, Param};

use crate::args::{RowFormat, StageArgs};
use crate::destination::{Contents, Destination};
use crate::progress::ProgressDisplay;
use crate::rows::RowWriter;

const TOGETHER: &str = "together";

fn names_a_file(key: &str) -> bool {
    Param::named(key).is_some_and(Param::is_file)
}

/// The table that a manifest's stage would have.
fn parameters(settings: &[String], groups: &[String]) -> Result<Element> {
    let mut arguments = settings.to_vec();
    if !groups.is_empty() {
        arguments.push(format!("{TOGETHER}="));
    }
    let mut table = parse_arguments(&arguments, names_a_file)?;
    // An argument cannot hold several groups, so they are filled in afterwards.
    if let Shape::Table(entries) = &mut table.shape
        && let Some((_, together)) = entries.last_mut().filter(|_| !groups.is_empty())
    {
        let mut items = Vec::new();
        for group in groups {
            items.push(Element { shape: Shape::Scalar(group.clone()), ..together.clone() });
        }
        together.shape = Shape::List(items);
    }
    Ok(table)
}

pub fn compute<const KIND: usize>(project: &Project, args: &StageArgs<KIND>) -> Result<()> {
    let (kind, output, display) = (GridKind::ALL[KIND], &args.output, &ProgressDisplay::new());
    let parameters = parameters(&args.settings, &args.together)?;
    let stage = SingleStage::new(kind, parameters, &SingleStage::open_path, display)?;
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
