//! Frame exchanges: what a sender does from winning the channel until it contends again. Each sort
//! of radio has a state machine of its own.

pub(super) mod burst;
pub(super) mod generic;
pub(super) mod turn;
pub(super) mod witness;
