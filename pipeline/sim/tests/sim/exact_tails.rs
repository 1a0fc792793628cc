//! Exact shares of late bits at a constant load of a 40 Mbit/s link.
//!
//! Those of the pair come from the Markov chain of both counters and the queue, and those of the
//! lone station from a Wiener–Hopf factorisation. Both were computed apart from this crate.

use effcap_model::units::{BitRate, Seconds};
use effcap_model::{Backoff, ErrorRate, Network};

use crate::support::{errors, network};

pub const LINK: BitRate = BitRate(40e6);

#[derive(Debug, Clone, Copy)]
pub struct ExactTail {
    pub network: Network,
    pub errors: ErrorRate,
    pub load: f64,
    pub bound: Seconds,
    pub late_share: f64,
}

pub fn exact_tails() -> Vec<ExactTail> {
    let mut pair = network(1, 1, Backoff::Vcw);
    for nodes in [&mut pair.laa, &mut pair.wifi] {
        (nodes.defer, nodes.attempts, nodes.window) = (Seconds(0.0), 2, 4);
    }
    (pair.slot, pair.laa.tx, pair.wifi.tx) = (Seconds(100e-6), Seconds(500e-6), Seconds(700e-6));
    let mut alone = network(1, 0, Backoff::Vcw);
    alone.laa.defer = Seconds(40e-6);
    let cases = [
        (pair, 0.0, 20e6 / 3.0, [(10.5e-3, 8.897e-4), (20.5e-3, 9.0038e-7), (30.5e-3, 9.1151e-10)]),
        (alone, 0.1, 20e6, [(3.85e-3, 1.0082e-3), (7.55e-3, 9.563e-7), (11.15e-3, 1.0002e-9)]),
        (
            alone,
            0.1,
            80e6 / 3.0,
            [(5.2e-3, 9.7733e-4), (10.15e-3, 1.0066e-6), (15.15e-3, 9.6717e-10)],
        ),
    ];
    let mut tails = Vec::new();
    for (network, per, load, shares) in cases {
        for (bound, late_share) in shares {
            tails.push(ExactTail {
                network,
                errors: errors(per),
                load,
                bound: Seconds(bound),
                late_share,
            });
        }
    }
    tails
}
