//! One budget shared at a common price: the dual of the paper's problem P2.
//!
//! Prices are logarithms throughout. Under strict QoS a user's marginal return is e^(−y), with
//! y in the thousands.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

use super::checked::defined;
use super::problem::{UserLink, blend, scale_to};
use crate::error::Error;
use crate::root::{MAX_ITERATIONS, Safeguard};

/// How spending turns into rate. A buyer's `level` is the variable in which its logarithmic
/// marginal return is closest to a straight line.
#[derive(Debug, Clone, Copy)]
pub(super) enum Tariff {
    /// Power into a fixed bandwidth; the level is ln(1 + SNR).
    Power { bandwidth: f64 },
    /// A fixed cost for each bit a second; the level is the rate.
    Flat { cost: f64 },
}

/// A buyer's level, and there its logarithmic marginal return with that return's slope.
#[derive(Debug, Clone, Copy)]
struct Margin {
    level: f64,
    value: f64,
    slope: f64,
}

/// A user who spends until the marginal return falls to the price.
#[derive(Debug, Clone)]
pub(super) struct Buyer<'a> {
    link: UserLink<'a>,
    tariff: Tariff,
    /// The margins at no spending and at the most allowed, and the latest found between.
    first: Margin,
    last: Margin,
    latest: Margin,
}

impl<'a> Buyer<'a> {
    /// No buyer may take more than twice the `budget`, which keeps every demand finite.
    pub fn new(link: UserLink<'a>, tariff: Tariff, budget: f64) -> Result<Self, Error> {
        let first = margin(&link, tariff, 0.0)?;
        let last = margin(&link, tariff, level_of(&link, tariff, 2.0 * budget))?;
        Ok(Self { link, tariff, first, last, latest: first })
    }

    /// What the buyer spends at a price, and the derivative of that by the price.
    pub fn demand(&mut self, log_price: f64) -> Result<(f64, f64), Error> {
        let (level, sensitivity) = if log_price >= self.first.value {
            (0.0, 0.0)
        } else if log_price <= self.last.value {
            (self.last.level, 0.0)
        } else {
            (self.level_at(log_price)?, 1.0 / self.latest.slope)
        };
        Ok(match self.tariff {
            Tariff::Flat { cost } => (cost * level, cost * sensitivity),
            Tariff::Power { bandwidth } => {
                let (noise, snr) = (bandwidth / self.link.gain, expm1(level));
                (noise * snr, noise * (1.0 + snr) * sensitivity)
            }
        })
    }

    /// The capacity that `amount` buys.
    pub fn capacity(&self, amount: f64) -> Result<f64, Error> {
        match self.tariff {
            Tariff::Power { bandwidth } => self.link.capacity(amount, bandwidth),
            Tariff::Flat { cost } => self.link.capacity_at(amount / cost),
        }
    }

    fn level_at(&mut self, log_price: f64) -> Result<f64, Error> {
        let mut guard = Safeguard::new(0.0, self.last.level);
        for _ in 0..MAX_ITERATIONS {
            let Margin { level, value, slope } = self.latest;
            let surplus = value - log_price;
            let step = -surplus / slope;
            // Newton's next error is about the square of this step.
            if step.abs() <= 1e-7 * level && surplus.abs() <= 1e-7 {
                return Ok((level + step).min(self.last.level));
            }
            let next = guard.next(level, surplus < 0.0, step);
            if surplus.abs() <= 4.0 * f64::EPSILON * log_price.abs() || guard.is_closed(level) {
                return Ok(level);
            }
            self.latest = margin(&self.link, self.tariff, next)?;
        }
        Err(Error::NoConvergence("a user's demand"))
    }
}

fn level_of(link: &UserLink, tariff: Tariff, amount: f64) -> f64 {
    match tariff {
        Tariff::Power { bandwidth } => log1p(link.gain * amount / bandwidth),
        Tariff::Flat { cost } => amount / cost,
    }
}

/// dC/dR = `laa_tx`·dx/dy, times the rate that one more unit of spending buys.
fn margin(link: &UserLink, tariff: Tariff, level: f64) -> Result<Margin, Error> {
    const WHAT: &str = "a user's marginal return";
    let burst = link.service.burst_seconds();
    let (rate_per_level, first_unit, saturation) = match tariff {
        Tariff::Power { bandwidth } => (bandwidth / LN_2, link.gain / LN_2, 1.0),
        Tariff::Flat { cost } => (1.0, 1.0 / cost, 0.0),
    };
    let y_per_level = link.theta * burst * rate_per_level;
    let response = link.service.response(y_per_level * level)?;
    Ok(Margin {
        level,
        value: defined(WHAT, response.log_slope + log(burst * first_unit) - saturation * level)?,
        slope: defined(WHAT, response.decay * y_per_level - saturation)?,
    })
}

/// The logarithm of the capacity that one more unit of spending adds, at `amount`.
pub(super) fn log_return(link: &UserLink, tariff: Tariff, amount: f64) -> Result<f64, Error> {
    Ok(margin(link, tariff, level_of(link, tariff, amount))?.value)
}

