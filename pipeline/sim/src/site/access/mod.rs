//! Channel access: listen before talk (LBT) for base stations, DCF and EDCA for Wi-Fi. It knows
//! counters, CCA and the NAV, and nothing of powers at receivers or of what a burst holds.

pub(super) mod backoff;
pub(super) mod counters;
pub(super) mod lbt;
