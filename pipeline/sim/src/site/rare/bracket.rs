//! Where the delays at a few loads pass a bound.
//!
//! The inverse of the delay is nearly straight in the load, so the answer is interpolated in that,
//! and corrected for the bend that the next loads show. An end of its interval that the loads do
//! not enclose is the limit that the search has found.

use serde::{Deserialize, Serialize};

use crate::estimate::Estimate;

/// A delay, or an end of its interval, at a load.
#[derive(Debug, Clone, Copy)]
struct DelayAtLoad {
    rate: f64,
    delay: f64,
}

/// A bound, and the loads between which the search has seen the delay pass it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoadBracket {
    pub bound: f64,
    pub light: f64,
    pub heavy: f64,
}

fn delays_at(readings: &[(f64, Estimate)], pick: fn(Estimate) -> f64) -> Vec<DelayAtLoad> {
    readings.iter().map(|&(rate, delay)| DelayAtLoad { rate, delay: pick(delay) }).collect()
}

/// How fast the inverse delay changes with the load.
fn inverse_slope(first: DelayAtLoad, last: DelayAtLoad) -> f64 {
    (1.0 / last.delay - 1.0 / first.delay) / (last.rate - first.rate)
}

/// How far the bend of the curve moves a crossing at `rate`, which lies just below load `upper`.
/// It is that of a parabola through the three nearest loads.
fn bend(delays: &[DelayAtLoad], upper: usize, rate: f64) -> f64 {
    let around = &delays[upper.saturating_sub(2)..delays.len().min(upper + 2)];
    let width = |three: &[DelayAtLoad]| three[2].rate - three[0].rate;
    let Some(three) = around.windows(3).min_by(|one, other| width(one).total_cmp(&width(other)))
    else {
        return 0.0;
    };
    let curvature =
        (inverse_slope(three[1], three[2]) - inverse_slope(three[0], three[1])) / width(three);
    let (first, last) = (delays[upper - 1], delays[upper]);
    let shift = curvature * (rate - first.rate) * (last.rate - rate) / inverse_slope(first, last);
    shift.max(first.rate - rate).min(last.rate - rate)
}

impl LoadBracket {
    /// The load at which the line through two delays meets the bound; `None` unless they rise.
    fn along(&self, first: DelayAtLoad, last: DelayAtLoad) -> Option<f64> {
        let (from, to) = (1.0 / first.delay, 1.0 / last.delay);
        let rate = first.rate + (last.rate - first.rate) * (from - 1.0 / self.bound) / (from - to);
        (from > to && rate.is_finite()).then_some(rate)
    }

    /// The same, if that is no farther from the two than they are from each other.
    fn near(&self, first: DelayAtLoad, last: DelayAtLoad) -> Option<f64> {
        let reach = last.rate - first.rate;
        self.along(first, last).filter(|&at| first.rate - reach <= at && at <= last.rate + reach)
    }

    fn low_end(&self, shortest: &[DelayAtLoad], longest: &[DelayAtLoad]) -> f64 {
        match longest.iter().position(|at| at.delay > self.bound) {
            None => longest[longest.len() - 1].rate.max(self.light.min(self.heavy)),
            Some(0) => {
                let mut flattest = shortest[1..].iter().rev();
                let extended = flattest.find_map(|&last| self.near(longest[0], last));
                let light = if self.light < longest[0].rate { self.light } else { 0.0 };
                extended.map_or(light, |rate| rate.max(light))
            }
            Some(at) => self.along(longest[at - 1], longest[at]).unwrap_or(longest[at - 1].rate),
        }
    }