/// The division of a budget that maximises Σ C − floor·Σ spending.
#[derive(Debug, Clone)]
pub(super) struct Clearing {
    pub amounts: Vec<f64>,
    pub log_price: f64,
    /// The most that Σ C − price·Σ spending can be, with no budget.
    pub surplus: f64,
}

/// Every buyer's spending at one price.
struct Spending {
    log_price: f64,
    amounts: Vec<f64>,
    total: f64,
    slope: f64,
}

impl Spending {
    fn at(buyers: &mut [Buyer], log_price: f64) -> Result<Self, Error> {
        let mut demand = Self { log_price, amounts: Vec::with_capacity(buyers.len()), total: 0.0, slope: 0.0 };
        for buyer in buyers {
            let (amount, slope) = buyer.demand(log_price)?;
            demand.amounts.push(amount);
            demand.total += amount;
            demand.slope += slope;
        }
        defined("the price of power", demand.total)?;
        Ok(demand)
    }

    fn settle(&self, buyers: &[Buyer], amounts: Vec<f64>) -> Result<Clearing, Error> {
        let capacities = buyers.iter().zip(&self.amounts).map(|(buyer, &amount)| buyer.capacity(amount));
        let surplus = capacities.sum::<Result<f64, Error>>()? - exp(self.log_price) * self.total;
        Ok(Clearing { amounts, log_price: self.log_price, surplus: defined("the dual bound", surplus)? })
    }
}

/// Finds the price, no lower than `floor`, at which the buyers spend the budget.
pub(super) fn clear(buyers: &mut [Buyer], budget: f64, floor: f64) -> Result<Clearing, Error> {
    // At the highest return on an equal share nobody wants more than that share; at the highest
    // return on the most allowed, one buyer alone overspends.
    let mut returns = Vec::with_capacity(buyers.len());
    let share = budget / buyers.len() as f64;
    for buyer in buyers.iter_mut() {
        buyer.latest = margin(&buyer.link, buyer.tariff, level_of(&buyer.link, buyer.tariff, share))?;
        returns.push(buyer.latest.value);
    }
    returns.sort_by(f64::total_cmp);
    let room = |price: f64| 1e-9 * (1.0 + price.abs());
    let high = returns[returns.len() - 1] + room(returns[returns.len() - 1]);
    let low = buyers.iter().map(|buyer| buyer.last.value).fold(returns[0], f64::max);
    let mut low = low - room(low);
    if floor > 0.0 && log(floor) > low {
        low = log(floor);
        let demand = Spending::at(buyers, low)?;
        if demand.total <= budget {
            return demand.settle(buyers, demand.amounts.clone());
        }
    }

    let mut guard = Safeguard::new(low, high);
    let mut log_price = returns[returns.len() / 2].clamp(low, high);
    let (mut over, mut under) = (None, None);
    for _ in 0..MAX_ITERATIONS {
        let demand = Spending::at(buyers, log_price)?;
        let excess = log(demand.total / budget);
        if excess.abs() <= 1e-13 {
            let mut amounts = demand.amounts.clone();
            scale_to(&mut amounts, budget);
            return demand.settle(buyers, amounts);
        }
        let step = -excess * demand.total / demand.slope;
        // A step below rounding must still move, to close the bracket from the other side.
        let scale = log_price.abs().max(1.0);
        let step =
            if step.abs() < 2.0 * f64::EPSILON * scale { (2.0 * f64::EPSILON * scale).copysign(step) } else { step };
        log_price = guard.next(log_price, excess < 0.0, step);
        *(if excess < 0.0 { &mut under } else { &mut over }) = Some(demand);
        if guard.is_closed(scale) {
            // Spending jumps at this price, and any mix of the two sides is optimal.
            let over = over.map_or_else(|| Spending::at(buyers, low), Ok)?;
            let under = under.map_or_else(|| Spending::at(buyers, high), Ok)?;
            let weight = ((budget - under.total) / (over.total - under.total)).clamp(0.0, 1.0);
            let mut amounts = blend(&under.amounts, &over.amounts, weight);
            scale_to(&mut amounts, budget);
            return under.settle(buyers, amounts);
        }
    }
    Err(Error::NoConvergence("the price of power"))
}

/// The best powers for given bandwidths; a user with none gets none.
pub(super) fn share_power(links: &[UserLink], bandwidths: &[f64], budget: f64, floor: f64) -> Result<Clearing, Error> {
    let active = || links.iter().zip(bandwidths).enumerate().filter(|(_, (_, bandwidth))| **bandwidth > 0.0);
    let buyers = active().map(|(_, (&link, &bandwidth))| Buyer::new(link, Tariff::Power { bandwidth }, budget));
    let clearing = clear(&mut buyers.collect::<Result<Vec<_>, _>>()?, budget, floor)?;
    let mut amounts = vec![0.0; links.len()];
    for ((index, _), &amount) in active().zip(&clearing.amounts) {
        amounts[index] = amount;
    }
    Ok(Clearing { amounts, ..clearing })
}
