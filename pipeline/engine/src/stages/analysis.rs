//! The analysis stage: the model on a grid.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::units::BitRate;
use effcap_model::{Contention, DelayTarget, Error as ModelError, ErrorRate, QosExponent, Service, Traffic};

use super::{GridStage, Task, Work, blocks, in_windows};
use crate::dataset::{Origin, ParquetSink, Sink, Table, TableBuilder};
use crate::error::{Error, Result};
use crate::plan::{Grid, Point, Site, Sites};
use crate::store::Family;
use crate::value::{Column, Value};
use crate::vocabulary::{Kind, Param, result};

/// Rows are computed, and shared between shards, in chunks of this many.
const CHUNK_ROWS: u64 = 1 << 14;

/// The results that depend on θ, and then those that do not.
const BY_THETA: [&str; 2] = ["effective_capacity", "admissible_rate"];
const BY_NETWORK: [&str; 8] = [
    "throughput",
    "laa_attempt_probability",
    "laa_collision_probability",
    "wifi_collision_probability",
    "laa_share",
    "wifi_share",
    "wifi_fairness",
    "unique_fixed_point",
];
const BY_DELAY: [&str; 5] = ["feasible", "shortest_delay", "implied_theta", "late_share", "stable"];

pub(super) struct Analysis;

/// A network at its fixed point. Neighbouring sites mostly share one.
struct Solved {
    contention: Contention,
    fairness: Option<f64>,
    service: Option<(ErrorRate, Service)>,
}

impl Solved {
    /// Solves what `point` needs and the `previous` site did not.
    fn at(point: &Point, previous: Option<Self>) -> Result<Self, ModelError> {
        let (network, error_rate) = (point.network()?, point.error_rate()?);
        let mut solved = match previous.filter(|previous| *previous.contention.network() == network) {
            Some(same) => same,
            None => {
                let contention = Contention::solve(&network)?;
                Self { fairness: contention.wifi_fairness()?, contention, service: None }
            }
        };
        if network.laa.count > 0 && solved.service.as_ref().is_none_or(|service| service.0 != error_rate) {
            solved.service = Some((error_rate, Service::new(&solved.contention, error_rate)?));
        }
        Ok(solved)
    }

    fn service(&self) -> Option<&Service> {
        self.service.as_ref().map(|service| &service.1)
    }

    fn cells(&self, rate: BitRate) -> Result<[Value; BY_NETWORK.len()], ModelError> {
        let (laa, wifi) = (self.contention.laa(), self.contention.wifi());
        Ok([
            self.service().map(|service| service.throughput(rate)).transpose()?.map(|rate| rate.0).into(),
            laa.map(|share| share.attempt_probability).into(),
            laa.map(|share| share.collision_probability).into(),
            wifi.map(|share| share.collision_probability).into(),
            laa.map(|share| share.airtime).into(),
            wifi.map(|share| share.airtime).into(),
            self.fairness.into(),
            self.contention.is_unique().into(),
        ])
    }
}

/// The capacity with its θ, if there is one, and the cells of [`BY_DELAY`].
type DelayAnswer = (Option<(BitRate, f64)>, [Value; BY_DELAY.len()]);

fn delay_answer(service: &Service, point: &Point) -> Result<DelayAnswer, ModelError> {
    let (rate, bound, model) = (point.rate(), point.seconds(Param::DelayBound), point.delay_model());
    if point.has(Param::Violation) {
        let answer = service.delay_capacity(rate, DelayTarget::new(bound, point.real(Param::Violation))?, model)?;
        let shortest = answer.shortest_delay.map(|delay| delay.0);
        let cells = [answer.theta.is_some().into(), shortest.into(), answer.theta.into(), Value::Null, Value::Null];
        return Ok((Some((answer.capacity, answer.theta.unwrap_or(0.0))), cells));
    }
    let load = BitRate(point.real(Param::ArrivalRate));
    let late = service.late_share(rate, load, bound, model)?;
    let cells = [
        Value::Null,
        Value::Null,
        late.map(|it| it.theta).into(),
        late.map(|it| it.share).into(),
        late.is_some().into(),
    ];
    Ok((late.map(|late| (load, late.theta)), cells))
}

