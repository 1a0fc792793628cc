//! Rare delays of one queue, by splitting. Nothing here knows how the channel is shared: that is
//! behind [`TaggedAccess`].
//!
//! A plain run supplies the states in which the queue has just emptied. From each, a tree of
//! weighted copies plays the spell until the queue is empty again. A copy is split as its *height*
//! rises (the age of its oldest bit, plus a forecast) and mostly dropped as it falls, always
//! keeping its expected weight. So the late bits of the trees over all their bits estimate the late
//! share whatever the forecast and the levels are; these decide only the variance.

mod access;
mod arrivals;
mod crossing;
mod forest;
mod levels;
mod scores;
mod search;
mod survey;
mod walker;

pub(crate) use self::access::{Leg, Pace, TaggedAccess};
pub(crate) use self::arrivals::{ArrivalLaw, QueueFeed};
pub(crate) use self::crossing::{Crossing, ShareCurve};
pub(crate) use self::forest::{Forest, Harvest, RunQuota};
pub(crate) use self::levels::WeightLevels;
pub(crate) use self::search::{
    LoadTrial, SearchEnd, SearchGoal, TriesLoads, search_load, utilisation,
};
pub(crate) use self::survey::{SurveyAim, TailSurvey};
