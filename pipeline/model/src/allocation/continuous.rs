//! Power and bandwidth together, both freely divisible.
//!
//! Let a hertz be worth ρ watts. That fixes each user's cheapest SNR, and with it a flat cost
//! for each bit a second, so the two budgets merge into one, P + ρB. The optimum is the ρ at
//! which the users, sharing that budget, take exactly the bandwidth that there is.

use libm::{exp, log1p};

use super::buyer::{Buyer, Tariff};
use super::checked::defined;
use super::exchange::{CheapestMix, log_rho_for};
use super::market::clear;
use super::problem::{Bounded, Plan, Problem, scale_to};
use crate::error::Error;
use crate::root::rising;

/// What the users take at one exchange rate. It meets the merged budget but maybe not B.
fn trade(problem: &Problem, log_rho: f64, floor: f64) -> Result<Bounded, Error> {
    let rho = exp(log_rho);
    let budget = problem.power + rho * problem.bandwidth;
    let mut mixes = Vec::with_capacity(problem.links.len());
    let mut buyers = Vec::with_capacity(problem.links.len());
    for link in &problem.links {
        let mix = CheapestMix::new(link.gain, log_rho)?;
        buyers.push(Buyer::new(link, Tariff::Flat { cost: mix.cost(rho) }, budget)?);
        mixes.push(mix);
    }
    let clearing = clear(&mut buyers, budget, floor)?;
    let mut plan = Plan::default();
    for (mix, amount) in mixes.iter().zip(&clearing.amounts) {
        let rate = amount / mix.cost(rho);
        plan.powers.push(rate * mix.watts);
        plan.bandwidths.push(rate * mix.hertz);
    }
    let bound = clearing.surplus + exp(clearing.log_price) * budget - floor * problem.power;
    Ok(Bounded { plan, bound })
}

pub(super) fn maximise_continuous(problem: &Problem, floor: f64) -> Result<Bounded, Error> {
    let strongest = problem.links.iter().map(|link| link.gain).fold(0.0, f64::max);
    let start = log_rho_for(strongest, log1p(strongest * problem.power / problem.bandwidth));
    let (mut over, mut under) = (None, None);
    let mut bound = f64::INFINITY;
    let spare = |log_rho| {
        let outcome = trade(problem, log_rho, floor)?;
        bound = bound.min(defined("the dual bound", outcome.bound)?);
        let taken: f64 = outcome.plan.bandwidths.iter().sum();
        let spare = (problem.bandwidth - taken) / (problem.bandwidth + taken);
        let fits = spare.abs() < 1e-13;
        if fits {
            (over, under) = (None, None);
        }
        *(if spare < 0.0 { &mut over } else { &mut under }) = Some((outcome.plan, taken));
        Ok(if fits { 0.0 } else { spare })
    };
    rising("the price of bandwidth", spare, start, (start - 250.0, start + 150.0))?;
    // Where demand jumps from one user to another, the optimum is a mix of the two sides.
    let mut plan = match (under, over) {
        (Some((under, less)), Some((over, more))) => {
            under.toward(&over, (problem.bandwidth - less) / (more - less))
        }
        (Some((only, _)), None) | (None, Some((only, _))) => only,
        (None, None) => return Err(Error::NoConvergence("the price of bandwidth")),
    };
    scale_to(&mut plan.bandwidths, problem.bandwidth);
    plan.trim_to(problem.power);
    Ok(Bounded { plan, bound })
}
