//! Trace files: the time and the size of each packet, from a capture or a table.

mod packets;
mod pcap;
mod read;
mod table;

pub(super) use self::read::read_trace;
