//! The simulator against exact chains, the analysis and queueing theory. Every test is seeded.

mod against_analysis;
mod chain;
mod corruption;
mod coverage;
mod queues;
mod replications;
mod support;
