//! Whether the least rates fit, and the problem to solve if they do.

use super::cell_users::CellUsers;
use super::least_power::{BEYOND_ANY_POWER, LeastPower, least_power};
use super::problem::{Problem, UserLink, Utility};
use super::scheme::{Objective, Split};
use super::unmet::UnmetDemands;
use crate::error::Error;
use crate::units::Watts;

/// Least rates are raised by this factor, so that rounding leaves nobody just below its own.
const SAFE: f64 = 1.0 + 1e-12;
/// They are lowered by this one before a refusal, so that rounding never causes it: the
/// capacities of one allocation can be the least rates of the next.
const LENIENT: f64 = 1.0 - 1e-10;

/// A problem whose least rates fit.
pub(super) struct Admitted<'a> {
    pub problem: Problem<'a>,
    /// The user behind each of the problem's links.
    pub members: Vec<usize>,
    pub least: LeastPower,
}

pub(super) fn admit<'a>(
    cell_users: &CellUsers<'a>,
    objective: Objective,
    split: Split,
) -> Result<Result<Admitted<'a>, UnmetDemands>, Error> {
    match admit_scaled(cell_users, objective, split, SAFE)? {
        Ok(admitted) => Ok(Ok(admitted)),
        Err(unmet) => Ok(admit_scaled(cell_users, objective, split, LENIENT)?.or(Err(unmet))),
    }
}

/// Admits the users with their least rates multiplied by `factor`.
fn admit_scaled<'a>(
    cell_users: &CellUsers<'a>,
    objective: Objective,
    split: Split,
    factor: f64,
) -> Result<Result<Admitted<'a>, UnmetDemands>, Error> {
    let count = cell_users.users.len();
    let (mut members, mut links, mut out_of_reach) =
        (Vec::with_capacity(count), Vec::with_capacity(count), Vec::new());
    for user in 0..count {
        match demanding_link(cell_users, user, objective, factor)? {
            None => out_of_reach.push(user),
            Some(link) if link.is_valued() || link.least_rate > 0.0 => {
                members.push(user);
                links.push(link);
            }
            Some(_) => {}
        }
    }
    if !out_of_reach.is_empty() {
        return Ok(Err(UnmetDemands::OutOfReach { users: out_of_reach }));
    }
    let serves_everyone = matches!(objective, Objective::Proportional | Objective::MaxMin);
    let problem = Problem { serves_everyone, ..cell_users.problem(links) };
    let needed = problem.links.iter().filter(|link| problem.must_serve(link)).count() as u32;
    if matches!(split, Split::Subchannels(subchannels) if subchannels < needed) {
        return Ok(Err(UnmetDemands::TooFewSubchannels { needed }));
    }
    let least = least_power(&problem, &problem.least_rates(), split)?;
    let admitted = Admitted { problem, members, least };
    Ok(lack_of_power(&admitted).map_or(Ok(admitted), Err))
}

/// A user's link with its weight and least rate; `None` if no rate gives it that much.
fn demanding_link<'a>(
    cell_users: &CellUsers<'a>,
    index: usize,
    objective: Objective,
    factor: f64,
) -> Result<Option<UserLink<'a>>, Error> {
    let (user, link) = (&cell_users.users[index], cell_users.links[index]);
    if !cell_users.is_servable(index) {
        return Ok((user.min_rate.0 == 0.0).then_some(UserLink { weight: 0.0, ..link }));
    }
    let weight = if objective == Objective::Power { 0.0 } else { user.weight };
    let utility =
        if objective == Objective::Proportional { Utility::Logarithmic } else { Utility::Linear };
    let least_capacity = user.min_rate.0 * factor;
    let least_rate = link.curve.rate_for(least_capacity)?;
    Ok(least_rate.map(|least_rate| UserLink {
        weight,
        utility,
        least_capacity,
        least_rate,
        ..link
    }))
}

fn lack_of_power(Admitted { problem, members, least }: &Admitted) -> Option<UnmetDemands> {
    let needed = least.plan.total_power();
    // To serve everyone, something must be left for those without a least rate.
    let usable =
        if problem.serves_everyone { problem.power * (1.0 - 1e-12) } else { problem.power };
    if needed <= usable {
        return None;
    }
    let powers = members.iter().zip(&least.plan.powers);
    let users: Vec<usize> =
        powers.filter(|(_, power)| **power >= BEYOND_ANY_POWER).map(|(&user, _)| user).collect();
    if users.is_empty() {
        return Some(UnmetDemands::TooLittlePower { needed: Watts(needed) });
    }
    Some(UnmetDemands::OutOfReach { users })
}
