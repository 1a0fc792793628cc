//! Rare delays of one station's queue, by splitting with weight windows (Booth and Hendricks, 1984).
//!
//! A plain run supplies the states in which the queue has just emptied. From each, a tree of
//! weighted copies plays the spell until the queue is empty again. The importance function is a
//! copy's *height*: the age of its oldest bit, plus a forecast. A copy is split as that rises and
//! plays Russian roulette as it falls, always keeping its expected weight. So the late bits of the
//! trees over all their bits estimate the late share whatever the forecast and the windows are;
//! these decide only the variance.
//!
//! Work is counted here in nominal nanoseconds of a processor.

mod arrivals;
mod backoff;
#[cfg(test)]
mod backoff_tests;
mod forecast;
mod kind_backoff;
mod levels;
mod pilot;
mod run;
mod sampler;
mod tagged;
mod walker;

pub use self::run::WeightWindows;
pub use self::sampler::StationSampler;
