//! From a point, and its files of nodes and losses or its layout, to the site that it describes.

mod access;
mod blueprint;
mod faults;
mod flow;
mod idle;
mod phy;
mod radio;
mod source;

pub(crate) use self::blueprint::SiteBlueprint;
pub(crate) use self::faults::about_part;
pub(crate) use self::flow::FlowTarget;
pub(crate) use self::idle::idle_inputs;
