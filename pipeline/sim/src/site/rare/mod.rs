//! Rare delays on links, and the largest load that keeps them rare, by splitting.
//!
//! A link's queue changes the channel that it sees, so whole sites are copied. A copy's *height*
//! is the age of its oldest watched bit plus a forecast. As that rises the copy is multiplied, and
//! as it falls the extra copies end (RESTART, with fractional factors). The estimate is unbiased
//! whatever the forecast and the factors are; a pilot chooses them to lower its variance.
//!
//! A height depends only on what has happened. So a copy can draw again the counters and arrivals
//! that have had no effect yet, and does not share its parent's next collision.

pub(super) mod bracket;
pub(super) mod climb;
pub(super) mod doubt;
pub(super) mod guide;
pub(super) mod late;
pub(super) mod load;
pub(super) mod neighbours;
pub(super) mod planned;
pub(super) mod planner;
pub(super) mod prices;
pub(super) mod probe;
pub(super) mod question;
pub(super) mod search;
pub(super) mod survey;
pub(super) mod trials;
pub(super) mod watched;
