//! A simulation, case by case.

use std::sync::Arc;

use effcap_model::Error as ModelError;
use effcap_sim::DelayOf;

use super::columns::{SUMMARY, TAIL};
use super::rows::{summary_rows, tail_rows};
use super::runs::SimulatedCase;
use super::tasks::tasks_of;
use crate::base::{Column, Result, Value};
use crate::cache::Work;
use crate::dataset::{Sink, Table, TableBuilder};
use crate::plan::{Case, Cases, Grid, invalid};
use crate::stages::batches::in_windows;
use crate::stages::grid_stage::{GridStage, Task, push_row};
use crate::stages::{delays, fields};
use crate::vocabulary::choices::{Estimator, RowKind, TrafficKind};
use crate::vocabulary::{Heading, Param};

/// The limit on the busy periods of one replication: months of a core's time.
const MAX_PERIODS: f64 = 1e13;

pub(in crate::stages) struct SimulationStage;

/// The steps by which a case's plain replications advance the progress.
fn steps(Case { point, .. }: Case) -> u64 {
    let families = [!point.is(Param::Rows, RowKind::Tail), point.has(Param::ArrivalRate)];
    point.count(Param::Replications) * families.map(u64::from).iter().sum::<u64>()
}

fn rows_of(case: Case, columns: &Arc<[Column]>, work: &Work) -> Result<Table> {
    let simulated = SimulatedCase::new(case)?;
    let case = &simulated.case;
    let mut table = TableBuilder::new(columns.clone());
    if case.point.is(Param::Rows, RowKind::Tail) {
        for row in tail_rows(&simulated, work)? {
            push_row(&mut table, case, TAIL, &row)?;
        }
    } else {
        for row in summary_rows(&simulated, work)? {
            push_row(&mut table, &case.at_theta(row.theta.clone()), SUMMARY, &row)?;
        }
    }
    Ok(table.finish())
}

fn idle_estimator(grid: &Grid) -> Vec<String> {
    let asks_for_capacity = grid.constant(Param::Theta) != Some(Value::Float(0.0));
    let asks_for_lateness =
        grid.is_given(Param::DelayBound) || grid.always_has(Param::Rows, RowKind::Tail);
    let reason = match (asks_for_capacity, asks_for_lateness) {
        _ if grid.always_has(Param::Estimator, Estimator::Direct) => return Vec::new(),
        (false, false) => "without a `theta` or a `delay_bound`, plain runs give every result",
        (true, false) if grid.always_has(Param::Estimator, Estimator::Splitting) => {
            let note =
                "`estimator` is \"splitting\", which needs a `delay_bound`; it acts as \"auto\"";
            return vec![note.to_owned()];
        }
        (false, true) if grid.always_has(Param::Estimator, Estimator::Cloning) => {
            let note = "`estimator` is \"cloning\", which needs a `theta`; it acts as \"auto\"";
            return vec![note.to_owned()];
        }
        _ => return Vec::new(),
    };
    let given =
        [Param::Estimator, Param::Precision].into_iter().filter(|it| grid.axes.contains_key(it));
    given.map(|param| format!("`{}` has no effect: {reason}", param.name())).collect()
}

fn packets_of_a_flow(cases: &Cases) -> Option<String> {
    let is_flow_in_packets = |Case { point, .. }: Case| {
        point.is(Param::DelayOf, DelayOf::Packets)
            && !point.is(Param::Traffic, TrafficKind::Poisson)
    };
    let note = "`delay_of` has no effect on a constant or on-off flow, whose packets are as late as \
        its bits";
    cases.sample(2000).any(is_flow_in_packets).then(|| note.to_owned())
}

impl GridStage for SimulationStage {
    fn headings(&self) -> Vec<Heading> {
        fields::headings(SUMMARY).chain(fields::headings(TAIL)).collect()
    }

    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        if grid.always_has(Param::Rows, RowKind::Tail) {
            fields::columns(TAIL)
        } else {
            fields::columns(SUMMARY)
        }
    }

    fn validate(&self, _: &Grid, case: &Case) -> Result<(), ModelError> {
        match case.point.choice(Param::Rows)? {
            RowKind::Users => {
                return Err(invalid(
                    Param::Rows,
                    "must be \"summary\" or \"tail\" in a simulation",
                ));
            }
            RowKind::Links => {
                let requirement = "is \"links\", which needs a `nodes_file` or a `layout`";
                return Err(invalid(Param::Rows, requirement));
            }
            RowKind::Tail if !case.point.has(Param::ArrivalRate) => {
                return Err(invalid(Param::Rows, "is \"tail\", which needs an `arrival_rate`"));
            }
            RowKind::Tail | RowKind::Summary => {}
        }
        delays::check_estimator(&case.point)?;
        let simulated = SimulatedCase::new(case.clone())?;
        if simulated.simulator.busy_periods(simulated.duration) > MAX_PERIODS {
            let requirement = format!("holds more busy periods than the limit of {MAX_PERIODS:e}");
            return Err(invalid(Param::Duration, requirement));
        }
        case.point.error_rate().map(drop)
    }

    fn remarks(&self, cases: &Cases) -> Vec<String> {
        idle_estimator(cases.grid).into_iter().chain(packets_of_a_flow(cases)).collect()
    }

    fn compute(
        &self,
        cases: &Cases,
        columns: &Arc<[Column]>,
        work: &Work,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        work.monitor.expect(cases.iter().map(steps).sum());
        in_windows(
            cases.iter(),
            256,
            |case| rows_of(case, columns, work),
            |tables| sink.write(Table::concat(columns.clone(), &tables)?),
        )
    }

    fn tasks<'a>(&self, cases: &'a Cases, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for case in cases.iter() {
            tasks.extend(tasks_of(SimulatedCase::new(case)?));
        }
        Ok(tasks)
    }
}
