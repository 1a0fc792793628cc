//! `run`, `check` and `load`. A project's folder is absolute, since Python's may change meanwhile.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use effcap_engine::base::{EngineError, Monitor, Result, printable};
use effcap_engine::dataset::{MAX_LOADED_ROWS, Unreadable};
use effcap_engine::project::{self, ClaimVerdict, Project, find_dataset};
use effcap_report::MarkdownReporter;
use pyo3::prelude::*;

use crate::errors::exception_saying;
use crate::held::HeldRows;
use crate::rows::NativeRows;
use crate::worker::attempt;

#[derive(IntoPyObject)]
struct VerdictFacts {
    experiment: String,
    name: String,
    statement: String,
    outcome: String,
    test: String,
    evidence: String,
    surprise: Option<String>,
}

fn facts(verdicts: Vec<ClaimVerdict>) -> Vec<VerdictFacts> {
    let mut all = Vec::new();
    for verdict in verdicts {
        let ClaimVerdict { experiment, name, statement, outcome, test, evidence, surprise, .. } =
            verdict;
        all.push(VerdictFacts { experiment, name, statement, outcome, test, evidence, surprise });
    }
    all
}

#[derive(IntoPyObject)]
pub struct RunFacts {
    datasets: Vec<(String, PathBuf)>,
    reports: PathBuf,
    computed: usize,
    verdicts: Vec<VerdictFacts>,
}

#[derive(IntoPyObject)]
pub struct CheckFacts {
    faults: Vec<String>,
    verdicts: Vec<VerdictFacts>,
}

/// An error names files as the command does under `-C folder`.
fn in_project<T: Send + 'static>(
    folder: PathBuf,
    listener: &Bound<PyAny>,
    work: impl FnOnce(&Project, &dyn Monitor) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let prefix = format!("{}{MAIN_SEPARATOR}", folder.display());
    let outcome = attempt(listener, move |monitor| work(&open(&folder)?, monitor))?;
    outcome.map_err(|error| exception_saying(&error, error.to_string().replace(&prefix, "")))
}

fn open(folder: &Path) -> Result<Project> {
    match folder.read_dir() {
        Ok(_) => Ok(Project::around(folder)),
        Err(error) => {
            Err(EngineError::in_file(folder, format!("cannot be the project folder: {error}")))
        }
    }
}

#[pyfunction]
pub fn run(folder: PathBuf, wanted: Vec<String>, listener: &Bound<PyAny>) -> PyResult<RunFacts> {
    in_project(folder, listener, move |project, monitor| {
        let outcome = project::run(project, &MarkdownReporter, &wanted, monitor)?;
        Ok(RunFacts {
            datasets: outcome.datasets,
            reports: project.reports(),
            computed: outcome.computed,
            verdicts: facts(outcome.verdicts),
        })
    })
}

#[pyfunction]
pub fn check(
    folder: PathBuf,
    wanted: Vec<String>,
    listener: &Bound<PyAny>,
) -> PyResult<CheckFacts> {
    in_project(folder, listener, move |project, monitor| {
        let outcome = project::check(project, &MarkdownReporter, &wanted, monitor)?;
        Ok(CheckFacts { faults: outcome.faults, verdicts: facts(outcome.verdicts) })
    })
}

#[pyfunction]
pub fn load(folder: PathBuf, name: String, listener: &Bound<PyAny>) -> PyResult<NativeRows> {
    in_project(folder, listener, move |project, monitor| {
        let dataset = find_dataset(project, &name)?;
        if dataset.rows > MAX_LOADED_ROWS {
            let complaint = format!(
                "has {} rows, and the limit for a dataset that Python reads is {MAX_LOADED_ROWS}: \
                 scan it with Polars or DuckDB",
                dataset.rows
            );
            return Err(EngineError::in_file(dataset.path(), complaint));
        }
        for Unreadable { column, stored_as } in &dataset.unreadable {
            let column = printable(column);
            monitor.note(&format!(
                "`{column}` has the type {stored_as}, which cannot be read, and is left empty"
            ));
        }
        HeldRows::load(&dataset, monitor).map(NativeRows::new)
    })
}
