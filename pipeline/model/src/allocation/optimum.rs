//! The proposed scheme: problem P1, and problem P3 by Dinkelbach's method.

use super::checked::defined;
use super::continuous::maximise_continuous;
use super::energy::Consumption;
use super::market::{Tariff, log_return, share_power};
use super::outcome::Optimality;
use super::problem::{Bounded, Plan, Problem};
use super::scheme::{Objective, Split};
use super::subchannels::maximise_subchannels;
use crate::error::Error;
use crate::root::MAX_ITERATIONS;

pub(super) fn solve(
    problem: &Problem,
    consumption: Consumption,
    objective: Objective,
    split: Split,
) -> Result<(Plan, Optimality), Error> {
    let (plan, gap) = match objective {
        Objective::Capacity => {
            let Bounded { plan, bound } = maximise(problem, split, 0.0)?;
            let gap = bound / problem.capacity(&plan)? - 1.0;
            (plan, gap)
        }
        Objective::Efficiency => dinkelbach(problem, consumption, split)?,
    };
    let optimality = certify(problem, &plan, gap)?;
    Ok((plan, optimality))
}

fn certify(problem: &Problem, plan: &Plan, gap: f64) -> Result<Optimality, Error> {
    // Rounding can put the bound just below the value; any more than that should show.
    let gap = defined("the optimality gap", gap)?.abs();
    Ok(Optimality { gap, residual: residual(problem, plan)? })
}

/// Maximises Σ C_k − floor·Σ P_k within the budget: the paper's parametric problem P4.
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

/// Charges power at the best efficiency so far, until no plan makes a profit at that rate.
fn dinkelbach(problem: &Problem, consumption: Consumption, split: Split) -> Result<(Plan, f64), Error> {
    let efficiency = |plan: &Plan| {
        defined("energy efficiency", problem.capacity(plan)? / consumption.mean_power(plan.total_power()))
    };
    let mut best = maximise(problem, split, 0.0)?.plan;
    let mut ratio: f64 = efficiency(&best)?;
    for _ in 0..MAX_ITERATIONS {
        let Bounded { plan, bound } = maximise(problem, split, ratio * consumption.per_watt)?;
        let improved = efficiency(&plan)?;
        if improved <= ratio * (1.0 + 1e-13) {
            // Any plan's profit is at most bound − ratio·fixed, and it draws at least `fixed`.
            let gap = bound / (ratio * consumption.fixed) - 1.0;
            return Ok((if improved >= ratio * (1.0 - 1e-13) { plan } else { best }, gap));
        }
        (best, ratio) = (plan, improved);
    }
    Err(Error::NoConvergence("energy efficiency"))
}

/// The Karush–Kuhn–Tucker condition, checked afresh: nobody could use a watt better than a user
/// who has one.
fn residual(problem: &Problem, plan: &Plan) -> Result<f64, Error> {
    let (mut best, mut worst_served) = (f64::NEG_INFINITY, f64::INFINITY);
    for (link, (power, bandwidth)) in problem.links.iter().zip(plan.shares()).filter(|(_, share)| share.1 != 0.0) {
        let value = log_return(link, Tariff::Power { bandwidth }, power)?;
        best = best.max(value);
        if power > 0.0 {
            worst_served = worst_served.min(value);
        }
    }
    Ok(defined("the optimality residual", (best - worst_served) / best.abs().max(1.0))?.max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::allocation::problem::UserLink;
    use crate::contention::Contention;
    use crate::link::ErrorRate;
    use crate::network::Network;
    use crate::service::Service;

    #[test]
    fn the_residual_sees_a_plan_that_is_not_optimal() {
        let service = Service::new(&Contention::solve(&Network::default()).unwrap(), ErrorRate::ZERO).unwrap();
        let link = UserLink { service: &service, theta: 0.0, gain: 1.0 };
        let problem = Problem { links: vec![link; 2], bandwidth: 2.0, power: 4.0 };
        let residual = |powers: [f64; 2]| {
            super::residual(&problem, &Plan { powers: powers.into(), bandwidths: vec![1.0; 2] }).unwrap()
        };
        assert_eq!(residual([2.0, 2.0]), 0.0);
        assert!(residual([1.0, 3.0]) > 0.2 && residual([0.0, 4.0]) > 0.5);
    }

    #[test]
    fn a_nan_is_an_error_and_never_a_proof() {
        let service = Service::new(&Contention::solve(&Network::default()).unwrap(), ErrorRate::ZERO).unwrap();
        let link = UserLink { service: &service, theta: 1e-3, gain: 1.0 };
        let mut problem = Problem { links: vec![link; 2], bandwidth: 2.0, power: 4.0 };
        let plan = Plan { powers: vec![2.0; 2], bandwidths: vec![1.0; 2] };
        assert_eq!(certify(&problem, &plan, f64::NAN), Err(Error::NoConvergence("the optimality gap")));
        assert!(certify(&problem, &Plan { powers: vec![2.0, f64::NAN], ..plan.clone() }, 0.0).is_err());
        assert!(certify(&problem, &Plan { bandwidths: vec![1.0, f64::NAN], ..plan }, 0.0).is_err());
        problem.links[1].gain = f64::NAN;
        for split in [Split::Equal, Split::Continuous, Split::Subchannels(4)] {
            assert!(maximise(&problem, split, 0.0).is_err(), "{split:?}");
        }
    }
}
