//! Power and whole subchannels, by branch and bound.
//!
//! Every price of power gives a bound and a candidate. Where no price closes the gap between them,
//! the search splits the counts of a user whom two prices treat differently.

use std::collections::BinaryHeap;

use libm::{exp, log};

use super::checked::defined;
use super::comb::{Comb, CountLimits};
use super::market::share_power;
use super::problem::{Bounded, Plan, Problem};
use super::ranked::Ranked;
use super::relaxation::{Pricer, Relaxed};
use crate::error::Error;

/// Bounds this close to the best plan, relative to its capacity, are not searched further.
const TOLERANCE: f64 = 1e-10;
/// The search stops after pricing this many subchannels, and reports the gap that is left.
const MAX_WORK: u64 = 20_000_000;
const MAX_PRICES_A_NODE: u32 = 40;
/// A bound is loose while another price might close more than this share of its gap.
const LOOSENESS: f64 = 0.2;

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
    pricer: Pricer<'a>,
    best: Incumbent,
    /// Least rates make the bound bend sharply in the price, and the tree large. It then pays to
    /// find each node's best price, and to narrow its limits, before branching.
    has_least_rates: bool,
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
        let clearing = share_power(&problem.links, &bandwidths, problem.power, self.pricer.floor)?;
        let plan = Plan { powers: clearing.amounts, bandwidths };
        let worth = problem.worth(&plan)?;
        let value = defined("the value of a plan", worth - self.pricer.floor * plan.total_power())?;
        if value > self.best.value {
            let slack = TOLERANCE * problem.scale(worth);
            self.best = Incumbent { plan, value, log_price: clearing.log_price, slack };
        }
        Ok(Some(clearing.log_price))
    }

    /// Tries an even split, and the one that is sure to meet the least rates. Returns a price.
    fn start(&mut self, limits: &CountLimits) -> Result<f64, Error> {
        let (users, all) = (limits.len() as u32, self.comb.subchannels);
        let even: Vec<u32> =
            (0..users).map(|user| all / users + u32::from(user < all % users)).collect();
        self.attempt(&even)?;
        if self.has_least_rates {
            self.attempt(&self.least_power_counts(limits)?)?;
        }
        if self.best.plan.powers.is_empty() {
            return Err(Error::NoConvergence("a first split of the subchannels"));
        }
        Ok(self.best.log_price)
    }

    fn least_power_counts(&self, limits: &CountLimits) -> Result<Vec<u32>, Error> {
        Ok(self.comb.least_power_counts(&self.comb.problem.least_rates(), limits)?.counts)
    }

    /// Whether any counts within `limits` meet the least rates.
    fn is_feasible(&self, limits: &CountLimits) -> Result<bool, Error> {
        Ok(!self.has_least_rates || self.comb.affords(&self.least_power_counts(limits)?)?)
    }

    /// The next price to try after `tries` at which the greedy counts missed the least rates. The
    /// dearer power is, the nearer those counts are to those of the least power.
    fn dearer(&self, log_price: f64, tries: u32) -> Result<f64, Error> {
        if self.best.log_price > log_price {
            return Ok(self.best.log_price);
        }
        let problem = self.comb.problem;
        let mut scale = problem.scale(self.best.value.abs());
        if scale == 0.0 {
            let users = problem.links.len();
            let generous =
                Plan { powers: vec![problem.power; users], bandwidths: problem.equal_bandwidths() };
            scale = problem.worth(&generous)?;
        }
        // Below this price the whole budget costs less than rounding, so all prices are alike.
        let negligible = log(f64::EPSILON * scale / problem.power);
        Ok(negligible.max(log_price + 0.25 * f64::from(1 << tries.min(4))))
    }

    /// The tightest bound found within `limits`, and the two answers either side of its price.
    fn tighten(
        &mut self,
        limits: &CountLimits,
        mut log_price: f64,
    ) -> Result<(f64, [Option<Relaxed>; 2]), Error> {
        let (mut over, mut under): (Option<Relaxed>, Option<Relaxed>) = (None, None);
        let mut bound = f64::INFINITY;
        for tries in 0..MAX_PRICES_A_NODE {
            let relaxed = self.pricer.relax(limits, log_price)?;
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
            let crossing = (under.bound - over.bound + over.spare * low - under.spare * high)
                / (over.spare - under.spare);
            let least = over.bound + over.spare * (crossing - low);
            let must_branch = over.counts != under.counts
                && !self.best.settles(defined("the dual bound", least)?);
            let is_loose =
                self.has_least_rates && bound - least > LOOSENESS * (bound - self.best.value);
            if must_branch && !is_loose {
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
    fn branch(
        &self,
        limits: &CountLimits,
        user: usize,
        at_most: u32,
    ) -> impl Iterator<Item = CountLimits> + use<> {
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
            let (least, most) = limits
                .iter()
                .fold((0, 0), |sum, &(a, b)| (sum.0 + u64::from(a), sum.1 + u64::from(b)));
            limits.iter().all(|(least, most)| least <= most) && (least..=most).contains(&total)
        })
    }
}

