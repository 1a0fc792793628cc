//! `analyze`, `simulate` and `allocate`, and the table of their parameters.

use effcap_engine::base::{EngineError, Result};
use effcap_engine::project::SingleStage;
use effcap_engine::syntax::{Choice, is_symbol_of};
use effcap_engine::vocabulary::{Declaration, Domain, Fallback, GridKind, Param};
use pyo3::prelude::*;

use crate::arguments::Keywords;
use crate::held::HeldRows;
use crate::rows::NativeRows;
use crate::worker::perform;

/// A row of the table of parameters.
#[derive(IntoPyObject)]
pub struct ParameterFacts {
    name: &'static str,
    help: &'static str,
    takes: &'static str,
    choices: Vec<&'static str>,
    limits: String,
    /// As a user would type it.
    default: Option<&'static str>,
    /// What leaving it out means, if it has no default.
    otherwise: Option<&'static str>,
    kinds: Vec<&'static str>,
}

fn takes(domain: Domain) -> &'static str {
    match domain {
        Domain::Count(..) => "count",
        Domain::Real(unit, ..) if is_symbol_of(unit, "") => "number",
        Domain::Real(..) => "quantity",
        Domain::Choice(_) => "choice",
        Domain::Flag => "flag",
        Domain::Text => "text",
        Domain::File(_) => "file",
    }
}

fn facts(param: Param) -> ParameterFacts {
    let &Declaration { name, help, domain, fallback, .. } = param.declaration();
    let (default, otherwise) = match fallback {
        Fallback::Is(text) => (Some(text), None),
        Fallback::Means(text) => (None, Some(text)),
    };
    ParameterFacts {
        name,
        help,
        takes: takes(domain),
        choices: if let Domain::Choice(names) = domain { names() } else { Vec::new() },
        limits: domain.describe(),
        default,
        otherwise,
        kinds: param.kinds().map(GridKind::name).collect(),
    }
}

#[pyfunction]
pub fn parameters() -> Vec<ParameterFacts> {
    Param::all().map(facts).collect()
}

#[pyfunction]
pub fn compute(kind: String, keywords: Keywords, listener: &Bound<PyAny>) -> PyResult<NativeRows> {
    perform(listener, move |monitor| -> Result<NativeRows> {
        let kind = GridKind::parse(&kind).map_err(EngineError::Input)?;
        monitor.begin(kind.name());
        let files = &|element: &_| keywords.open(element);
        let stage = SingleStage::for_holding(kind, keywords.table()?, files, "Python", monitor)?;
        HeldRows::compute(stage, &keywords.paths(), monitor).map(NativeRows::new)
    })
}