/// Appends the rows of one site, for the values of θ with these numbers.
fn append(rows: &mut TableBuilder, site: &Site, solved: &Solved, thetas: Range<u64>) -> Result<(), ModelError> {
    let (point, count) = (&site.point, (thetas.end - thetas.start) as usize);
    let (rate, traffic) = (point.rate(), point.traffic());
    let thetas: Vec<f64> = thetas.filter_map(|number| site.thetas.value(number).number()).collect();
    let (mut capacities, mut delay_cells) = (Vec::with_capacity(count), Default::default());
    if let Some(service) = solved.service() {
        for &theta in &thetas {
            capacities.push((service.effective_capacity(rate, QosExponent::new(theta)?)?, theta));
        }
        if point.has(Param::DelayBound) {
            let (capacity, cells) = delay_answer(service, point)?;
            capacities.extend(capacity);
            delay_cells = cells;
        }
    }
    let admissible = capacities.iter().map(|&(capacity, theta)| Ok(traffic.admissible_rate(capacity, theta)?.0));
    let admissible = admissible.collect::<Result<Vec<f64>, ModelError>>()?;

    let mut column = 0;
    let mut put = |numbers: &[f64], otherwise: &Value| {
        rows.extend_or_repeat(column, numbers, otherwise, count);
        column += 1;
    };
    for cell in site.leading_cells(Kind::Analysis) {
        put(if std::ptr::eq(cell, point.get(Param::Theta)) { &thetas } else { &[] }, cell);
    }
    put(&capacities.iter().map(|(capacity, _)| capacity.0).collect::<Vec<_>>(), &Value::Null);
    put(&admissible, &Value::Null);
    solved.cells(rate)?.iter().chain(&delay_cells).for_each(|cell| put(&[], cell));
    Ok(())
}

/// Rows are numbered through all sites, θ fastest.
fn chunk(sites: &Sites, columns: &Arc<[Column]>, rows: Range<u64>) -> Result<Table> {
    let mut table = TableBuilder::with_capacity(columns.clone(), (rows.end - rows.start) as usize);
    let (each, mut previous) = (sites.thetas_each(), None);
    for number in rows.start / each..rows.end.div_ceil(each) {
        let Some(site) = sites.get(number) else { continue };
        let thetas = rows.start.saturating_sub(number * each)..each.min(rows.end - number * each);
        let solved = Solved::at(&site.point, previous)
            .and_then(|solved| append(&mut table, &site, &solved, thetas).map(|()| solved));
        previous = Some(solved.map_err(|error| sites.grid.locate(error).at_point(&sites.describe(&site)))?);
    }
    Ok(table.finish())
}

fn row_count(sites: &Sites) -> u64 {
    sites.count() * sites.thetas_each()
}

impl GridStage for Analysis {
    fn result_columns(&self, _: &Grid) -> Vec<Column> {
        BY_THETA.into_iter().chain(BY_NETWORK).chain(BY_DELAY).map(result).collect()
    }

    fn validate(&self, _: &Grid, Site { point, .. }: &Site) -> Result<(), ModelError> {
        let invalid =
            |parameter, requirement: &str| Err(ModelError::Invalid { parameter, requirement: requirement.to_owned() });
        if point.has(Param::DelayBound) && !point.has(Param::Violation) && !point.has(Param::ArrivalRate) {
            return invalid(
                "delay_bound",
                "needs a `violation`, to find the capacity, or an `arrival_rate`, to find the share of late bits",
            );
        }
        if point.has(Param::ArrivalRate) && point.traffic() != Traffic::Constant {
            return invalid(
                "traffic",
                "must be \"constant\" with an `arrival_rate`: simulate the delay of random arrivals",
            );
        }
        point.network().and(point.error_rate()).map(drop)
    }

    fn compute(&self, sites: &Sites, columns: &Arc<[Column]>, work: &Work, sink: &mut dyn Sink) -> Result<()> {
        work.progress.expect(row_count(sites));
        let family = Family::of(&sites.identity());
        let compute = |rows: Range<u64>| {
            let table = match work.stored(family, rows.start) {
                Some(bytes) => Table::from_bytes(bytes, CHUNK_ROWS).map_err(Error::Failed)?,
                None => chunk(sites, columns, rows.clone())?,
            };
            work.progress.advance(rows.end - rows.start);
            Ok(table)
        };
        let window = (2 * rayon::current_num_threads()).min(32);
        in_windows(blocks(row_count(sites), CHUNK_ROWS), window, compute, |tables| {
            tables.into_iter().try_for_each(|table| sink.write(table))
        })
    }

    /// A plain run finds a chunk cheaper to compute than to store, so only shards store them.
    fn tasks<'a>(&self, sites: &'a Sites, columns: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let family = Family::of(&sites.identity());
        let task = |rows: Range<u64>| {
            let cost = (rows.end - rows.start) as f64 * (1e-6 + 2e-5 / sites.thetas_each() as f64);
            let start = rows.start;
            let encode = move || {
                let mut bytes = Vec::new();
                let mut sink = ParquetSink::new(&mut bytes, columns.clone())?;
                sink.write(chunk(sites, columns, rows.clone())?)?;
                sink.finish(Origin::default()).map(|()| bytes)
            };
            Task { cost, run: Box::new(move |work| work.piece(family, start, &encode).map(drop)) }
        };
        Ok(blocks(row_count(sites), CHUNK_ROWS).map(task).collect())
    }
}
