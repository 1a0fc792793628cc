//! One budget shared at a common price: the dual of the paper's problem P2.
//!
//! This is dual decomposition: the *price* is the budget's Lagrange multiplier, and a *buyer* is one
//! user's subproblem. The least rates are paid first.
//! The price is that at which the buyers spend the rest.

use libm::{exp, log};

use super::buyer::{Buyer, Tariff};
use super::checked::defined;
use super::problem::{UserLink, blend, scale_to};
use crate::error::Error;
use crate::root::{MAX_ITERATIONS, Safeguard};

const WHAT: &str = "the price of power";

/// The division of a budget that maximises Σ worth − floor·Σ spending.
#[derive(Debug, Clone)]
pub(super) struct Clearing {
    pub amounts: Vec<f64>,
    pub log_price: f64,
    /// The most that Σ worth − price·Σ spending can be, with no budget.
    pub surplus: f64,
}

/// What every buyer spends above its least at one price.
struct Spending {
    log_price: f64,
    extras: Vec<f64>,
    total: f64,
    slope: f64,
}

impl Spending {
    fn at(buyers: &mut [Buyer], log_price: f64) -> Result<Self, Error> {
        let mut spending =
            Self { log_price, extras: Vec::with_capacity(buyers.len()), total: 0.0, slope: 0.0 };
        for buyer in buyers {
            let (extra, slope) = buyer.demand(log_price)?;
            spending.extras.push(extra);
            spending.total += extra;
            spending.slope += slope;
        }
        defined(WHAT, spending.total)?;
        Ok(spending)
    }

    /// Hands out `extras` above the least, with the bound that this price proves.
    fn settle(&self, buyers: &[Buyer], mut extras: Vec<f64>) -> Result<Clearing, Error> {
        let worths = buyers.iter().zip(&self.extras).map(|(buyer, &extra)| buyer.worth(extra));
        let cost = exp(self.log_price) * (committed(buyers) + self.total);
        let surplus = defined("the dual bound", worths.sum::<Result<f64, Error>>()? - cost)?;
        for (extra, buyer) in extras.iter_mut().zip(buyers) {
            *extra += buyer.least;
        }
        Ok(Clearing { amounts: extras, log_price: self.log_price, surplus })
    }
}

/// What the least rates cost.
fn committed(buyers: &[Buyer]) -> f64 {
    buyers.iter().map(|buyer| buyer.least).sum()
}

/// Logarithmic prices either side of the one that clears, and a guess between.
struct PriceBracket {
    low: f64,
    guess: f64,
    high: f64,
}

impl PriceBracket {
    /// At the highest return on an equal share nobody wants more than that share; at the highest
    /// return on the most allowed, one buyer alone overspends.
    fn around(buyers: &mut [Buyer], share: f64) -> Result<Self, Error> {
        let mut returns = Vec::with_capacity(buyers.len());
        for buyer in buyers.iter_mut().filter(|buyer| buyer.is_valued()) {
            returns.push(buyer.try_extra(share)?);
        }
        returns.sort_by(f64::total_cmp);
        let high = returns[returns.len() - 1];
        let low = buyers.iter().map(Buyer::last_return).fold(returns[0], f64::max);
        let (low, high) = (defined(WHAT, low - room(low))?, defined(WHAT, high + room(high))?);
        Ok(Self { low, guess: returns[returns.len() / 2], high })
    }
}

/// More than rounding can move a logarithmic price.
fn room(log_price: f64) -> f64 {
    1e-9 * (1.0 + log_price.abs())
}

/// Finds the price, no lower than `floor`, at which the buyers spend the budget. It must cover
/// their least rates.
pub(super) fn clear(buyers: &mut [Buyer], budget: f64, floor: f64) -> Result<Clearing, Error> {
    let valued = buyers.iter().filter(|buyer| buyer.is_valued()).count();
    if valued == 0 {
        let spending = Spending::at(buyers, log(floor))?;
        return spending.settle(buyers, spending.extras.clone());
    }
    // Where the least rates take everything, a rounding error's worth is left to set a price.
    let spare = defined(WHAT, budget - committed(buyers))?.max(f64::EPSILON * budget);
    let mut bracket = PriceBracket::around(buyers, spare / valued as f64)?;
    if floor > 0.0 && log(floor) > bracket.low {
        bracket.low = log(floor);
        let spending = Spending::at(buyers, bracket.low)?;
        if spending.total <= spare || bracket.low >= bracket.high {
            return spending.settle(buyers, spending.extras.clone());
        }
    }
    spend(buyers, spare, 1e-13 * (budget / spare), &bracket)
}

/// Searches `bracket` until the extras are within the relative `tolerance` of `spare`.
fn spend(
    buyers: &mut [Buyer],
    spare: f64,
    tolerance: f64,
    bracket: &PriceBracket,
) -> Result<Clearing, Error> {
    let mut guard = Safeguard::new(bracket.low, bracket.high);
    let mut log_price = bracket.guess.max(bracket.low).min(bracket.high);
    let (mut over, mut under) = (None, None);
    for _ in 0..MAX_ITERATIONS {
        let spending = Spending::at(buyers, log_price)?;
        let excess = log(spending.total / spare);
        if excess.abs() <= tolerance.min(1.0) {
            let mut extras = spending.extras.clone();
            scale_to(&mut extras, spare);
            return spending.settle(buyers, extras);
        }
        // The guard bisects where this is not a number: there, nobody's demand has a slope.
        let step = -excess * spending.total / spending.slope;
        // A step below rounding must still move, to close the bracket from the other side.
        let scale = log_price.abs().max(1.0);
        let shortest = 2.0 * f64::EPSILON * scale;
        let step = if step.abs() < shortest { shortest.copysign(step) } else { step };
        log_price = guard.next(log_price, excess < 0.0, step);
        *(if excess < 0.0 { &mut under } else { &mut over }) = Some(spending);
        if guard.is_closed(scale) {
            let over = over.map_or_else(|| Spending::at(buyers, bracket.low), Ok)?;
            let under = under.map_or_else(|| Spending::at(buyers, bracket.high), Ok)?;
            return under.settle(buyers, mix(&under, &over, spare));
        }
    }
    Err(Error::NoConvergence(WHAT))
}

/// Demand jumps at the price between `under` and `over`, and any mix of the two is optimal.
fn mix(under: &Spending, over: &Spending, spare: f64) -> Vec<f64> {
    let jump = over.total - under.total;
    let weight = if jump == 0.0 { 0.0 } else { ((spare - under.total) / jump).clamp(0.0, 1.0) };
    let mut extras = blend(&under.extras, &over.extras, weight);
    scale_to(&mut extras, spare);
    extras
}

/// The best powers for given bandwidths; a user with none gets none.
pub(super) fn share_power(
    links: &[UserLink],
    bandwidths: &[f64],
    budget: f64,
    floor: f64,
) -> Result<Clearing, Error> {
    let active: Vec<usize> = (0..links.len()).filter(|&user| bandwidths[user] != 0.0).collect();
    let mut buyers = Vec::with_capacity(active.len());
    for &user in &active {
        buyers.push(Buyer::new(
            &links[user],
            Tariff::Power { bandwidth: bandwidths[user] },
            budget,
        )?);
    }
    let clearing = clear(&mut buyers, budget, floor)?;
    let mut amounts = vec![0.0; links.len()];
    for (&user, &amount) in active.iter().zip(&clearing.amounts) {
        amounts[user] = amount;
    }
    Ok(Clearing { amounts, ..clearing })
}
