//! The band as equal subchannels, and the counts of them that take the least power.

use std::collections::BinaryHeap;

use super::checked::defined;
use super::problem::{Problem, UserLink};
use super::ranked::Ranked;
use crate::error::Error;

/// The fewest and the most subchannels that each user may have.
pub(super) type CountLimits = Vec<(u32, u32)>;

/// A problem whose band is cut into subchannels.
#[derive(Debug, Clone, Copy)]
pub(super) struct Comb<'a> {
    pub problem: &'a Problem<'a>,
    pub subchannels: u32,
}

/// The counts that carry given rates with the least power.
#[derive(Debug)]
pub(super) struct LeastPowerCounts {
    pub counts: Vec<u32>,
    /// The power that one more subchannel would save.
    pub price: f64,
}

impl Comb<'_> {
    pub fn bandwidth(&self, count: u32) -> f64 {
        self.problem.bandwidth * f64::from(count) / f64::from(self.subchannels)
    }

    pub fn bandwidths(&self, counts: &[u32]) -> Vec<f64> {
        counts.iter().map(|&count| self.bandwidth(count)).collect()
    }

    /// At least one subchannel for each user that must be served, and no other limit.
    pub fn open_limits(&self) -> CountLimits {
        let links = self.problem.links.iter();
        links.map(|link| (u32::from(self.problem.must_serve(link)), self.subchannels)).collect()
    }

    /// The open limits, less the counts at which a least rate alone would exceed the budget.
    pub fn affordable_limits(&self) -> CountLimits {
        let mut limits = self.open_limits();
        for (link, (fewest, _)) in self.problem.links.iter().zip(&mut limits) {
            while *fewest < self.subchannels
                && link.least_power(self.bandwidth(*fewest)) > self.problem.power
            {
                *fewest += 1;
            }
        }
        limits
    }

    /// Whether the budget covers the least rates on these counts.
    pub fn affords(&self, counts: &[u32]) -> Result<bool, Error> {
        let users = self.problem.links.iter().zip(counts);
        let power: f64 = users.map(|(link, &count)| link.least_power(self.bandwidth(count))).sum();
        Ok(defined("the least power", power)? <= self.problem.power)
    }

    /// The power for a rate is convex in the subchannels, so giving each to the user that it saves
    /// most is exact.
    pub fn least_power_counts(
        &self,
        rates: &[f64],
        limits: &CountLimits,
    ) -> Result<LeastPowerCounts, Error> {
        let links = &self.problem.links;
        let mut counts: Vec<u32> = limits.iter().map(|limit| limit.0).collect();
        let mut offers = BinaryHeap::with_capacity(links.len());
        for user in (0..links.len()).filter(|&user| counts[user] < limits[user].1) {
            offers.push(Ranked(self.saving(&links[user], rates[user], counts[user])?, user));
        }
        for _ in counts.iter().sum::<u32>()..self.subchannels {
            let Some(Ranked(_, user)) = offers.pop() else { break };
            counts[user] += 1;
            if counts[user] < limits[user].1 {
                offers.push(Ranked(self.saving(&links[user], rates[user], counts[user])?, user));
            }
        }
        Ok(LeastPowerCounts { counts, price: offers.peek().map_or(0.0, |offer| offer.0.max(0.0)) })
    }

    /// The power that a user with `count` subchannels saves by one more.
    fn saving(&self, link: &UserLink, rate: f64, count: u32) -> Result<f64, Error> {
        let now = link.power_for(rate, self.bandwidth(count));
        if now == f64::INFINITY {
            return Ok(now);
        }
        defined("the least power", now - link.power_for(rate, self.bandwidth(count + 1)))
    }
}
