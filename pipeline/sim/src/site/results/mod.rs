//! What replications record, and what they add up to.

pub(super) mod delays;
pub(super) mod drop_tally;
pub(super) mod files;
pub(super) mod performance;
pub(super) mod record;
pub(super) mod run;
pub(super) mod site_tally;
