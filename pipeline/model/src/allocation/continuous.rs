//! Power and bandwidth together, both freely divisible.
//!
//! Let a hertz be worth ρ watts. That fixes each user's cheapest SNR, and with it a flat cost
//! for each bit a second, so the two budgets merge into one, P + ρB. The optimum is the ρ at
//! which the users, sharing that budget, take exactly the bandwidth that there is.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

use super::checked::defined;
use super::market::{Buyer, Tariff, clear};
use super::problem::{Bounded, Plan, Problem, blend, scale_to};
use crate::error::Error;
use crate::root::{MAX_ITERATIONS, rising};

/// ln(1 + (s − 1) e^s) and its derivative: ln(ρ·gain) if s = ln(1 + SNR) is the cheapest level.
fn log_exchange(s: f64) -> (f64, f64) {
    // s − 1 + e^(−s), by its series where it would cancel.
    let rest = if s < 1e-2 {
        s * s * (3..=8).rev().fold(1.0, |sum, n| 1.0 - sum * s / f64::from(n)) / 2.0
    } else {
        s + expm1(-s)
    };
    (s + log(rest), s / rest)
}

/// The inverse of [`log_exchange`], by Newton's method in ln s, where the function is convex.
fn cheapest_level(target: f64) -> Result<f64, Error> {
    let mut s = if target < 1.0 { exp(0.5 * (target + LN_2)) } else { target };
    for _ in 0..MAX_ITERATIONS {
        let (value, slope) = log_exchange(s);
        let step = (target - value) / (slope * s);
        s *= exp(step);
        if step.abs() < 1e-9 {
            return Ok(s);
        }
    }
    Err(Error::NoConvergence("a user's cheapest SNR"))
}

/// What the users take at one exchange rate. It meets the merged budget but maybe not B.
fn trade(problem: &Problem, log_rho: f64, floor: f64) -> Result<Bounded, Error> {
    let rho = exp(log_rho);
    let budget = problem.power + rho * problem.bandwidth;
    // Each user's watts and hertz for one bit a second.
    let mut needs = Vec::with_capacity(problem.links.len());
    let mut buyers = Vec::with_capacity(problem.links.len());
    for &link in &problem.links {
        let level = cheapest_level(log_rho + log(link.gain))?;
        let hertz = LN_2 / level;
        let watts = hertz * expm1(level) / link.gain;
        needs.push((watts, hertz));
        buyers.push(Buyer::new(link, Tariff::Flat { cost: watts + rho * hertz }, budget)?);
    }
    let clearing = clear(&mut buyers, budget, floor)?;
    let take = |(&(watts, hertz), amount): (&(f64, f64), &f64)| {
        let rate = amount / (watts + rho * hertz);
        (rate * watts, rate * hertz)
    };
    let (powers, bandwidths) = needs.iter().zip(&clearing.amounts).map(take).unzip();
    let bound = clearing.surplus + exp(clearing.log_price) * budget - floor * problem.power;
    Ok(Bounded { plan: Plan { powers, bandwidths }, bound })
}

pub(super) fn maximise_continuous(problem: &Problem, floor: f64) -> Result<Bounded, Error> {
    let strongest = problem.links.iter().map(|link| link.gain).fold(0.0, f64::max);
    let start = log_exchange(log1p(strongest * problem.power / problem.bandwidth)).0 - log(strongest);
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
            let weight = (problem.bandwidth - less) / (more - less);
            Plan {
                powers: blend(&under.powers, &over.powers, weight),
                bandwidths: blend(&under.bandwidths, &over.bandwidths, weight),
            }
        }
        (Some((only, _)), None) | (None, Some((only, _))) => only,
        (None, None) => return Err(Error::NoConvergence("the price of bandwidth")),
    };
    scale_to(&mut plan.bandwidths, problem.bandwidth);
    if plan.total_power() > problem.power {
        scale_to(&mut plan.powers, problem.power);
    }
    Ok(Bounded { plan, bound })
}
