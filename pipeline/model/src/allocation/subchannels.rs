//! Power and whole subchannels, by branch and bound.
//!
//! At a fixed price of power a user's profit is concave in its subchannels, so handing them out
//! greedily is exact. That gives an upper bound at every price, and a candidate to try.

use std::collections::BinaryHeap;

use libm::{exp, log};

use super::checked::defined;
use super::market::{Buyer, Tariff, share_power};
use super::problem::{Bounded, Plan, Problem};
use crate::error::Error;

/// Bounds this close to the best plan, relative to its capacity, are not searched further.
const TOLERANCE: f64 = 1e-10;
/// The search stops after pricing this many subchannels, and reports the gap that is left.
const MAX_WORK: u64 = 20_000_000;
const MAX_PRICES_A_NODE: u32 = 40;

/// A value to order a heap by, with what it belongs to. Ties go to the lowest item.
#[derive(Debug)]
struct Ranked<T>(f64, T);

impl<T: Ord> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0).then_with(|| other.1.cmp(&self.1))
    }
}

impl<T: Ord> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for Ranked<T> {}

/// The fewest and the most subchannels that each user may have.
type CountLimits = Vec<(u32, u32)>;

/// The greedy answer at one price.
struct Relaxed {
    counts: Vec<u32>,
    log_price: f64,
    bound: f64,
    /// The unspent power: the slope of the bound in the price.
    spare: f64,
}

struct SubchannelSearch<'a> {
    problem: &'a Problem<'a>,
    subchannels: u32,
    floor: f64,
    best: Plan,
    value: f64,
    /// The tolerance in the objective's units.
    slack: f64,
    work: u64,
}

