//! What one point asks of its site.

use std::collections::BTreeMap;

use effcap_model::units::Seconds;
use effcap_model::{Error as ModelError, QosExponent, Traffic};
use effcap_sim::DelayOf;
use effcap_sim::site::{
    Deployment, OfferedLoad, RadioKind, SiteDrop, SiteLink, SiteLoadQuestion, SiteMeasurement,
};

use crate::base::Result;
use crate::cache::Family;
use crate::plan::{Case, FlowTarget, Grid, Point, SiteBlueprint, invalid};
use crate::stages::delays::{LatenessQuestion, check_estimator};
use crate::vocabulary::Param;
use crate::vocabulary::choices::{Estimator, RowKind};

/// Poisson packets from 10 kB on are judged as files.
const SMALLEST_FILE: f64 = 8e4;

pub(super) struct SiteCase<'a> {
    pub grid: &'a Grid,
    pub case: Case<'a>,
    deployment: Deployment,
    /// Stands for the site and the seed in the names of pieces of work.
    pub family: Family,
    pub measurement: SiteMeasurement,
    targets: BTreeMap<(usize, usize), FlowTarget>,
    sought_traffic: Option<Traffic>,
    /// None for a tail.
    pub thetas: Vec<QosExponent>,
}

/// Whether a load consists of files.
pub(super) fn has_files(load: Option<OfferedLoad>) -> bool {
    let traffic = load.map(|load| load.traffic);
    matches!(traffic, Some(Traffic::Poisson { packet }) if packet.0 >= SMALLEST_FILE)
}

/// Refuses the choices that a site does not have.
fn check_choices(point: &Point) -> Result<(), ModelError> {
    let (rows, estimator) = (point.choice(Param::Rows)?, point.choice(Param::Estimator)?);
    let (param, requirement) = match (rows, estimator) {
        _ if !point.is_standard() => {
            (Param::Protocol, "must be \"standard\" on a site, which has no common slots")
        }
        (RowKind::Users, _) => {
            (Param::Rows, "must be \"summary\", \"links\" or \"tail\" on a site")
        }
        (_, Estimator::Cloning) => {
            (Param::Estimator, "cannot be \"cloning\" on a site, whose capacities are direct")
        }
        _ => return check_estimator(point),
    };
    Err(invalid(param, requirement))
}

/// Refuses a question that the site's links cannot answer.
fn check_question(point: &Point, blueprint: &SiteBlueprint) -> Result<(), ModelError> {
    let is_loaded = blueprint.flows().any(|flow| flow.load.is_some());
    if point.is(Param::Rows, RowKind::Tail) && !is_loaded {
        return Err(invalid(Param::Rows, "is \"tail\", which needs a link with an `arrival_rate`"));
    }
    if point.has(Param::Violation) {
        let Some(traffic) = blueprint.sought_traffic else {
            let requirement = "asks for the largest load of the stations, and no station sends";
            return Err(invalid(Param::Violation, requirement));
        };
        question(point, &[0], traffic)?;
    }
    Ok(())
}

fn question(
    point: &Point,
    links: &[usize],
    traffic: Traffic,
) -> Result<SiteLoadQuestion, ModelError> {
    let (bound, violation) = (point.seconds(Param::DelayBound), point.real(Param::Violation));
    SiteLoadQuestion::new(links, traffic, bound, violation)
}

fn measurement(point: &Point, blueprint: &SiteBlueprint) -> Result<SiteMeasurement, ModelError> {
    let mut measurement = SiteMeasurement::new(point.seconds(Param::Duration))?;
    if point.is(Param::DelayOf, DelayOf::Packets) {
        measurement = measurement.of_packets();
    }
    if blueprint.flows().any(|flow| has_files(flow.load)) {
        measurement = measurement.with_files();
    }
    Ok(measurement)
}

impl<'a> SiteCase<'a> {
    pub fn new(grid: &'a Grid, case: Case<'a>) -> Result<Self, ModelError> {
        let point = &case.point;
        check_choices(point)?;
        let blueprint = SiteBlueprint::new(grid, point)?;
        check_question(point, &blueprint)?;
        let (measurement, targets) = (measurement(point, &blueprint)?, blueprint.targets.clone());
        let sought_traffic = blueprint.sought_traffic;
        let deployment = blueprint.deploy()?;
        let family = Family::of(&("site", &deployment, point.count(Param::Seed)));
        let thetas = case.thetas.values().filter_map(|theta| theta.number());
        let thetas = thetas.map(QosExponent::new).collect::<Result<_, _>>()?;
        Ok(Self { grid, case, deployment, family, measurement, targets, sought_traffic, thetas })
    }

    pub fn point(&self) -> &Point {
        &self.case.point
    }

    pub fn drops(&self) -> u64 {
        self.point().count(Param::Drops)
    }

    pub fn replications(&self) -> u64 {
        self.point().count(Param::Replications)
    }

    pub fn is_summary(&self) -> bool {
        self.point().is(Param::Rows, RowKind::Summary)
    }

    pub fn is_tail(&self) -> bool {
        self.point().is(Param::Rows, RowKind::Tail)
    }

    /// The stage's own bound for late shares. With a `violation` there is none.
    pub fn bound(&self) -> Option<Seconds> {
        LatenessQuestion::of(self.point())?.bound
    }

    pub fn has_own_bounds(&self) -> bool {
        self.targets.values().any(|target| target.bound.is_some())
    }

    pub fn target(&self, link: &SiteLink) -> FlowTarget {
        self.targets.get(&(link.sender, link.receiver)).copied().unwrap_or_default()
    }

    /// `None` if no late share of the link is asked for.
    pub fn lateness(&self, link: &SiteLink) -> Option<LatenessQuestion> {
        LatenessQuestion::with_own_bound(self.point(), self.target(link).bound)
    }

    /// `None` unless the largest load is sought.
    pub fn load_question(&self, drop: &SiteDrop) -> Result<Option<SiteLoadQuestion>> {
        let Some(traffic) = self.sought_traffic else { return Ok(None) };
        Ok(Some(question(self.point(), &drop.links_of(RadioKind::Laa), traffic)?))
    }

    pub fn draw(&self, number: u64) -> Result<SiteDrop> {
        let drop = self.deployment.draw(self.point().count(Param::Seed), number);
        drop.map_err(|error| self.grid.locate(self.grid.site_fault(error)))
    }
}
