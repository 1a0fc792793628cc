//! One stage, without a manifest, a project or a cache.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::build::{origin, write_stage};
use crate::base::{Column, Monitor, Result};
use crate::cache::{Mode, Work};
use crate::dataset::{Origin, Sink};
use crate::input::attached::GivenFile;
use crate::manifest::{Files, Manifest};
use crate::syntax::{Element, parse_arguments};
use crate::vocabulary::{GridKind, Param};

#[derive(Debug)]
pub struct SingleStage {
    manifest: Manifest,
}

fn names_a_file(key: &str) -> bool {
    Param::named(key).is_some_and(Param::is_file)
}

impl SingleStage {
    /// From a table of its parameters. Every point is checked, and none is computed.
    pub fn new(
        kind: GridKind,
        parameters: Element,
        files: Files,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let manifest = Manifest::of_one_stage(kind, parameters, files)?;
        manifest.stages[0].computation.validate(monitor)?;
        Ok(Self { manifest })
    }

    /// As [`SingleStage::new`], for a `reader` that holds all the rows in memory.
    pub fn for_holding(
        kind: GridKind,
        parameters: Element,
        files: Files,
        reader: &str,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let manifest = Manifest::of_one_stage(kind, parameters, files)?;
        manifest.stages[0].computation.check_loadable(None, reader)?;
        manifest.stages[0].computation.validate(monitor)?;
        Ok(Self { manifest })
    }

    /// From `KEY=VALUE` arguments.
    pub fn from_arguments(
        kind: GridKind,
        arguments: &[String],
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        Self::new(kind, parse_arguments(arguments, names_a_file)?, &Self::open_path, monitor)
    }

    /// Opens the path that an element holds, as it stands.
    pub fn open_path(element: &Element) -> Result<GivenFile> {
        GivenFile::open(element.text()?.as_ref(), element)
    }

    pub fn columns(&self) -> &Arc<[Column]> {
        &self.manifest.stages[0].columns
    }

    /// What a dataset of its rows says about where they come from.
    pub fn origin(&self) -> Origin {
        origin(&self.manifest, 0, &[])
    }

    /// The files that it reads.
    pub fn inputs(&self) -> Vec<&Path> {
        let entries = self.manifest.root.entries().unwrap_or_default().iter();
        let files = entries.filter(|(key, _)| names_a_file(key));
        files.filter_map(|(_, element)| element.text().ok()).map(Path::new).collect()
    }

    pub fn compute(&self, monitor: &dyn Monitor, sink: &mut dyn Sink) -> Result<()> {
        let work = Work::new(None, Mode::Compute, monitor);
        self.manifest.stages[0].computation.compute(&[], self.columns(), &work, sink)
    }

    /// Writes the same bytes as a run of this stage in a manifest.
    pub fn write_parquet(&self, monitor: &dyn Monitor, out: &mut (dyn Write + Send)) -> Result<()> {
        write_stage(&self.manifest, 0, &[], &Work::new(None, Mode::Compute, monitor), out)
    }
}
