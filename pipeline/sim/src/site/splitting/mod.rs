//! Rare delays on links, by RESTART (Villén-Altamirano, 1991) with fractional factors.
//!
//! A link's queue changes the channel that it sees, so whole sites are copied. The importance
//! function is a copy's *height*: the age of its oldest watched bit plus a forecast. As that rises
//! the copy is multiplied, and as it falls the extra copies end. The estimate is unbiased whatever
//! the forecast and the factors are; a pilot chooses them to lower its variance.
//!
//! A height depends only on what has happened. So a copy can draw again the counters and arrivals
//! that have had no effect yet, and does not share its parent's next collision.

mod importance;
mod neighbours;
mod pilot;
mod prices;
mod probe;
mod restart;
mod sampler;
mod saturation;

pub use self::restart::Restart;
pub use self::sampler::LinkSampler;
