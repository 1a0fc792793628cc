//! The allocation stage: a scheme on each drop of users.

use std::ops::Range;
use std::sync::Arc;

use effcap_model::allocation::{self, Allocator, Scheme, Split, User};
use effcap_model::channel::{Channel, UserDraw};
use effcap_model::units::{Decibels, Meters};
use effcap_model::{Contention, Error as ModelError, ErrorRate, QosExponent};

use super::{GridStage, Task, Work, blocks, in_windows};
use crate::dataset::{Sink, TableBuilder};
use crate::error::Result;
use crate::input::users::Users;
use crate::plan::{Grid, Point, Site, Sites};
use crate::store::Family;
use crate::value::{Column, Role, Value};
use crate::vocabulary::{Kind, Param, result};

const BY_DROP: [&str; 8] = [
    "effective_capacity",
    "energy_efficiency",
    "transmit_power",
    "mean_power",
    "users_served",
    "jain_index",
    "optimality_residual",
    "optimality_gap",
];
const BY_USER: [&str; 6] =
    ["path_loss_db", "effective_capacity", "transmit_power", "user_bandwidth", "user_rate", "served"];

pub(super) struct Allocation;

/// A drop's results, row after row. What does not apply is NaN until it becomes null.
type Outcome = Vec<f64>;

/// The drops of one point.
struct Job<'a> {
    site: Site<'a>,
    file: Option<&'a Users>,
    allocator: Allocator,
    scheme: Scheme,
    family: Family,
}

fn user_count(point: &Point, file: Option<&Users>) -> u64 {
    file.map_or(point.count(Param::Users), |file| file.rows.len() as u64)
}

/// A user's own θ and error rate, or else the stage's.
fn demands(point: &Point, file: Option<&Users>, user: usize) -> (f64, f64) {
    let row = file.map(|file| &file.rows[user]);
    (
        row.and_then(|row| row.theta).unwrap_or(point.real(Param::Theta)),
        row.and_then(|row| row.per).unwrap_or(point.real(Param::Per)),
    )
}

/// Says which row of the users file is out of the channel's range.
fn misplaced(error: ModelError, point: &Point, user: u64) -> ModelError {
    let ModelError::Invalid { parameter, requirement } = error else { return error };
    let (row, channel) = (user + 1, point.choice(Param::Channel));
    let requirement = format!("{requirement}, for `channel` {channel} (row {row} below the header)");
    ModelError::Invalid { parameter, requirement }
}

/// The users of one drop, each with its path loss.
fn place_users(point: &Point, file: Option<&Users>, drop: u64) -> Result<Vec<(User, f64)>, ModelError> {
    let channel: Option<Channel> = point.channel()?;
    let place = |user: u64| {
        let draw = UserDraw::new(point.count(Param::Seed), drop, user);
        let given = file.map(|file| file.rows[user as usize].place);
        let loss = match (&channel, given) {
            (Some(channel), Some(distance)) => {
                draw.path_loss(channel, Meters(distance)).map_err(|error| misplaced(error, point, user))?.0
            }
            (Some(channel), None) => draw.path_loss(channel, draw.distance(channel, point.cell_side())?)?.0,
            (None, loss) => loss.unwrap_or(0.0),
        } + draw.fading_loss(point.fading()).0;
        let (theta, per) = demands(point, file, user as usize);
        Ok((User::new(Decibels(loss), QosExponent::new(theta)?, ErrorRate::new(per)?)?, loss))
    };
    (0..user_count(point, file)).map(place).collect()
}

fn by_drop(it: &allocation::Allocation) -> [f64; BY_DROP.len()] {
    [
        it.effective_capacity.0,
        it.energy_efficiency.0,
        it.transmit_power.0,
        it.mean_power.0,
        it.users_served() as f64,
        it.jain_index().unwrap_or(f64::NAN),
        it.optimality.map_or(f64::NAN, |optimality| optimality.residual),
        it.optimality.map_or(f64::NAN, |optimality| optimality.gap),
    ]
}

fn by_user(grant: &allocation::Grant, loss: f64) -> [f64; BY_USER.len()] {
    let capacity = grant.effective_capacity.0;
    [loss, capacity, grant.power.0, grant.bandwidth.0, grant.rate.0, f64::from(capacity > 0.0)]
}

impl<'a> Job<'a> {
    fn new(mut site: Site<'a>, file: Option<&'a Users>, file_family: Family) -> Result<Self, ModelError> {
        site.point.set(Param::Users, user_count(&site.point, file).into());
        let mut shaping = site.point.clone();
        shaping.set(Param::Drops, Value::Null);
        Ok(Self {
            file,
            allocator: Allocator::new(&Contention::solve(&site.point.network()?)?, site.point.cell())?,
            scheme: site.point.scheme()?,
            family: Family::of(&("drop", shaping, file_family)),
            site,
        })
    }

    /// Roughly, in seconds.
    fn cost_of_a_drop(&self) -> f64 {
        let each_user = match self.scheme {
            Scheme::Proposed(_, Split::Equal) => 6e-6,
            Scheme::Proposed(..) => 1e-4,
            _ => 1e-6,
        };
        each_user * self.site.point.real(Param::Users)
    }