/// A user to branch on, if any count is still open, and the most that the lower branch gives it.
fn cut(limits: &CountLimits, first: &[u32], last: &[u32]) -> Option<(usize, u32)> {
    let mut open = (0..limits.len()).filter(|&user| limits[user].0 < limits[user].1);
    let disputed = open.clone().find(|&user| first[user] != last[user]);
    let user = disputed.or_else(|| open.next())?;
    let (fewest, most) = limits[user];
    Some((user, first[user].min(last[user]).clamp(fewest, most - 1)))
}

/// Some split of the subchannels must meet the least rates within the budget.
pub(super) fn maximise_subchannels(
    problem: &Problem,
    subchannels: u32,
    floor: f64,
) -> Result<Bounded, Error> {
    let comb = Comb { problem, subchannels };
    let best =
        Incumbent { plan: Plan::default(), value: f64::NEG_INFINITY, log_price: 0.0, slack: 0.0 };
    let pricer = Pricer { comb, floor, work: 0 };
    let mut search =
        SubchannelSearch { comb, pricer, best, has_least_rates: problem.has_least_rates() };
    let limits = comb.affordable_limits();
    let mut log_price = search.start(&limits)?;
    let mut open = BinaryHeap::from([Ranked(f64::INFINITY, limits)]);
    let mut proven = f64::NEG_INFINITY;
    while let Some(Ranked(inherited, mut limits)) = open.pop() {
        if search.best.settles(inherited) || search.pricer.work > MAX_WORK {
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
        if search.has_least_rates {
            let tighter = if first.bound < last.bound { first } else { last };
            search.pricer.narrow(&mut limits, tighter, search.best.value)?;
        }
        // With every count fixed, the plan has been tried and its value is exact.
        let Some((user, at_most)) = cut(&limits, &first.counts, &last.counts) else { continue };
        open.extend(search.branch(&limits, user, at_most).map(|limits| Ranked(bound, limits)));
    }
    Ok(Bounded { plan: search.best.plan, bound: proven.max(search.best.value) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::allocation::curve::CapacityCurve;
    use crate::allocation::least_power::least_power;
    use crate::allocation::problem::{UserLink, Utility};
    use crate::allocation::scheme::Split;
    use crate::contention::Contention;
    use crate::link::ErrorRate;
    use crate::network::Network;
    use crate::service::Service;

    const SUBCHANNELS: u32 = 11;

    /// Four users, whose least rates take from a tenth to nearly all of the power.
    fn tight_problem(service: &Service, cell: u32) -> Problem<'_> {
        let utility = if cell.is_multiple_of(2) { Utility::Linear } else { Utility::Logarithmic };
        let mut links = Vec::new();
        for user in 0..4 {
            let mixed = (cell + 3) * (2 * user + 5) + cell / 7;
            let curve = match mixed % 3 {
                0 => CapacityCurve::Linear { slope: 0.05, theta_by_rate: None },
                1 => CapacityCurve::Exponent { service, theta: 1e-5 },
                _ => CapacityCurve::Exponent { service, theta: 1e-3 },
            };
            let gain = libm::exp10(7.0 + f64::from(mixed % 17) / 5.0);
            let least_rate = 2e6 * f64::from(if user == 0 { 3 } else { mixed % 5 });
            links.push(UserLink {
                weight: f64::from(1 + mixed % 4),
                utility,
                least_rate,
                ..UserLink::plain(curve, gain)
            });
        }
        let serves_everyone = utility == Utility::Logarithmic;
        let mut problem =
            Problem { links, bandwidth: 1e7, equal_share: 2.5e6, power: 1.0, serves_everyone };
        let least =
            least_power(&problem, &problem.least_rates(), Split::Subchannels(SUBCHANNELS)).unwrap();
        problem.power = least.plan.total_power() * [1.01, 1.2, 2.0, 4.0, 10.0][cell as usize % 5];
        problem
    }

    fn best_of_all_counts(problem: &Problem) -> f64 {
        let comb = Comb { problem, subchannels: SUBCHANNELS };
        let base = SUBCHANNELS + 1;
        let mut best = f64::NEG_INFINITY;
        for digits in 0..base * base * base {
            let [a, b, c] = [digits % base, digits / base % base, digits / base / base];
            let Some(d) = SUBCHANNELS.checked_sub(a + b + c) else { continue };
            if comb.affords(&[a, b, c, d]).unwrap() {
                let bandwidths = comb.bandwidths(&[a, b, c, d]);
                let powers =
                    share_power(&problem.links, &bandwidths, problem.power, 0.0).unwrap().amounts;
                best = best.max(problem.worth(&Plan { powers, bandwidths }).unwrap());
            }
        }
        best
    }

    #[test]
    fn under_tight_least_rates_the_search_finds_the_best_of_all_counts() {
        let service =
            Service::new(&Contention::solve(&Network::default()).unwrap(), ErrorRate::ZERO)
                .unwrap();
        for cell in 0..400 {
            let problem = tight_problem(&service, cell);
            let Bounded { plan, bound } = maximise_subchannels(&problem, SUBCHANNELS, 0.0).unwrap();
            let (found, best) = (problem.worth(&plan).unwrap(), best_of_all_counts(&problem));
            assert!(
                found >= best - TOLERANCE * problem.scale(best),
                "cell {cell}: {found} is below {best}"
            );
            assert!(
                bound >= best - 1e-12 * best.abs(),
                "cell {cell}: the bound {bound} is below {best}"
            );
        }
    }
}
