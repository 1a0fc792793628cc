//! The delays of a queue, on a site or off one: from plain runs, and by splitting.

mod findings;
mod lateness;
mod splitting;
mod verdict;

pub(super) use self::findings::QueueFindings;
pub(super) use self::lateness::{Lateness, LatenessQuestion};
pub(super) use self::splitting::{SplittingWork, check_estimator};
pub(super) use self::verdict::Verdict;
