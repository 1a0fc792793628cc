//! The simulator against exact chains, the analysis and queueing theory. Every test is seeded.

mod against_analysis;
mod chain;
mod corruption;
mod coverage;
mod exact_tails;
mod largest_load;
mod queues;
mod rare_delays;
mod replications;
mod standard_analysis;
mod support;
