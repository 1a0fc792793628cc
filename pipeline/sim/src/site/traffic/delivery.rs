//! What a queue reports of its bits.

pub(crate) use crate::statistics::delays::LOST;

/// Bits of one packet or spell that a burst has delivered, or that are lost.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    pub bits: f64,
    /// The delays of the first and the last of them, in seconds. They are equal in a packet.
    pub longest: f64,
    pub shortest: f64,
    /// What their packet weighs, which is the mean size; `None` in a fluid.
    pub packet: Option<f64>,
    /// Whether they are the last of their packet or spell to arrive, or the first to be lost.
    pub is_last: bool,
}

impl Delivery {
    pub fn is_lost(self) -> bool {
        self.longest == LOST
    }

    /// The bits that count as having these delays. If the delays are `of_packets`, all bits of a
    /// packet count with its last. A fluid's bits stand for the last bits of its packets.
    pub fn counted(self, of_packets: bool) -> f64 {
        match self.packet {
            Some(packet) if of_packets && self.is_last => packet,
            Some(_) if of_packets => 0.0,
            _ => self.bits,
        }
    }
}
