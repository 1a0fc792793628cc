//! The standard protocol: each kind of node waits its own defer and counts by its own rule, and
//! a corrupted burst is a failed attempt.
//!
//! x = θC is the rate at which E[e^(x·time − y·deliveries)] neither grows nor shrinks. That is an
//! eigenvalue problem over the counters and attempts of all nodes. Both of its eigenvectors are
//! taken to be products over the nodes: the *weight* of the histories that lead to a state, and
//! the *worth* of those that follow it. One dependence is kept, which is that the last busy period
//! had one winner or several nodes that collided. The eigenvalue is stationary in both vectors,
//! so its error is of second order.
//!
//! At x = y = 0 every worth is 1, and this is a mean field over counters. Under a tilt it also
//! finds how the rivals behave while a station waits unusually long, which a fixed field misses.
//!
//! | Module | Finds |
//! |---|---|
//! | `timeline` | the ways in which a step of the channel can end |
//! | `crowd` | the weight of each ending, from the `conduct` of all other nodes |
//! | `counter`, `draw`, `stages` | the weight of a node's countdown, attempt and packet |
//! | `balance` | the growth at which these solve Theorem 1 |
//! | `census` | the node's own conduct |
//! | `contender`, `field` | the fixed point of all conducts |
//! | `curve` | x as a function of y, from a dozen such points |

mod balance;
mod census;
mod conduct;
mod contender;
mod counter;
mod crowd;
mod curve;
mod draw;
mod fates;
mod field;
mod perron;
mod point;
mod rates;
mod stages;
mod timeline;

pub(crate) use curve::ResponseCurve;
pub(crate) use point::{BurstLaw, StandardPoint};
pub(crate) use timeline::NodeKind;
