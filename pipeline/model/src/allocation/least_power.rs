//! The least power that carries given rates, under each split of the bandwidth.

use std::f64::consts::LN_2;

use libm::{exp, log};

use super::checked::defined;
use super::comb::{Comb, LeastPowerCounts};
use super::exchange::{CheapestMix, log_rho_for};
use super::problem::{Plan, Problem, scale_to};
use super::scheme::Split;
use crate::error::Error;
use crate::root::{MAX_ITERATIONS, Safeguard};

/// A power past this counts as infinite, which keeps prices and sums from overflowing.
pub(super) const BEYOND_ANY_POWER: f64 = 1e200;
const WHAT: &str = "the least power";

/// A plan that carries the rates, with a power below which none does.
#[derive(Debug, Clone)]
pub(super) struct LeastPower {
    pub plan: Plan,
    pub bound: f64,
}

/// Ignores the budget. There must be a subchannel for each user that has to be served.
pub(super) fn least_power(
    problem: &Problem,
    rates: &[f64],
    split: Split,
) -> Result<LeastPower, Error> {
    let (plan, doubt) = match split {
        Split::Equal => (carry(problem, rates, problem.equal_bandwidths()), 0.0),
        Split::Continuous => on_any_bandwidths(problem, rates)?,
        Split::Subchannels(subchannels) => on_subchannels(Comb { problem, subchannels }, rates)?,
    };
    let power = defined(WHAT, plan.total_power())?;
    let bound =
        if power < BEYOND_ANY_POWER { defined(WHAT, power - doubt)? } else { BEYOND_ANY_POWER };
    Ok(LeastPower { plan, bound })
}

/// The plan that just carries `rates` on `bandwidths`.
fn carry(problem: &Problem, rates: &[f64], bandwidths: Vec<f64>) -> Plan {
    let users = problem.links.iter().zip(rates).zip(&bandwidths);
    let powers = users.map(|((link, &rate), &bandwidth)| link.power_for(rate, bandwidth)).collect();
    Plan { powers, bandwidths }
}

/// The plan, and how far its power is above the dual bound at the price of a subchannel.
fn on_subchannels(comb: Comb, rates: &[f64]) -> Result<(Plan, f64), Error> {
    let limits = comb.open_limits();
    let LeastPowerCounts { counts, price } = comb.least_power_counts(rates, &limits)?;
    let plan = carry(comb.problem, rates, comb.bandwidths(&counts));
    if plan.total_power() >= BEYOND_ANY_POWER {
        return Ok((plan, 0.0));
    }
    let mut doubt = 0.0;
    for (user, link) in comb.problem.links.iter().enumerate() {
        // Power and rent together are convex in the count, so the best step bounds every step.
        let (count, (fewest, most)) = (counts[user], limits[user]);
        let mut regret: f64 = 0.0;
        for (other, steps) in [(count.saturating_sub(1), count - fewest), (count + 1, most - count)]
        {
            let rent = price * (f64::from(other) - f64::from(count));
            let gain =
                plan.powers[user] - link.power_for(rates[user], comb.bandwidth(other)) - rent;
            if defined(WHAT, gain)? > 0.0 {
                regret = regret.max(gain * f64::from(steps));
            }
        }
        doubt += regret;
    }
    Ok((plan, doubt))
}

/// What the users take for their rates when a hertz is worth ρ watts.
struct Uptake {
    bandwidths: Vec<f64>,
    hertz: f64,
    /// The derivative of `hertz` by ln ρ.
    slope: f64,
    watts: f64,
}

impl Uptake {
    fn at(problem: &Problem, rates: &[f64], log_rho: f64) -> Result<Self, Error> {
        let mut uptake =
            Self { bandwidths: vec![0.0; rates.len()], hertz: 0.0, slope: 0.0, watts: 0.0 };
        for (user, &rate) in rates.iter().enumerate().filter(|(_, rate)| **rate != 0.0) {
            let mix = CheapestMix::new(problem.links[user].gain, log_rho)?;
            uptake.bandwidths[user] = rate * mix.hertz;
            uptake.hertz += rate * mix.hertz;
            uptake.slope += rate * mix.hertz_slope();
            uptake.watts += rate * mix.watts;
        }
        Ok(uptake)
    }
}

/// The plan, and how far its power is above the dual bound at the price of a hertz.
fn on_any_bandwidths(problem: &Problem, rates: &[f64]) -> Result<(Plan, f64), Error> {
    let total = defined(WHAT, rates.iter().sum())?;
    if total == 0.0 {
        return Ok((carry(problem, rates, vec![0.0; rates.len()]), 0.0));
    }
    // The band is just filled if all have this level, so some are above it and some below.
    let level = total * LN_2 / problem.bandwidth;
    let (mut low, mut high, mut log_rho) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
    for (link, &rate) in problem.links.iter().zip(rates).filter(|(_, rate)| **rate != 0.0) {
        let own = defined(WHAT, log_rho_for(link.gain, level))?;
        (low, high) = (low.min(own), high.max(own));
        log_rho += own * (rate / total);
    }
    let mut guard = Safeguard::new(low - 1.0, high + 1.0);
    for _ in 0..MAX_ITERATIONS {
        let mut uptake = Uptake::at(problem, rates, log_rho)?;
        let excess = defined(WHAT, log(uptake.hertz / problem.bandwidth))?;
        // The power is stationary in the split, so its error is about the square of this.
        if excess.abs() <= 1e-10 {
            let bound = uptake.watts + exp(log_rho) * (uptake.hertz - problem.bandwidth);
            scale_to(&mut uptake.bandwidths, problem.bandwidth);
            let plan = carry(problem, rates, uptake.bandwidths);
            let doubt = plan.total_power() - bound;
            return Ok((plan, doubt));
        }
        log_rho = guard.next(log_rho, excess < 0.0, -excess * uptake.hertz / uptake.slope);
    }
    Err(Error::NoConvergence(WHAT))
}
