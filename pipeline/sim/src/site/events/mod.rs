//! The event simulator. The order of its events is written down in [`timetable::Happening`].

pub(super) mod air;
pub(super) mod backlog;
pub(super) mod burst;
pub(super) mod contenders;
pub(super) mod counters;
pub(super) mod sender;
pub(super) mod timetable;
pub(super) mod world;
