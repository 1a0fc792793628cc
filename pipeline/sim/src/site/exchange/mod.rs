//! Frame exchanges: what a sender does from winning the channel until it contends again. Each sort
//! of radio has a state machine of its own.

pub(super) mod any;
pub(super) mod burst;
mod generic;
mod rate_control;
mod station;
pub(super) mod turn;
mod wifi;
pub(super) mod witness;
