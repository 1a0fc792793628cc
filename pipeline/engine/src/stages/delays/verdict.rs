//! Whether a measurement shows that a promise is kept.

use effcap_sim::Estimate;

use crate::syntax::Choice;

/// From the best to the worst, so that the greatest of several speaks for all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::stages) enum Verdict {
    Holds,
    Undecided,
    Fails,
}

impl Choice for Verdict {
    const OPTIONS: &'static [(&'static str, Self)] =
        &[("holds", Self::Holds), ("undecided", Self::Undecided), ("fails", Self::Fails)];
}

impl Verdict {
    pub fn at_most(measured: Estimate, limit: f64) -> Self {
        match measured.interval {
            Some((_, high)) if high <= limit => Self::Holds,
            Some((low, _)) if low > limit => Self::Fails,
            _ => Self::Undecided,
        }
    }

    pub fn at_least(measured: Estimate, limit: f64) -> Self {
        match measured.interval {
            Some((low, _)) if low >= limit => Self::Holds,
            Some((_, high)) if high < limit => Self::Fails,
            _ => Self::Undecided,
        }
    }
}
