//! Power and whole subchannels, by branch and bound.
//!
//! At a fixed price of power a user's profit is concave in its subchannels, so handing them out
//! greedily is exact. That gives an upper bound at every price, and a candidate to try.

use std::collections::BinaryHeap;

use libm::{exp, log};

use super::buyer::{Buyer, Tariff};
use super::checked::defined;
use super::comb::{Comb, CountLimits};
use super::market::share_power;
use super::problem::{Bounded, Plan, Problem};
use super::ranked::Ranked;
use crate::error::Error;

/// Bounds this close to the best plan, relative to its capacity, are not searched further.
const TOLERANCE: f64 = 1e-10;
/// The search stops after pricing this many subchannels, and reports the gap that is left.
const MAX_WORK: u64 = 20_000_000;
const MAX_PRICES_A_NODE: u32 = 40;

/// The greedy answer at one price.
struct Relaxed {
    counts: Vec<u32>,
    log_price: f64,
    bound: f64,
    /// The unspent power: the slope of the bound in the price.
    spare: f64,
}

/// The best plan so far.
struct Incumbent {
    plan: Plan,
    value: f64,
    log_price: f64,
    /// The tolerance in the objective's units.
    slack: f64,
}

impl Incumbent {
    /// Whether nothing under `bound` is worth looking for.
    fn settles(&self, bound: f64) -> bool {
        bound <= self.value + self.slack
    }
}

struct SubchannelSearch<'a> {
    comb: Comb<'a>,
    floor: f64,
    best: Incumbent,
    work: u64,
}

impl SubchannelSearch<'_> {
    /// Gives `counts` their best powers and keeps the plan if it is the best. Returns the price,
    /// unless the least rates cannot be met on these counts.
    fn attempt(&mut self, counts: &[u32]) -> Result<Option<f64>, Error> {
        if !self.comb.affords(counts)? {
            return Ok(None);
        }
        let problem = self.comb.problem;
        let bandwidths = self.comb.bandwidths(counts);
        let clearing = share_power(&problem.links, &bandwidths, problem.power, self.floor)?;
        let plan = Plan { powers: clearing.amounts, bandwidths };
        let worth = problem.worth(&plan)?;
        let value = defined("the value of a plan", worth - self.floor * plan.total_power())?;
        if value > self.best.value {
            let slack = TOLERANCE * problem.scale(worth);
            self.best = Incumbent { plan, value, log_price: clearing.log_price, slack };
        }
        Ok(Some(clearing.log_price))
    }

    /// Tries an even split, and the one that is sure to meet the least rates. Returns a price.
    fn start(&mut self, limits: &CountLimits) -> Result<f64, Error> {
        let (users, all) = (limits.len() as u32, self.comb.subchannels);
        let even: Vec<u32> = (0..users).map(|user| all / users + u32::from(user < all % users)).collect();
        self.attempt(&even)?;
        if self.comb.problem.has_least_rates() {
            self.attempt(&self.thriftiest(limits)?)?;
        }
        if self.best.plan.powers.is_empty() {
            return Err(Error::NoConvergence("a first split of the subchannels"));
        }
        Ok(self.best.log_price)
    }

    fn thriftiest(&self, limits: &CountLimits) -> Result<Vec<u32>, Error> {
        Ok(self.comb.thriftiest(&self.comb.problem.least_rates(), limits)?.counts)
    }

    /// Whether any counts within `limits` meet the least rates.
    fn is_feasible(&self, limits: &CountLimits) -> Result<bool, Error> {
        Ok(!self.comb.problem.has_least_rates() || self.comb.affords(&self.thriftiest(limits)?)?)
    }

    /// A user's best profit from `count` subchannels, and the power that it takes.
    fn profit(&mut self, user: usize, count: u32, log_price: f64) -> Result<(f64, f64), Error> {
        if count == 0 {
            return Ok((0.0, 0.0));
        }
        self.work += 1;
        let tariff = Tariff::Power { bandwidth: self.comb.bandwidth(count) };
        let mut buyer = Buyer::new(&self.comb.problem.links[user], tariff, self.comb.problem.power)?;
        let (extra, _) = buyer.demand(log_price)?;
        let power = buyer.least + extra;
        Ok((defined("a user's profit", buyer.worth(extra)? - exp(log_price) * power)?, power))
    }

    fn relax(&mut self, limits: &CountLimits, log_price: f64) -> Result<Relaxed, Error> {
        let mut counts: Vec<u32> = limits.iter().map(|limit| limit.0).collect();
        let (mut held, mut offered) = (Vec::new(), vec![(0.0, 0.0); limits.len()]);
        for (user, &count) in counts.iter().enumerate() {
            held.push(self.profit(user, count, log_price)?);
        }
        let mut offers = BinaryHeap::new();
        let mut bidders: Vec<usize> = (0..limits.len()).collect();
        for _ in counts.iter().sum::<u32>()..self.comb.subchannels {
            for user in bidders.drain(..).filter(|&user| counts[user] < limits[user].1) {
                offered[user] = self.profit(user, counts[user] + 1, log_price)?;
                offers.push(Ranked(defined("a user's profit", offered[user].0 - held[user].0)?, user));
            }
            let Some(Ranked(_, winner)) = offers.pop() else { break };
            counts[winner] += 1;
            held[winner] = offered[winner];
            bidders.push(winner);
        }
        let budget = self.comb.problem.power;
        let (profit, power) = held.iter().fold((0.0, 0.0), |sum, held| (sum.0 + held.0, sum.1 + held.1));
        let bound = defined("the dual bound", profit + (exp(log_price) - self.floor) * budget)?;
        Ok(Relaxed { counts, log_price, bound, spare: budget - power })
    }

    /// The next price to try after `tries` at which the greedy counts missed the least rates. The
    /// dearer power is, the nearer those counts are to the thriftiest.
    fn dearer(&self, log_price: f64, tries: u32) -> Result<f64, Error> {
        if self.best.log_price > log_price {
            return Ok(self.best.log_price);
        }
        let problem = self.comb.problem;
        let mut scale = problem.scale(self.best.value.abs());
        if scale == 0.0 {
            let users = problem.links.len();
            let generous = Plan { powers: vec![problem.power; users], bandwidths: problem.equal_bandwidths() };
            scale = problem.worth(&generous)?;
        }
        // Below this price the whole budget costs less than rounding, so all prices are alike.
        let negligible = log(f64::EPSILON * scale / problem.power);
        Ok(negligible.max(log_price + 0.25 * f64::from(1 << tries.min(4))))
    }

    /// The tightest bound found within `limits`, and the two answers either side of its price.
    fn tighten(&mut self, limits: &CountLimits, mut log_price: f64) -> Result<(f64, [Option<Relaxed>; 2]), Error> {
        let (mut over, mut under): (Option<Relaxed>, Option<Relaxed>) = (None, None);
        let mut bound = f64::INFINITY;
        for tries in 0..MAX_PRICES_A_NODE {
            let relaxed = self.relax(limits, log_price)?;
            bound = bound.min(relaxed.bound);
            let cleared = self.attempt(&relaxed.counts)?;
            let side = if relaxed.spare < 0.0 { &mut over } else { &mut under };
            *side = Some(relaxed);
            if self.best.settles(bound) {
                break;
            }
            let (Some(over), Some(under)) = (&over, &under) else {
                log_price = cleared.map_or_else(|| self.dearer(log_price, tries), Ok)?;
                continue;
            };
            // The bound is convex in the price, so it stays above the two tangents.
            let (low, high) = (exp(over.log_price), exp(under.log_price));
            let crossing =
                (under.bound - over.bound + over.spare * low - under.spare * high) / (over.spare - under.spare);
            let least = over.bound + over.spare * (crossing - low);
            if over.counts != under.counts && !self.best.settles(defined("the dual bound", least)?) {
                break;
            }
            // Rounding can make the crossing negative; its logarithm is then not inside.
            let inside = |price: &f64| *price > over.log_price && *price < under.log_price;
            let halfway = 0.5 * (over.log_price + under.log_price);
            log_price = cleared.into_iter().chain([log(crossing)]).find(inside).unwrap_or(halfway);
        }
        Ok((bound, [over, under]))
    }

    /// Splits `limits` at `user`. Twins are kept in descending order, since swapping them gains
    /// nothing.
    fn branch(&self, limits: &CountLimits, user: usize, at_most: u32) -> impl Iterator<Item = CountLimits> + use<> {
        let links = &self.comb.problem.links;
        let (mut fewer, mut more) = (limits.clone(), limits.clone());
        for (other, link) in links.iter().enumerate() {
            if other == user || link.is_twin_of(&links[user]) {
                if other >= user {
                    fewer[other].1 = fewer[other].1.min(at_most);
                }
                if other <= user {
                    more[other].0 = more[other].0.max(at_most + 1);
                }
            }
        }
        let total = u64::from(self.comb.subchannels);
        [fewer, more].into_iter().filter(move |limits| {
            let (least, most) = limits.iter().fold((0, 0), |sum, &(a, b)| (sum.0 + u64::from(a), sum.1 + u64::from(b)));
            limits.iter().all(|(least, most)| least <= most) && (least..=most).contains(&total)
        })
    }
}