    fn high_end(&self, shortest: &[DelayAtLoad], longest: &[DelayAtLoad]) -> f64 {
        let top = shortest.len() - 1;
        match shortest.iter().rposition(|at| at.delay <= self.bound) {
            None => shortest[0].rate,
            Some(at) if at == top => {
                let mut flattest = longest[..top].iter();
                let extended = flattest.find_map(|&first| self.near(first, shortest[top]));
                extended.map_or(self.heavy, |rate| rate.min(self.heavy)).max(shortest[top].rate)
            }
            Some(at) => self.along(shortest[at], shortest[at + 1]).unwrap_or(shortest[at + 1].rate),
        }
    }

    /// The largest load by the delays at some ascending loads, of which there is at least one.
    /// Also the index of the heavier of the two readings that it comes from.
    pub fn crossing(&self, readings: &[(f64, Estimate)]) -> (Estimate, usize) {
        let delays = delays_at(readings, |delay| delay.value);
        let shortest = delays_at(readings, |it| it.interval.map_or(it.value, |ends| ends.0));
        let longest = delays_at(readings, |it| it.interval.map_or(it.value, |ends| ends.1));
        let mut low = self.low_end(&shortest, &longest);
        let mut high = self.high_end(&shortest, &longest).max(low);

        let beyond = delays.iter().position(|at| at.delay > self.bound);
        let upper = beyond.unwrap_or(usize::MAX).max(1).min(delays.len() - 1);
        let mut value = self.along(delays[upper.saturating_sub(1)], delays[upper]).unwrap_or(low);
        if beyond.is_none() {
            // Towards an overload the line bends down, so extending it flatters.
            value = value.min(0.5 * (low + high));
        } else if beyond != Some(0) {
            // The correction is itself taken to be uncertain by half.
            let shift = bend(&delays, upper, value);
            value += shift;
            if low > self.light {
                low = (low + shift - 0.5 * shift.abs()).max(0.0);
            }
            low = low.min(value);
            high = (high + shift + 0.5 * shift.abs()).max(value);
        }
        let interval = readings[0].1.interval.map(|_| (low, high));
        (Estimate { value: value.clamp(low, high), interval }, upper)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The load and its interval, for a bound of 1 and delays that are known to ± `error`.
    fn crossing(delays: &[(f64, f64)], error: f64) -> [f64; 3] {
        let estimate = |value| Estimate { value, interval: Some((value - error, value + error)) };
        let readings: Vec<_> = delays.iter().map(|&(rate, it)| (rate, estimate(it))).collect();
        let (rate, _) = LoadBracket { bound: 1.0, light: 2.0, heavy: 20.0 }.crossing(&readings);
        let (low, high) = rate.interval.unwrap();
        [low, rate.value, high].map(|rate| (rate * 100.0).round() / 100.0)
    }

    #[test]
    fn a_load_between_readings_is_interpolated_in_the_inverse_delay() {
        assert_eq!(crossing(&[(8.0, 0.5), (11.0, 2.0)], 0.0), [10.0; 3]);
        assert_eq!(crossing(&[(8.0, 0.5), (11.0, 2.0)], 0.1), [9.68, 10.0, 10.28]);
    }

    #[test]
    fn a_bend_is_corrected_for_and_widens_the_interval() {
        // The inverse delay is 2 − (load / 10)², so the answer is 10, and a line gives 9.8.
        let delays = [4.0, 8.0, 12.0].map(|rate| (rate, 1.0 / (2.0 - rate * rate / 100.0)));
        assert_eq!(crossing(&delays, 0.0), [9.9, 10.0, 10.1]);
    }

    #[test]
    fn readings_that_show_no_slope_give_no_narrow_interval() {
        assert_eq!(crossing(&[(10.0, 0.98), (10.01, 1.01)], 0.1), [2.0, 10.01, 20.0]);
    }

    #[test]
    fn far_beyond_the_readings_the_interval_reaches_the_limit_of_the_search() {
        assert_eq!(crossing(&[(5.0, 0.1), (6.0, 0.125)], 0.0), [6.0, 9.5, 20.0]);
        assert_eq!(crossing(&[(5.0, 0.1)], 0.0), [5.0, 5.0, 20.0]);
    }
}