    fn outcomes(&self, work: &Work, drops: Range<u64>) -> Result<Vec<Outcome>> {
        let point = &self.site.point;
        let outcome = |&drop: &u64| {
            let (users, losses): (Vec<User>, Vec<f64>) = place_users(point, self.file, drop)?.into_iter().unzip();
            let allocation = self.allocator.allocate(&users, self.scheme)?;
            Ok(match point.choice(Param::Rows) {
                "users" => {
                    allocation.grants.iter().zip(losses).flat_map(|(grant, loss)| by_user(grant, loss)).collect()
                }
                _ => by_drop(&allocation).to_vec(),
            })
        };
        work.pieces(self.family, drops, |missing| missing.iter().map(outcome).collect())
    }

    fn append(&self, table: &mut TableBuilder, drop: u64, outcome: &[f64]) {
        if self.site.point.choice(Param::Rows) != "users" {
            let results = outcome.iter().map(|&number| number.into());
            return table.push(self.site.leading_cells(Kind::Allocation).cloned().chain([drop.into()]).chain(results));
        }
        for (user, results) in outcome.chunks(BY_USER.len()).enumerate() {
            let (theta, per) = demands(&self.site.point, self.file, user);
            let name = self.file.and_then(|file| file.rows[user].name.clone());
            let keys = [drop.into(), (user as u64).into(), name.into(), theta.into(), per.into()];
            table.push(
                self.site
                    .leading_cells(Kind::Allocation)
                    .cloned()
                    .chain(keys)
                    .chain(results.iter().map(|&number| number.into())),
            );
        }
    }
}

/// Each point's drops, in blocks of a few milliseconds.
fn shares<'a>(sites: &'a Sites) -> impl Iterator<Item = Result<(Arc<Job<'a>>, Range<u64>)>> {
    let file = sites.grid.users.as_deref();
    let file_family = Family::of(&file.map(|file| (file.by_distance, &file.rows)));
    let points = sites.iter().flat_map(|site| site.each_theta().collect::<Vec<_>>());
    points.flat_map(move |site| -> Box<dyn Iterator<Item = _>> {
        match Job::new(site, file, file_family).map(Arc::new) {
            Err(error) => Box::new(std::iter::once(Err(sites.grid.locate(error)))),
            Ok(job) => {
                let size = (2e-3 / job.cost_of_a_drop()).clamp(1.0, 64.0) as u64;
                Box::new(
                    blocks(job.site.point.count(Param::Drops).max(1), size).map(move |drops| Ok((job.clone(), drops))),
                )
            }
        }
    })
}

impl GridStage for Allocation {
    fn result_columns(&self, grid: &Grid) -> Vec<Column> {
        let axis = |name| result(name).with_role(Role::Axis);
        if grid.single(Param::Rows).text() == Some("users") {
            let given = ["name", "user_theta", "user_per"].map(|name| result(name).with_role(Role::Setting));
            return [axis("drop"), axis("user")].into_iter().chain(given).chain(BY_USER.map(result)).collect();
        }
        [axis("drop")].into_iter().chain(BY_DROP.map(result)).collect()
    }

    fn validate(&self, grid: &Grid, Site { point, .. }: &Site) -> Result<(), ModelError> {
        if point.choice(Param::Rows) == "tail" {
            return Err(ModelError::Invalid {
                parameter: "rows",
                requirement: "must be \"summary\" or \"users\" in an allocation".to_owned(),
            });
        }
        Allocator::new(&Contention::solve(&point.network()?)?, point.cell())?;
        point.cell().validate(point.scheme()?)?;
        place_users(point, grid.users.as_deref(), 0).map(drop)
    }

    fn compute(&self, sites: &Sites, columns: &Arc<[Column]>, work: &Work, sink: &mut dyn Sink) -> Result<()> {
        work.progress
            .expect(sites.iter().map(|site| site.thetas.count() * site.point.count(Param::Drops).max(1)).sum());
        let compute = |share: Result<(Arc<Job>, Range<u64>)>| {
            let (job, drops) = share?;
            let outcomes = job.outcomes(work, drops.clone())?;
            work.progress.advance(drops.end - drops.start);
            let mut table = TableBuilder::new(columns.clone());
            drops.zip(outcomes).for_each(|(drop, outcome)| job.append(&mut table, drop, &outcome));
            Ok(table.finish())
        };
        in_windows(shares(sites), 512, compute, |tables| {
            sink.write(crate::dataset::Table::concat(columns.clone(), &tables)?)
        })
    }

    fn tasks<'a>(&self, sites: &'a Sites, _: &'a Arc<[Column]>) -> Result<Vec<Task<'a>>> {
        let task = |(job, drops): (Arc<Job<'a>>, Range<u64>)| Task {
            cost: job.cost_of_a_drop() * (drops.end - drops.start) as f64,
            run: Box::new(move |work| job.outcomes(work, drops.clone()).map(drop)),
        };
        shares(sites).map(|share| share.map(task)).collect()
    }
}
