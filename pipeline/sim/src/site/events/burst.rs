//! How long a burst lasts, and how much it carries.

use crate::site::scene::rules::SenderRules;

/// One attempt. Times are nanoseconds from the start of the run.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SiteBurst {
    pub link: usize,
    pub bits: f64,
    pub start: u64,
    pub data_end: u64,
    /// The end of its acknowledgement, if it succeeds.
    pub end: u64,
}

impl SenderRules {
    /// The share of a full burst that is left after a reservation signal.
    pub fn room_after(&self, reservation: u64) -> f64 {
        if reservation == 0 {
            return 1.0;
        }
        let for_data = self.tx - self.overhead;
        for_data.saturating_sub(reservation) as f64 / for_data as f64
    }

    /// The times from the start of a burst that is the share `fill` full to the end of its data,
    /// and to its own end. The acknowledgement is overhead as far as there is any; the rest of it
    /// shrinks with the burst.
    pub fn burst_times(&self, reservation: u64, fill: f64) -> (u64, u64) {
        if fill >= 1.0 {
            return (self.tx - self.ack, self.tx);
        }
        let length =
            (reservation + self.overhead + scaled(self.tx - self.overhead, fill)).min(self.tx);
        let fixed_ack = self.ack.min(self.overhead);
        let ack = fixed_ack + scaled(self.ack - fixed_ack, fill);
        let data = length.saturating_sub(ack).max(reservation + 1);
        (data, data + ack)
    }
}

fn scaled(nanos: u64, share: f64) -> u64 {
    (nanos as f64 * share + 0.5) as u64
}
