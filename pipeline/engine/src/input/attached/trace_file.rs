//! A trace, once it is read.

use std::sync::Arc;

use effcap_sim::site::PacketTrace;

/// A trace, with the file that a dataset carries of it.
#[derive(Debug)]
pub struct TraceFile {
    pub name: String,
    pub text: String,
    pub packets: Arc<PacketTrace>,
}
