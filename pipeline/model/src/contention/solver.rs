//! Solving the fixed point.

use super::slots::{Attempts, complement, log_silent, mean, slot_outcomes};
use crate::error::Error;
use crate::network::Network;
use crate::root::bracketed;

/// v(p) = Σ p^j / Σ p^j (W_j + 1)/2, and dv/dp.
fn attempt_probability(windows: &[u32], p: f64) -> (f64, f64) {
    let horner = |(value, slope): (f64, f64), term: f64| (value * p + term, slope * p + value);
    let (attempts, slots) =
        windows.iter().rev().fold(((0.0, 0.0), (0.0, 0.0)), |(attempts, slots), &window| {
            (horner(attempts, 1.0), horner(slots, (f64::from(window) + 1.0) / 2.0))
        });
    let v = attempts.0 / slots.0;
    (v, (attempts.1 - v * slots.1) / slots.0)
}

/// The lowest root of `f` in `range`, and whether `cells` equal cells showed no other.
/// `f` must not be positive at the lower end, nor negative at the upper.
fn lowest_root(
    mut f: impl FnMut(f64) -> Result<f64, Error>,
    (low, high): (f64, f64),
    cells: u32,
    resolution: f64,
) -> Result<(f64, bool), Error> {
    if high <= low {
        return Ok((low, true));
    }
    let mut left = (low, f(low)?.min(0.0));
    let (mut first, mut crossings) = (None, 0);
    for cell in 1..=cells {
        let x = if cell == cells {
            high
        } else {
            low + (high - low) * f64::from(cell) / f64::from(cells)
        };
        let right = (x, f(x)?);
        if (cell == 1 || left.1 < 0.0) && (cell == cells || right.1 >= 0.0) {
            first.get_or_insert((left, right));
            crossings += 1;
        }
        left = right;
    }
    let what = "the contention fixed point";
    let (left, right) = first.ok_or(Error::NoConvergence(what))?;
    Ok((bracketed(what, f, left, right, resolution)?, crossings == 1))
}

/// Cells of the search where a network can have several fixed points.
const SCAN_CELLS: u32 = 48;
/// After so many, bracketing takes over.
const NEWTON_STEPS: u32 = 12;

pub(super) struct Solver<'a> {
    network: &'a Network,
    laa_windows: Vec<u32>,
    wifi_windows: Vec<u32>,
}

