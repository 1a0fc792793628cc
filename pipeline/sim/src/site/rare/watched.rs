//! The delays of the watched links in several independent climbs.

use super::climb::ClimbYield;
use crate::estimate::Estimate;
use crate::site::results::histogram::HistogramGroups;

/// The widest relative half-width of a share that is trusted.
const WIDEST_TRUSTED_SHARE: f64 = 0.5;
/// The share of the climbs that must have got beyond a delay for it to be trusted.
const LEAST_REACHING: f64 = 0.5;

pub(crate) struct WatchedDelays(Vec<HistogramGroups>);

/// The lower end of the largest of `rivals` estimates moves out by this factor. It is within 4% of
/// Bonferroni's for 16 replications and up to 100 rivals.
fn allowance_for_choice(rivals: usize) -> f64 {
    (1.0 + 0.65 * libm::log(rivals as f64)).sqrt()
}

/// The largest of some estimates and its index. Its interval allows for any of the others being
/// the largest in truth, and for its having been chosen by luck.
fn largest(estimates: &[Estimate]) -> Option<(usize, Estimate)> {
    let indexed = estimates.iter().copied().enumerate();
    let (index, chosen) = indexed.max_by(|one, other| one.1.value.total_cmp(&other.1.value))?;
    let interval = chosen.interval.map(|(low, high)| {
        let highs = estimates.iter().filter_map(|estimate| Some(estimate.interval?.1));
        let rivals = highs.clone().filter(|&other| other >= low).count().max(1);
        let low = chosen.value - (chosen.value - low) * allowance_for_choice(rivals);
        (low.max(0.0), highs.fold(high, f64::max))
    });
    Some((index, Estimate { value: chosen.value, interval }))
}

impl WatchedDelays {
    pub fn new(links: usize, yields: &[&ClimbYield]) -> Self {
        let of_links =
            (0..links).map(|link| yields.iter().map(|found| found.delays[link].clone()).collect());
        Self(of_links.map(HistogramGroups::new).collect())
    }

    /// The longest of the links' delays that `share` of their bits exceed, and whose it is.
    /// `None` if a link delivered nothing.
    pub fn worst_quantile(&self, share: f64) -> Option<(usize, Estimate)> {
        let quantiles: Option<Vec<_>> = self.0.iter().map(|link| link.exceeded_by(share)).collect();
        largest(&quantiles?)
    }

    /// The largest of the links' shares later than `delay`; `None` if there is none.
    pub fn worst_share(&self, delay: f64) -> Option<Estimate> {
        let shares = self.0.iter().filter_map(|link| link.share_above(delay));
        let worst = shares.max_by(|one, other| one.value.total_cmp(&other.value));
        worst.filter(|share| share.value > 0.0)
    }

    /// The share of one of the links that is later than `delay`, if it can be trusted.
    pub fn trusted_share(&self, watched: usize, delay: f64) -> Option<Estimate> {
        let link = &self.0[watched];
        link.share_above(delay).filter(|share| {
            share.relative_error() <= WIDEST_TRUSTED_SHARE
                && link.share_reaching(delay) >= LEAST_REACHING
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(low: f64, high: f64) -> Estimate {
        Estimate { value: 0.5 * (low + high), interval: Some((low, high)) }
    }

    #[test]
    fn the_largest_keeps_its_interval_unless_others_come_near() {
        let (clear, vague) = (between(9.0, 11.0), between(6.0, 12.0));
        assert_eq!(largest(&[between(1.0, 2.0), clear]), Some((1, clear)));
        let (index, estimate) = largest(&[clear, vague]).unwrap();
        let (low, high) = estimate.interval.unwrap();
        assert!(index == 0 && (8.7..8.9).contains(&low) && high == 12.0);
    }
}
