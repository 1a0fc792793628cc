//! Why a rare delay or a largest load cannot be trusted.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Why an answer about rare delays is missing or cannot be trusted. It prints as a clause that
/// names the remedy.
///
/// ```
/// assert!(effcap_sim::DelayDoubt::Imprecise.to_string().contains("replications"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DelayDoubt {
    /// The load is not clearly below what the link carries.
    Unstable,
    /// A link was hardly ever seen to deliver.
    Starved,
    /// A burst carries too many packets or spurts to draw them one by one.
    TooManyArrivals,
    /// The queue, its source or the network remembers for longer than the work allows.
    Unsettled,
    /// No copy got so late. The interval's upper end is that of a shorter delay.
    Unreached,
    /// The interval is too wide to be trusted, or there is none.
    Imprecise,
    /// The target is so near to the shortest feasible delay that any load may miss it.
    Borderline,
    /// A load's interval rests on shares of late bits that are themselves too uncertain.
    RoughShares,
}

impl fmt::Display for DelayDoubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Unstable => {
                "the load is not clearly below the throughput, so the queue may grow without end"
            }
            Self::Starved => "a link delivers next to nothing",
            Self::TooManyArrivals => {
                "a burst carries too many packets or spurts to draw; constant traffic is close to \
                 that"
            }
            Self::Unsettled => {
                "the queue or the network changes too slowly for the work allowed; lower \
                 `precision`"
            }
            Self::Unreached => "no delay so long was reached, so only an upper limit is known",
            Self::Imprecise => {
                "the interval is too wide to be trusted; raise `replications` or lower `precision`"
            }
            Self::Borderline => {
                "the delay bound is too near the shortest feasible one to tell; lower `precision`"
            }
            Self::RoughShares => {
                "it rests on shares of late bits that differ too much between replications; raise \
                 `replications` or lower `precision`"
            }
        })
    }
}