impl<'a> Solver<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, laa_windows: network.laa_windows(), wifi_windows: network.wifi_windows() }
    }

    /// The powers of 1 − v_L and 1 − v_W in a node's 1 − p. A hidden node has 2T/τ̄ slots to
    /// interfere in.
    fn rivals(&self, is_laa: bool, mean_slot: f64) -> (f64, f64) {
        let Network { laa, wifi, .. } = self.network;
        let exposure = 2.0 * if is_laa { laa.tx.0 } else { wifi.tx.0 } / mean_slot;
        let stations = f64::from(laa.count.saturating_sub(is_laa.into()));
        let nodes = f64::from(wifi.count.saturating_sub((!is_laa).into()));
        (stations + exposure * f64::from(laa.hidden), nodes + exposure * f64::from(wifi.hidden))
    }

    /// ln(1 − p) for a node of the kind `is_laa`.
    pub fn log_clear(&self, is_laa: bool, v: Attempts, mean_slot: f64) -> f64 {
        let (stations, nodes) = self.rivals(is_laa, mean_slot);
        log_silent(v.laa, stations) + log_silent(v.wifi, nodes)
    }

    /// How far a kind's attempt probability is above what its collisions allow, and the
    /// derivatives of that allowance by v_L and v_W.
    fn excess(&self, is_laa: bool, v: Attempts, mean_slot: f64) -> (f64, [f64; 2]) {
        #[cfg(test)]
        EVALUATIONS.set(EVALUATIONS.get() + 1);
        let (windows, own) =
            if is_laa { (&self.laa_windows, v.laa) } else { (&self.wifi_windows, v.wifi) };
        if own == 0.0 {
            return (0.0, [0.0; 2]);
        }
        let (p, (stations, nodes)) =
            (complement(self.log_clear(is_laa, v, mean_slot)), self.rivals(is_laa, mean_slot));
        let (allowed, slope) = attempt_probability(windows, p);
        (
            own - allowed,
            [stations / (1.0 - v.laa), nodes / (1.0 - v.wifi)]
                .map(|weight| slope * (1.0 - p) * weight),
        )
    }

    /// Newton's method on both equations. It is fast, but it may not settle.
    fn newton(&self, mean_slot: f64) -> Option<Attempts> {
        let (laa, wifi) = (self.range(true), self.range(false));
        let mut v = Attempts { laa: (laa.0 * laa.1).sqrt(), wifi: (wifi.0 * wifi.1).sqrt() };
        for _ in 0..NEWTON_STEPS {
            let ((f, [a, b]), (g, [c, d])) =
                (self.excess(true, v, mean_slot), self.excess(false, v, mean_slot));
            let determinant = (1.0 - a) * (1.0 - d) - b * c;
            let steps =
                ((f * (1.0 - d) + b * g) / determinant, (g * (1.0 - a) + c * f) / determinant);
            v = Attempts {
                laa: (v.laa - steps.0).clamp(laa.0, laa.1),
                wifi: (v.wifi - steps.1).clamp(wifi.0, wifi.1),
            };
            if steps.0.abs() <= 1e-10 * v.laa && steps.1.abs() <= 1e-10 * v.wifi {
                return Some(v);
            }
        }
        None
    }

    /// The values that a kind's attempt probability can take; just 0 if the kind is absent.
    fn range(&self, is_laa: bool) -> (f64, f64) {
        let (nodes, windows) = if is_laa {
            (&self.network.laa, &self.laa_windows)
        } else {
            (&self.network.wifi, &self.wifi_windows)
        };
        if nodes.count + nodes.hidden == 0 {
            return (0.0, 0.0);
        }
        (attempt_probability(windows, 1.0).0, attempt_probability(windows, 0.0).0)
    }

    /// Wi-Fi's answer to a given v_L, which is unique.
    fn answer(&self, laa: f64, mean_slot: f64) -> Result<Attempts, Error> {
        let excess = |wifi| Ok(self.excess(false, Attempts { laa, wifi }, mean_slot).0);
        Ok(Attempts { laa, wifi: lowest_root(excess, self.range(false), 1, 0.0)?.0 })
    }

    /// Both attempt probabilities for a given mean slot.
    pub fn settle(&self, mean_slot: f64) -> Result<(Attempts, bool), Error> {
        let Network { laa, wifi, .. } = self.network;
        // With a tiny first window one kind can capture the channel, and either may be the one.
        let cells = if laa.window.min(wifi.window) < 4 { SCAN_CELLS } else { 1 };
        if let Some(v) = (cells == 1).then(|| self.newton(mean_slot)).flatten() {
            return Ok((v, true));
        }
        let excess = |v| Ok(self.excess(true, self.answer(v, mean_slot)?, mean_slot).0);
        let (v, unique) = lowest_root(excess, self.range(true), cells, 0.0)?;
        Ok((self.answer(v, mean_slot)?, unique))
    }

    /// The mean backoff slot τ̄ that reproduces itself. Short slots mean more exposure to hidden
    /// nodes, longer windows and so shorter slots still: there can be several.
    pub fn mean_slot(&self) -> Result<(f64, bool), Error> {
        let others = self.network.laa.count.saturating_sub(1);
        let durations = slot_outcomes(self.network, Attempts { laa: 0.0, wifi: 0.0 }, 0)
            .map(|(_, d)| libm::log(d));
        let range = durations
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &d| (low.min(d), high.max(d)));
        let excess = |log_slot: f64| {
            let (v, _) = self.settle(libm::exp(log_slot))?;
            Ok(log_slot - libm::log(mean(&slot_outcomes(self.network, v, others))))
        };
        let (log_slot, unique) = lowest_root(excess, range, SCAN_CELLS, f64::EPSILON)?;
        if excess(log_slot)?.abs() > 1e-9 {
            return Err(Error::NoConvergence("the mean slot with hidden nodes"));
        }
        Ok((libm::exp(log_slot), unique))
    }
}

#[cfg(test)]
thread_local! {
    pub(super) static EVALUATIONS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}
