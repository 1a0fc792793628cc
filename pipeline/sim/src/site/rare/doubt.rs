//! Why an answer about rare delays cannot be trusted.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

/// Why an answer about a site's rare delays is missing or cannot be trusted. It prints as a clause.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SiteDoubt {
    /// A link does not keep up with its load.
    Overloaded,
    /// A link delivers next to nothing.
    Starved,
    /// The queues change too slowly, or the site is too large, for the work allowed.
    Unsettled,
    /// No copy got so late.
    Unreached,
    /// The interval is too wide to be trusted, or there is none.
    Imprecise,
    /// The bound is so near the shortest feasible delay that any load may miss it.
    Borderline,
    /// A load's interval rests on shares of late bits that are themselves too uncertain.
    RoughShares,
}

impl Display for SiteDoubt {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Overloaded => "a link does not keep up with its load",
            Self::Starved => "a link delivers next to nothing",
            Self::Unsettled => {
                "the queues change too slowly for the work allowed; a finer `precision` allows more"
            }
            Self::Unreached => "no delay so long was reached, so only an upper limit is known",
            Self::Imprecise => {
                "the interval is too wide; give more `replications` or a finer `precision`"
            }
            Self::Borderline => "the bound cannot be told from the shortest feasible delay",
            Self::RoughShares => {
                "it rests on shares of late bits that differ too much between replications; give \
                 more `replications` or a finer `precision`"
            }
        })
    }
}
