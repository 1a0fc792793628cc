//! Rare delays, and the largest load that keeps them rare, over any [`Sampler`].
//!
//! A pilot run plans the splitting. Independent replications follow the plan, and their weighted
//! delays are pooled. Plans and replications can be stored, and computed apart.

pub(crate) mod crossing;
pub(crate) mod late;
pub(crate) mod load;
pub(crate) mod planned;
pub(crate) mod planner;
pub(crate) mod sampler;
pub(crate) mod search;
pub(crate) mod weighted;
