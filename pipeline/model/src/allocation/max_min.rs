//! The highest level t such that every user can have t times its weight.
//!
//! A user whose least rate is above that keeps its least rate. One whose capacity has levelled
//! off below it stays at its ceiling, and the level goes on rising for the others. The least
//! power for a level rises with it, so the answer is the level at which that is the budget.

use libm::{exp, log};

use super::checked::defined;
use super::curve::Saturation;
use super::least_power::{LeastPower, least_power};
use super::outcome::Optimality;
use super::problem::{Plan, Problem, UserLink, blend};
use super::scheme::Split;
use crate::error::Error;
use crate::root::rising;

const WHAT: &str = "the max-min level";

/// A user, and where its capacity ends.
struct LevelSeeker<'a> {
    link: &'a UserLink<'a>,
    saturation: Saturation,
}

impl LevelSeeker<'_> {
    /// The capacity that is due at `level`, if no more than `most` can be had.
    fn due(&self, level: f64, most: f64) -> f64 {
        (level * self.link.weight).min(most).max(self.link.least_capacity)
    }

    fn rate(&self, level: f64) -> Result<f64, Error> {
        let Saturation { capacity: most, rate: fastest, .. } = self.saturation;
        let due = self.due(level, most);
        if due == self.link.least_capacity {
            return Ok(self.link.least_rate);
        }
        let rate = if due < most { self.link.curve.rate_for(due)? } else { None };
        Ok(rate.unwrap_or(fastest).max(self.link.least_rate))
    }
}

/// A level with the cheapest plan that reaches it.
struct Rung {
    level: f64,
    plan: Plan,
}

struct LevelSearch<'a> {
    problem: &'a Problem<'a>,
    split: Split,
    climbers: Vec<LevelSeeker<'a>>,
    /// The level from which every user is at its ceiling.
    top: f64,
}

impl<'a> LevelSearch<'a> {
    fn new(problem: &'a Problem<'a>, split: Split) -> Result<Self, Error> {
        let mut search =
            Self { problem, split, climbers: Vec::with_capacity(problem.links.len()), top: 0.0 };
        for link in &problem.links {
            let saturation = link.curve.saturation()?;
            if link.is_valued() {
                search.top = search.top.max(saturation.ceiling / link.weight);
            }
            search.climbers.push(LevelSeeker { link, saturation });
        }
        Ok(search)
    }

    fn least_power(&self, level: f64) -> Result<LeastPower, Error> {
        let level = defined(WHAT, level)?;
        let rates: Result<Vec<f64>, Error> =
            self.climbers.iter().map(|climber| climber.rate(level)).collect();
        least_power(self.problem, &rates?, self.split)
    }

    /// The level that equal shares of the `spare` power and of the band would reach.
    fn guess(&self, spare: f64) -> Result<f64, Error> {
        let power = spare / self.climbers.len() as f64;
        let mut level = self.top;
        for link in self.problem.links.iter().filter(|link| link.is_valued()) {
            let capacity = link.capacity(power, self.problem.equal_share)?;
            level = level.min(capacity.max(link.least_capacity) / link.weight);
        }
        Ok(level)
    }

    /// The highest level within the budget, to rounding.
    fn climb(&self, start: f64) -> Result<Rung, Error> {
        let budget = self.problem.power;
        let (mut under, mut over) = (None, None);
        let overspending = |log_growth| {
            let level = start * exp(log_growth);
            let plan = self.least_power(level)?.plan;
            let excess = log(plan.total_power() / budget).clamp(-500.0, 500.0);
            *(if excess <= 0.0 { &mut under } else { &mut over }) = Some(Rung { level, plan });
            if (-1e-13..=0.0).contains(&excess) {
                over = None;
                return Ok(0.0);
            }
            Ok(excess)
        };
        rising(WHAT, overspending, 0.0, (-150.0, defined(WHAT, log(self.top / start))?))?;
        let mut rung = under.ok_or(Error::NoConvergence(WHAT))?;
        if let Some(over) = over {
            self.spend_the_rest(&mut rung.plan, &over.plan);
        }
        rung.plan.trim_to(budget);
        Ok(rung)
    }

    /// Near a user's ceiling, the last digit of the level moves its power by far more than
    /// rounding. A mix of the plans for the two levels then spends the budget.
    fn spend_the_rest(&self, under: &mut Plan, over: &Plan) {
        let (less, more) = (under.total_power(), over.total_power());
        if !more.is_finite() {
            return;
        }
        let weight = (self.problem.power - less) / (more - less);
        if under.bandwidths == over.bandwidths {
            under.powers = blend(&under.powers, &over.powers, weight);
        } else if self.split == Split::Continuous {
            *under = under.toward(over, weight);
        }
    }

    /// A level just above `reached` for which the dual bound on the power exceeds the budget.
    fn out_of_reach(&self, reached: f64) -> Result<f64, Error> {
        let mut step = 1e-12;
        loop {
            let level = reached * (1.0 + step);
            if level >= self.top || self.least_power(level)?.bound > self.problem.power {
                return Ok(level);
            }
            step *= 8.0;
        }
    }

    /// The gap is the most that any user is below its due at a level that is out of reach. That
    /// covers the worst user, and also the level of the others once the worst is at its ceiling.
    fn certify(&self, rung: &Rung) -> Result<Optimality, Error> {
        let beyond = self.out_of_reach(rung.level)?;
        let mut optimality = Optimality { gap: 0.0, residual: 0.0 };
        for (climber, (power, bandwidth)) in self.climbers.iter().zip(rung.plan.shares()) {
            let capacity = climber.link.capacity(power, bandwidth)?;
            let gap = climber.due(beyond, climber.saturation.ceiling) / capacity - 1.0;
            let residual = capacity / climber.due(rung.level, climber.saturation.capacity) - 1.0;
            optimality.gap = optimality.gap.max(defined("the optimality gap", gap)?);
            optimality.residual =
                optimality.residual.max(defined("the optimality residual", residual)?.abs());
        }
        Ok(optimality)
    }
}

/// `spare` is the power that the least rates leave. Some user must have a weight.
pub(super) fn max_min(
    problem: &Problem,
    split: Split,
    spare: f64,
) -> Result<(Plan, Optimality), Error> {
    let search = LevelSearch::new(problem, split)?;
    let rung = search.climb(search.guess(spare)?)?;
    let optimality = search.certify(&rung)?;
    Ok((rung.plan, optimality))
}
