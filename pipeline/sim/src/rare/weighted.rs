//! The weighted delays of the watched queues at one load, and the worst of them.

use libm::{exp, log};

use super::sampler::Sample;
use crate::statistics::distribution::Distribution;
use crate::statistics::estimate::Estimate;

#[derive(Debug, Clone)]
pub(crate) struct WeightedDelays(Vec<Distribution>);

/// The estimate of the queue that did worst.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Worst {
    pub queue: usize,
    pub estimate: Estimate,
}

/// Sums of weights lean to the right, so a share's interval is made symmetric in the logarithm.
fn leaning(share: Estimate) -> Estimate {
    let factor = exp(share.relative_error());
    let interval = share.interval.map(|_| (share.value / factor, share.value * factor));
    Estimate { value: share.value, interval }.clamped(0.0, 1.0)
}

/// Half the width of a share's interval in the logarithm; infinite if it has none.
pub(crate) fn log_error(share: Estimate) -> f64 {
    share.low().map_or(f64::INFINITY, |low| log(share.value / low))
}

/// The lower end of the largest of `rivals` estimates moves out by this factor. It is within 4% of
/// Bonferroni's for 16 replications and up to 100 rivals.
fn allowance_for_choice(rivals: usize) -> f64 {
    (1.0 + 0.65 * log(rivals as f64)).sqrt()
}

/// The largest of some positive estimates. Its interval allows for any of the others being the
/// largest in truth, and for its having been chosen by luck.
fn largest(estimates: &[Option<Estimate>]) -> Option<Worst> {
    let indexed = estimates.iter().enumerate().filter_map(|(queue, it)| Some((queue, (*it)?)));
    let (queue, chosen) = indexed.max_by(|one, other| one.1.value.total_cmp(&other.1.value))?;
    let interval = chosen.interval.map(|(low, high)| {
        let highs = estimates.iter().flatten().filter_map(Estimate::high);
        let rivals = highs.clone().filter(|&other| other >= low).count();
        let lower = chosen.value * libm::pow(low / chosen.value, allowance_for_choice(rivals));
        (if rivals > 1 { lower.min(low) } else { low }, highs.fold(high, f64::max))
    });
    Some(Worst { queue, estimate: Estimate { value: chosen.value, interval } })
}

impl WeightedDelays {
    /// `samples` have one shape, and there is at least one.
    pub fn new(samples: &[&Sample], load: usize) -> Self {
        let of_queue = |queue: usize| samples.iter().map(move |it| &it.delays[load][queue]);
        Self((0..samples[0].delays[load].len()).map(of_queue).map(Distribution::new).collect())
    }

    /// The longest delay that `share` of a queue's bits exceed; `None` if one delivered nothing.
    pub fn quantile(&self, share: f64) -> Option<Worst> {
        let quantiles: Vec<_> = self.0.iter().map(|queue| queue.exceeded_by(share)).collect();
        largest(&quantiles).filter(|_| quantiles.iter().all(Option::is_some))
    }

    /// The largest share of a queue's bits that are later than `delay`; `None` if none was.
    pub fn share(&self, delay: f64) -> Option<Worst> {
        let shares = self.0.iter().map(|queue| queue.share_above(delay).map(leaning));
        largest(&shares.collect::<Vec<_>>())
    }

    /// The same, if half of the replications got there and its [`log_error`] is at most `widest`.
    pub fn trusted_share(&self, delay: f64, widest: f64) -> Option<Estimate> {
        let Worst { queue, estimate } = self.share(delay)?;
        let is_narrow = self.own_share(delay)?.relative_error() <= widest;
        (is_narrow && self.0[queue].is_widely_reached(delay)).then_some(estimate)
    }

    /// That share with its own symmetric interval, which makes no allowance for the choice.
    pub fn own_share(&self, delay: f64) -> Option<Estimate> {
        self.0[self.share(delay)?.queue].share_above(delay)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(low: f64, high: f64) -> Estimate {
        Estimate::between(low, 0.5 * (low + high), high)
    }

    #[test]
    fn the_largest_keeps_its_interval_unless_others_come_near() {
        let (clear, vague) = (between(9.0, 11.0), between(6.0, 12.0));
        let worst = largest(&[Some(between(1.0, 2.0)), None, Some(clear)]);
        assert_eq!(worst, Some(Worst { queue: 2, estimate: clear }));
        let Worst { queue, estimate } = largest(&[Some(clear), Some(vague)]).unwrap();
        let (low, high) = estimate.interval.unwrap();
        assert!(queue == 0 && (8.7..8.9).contains(&low) && high == 12.0);
    }
}
