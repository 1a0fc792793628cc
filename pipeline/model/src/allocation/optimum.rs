//! The best plan for each objective, once the least rates are known to fit.

use super::buyer::{Tariff, log_return};
use super::checked::defined;
use super::continuous::maximise_continuous;
use super::energy::Consumption;
use super::least_power::LeastPower;
use super::market::share_power;
use super::max_min::max_min;
use super::outcome::Optimality;
use super::problem::{Bounded, Plan, Problem, UserLink};
use super::scheme::{Objective, Split};
use super::subchannels::maximise_subchannels;
use crate::error::Error;
use crate::root::MAX_ITERATIONS;

/// `least` meets the least rates with the least power, which is within the budget.
pub(super) fn solve(
    problem: &Problem,
    least: LeastPower,
    consumption: Consumption,
    objective: Objective,
    split: Split,
) -> Result<(Plan, Optimality), Error> {
    // With nobody to gain from more, the least rates are the whole answer.
    let objective =
        if problem.links.iter().any(UserLink::is_valued) { objective } else { Objective::Power };
    let (mut plan, gap) = match objective {
        Objective::Capacity => {
            let Bounded { plan, bound } = maximise(problem, split, 0.0)?;
            let gap = excess(bound, problem.worth(&plan)?);
            (plan, gap)
        }
        Objective::Proportional => {
            let Bounded { plan, bound } = maximise(problem, split, 0.0)?;
            let worth = problem.worth(&plan)?;
            (plan, libm::expm1((bound - worth) / problem.scale(worth)))
        }
        Objective::Efficiency => dinkelbach(problem, consumption, split, least.bound)?,
        Objective::MaxMin => {
            return max_min(problem, split, problem.power - least.plan.total_power());
        }
        Objective::Power => return certify_least_power(problem, least),
    };
    plan.trim_to(problem.power);
    let optimality = certify(problem, &plan, gap)?;
    Ok((plan, optimality))
}

/// How far `larger` is above `smaller`, relative to it; 0 if both are 0.
fn excess(larger: f64, smaller: f64) -> f64 {
    if larger == 0.0 && smaller == 0.0 { 0.0 } else { larger / smaller - 1.0 }
}

fn certify(problem: &Problem, plan: &Plan, gap: f64) -> Result<Optimality, Error> {
    // Rounding can put the bound just below the value; any more than that should show.
    let gap = defined("the optimality gap", gap)?.abs();
    Ok(Optimality { gap, residual: residual(problem, plan)? })
}

fn certify_least_power(problem: &Problem, least: LeastPower) -> Result<(Plan, Optimality), Error> {
    let gap = defined("the optimality gap", excess(least.plan.total_power(), least.bound))?.abs();
    let mut residual: f64 = 0.0;
    for (link, (power, bandwidth)) in problem.links.iter().zip(least.plan.shares()) {
        let miss = excess(link.capacity(power, bandwidth)?, link.least_capacity);
        residual = residual.max(defined("the optimality residual", miss)?.abs());
    }
    Ok((least.plan, Optimality { gap, residual }))
}

/// Maximises Σ worth − floor·Σ P_k within the budget: the paper's parametric problem P4.
fn maximise(problem: &Problem, split: Split, floor: f64) -> Result<Bounded, Error> {
    match split {
        Split::Continuous => maximise_continuous(problem, floor),
        Split::Subchannels(count) => maximise_subchannels(problem, count, floor),
        Split::Equal => {
            let bandwidths = problem.equal_bandwidths();
            let clearing = share_power(&problem.links, &bandwidths, problem.power, floor)?;
            let bound = clearing.surplus + (libm::exp(clearing.log_price) - floor) * problem.power;
            Ok(Bounded { plan: Plan { powers: clearing.amounts, bandwidths }, bound })
        }
    }
}

fn efficiency(problem: &Problem, consumption: Consumption, plan: &Plan) -> Result<f64, Error> {
    defined("energy efficiency", problem.worth(plan)? / consumption.mean_power(plan.total_power()))
}

