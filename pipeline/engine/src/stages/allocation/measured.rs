//! The measurements on which the allocations of a stage rest.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use effcap_model::allocation::Measurements;
use effcap_model::{Error as ModelError, ErrorRate};
use effcap_sim::Estimate;
use rayon::prelude::*;

use super::curve::CapacityCurve;
use super::need::{Need, Question};
use super::outcome::UserGrant;
use super::population::CellUsers;
use crate::base::Result;
use crate::cache::{Family, Work};
use crate::plan::{Case, Cases, Point};
use crate::stages::grid_stage::Task;
use crate::stages::simulation::SimulatedStation;
use crate::vocabulary::Param;
use crate::vocabulary::choices::CapacitySource;

const ROUGH_CLONING: &str = "cloning is not reliable at a user's θ and rate";
const ROUGH_THROUGHPUT: &str = "the runs are too short to forget their start";

/// What a station can promise to the users with one need.
#[derive(Debug)]
pub(super) enum Offer {
    Curve(CapacityCurve),
    /// A share of the user's rate.
    Share {
        promised: f64,
        interval: Option<(f64, f64)>,
        shortest_delay: Option<Estimate>,
        doubt: Option<String>,
    },
}

impl Offer {
    fn measure(station: &SimulatedStation, question: Question, work: &Work) -> Result<Self> {
        Ok(match question {
            Question::Curve => Self::Curve(CapacityCurve::measure(station, work)?),
            Question::Throughput => {
                let throughput = station.capacity(0.0, work)?;
                let Estimate { value, interval, .. } = throughput.bits_per_second;
                let doubt = (!throughput.reliable).then(|| ROUGH_THROUGHPUT.to_owned());
                Self::Share { promised: value, interval, shortest_delay: None, doubt }
            }
            Question::LargestLoad { bound, violation } => {
                let load = station.largest_load(bound, violation, work)?;
                let interval = load.admissible_rate.and_then(|rate| rate.interval);
                Self::Share {
                    promised: interval.map_or(0.0, |(low, _)| low.max(0.0)),
                    interval,
                    shortest_delay: load.shortest_delay,
                    doubt: load.doubt.map(|doubt| doubt.to_string()),
                }
            }
        })
    }

    /// Gives a grant its interval, and returns what speaks against it.
    pub fn qualify(&self, grant: &mut UserGrant, theta: Option<f64>) -> Option<&str> {
        match self {
            Self::Share { interval, doubt, .. } => {
                grant.interval = interval.map(|(low, high)| (low * grant.rate, high * grant.rate));
                doubt.as_deref()
            }
            Self::Curve(curve) => {
                let accuracy = curve.accuracy(theta.unwrap_or(0.0), grant.rate);
                let half = accuracy.error * grant.capacity;
                grant.interval = Some((grant.capacity - half, grant.capacity + half));
                (!accuracy.is_reliable && grant.rate > 0.0).then_some(ROUGH_CLONING)
            }
        }
    }
}

pub(super) fn is_measured(point: &Point) -> bool {
    point.is(Param::CapacityFrom, CapacitySource::Simulation)
}

/// One measurement. It serves every user, drop, scheme and θ with its network and need.
struct Order {
    key: (Family, Need),
    station: SimulatedStation,
}

impl Order {
    fn new(point: &Point, need: Need) -> Self {
        let station = SimulatedStation::of(point, need.per);
        Self { key: (Family::of(&station.point().identity()), need), station }
    }

    fn all(cases: &Cases) -> Vec<Self> {
        let (mut orders, mut known) = (Vec::new(), HashSet::new());
        let measured = cases.iter().filter(|case| is_measured(&case.point));
        for Case { point, .. } in measured.flat_map(Case::into_each_theta) {
            for (need, _) in Need::all(CellUsers::of(cases.grid, &point)) {
                orders.extend(Some(Self::new(&point, need)).filter(|it| known.insert(it.key)));
            }
        }
        orders
    }

    fn fill(&self, work: &Work) -> Result<Offer> {
        Offer::measure(&self.station, self.key.1.question, work)
    }
}

/// Roughly, in seconds of one core at the default precision.
pub(super) const COST_OF_A_MEASUREMENT: f64 = 2.0;

pub(super) fn tasks(cases: &Cases) -> Vec<Task<'static>> {
    let task = |order: Order| Task::new(COST_OF_A_MEASUREMENT, move |work| order.fill(work));
    Order::all(cases).into_iter().map(task).collect()
}

/// What has been measured so far.
#[derive(Debug, Default)]
pub(super) struct Offers(HashMap<(Family, Need), Arc<Offer>>);

impl Offers {
    fn filling(orders: Vec<Order>, work: &Work) -> Result<Self> {
        let filled =
            orders.par_iter().with_max_len(1).map(|it| Ok((it.key, it.fill(work)?.into())));
        let filled: Vec<Result<_>> = filled.collect();
        filled.into_iter().collect::<Result<_>>().map(Self)
    }

    pub fn of_stage(cases: &Cases, work: &Work) -> Result<Self> {
        Self::filling(Order::all(cases), work)
    }

    pub fn of_cell(users: CellUsers, work: &Work) -> Result<Self> {
        let needs = Need::all(users).into_iter().filter(|_| is_measured(users.point));
        Self::filling(needs.map(|(need, _)| Order::new(users.point, need)).collect(), work)
    }

    /// Those for a cell, in the form for the allocator too; `None` under the analysis.
    pub fn for_cell(&self, users: CellUsers) -> Result<Option<CellOffers>, ModelError> {
        if !is_measured(users.point) {
            return Ok(None);
        }
        let mut cell = CellOffers::default();
        for (need, sharing) in Need::all(users) {
            let Some(offer) = self.0.get(&Order::new(users.point, need).key) else { continue };
            let per = ErrorRate::new(need.per)?;
            match &**offer {
                Offer::Curve(curve) => cell.measurements.add_service(per, curve.service.clone()),
                Offer::Share { promised, .. } => {
                    cell.measurements.add_share(users.guarantee(sharing[0])?, per, *promised);
                }
            }
            cell.by_need.insert(need, offer.clone());
        }
        Ok(Some(cell))
    }
}

#[derive(Debug, Default)]
pub(super) struct CellOffers {
    pub measurements: Measurements,
    pub by_need: HashMap<Need, Arc<Offer>>,
}