/// Some split of the subchannels must meet the least rates within the budget.
pub(super) fn maximise_subchannels(problem: &Problem, subchannels: u32, floor: f64) -> Result<Bounded, Error> {
    let comb = Comb { problem, subchannels };
    let best = Incumbent { plan: Plan::default(), value: f64::NEG_INFINITY, log_price: 0.0, slack: 0.0 };
    let mut search = SubchannelSearch { comb, floor, best, work: 0 };
    let limits = comb.affordable_limits();
    let mut log_price = search.start(&limits)?;
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, limits)]);
    let mut proven = f64::NEG_INFINITY;
    while let Some(Ranked(inherited, limits)) = open.pop() {
        if search.best.settles(inherited) || search.work > MAX_WORK {
            proven = proven.max(inherited);
            break;
        }
        if !search.is_feasible(&limits)? {
            continue;
        }
        let (bound, sides) = search.tighten(&limits, log_price)?;
        let bound = bound.min(inherited);
        if search.best.settles(bound) {
            proven = proven.max(bound);
            continue;
        }
        let sides: Vec<&Relaxed> = sides.iter().flatten().collect();
        let (first, last) = (sides[0], sides[sides.len() - 1]);
        log_price = last.log_price;
        let disputed = (0..limits.len()).find(|&user| first.counts[user] != last.counts[user]);
        // With every count fixed, the plan has been tried and its value is exact.
        let Some(user) = disputed.or_else(|| limits.iter().position(|(least, most)| least < most)) else { continue };
        let at_most = first.counts[user].min(last.counts[user]).min(limits[user].1 - 1);
        open.extend(search.branch(&limits, user, at_most).map(|limits| Ranked(bound, limits)));
    }
    Ok(Bounded { plan: search.best.plan, bound: proven.max(search.best.value) })
}