/// Problem P3 by Dinkelbach's method: charges power at the best efficiency so far, until no plan
/// makes a profit at that rate. No feasible plan takes less than `least_power`.
fn dinkelbach(
    problem: &Problem,
    consumption: Consumption,
    split: Split,
    least_power: f64,
) -> Result<(Plan, f64), Error> {
    let mut best = maximise(problem, split, 0.0)?.plan;
    let mut ratio = efficiency(problem, consumption, &best)?;
    for _ in 0..MAX_ITERATIONS {
        let Bounded { plan, bound } = maximise(problem, split, ratio * consumption.per_watt)?;
        let improved = efficiency(problem, consumption, &plan)?;
        if improved <= ratio * (1.0 + 1e-13) {
            // Any plan's profit is at most bound − ratio·fixed, and it draws at least `drawn`.
            let drawn = consumption.mean_power(least_power);
            let gap = excess(bound, ratio * consumption.fixed) * (consumption.fixed / drawn);
            return Ok((if improved >= ratio * (1.0 - 1e-13) { plan } else { best }, gap));
        }
        (best, ratio) = (plan, improved);
    }
    Err(Error::NoConvergence("energy efficiency"))
}

/// The Karush–Kuhn–Tucker condition, checked afresh: nobody could use a watt better than a user
/// who has one to spare.
fn residual(problem: &Problem, plan: &Plan) -> Result<f64, Error> {
    let (mut best, mut worst_served) = (f64::NEG_INFINITY, f64::INFINITY);
    for (link, (power, bandwidth)) in problem.links.iter().zip(plan.shares()) {
        if bandwidth == 0.0 || !link.is_valued() {
            continue;
        }
        let value = log_return(link, Tariff::Power { bandwidth }, power)?;
        best = best.max(value);
        if power > link.power_for(link.least_rate * (1.0 + 1e-9), bandwidth) {
            worst_served = worst_served.min(value);
        }
    }
    if best <= worst_served {
        return Ok(0.0);
    }
    defined("the optimality residual", (best - worst_served) / best.abs().max(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::allocation::curve::CapacityCurve;
    use crate::contention::Contention;
    use crate::link::ErrorRate;
    use crate::network::Network;
    use crate::service::Service;

    fn service() -> Service {
        Service::new(&Contention::solve(&Network::default()).unwrap(), ErrorRate::ZERO).unwrap()
    }

    fn two_users(service: &Service, theta: f64) -> Problem<'_> {
        let link = UserLink::plain(CapacityCurve::Exponent { service, theta }, 1.0);
        Problem {
            links: vec![link; 2],
            bandwidth: 2.0,
            equal_share: 1.0,
            power: 4.0,
            serves_everyone: false,
        }
    }

    fn plan(powers: [f64; 2]) -> Plan {
        Plan { powers: powers.into(), bandwidths: vec![1.0; 2] }
    }

    #[test]
    fn the_residual_sees_a_plan_that_is_not_optimal() {
        let service = service();
        let problem = two_users(&service, 0.0);
        assert_eq!(residual(&problem, &plan([2.0, 2.0])), Ok(0.0));
        assert!(residual(&problem, &plan([1.0, 3.0])).unwrap() > 0.2);
        assert!(residual(&problem, &plan([0.0, 4.0])).unwrap() > 0.5);
    }

    #[test]
    fn a_nan_is_an_error_and_never_a_proof() {
        let service = service();
        let mut problem = two_users(&service, 1e-3);
        assert_eq!(
            certify(&problem, &plan([2.0; 2]), f64::NAN),
            Err(Error::NoConvergence("the optimality gap"))
        );
        assert!(certify(&problem, &plan([2.0, f64::NAN]), 0.0).is_err());
        assert!(
            certify(&problem, &Plan { bandwidths: vec![1.0, f64::NAN], ..plan([2.0; 2]) }, 0.0)
                .is_err()
        );
        problem.links[1].gain = f64::NAN;
        for split in [Split::Equal, Split::Continuous, Split::Subchannels(4)] {
            assert!(maximise(&problem, split, 0.0).is_err(), "{split:?}");
            assert!(max_min(&problem, split, 4.0).is_err(), "{split:?}");
        }
    }
}
