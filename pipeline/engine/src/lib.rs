//! From manifests to datasets: parsing, planning, the stages and the project folder.
//!
//! This crate serves effcap's front ends and is not a stable interface. Depend on the command,
//! its files, or the `effcap-model` and `effcap-sim` libraries.
//!
//! The modules are floors. Each imports only those that are declared before it.

pub mod base;

pub mod syntax;

pub mod vocabulary;

pub mod dataset;

pub mod input;

pub mod plan;

pub mod cache;

pub mod stages;

pub mod manifest;

pub mod project;
