//! One attempt on one link, and what became of it.

/// Times are nanoseconds from the start of the run.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Burst {
    pub link: usize,
    pub bits: f64,
    /// The level of a real radio's data.
    pub mcs: Option<u8>,
    pub start: u64,
    pub data_end: u64,
    /// The end of its acknowledgement, if it gets one.
    pub end: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Outcome {
    /// So many of its bits arrived.
    Delivered { bits: f64 },
    /// Its SINR did not suffice, or its receiver transmitted.
    Spoiled,
    /// `per` struck it.
    Corrupted,
}
