//! The packets of a trace while it is read, and the form in which a dataset carries them.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use effcap_sim::site::PacketTrace;

use crate::base::sha256;
use crate::input::attached::trace_file::TraceFile;

const MOST_PACKETS: usize = 10_000_000;
/// The nanoseconds that a packet may be from the first one: three years.
const FARTHEST: u64 = 100_000_000_000_000_000;

#[derive(Default)]
pub(super) struct Packets {
    first: Option<i128>,
    /// Nanoseconds, with the first packet at [`FARTHEST`].
    times: Vec<u64>,
    bytes: Vec<u32>,
}

/// A tick in nanoseconds, each packet's ticks after the one before, and each one's bytes.
type Carried = (u64, Vec<u64>, Vec<u32>);

impl Packets {
    pub fn add(&mut self, nanos: i128, bytes: u32) -> Result<(), String> {
        if self.times.len() == MOST_PACKETS {
            return Err(format!("has more packets than the limit of {MOST_PACKETS}"));
        }
        let offset = nanos.saturating_sub(*self.first.get_or_insert(nanos));
        if offset.unsigned_abs() > u128::from(FARTHEST) {
            return Err("lasts for years: give the unit of its times in their heading".to_owned());
        }
        self.times.push((offset + i128::from(FARTHEST)) as u64);
        self.bytes.push(bytes);
        Ok(())
    }

    /// The packets may have come in any order.
    pub fn finish(self) -> Result<TraceFile, String> {
        let Self { mut times, mut bytes, .. } = self;
        if !times.is_sorted() {
            let mut packets: Vec<(u64, u32)> = times.into_iter().zip(bytes).collect();
            packets.sort_unstable();
            (times, bytes) = packets.into_iter().unzip();
        }
        let mut before = times.first().copied().unwrap_or(0);
        times.iter_mut().for_each(|time| *time -= std::mem::replace(&mut before, *time));
        let tick = if times.iter().all(|gap| gap.is_multiple_of(1000)) { 1000 } else { 1 };
        times.iter_mut().for_each(|gap| *gap /= tick);
        let carried: Carried = (tick, times, bytes);
        let encoded = postcard::to_stdvec(&carried).map_err(|error| error.to_string())?;
        let (name, text) =
            (format!("trace-{}.txt", &sha256(&encoded)[..32]), BASE64_STANDARD.encode(encoded));
        to_file(name, text, carried)
            .ok_or("needs packets with sizes, at two times or more".to_owned())
    }
}

fn to_file(name: String, text: String, (tick, mut times, bytes): Carried) -> Option<TraceFile> {
    let mut time = 0_u64;
    for gap in &mut times {
        time = time.checked_add(gap.checked_mul(tick)?)?;
        *gap = time;
    }
    let packets = Arc::new(PacketTrace::new(name.clone(), times, bytes).ok()?);
    Some(TraceFile { name, text, packets })
}

/// `None` if it is damaged.
pub(super) fn from_carried(name: String, text: String) -> Option<TraceFile> {
    let carried = postcard::from_bytes(&BASE64_STANDARD.decode(&text).ok()?).ok()?;
    to_file(name, text, carried)
}
