//! Sites, through the public interface.

mod bursts;
mod campus;
mod coverage;
mod input;
mod largest_load;
mod networks;
mod plain;
mod pooling;
mod rare;
mod reference;
mod standard;
mod support;
mod twin;
