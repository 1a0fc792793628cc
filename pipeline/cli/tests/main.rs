//! The command, run as a real process in scratch folders.

mod architecture;
mod bad_input;
mod cache;
mod checks;
mod derived;
mod determinism;
mod doubt;
#[cfg(unix)]
mod durability;
mod every_parameter;
mod fair_allocation;
mod figures;
mod labels;
mod large_tables;
mod limits;
#[cfg(unix)]
mod manual;
mod measured_allocation;
mod messy_input;
mod misread_tables;
mod own_data;
mod pages;
mod rare_delays;
mod readme;
mod reference;
mod shards;
mod sharing;
mod sites;
#[cfg(unix)]
mod slurm;
mod stages;
mod standards;
mod support;
mod workbooks;
