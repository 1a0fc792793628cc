//! Whole subchannels at a fixed price of power.
//!
//! A user's profit is then concave in its subchannels, so handing them out greedily is exact.
//! That gives an upper bound at every price, and a candidate to try.

use std::collections::BinaryHeap;

use libm::exp;

use super::buyer::{Buyer, Tariff};
use super::checked::defined;
use super::comb::{Comb, CountLimits};
use super::ranked::Ranked;
use crate::error::Error;

const WHAT: &str = "a user's profit";

/// The greedy answer at one price.
pub(super) struct Relaxed {
    pub counts: Vec<u32>,
    pub log_price: f64,
    pub bound: f64,
    /// The unspent power: the slope of the bound in the price.
    pub spare: f64,
    /// What the last subchannel handed out added. At this rent for each, every user's count is
    /// its own best choice.
    rent: f64,
}

/// Prices users' subchannels, and counts how many it has priced.
pub(super) struct Pricer<'a> {
    pub comb: Comb<'a>,
    pub floor: f64,
    pub work: u64,
}

impl Pricer<'_> {
    /// A user's best profit from `count` subchannels, and the power that it takes.
    fn profit(&mut self, user: usize, count: u32, log_price: f64) -> Result<(f64, f64), Error> {
        if count == 0 {
            return Ok((0.0, 0.0));
        }
        self.work += 1;
        let tariff = Tariff::Power { bandwidth: self.comb.bandwidth(count) };
        let mut buyer =
            Buyer::new(&self.comb.problem.links[user], tariff, self.comb.problem.power)?;
        let (extra, _) = buyer.demand(log_price)?;
        let power = buyer.least + extra;
        Ok((defined(WHAT, buyer.worth(extra)? - exp(log_price) * power)?, power))
    }

    pub fn relax(&mut self, limits: &CountLimits, log_price: f64) -> Result<Relaxed, Error> {
        let mut counts: Vec<u32> = limits.iter().map(|limit| limit.0).collect();
        let (mut held, mut offered) = (Vec::new(), vec![(0.0, 0.0); limits.len()]);
        for (user, &count) in counts.iter().enumerate() {
            held.push(self.profit(user, count, log_price)?);
        }
        let mut offers = BinaryHeap::new();
        let mut bidders: Vec<usize> = (0..limits.len()).collect();
        let mut rent = f64::INFINITY;
        for _ in counts.iter().sum::<u32>()..self.comb.subchannels {
            for user in bidders.drain(..).filter(|&user| counts[user] < limits[user].1) {
                offered[user] = self.profit(user, counts[user] + 1, log_price)?;
                offers.push(Ranked(defined(WHAT, offered[user].0 - held[user].0)?, user));
            }
            let Some(Ranked(gain, winner)) = offers.pop() else { break };
            counts[winner] += 1;
            held[winner] = offered[winner];
            bidders.push(winner);
            rent = rent.min(gain);
        }
        let budget = self.comb.problem.power;
        let (profit, power) =
            held.iter().fold((0.0, 0.0), |sum, held| (sum.0 + held.0, sum.1 + held.1));
        let bound = defined("the dual bound", profit + (exp(log_price) - self.floor) * budget)?;
        Ok(Relaxed { counts, log_price, bound, spare: budget - power, rent })
    }

    /// Takes from `limits`, for which `relaxed` was found, every count that would pull the bound
    /// below `value`. Later searches then price a few counts of each user, and not all.
    pub fn narrow(
        &mut self,
        limits: &mut CountLimits,
        relaxed: &Relaxed,
        value: f64,
    ) -> Result<(), Error> {
        if !relaxed.rent.is_finite() {
            return Ok(());
        }
        let room = relaxed.bound - value;
        for (user, (fewest, most)) in
            limits.iter_mut().enumerate().filter(|(_, limit)| limit.0 < limit.1)
        {
            let count = relaxed.counts[user];
            *fewest = self.farthest(user, relaxed, (*fewest..count).rev(), room)?;
            *most = self.farthest(user, relaxed, count + 1..=*most, room)?;
        }
        Ok(())
    }

    /// The last of `counts` before the user, paying rent for each subchannel, loses over `room`.
    fn farthest(
        &mut self,
        user: usize,
        relaxed: &Relaxed,
        counts: impl Iterator<Item = u32>,
        room: f64,
    ) -> Result<u32, Error> {
        let start = relaxed.counts[user];
        let (best, _) = self.profit(user, start, relaxed.log_price)?;
        let mut reached = start;
        for count in counts {
            let (profit, _) = self.profit(user, count, relaxed.log_price)?;
            let loss = best - profit + relaxed.rent * (f64::from(count) - f64::from(start));
            if defined(WHAT, loss)? > room {
                break;
            }
            reached = count;
        }
        Ok(reached)
    }
}
