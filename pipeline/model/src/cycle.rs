//! Moment generating functions of one packet's cycle: from its first backoff to its
//! collision-free burst or its drop (the paper's t̂₁ and t̂₂).
//!
//! # Precision
//!
//! Every function is carried as its excess over its value at x = 0 and built from sums and
//! products of non-negative terms, so nothing cancels however small x is.

use crate::contention::{Outcome, SlottedPoint};
use crate::jet::Jet;
use crate::network::Network;

/// The excess of S(x), the cycles that end in a collision-free burst, and of D(x), the drops.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Excess {
    pub sent: Jet,
    pub dropped: Jet,
}

/// A countdown drawn uniformly below `window`, as excesses over 1.
#[derive(Debug, Clone, Copy)]
struct CountdownLaw {
    window: u32,
    /// τ^window
    whole: Jet,
    /// η = (τ^window − 1) / (window (τ − 1))
    uniform: Jet,
}

impl CountdownLaw {
    fn new(window: u32, slot: Jet) -> Self {
        let mut countdown = Self { window: 1, whole: slot, uniform: Jet::ZERO };
        for bit in (0..window.ilog2()).rev() {
            countdown = countdown.doubled();
            if window >> bit & 1 == 1 {
                countdown = countdown.one_longer(slot);
            }
        }
        countdown
    }

    /// η_2W = η_W (1 + τ^W) / 2
    fn doubled(self) -> Self {
        Self {
            window: 2 * self.window,
            whole: self.whole.compound(self.whole),
            uniform: self.uniform.compound(self.whole * 0.5),
        }
    }

    /// (W + 1) η_(W+1) = W η_W + τ^W
    fn one_longer(self, slot: Jet) -> Self {
        let window = f64::from(self.window);
        Self {
            window: self.window + 1,
            whole: self.whole.compound(slot),
            uniform: (self.uniform * window + self.whole) * (1.0 / (window + 1.0)),
        }
    }
}

/// One duration of a slot, with its probability in a backoff slot and in an own collision.
#[derive(Debug, Clone, Copy)]
struct Span {
    seconds: f64,
    in_slot: f64,
    in_collision: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Cycle {
    /// Distinct durations; the first is the station's own burst, T_L.
    spans: Vec<Span>,
    windows: Vec<u32>,
    idle_slot: f64,
    collision: f64,
    clear: f64,
    /// S(0) = 1 − p^K
    pub sent: f64,
    /// D(0) = p^K
    pub dropped: f64,
}

impl Cycle {
    pub fn new(contention: &SlottedPoint) -> Self {
        let [idle, laa, wifi, wifi_collision, both] = contention.backoff_slot();
        let with_wifi = contention.wifi_in_collision();
        let mut spans: Vec<Span> = Vec::with_capacity(5);
        let outcomes: [(Outcome, f64); 5] = [
            (laa, 1.0 - with_wifi),
            (both, with_wifi),
            (wifi, 0.0),
            (wifi_collision, 0.0),
            (idle, 0.0),
        ];
        for ((in_slot, seconds), in_collision) in outcomes {
            if let Some(same) = spans.iter_mut().find(|span| span.seconds == seconds) {
                same.in_slot += in_slot;
                same.in_collision += in_collision;
            } else if spans.is_empty() || in_slot + in_collision > 0.0 {
                spans.push(Span { seconds, in_slot, in_collision });
            }
        }
        Self::of_spans(spans, contention.network(), contention.collision_odds())
    }

    /// A station that has the channel to itself under the standard protocol, where a corrupted
    /// burst does what a collision does.
    pub fn lone(network: &Network, error_rate: f64) -> Self {
        let spans = vec![
            Span {
                seconds: network.laa.tx.0 + network.laa.defer.0,
                in_slot: 0.0,
                in_collision: 1.0,
            },
            Span { seconds: network.slot.0, in_slot: 1.0, in_collision: 0.0 },
        ];
        Self::of_spans(spans, network, (error_rate, 1.0 - error_rate))
    }

    fn of_spans(spans: Vec<Span>, network: &Network, (collision, clear): (f64, f64)) -> Self {
        let windows = network.laa_windows();
        let (tries, dropped) =
            windows.iter().fold((0.0, 1.0), |(sum, reach), _| (sum + reach, reach * collision));
        Self {
            spans,
            windows,
            idle_slot: network.slot.0,
            collision,
            clear,
            sent: clear * tries,
            dropped,
        }
    }

    /// Whether nothing ever disturbs the station.
    pub fn is_alone(&self) -> bool {
        self.collision == 0.0
    }

    /// The station's own burst with its defer: T_L.
    pub fn burst(&self) -> f64 {
        self.spans[0].seconds
    }

    /// S(x) − S(0) and D(x) − D(0). Far past the pole of F they overflow.
    pub fn excess(&self, x: f64) -> Excess {
        let burst = Jet::growth(x, self.burst());
        let (mut slot, mut collision) =
            (burst * self.spans[0].in_slot, burst * self.spans[0].in_collision);
        for span in &self.spans[1..] {
            let growth = Jet::growth(x, span.seconds);
            slot = slot + growth * span.in_slot;
            collision = collision + growth * span.in_collision;
        }
        let mut countdown = CountdownLaw::new(self.windows[0], slot);
        // Reaching an attempt has the generating function `reach + path`, and `reach` at x = 0.
        let (mut reach, mut path) = (1.0, Jet::ZERO);
        let (mut tries, mut tried) = (0.0, Jet::ZERO);
        for &window in &self.windows {
            if window == 2 * countdown.window {
                countdown = countdown.doubled();
            } else if window != countdown.window {
                countdown = CountdownLaw::new(window, slot);
            }
            path = extend(reach, path, countdown.uniform);
            tries += reach;
            tried = tried + path;
            path = extend(reach, path, collision) * self.collision;
            reach *= self.collision;
        }
        Excess { sent: extend(tries, tried, burst) * self.clear, dropped: path }
    }

    /// ln S(x) of a station that is alone, for any x: there F has no pole to bound it.
    pub fn log_alone(&self, x: f64) -> Jet {
        let window = self.windows[0];
        let longest = f64::from(window - 1) * self.idle_slot;
        // Beyond small x, count back from the longest countdown, so that nothing overflows.
        let (fixed, slot) = if x * longest < 1.0 {
            (self.burst(), self.idle_slot)
        } else {
            (self.burst() + longest, -self.idle_slot)
        };
        let linear = Jet { value: x * fixed, slope: fixed, bend: 0.0 };
        linear + CountdownLaw::new(window, Jet::growth(x, slot)).uniform.ln_1p()
    }
}

/// The excess of (base + excess)(1 + factor) over `base`.
fn extend(base: f64, excess: Jet, factor: Jet) -> Jet {
    let (whole, grown) = (base + excess.value, 1.0 + factor.value);
    Jet {
        value: excess.value + whole * factor.value,
        slope: excess.slope * grown + whole * factor.slope,
        bend: excess.bend * grown + 2.0 * excess.slope * factor.slope + whole * factor.bend,
    }
}
