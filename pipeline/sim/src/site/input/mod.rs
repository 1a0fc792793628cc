//! What a user says about a site, and what can be wrong with it.

pub(super) mod checks;
pub(super) mod description;
pub(super) mod error;
pub(super) mod flow;
pub(super) mod hall;
pub(super) mod radio;
pub(super) mod technology;
