//! The command, run as a real process in scratch folders.

mod architecture;
mod bad_input;
mod cache;
mod checks;
mod derived;
mod determinism;
#[cfg(unix)]
mod durability;
mod figures;
#[cfg(unix)]
mod manual;
mod messy_input;
mod own_data;
mod pages;
mod reference;
mod shards;
mod sharing;
mod sites;
mod stages;
mod support;
