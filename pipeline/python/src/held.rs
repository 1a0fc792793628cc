//! A result in memory, in the parts in which it came.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use effcap_cli::Savable;
use effcap_engine::base::{Column, EngineError, Monitor, Result, Value};
use effcap_engine::dataset::{Dataset, DoubtTally, ParquetSink, Provenance, Sink, Table};
use effcap_engine::project::SingleStage;

use crate::memory::MemoryWatch;

/// Takes rows for as long as there is room for them.
struct Collector<'a> {
    parts: Vec<Table>,
    memory: MemoryWatch,
    monitor: &'a dyn Monitor,
}

impl<'a> Collector<'a> {
    fn new(monitor: &'a dyn Monitor) -> Self {
        Self { parts: Vec::new(), memory: MemoryWatch::default(), monitor }
    }
}

impl Sink for Collector<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.monitor.stop_if_cancelled()?;
        self.memory.add(rows.height() * rows.columns().len())?;
        self.parts.extend(Some(rows).filter(|rows| rows.height() > 0));
        Ok(())
    }
}

/// Lets each part give up the arrays of its constant columns.
struct Compactor<'a>(&'a mut dyn Sink);

impl Sink for Compactor<'_> {
    fn write(&mut self, rows: Table) -> Result<()> {
        self.0.write(Table::concat(rows.columns().clone(), &[rows])?)
    }
}

enum Derivation {
    Computed(Box<SingleStage>),
    /// With the file as it was, since a later run may remove it.
    Loaded {
        file: Vec<u8>,
        provenance: Option<Box<Provenance>>,
    },
}

pub struct HeldRows {
    pub columns: Arc<[Column]>,
    /// None is empty. Their sizes shape Parquet's row groups, so they are never joined or split.
    pub parts: Vec<Table>,
    /// The number of the row after each part.
    ends: Vec<usize>,
    /// Absolute, since the working folder may change before the rows are saved.
    inputs: Vec<PathBuf>,
    derivation: Derivation,
}

impl HeldRows {
    fn new(columns: Arc<[Column]>, parts: Vec<Table>, inputs: &[&Path], from: Derivation) -> Self {
        let mut ends = Vec::with_capacity(parts.len());
        for part in &parts {
            ends.push(ends.last().unwrap_or(&0) + part.height());
        }
        let inputs = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        Self { columns, parts, ends, inputs, derivation: from }
    }

    pub fn compute(stage: SingleStage, inputs: &[&Path], monitor: &dyn Monitor) -> Result<Self> {
        let mut collector = Collector::new(monitor);
        stage.compute(monitor, &mut collector)?;
        let columns = stage.columns().clone();
        Ok(Self::new(columns, collector.parts, inputs, Derivation::Computed(Box::new(stage))))
    }

    pub fn load(dataset: &Dataset, monitor: &dyn Monitor) -> Result<Self> {
        let mut collector = Collector::new(monitor);
        let mut compactor = Compactor(&mut collector);
        let mut tally = DoubtTally::new(&mut compactor);
        dataset.stream(&mut tally)?;
        if let Some(remark) = tally.remark() {
            monitor.note(&remark);
        }
        let path = dataset.path();
        let file = std::fs::read(path).map_err(EngineError::at(path))?;
        let from =
            Derivation::Loaded { file, provenance: dataset.provenance.clone().map(Box::new) };
        Ok(Self::new(dataset.columns.clone(), collector.parts, &[path], from))
    }

    pub fn height(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The part that has a row, and the row's number within it.
    pub fn locate(&self, row: usize) -> Option<(&Table, usize)> {
        let index = self.ends.partition_point(|&end| end <= row);
        let part = self.parts.get(index)?;
        Some((part, row + part.height() - self.ends[index]))
    }

    /// The value that every row has in a column, if there is one.
    pub fn constant(&self, column: usize) -> Option<Value> {
        let first = self.parts.first()?.constant(column)?;
        self.parts.iter().all(|it| it.constant(column).as_ref() == Some(&first)).then_some(first)
    }
}

/// Rows that are being written out, until that is cancelled.
pub struct Outgoing<'a> {
    pub rows: &'a HeldRows,
    pub monitor: &'a dyn Monitor,
}

impl Savable for Outgoing<'_> {
    fn columns(&self) -> &Arc<[Column]> {
        &self.rows.columns
    }

    fn inputs(&self) -> Vec<&Path> {
        self.rows.inputs.iter().map(PathBuf::as_path).collect()
    }

    fn provenance(&self) -> Option<&Provenance> {
        match &self.rows.derivation {
            Derivation::Computed(_) => None,
            Derivation::Loaded { provenance, .. } => provenance.as_deref(),
        }
    }

    fn stream(&self, sink: &mut dyn Sink) -> Result<()> {
        self.monitor.begin("saving");
        self.monitor.expect(self.rows.height() as u64);
        for part in &self.rows.parts {
            self.monitor.stop_if_cancelled()?;
            sink.write(part.clone())?;
            self.monitor.advance(part.height() as u64);
        }
        Ok(())
    }

    fn write_parquet(&self, out: &mut (dyn Write + Send)) -> Result<()> {
        match &self.rows.derivation {
            Derivation::Loaded { file, .. } => Ok(out.write_all(file)?),
            Derivation::Computed(stage) => {
                let mut sink = ParquetSink::new(out, self.rows.columns.clone())?;
                self.stream(&mut sink)?;
                sink.finish(stage.origin())
            }
        }
    }
}