impl SubchannelSearch<'_> {
    fn bandwidth(&self, count: u32) -> f64 {
        self.problem.bandwidth * f64::from(count) / f64::from(self.subchannels)
    }

    /// Gives `counts` their best powers and keeps the plan if it is the best. Returns the price.
    fn attempt(&mut self, counts: &[u32]) -> Result<f64, Error> {
        let bandwidths: Vec<f64> = counts.iter().map(|&count| self.bandwidth(count)).collect();
        let clearing = share_power(&self.problem.links, &bandwidths, self.problem.power, self.floor)?;
        let plan = Plan { powers: clearing.amounts, bandwidths };
        let capacity = self.problem.capacity(&plan)?;
        let value = defined("the value of a plan", capacity - self.floor * plan.total_power())?;
        if value > self.value {
            (self.best, self.value, self.slack) = (plan, value, TOLERANCE * capacity);
        }
        Ok(clearing.log_price)
    }

    /// A user's best profit from `count` subchannels, and the power that it takes.
    fn profit(&mut self, user: usize, count: u32, log_price: f64) -> Result<(f64, f64), Error> {
        if count == 0 {
            return Ok((0.0, 0.0));
        }
        self.work += 1;
        let tariff = Tariff::Power { bandwidth: self.bandwidth(count) };
        let mut buyer = Buyer::new(self.problem.links[user], tariff, self.problem.power)?;
        let (power, _) = buyer.demand(log_price)?;
        let profit = buyer.capacity(power)? - exp(log_price) * power;
        Ok((defined("a user's profit", profit)?, power))
    }

    fn relax(&mut self, limits: &CountLimits, log_price: f64) -> Result<Relaxed, Error> {
        let mut counts: Vec<u32> = limits.iter().map(|limit| limit.0).collect();
        let (mut held, mut offered) = (Vec::new(), vec![(0.0, 0.0); limits.len()]);
        for (user, &count) in counts.iter().enumerate() {
            held.push(self.profit(user, count, log_price)?);
        }
        let mut offers = BinaryHeap::new();
        let mut bidders: Vec<usize> = (0..limits.len()).collect();
        for _ in counts.iter().sum::<u32>()..self.subchannels {
            for user in bidders.drain(..).filter(|&user| counts[user] < limits[user].1) {
                offered[user] = self.profit(user, counts[user] + 1, log_price)?;
                offers.push(Ranked(defined("a user's profit", offered[user].0 - held[user].0)?, user));
            }
            let Some(Ranked(_, winner)) = offers.pop() else { break };
            counts[winner] += 1;
            held[winner] = offered[winner];
            bidders.push(winner);
        }
        let (profit, power) = held.iter().fold((0.0, 0.0), |sum, held| (sum.0 + held.0, sum.1 + held.1));
        let bound = defined("the dual bound", profit + (exp(log_price) - self.floor) * self.problem.power)?;
        Ok(Relaxed { counts, log_price, bound, spare: self.problem.power - power })
    }

    /// The tightest bound found within `limits`, and the two answers either side of its price.
    fn tighten(&mut self, limits: &CountLimits, mut log_price: f64) -> Result<(f64, [Option<Relaxed>; 2]), Error> {
        let (mut over, mut under): (Option<Relaxed>, Option<Relaxed>) = (None, None);
        let mut bound = f64::INFINITY;
        for _ in 0..MAX_PRICES_A_NODE {
            let relaxed = self.relax(limits, log_price)?;
            bound = bound.min(relaxed.bound);
            log_price = self.attempt(&relaxed.counts)?;
            let side = if relaxed.spare < 0.0 { &mut over } else { &mut under };
            *side = Some(relaxed);
            if bound <= self.value + self.slack {
                break;
            }
            let (Some(over), Some(under)) = (&over, &under) else { continue };
            // The bound is convex in the price, so it stays above the two tangents.
            let (low, high) = (exp(over.log_price), exp(under.log_price));
            let crossing =
                (under.bound - over.bound + over.spare * low - under.spare * high) / (over.spare - under.spare);
            let least = over.bound + over.spare * (crossing - low);
            if over.counts != under.counts && least > self.value + self.slack {
                break;
            }
            let inside = |price: &f64| *price > over.log_price && *price < under.log_price;
            let halfway = 0.5 * (over.log_price + under.log_price);
            log_price = [log_price, log(crossing)].into_iter().find(inside).unwrap_or(halfway);
        }
        Ok((bound, [over, under]))
    }

    /// Splits `limits` at `user`. Twins are kept in descending order, since swapping them gains nothing.
    fn branch(&self, limits: &CountLimits, user: usize, at_most: u32) -> impl Iterator<Item = CountLimits> + use<> {
        let (mut fewer, mut more) = (limits.clone(), limits.clone());
        for (other, link) in self.problem.links.iter().enumerate() {
            if link.is_twin_of(&self.problem.links[user]) {
                if other >= user {
                    fewer[other].1 = fewer[other].1.min(at_most);
                }
                if other <= user {
                    more[other].0 = more[other].0.max(at_most + 1);
                }
            }
        }
        let total = u64::from(self.subchannels);
        [fewer, more].into_iter().filter(move |limits| {
            let (least, most) = limits.iter().fold((0, 0), |sum, &(a, b)| (sum.0 + u64::from(a), sum.1 + u64::from(b)));
            limits.iter().all(|(least, most)| least <= most) && (least..=most).contains(&total)
        })
    }
}

pub(super) fn maximise_subchannels(problem: &Problem, subchannels: u32, floor: f64) -> Result<Bounded, Error> {
    let users = problem.links.len() as u32;
    let mut search = SubchannelSearch {
        problem,
        subchannels,
        floor,
        best: Plan::default(),
        value: f64::NEG_INFINITY,
        slack: 0.0,
        work: 0,
    };
    let even: Vec<u32> = (0..users).map(|user| subchannels / users + u32::from(user < subchannels % users)).collect();
    let mut log_price = search.attempt(&even)?;
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, vec![(0, subchannels); users as usize])]);
    let mut proven = f64::NEG_INFINITY;
    while let Some(Ranked(inherited, limits)) = open.pop() {
        if inherited <= search.value + search.slack || search.work > MAX_WORK {
            proven = proven.max(inherited);
            break;
        }
        let (bound, sides) = search.tighten(&limits, log_price)?;
        let bound = bound.min(inherited);
        if bound <= search.value + search.slack {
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
    Ok(Bounded { plan: search.best, bound: proven.max(search.value) })
}
