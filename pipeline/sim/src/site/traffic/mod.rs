//! What arrives at a link, and waits there.

pub(super) mod queue;
