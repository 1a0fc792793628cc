//! The times and lengths of the packets in a capture file, pcap or pcapng.

const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const ENHANCED_PACKET: u32 = 6;
const TIME_RESOLUTION: u32 = 9;
/// How a file, or a section, says in which order its bytes are.
const OF_MICROSECONDS: u32 = 0xa1b2_c3d4;
const OF_NANOSECONDS: u32 = 0xa1b2_3c4d;
const OF_SECTIONS: u32 = 0x1a2b_3c4d;

/// When a packet was seen, in nanoseconds, and its bytes on the wire, however few were kept.
pub(super) type Captured = (u128, u32);

#[derive(Clone, Copy)]
struct Words<'a> {
    bytes: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Words<'a> {
    /// In the order of bytes in which the word `at` that offset is one of the `marks`.
    fn marked(bytes: &'a [u8], at: usize, marks: &[u32]) -> Option<Self> {
        let mut orders =
            [false, true].map(|is_big_endian| Self { bytes, is_big_endian }).into_iter();
        orders.find(|words| words.get(at, 4).is_some_and(|word| marks.contains(&word)))
    }

    fn get(self, at: usize, length: usize) -> Option<u32> {
        let bytes = self.bytes.get(at..at + length)?.iter();
        let join = |word: u32, &byte: &u8| word << 8 | u32::from(byte);
        Some(if self.is_big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) })
    }
}

fn classic(words: Words) -> Option<Vec<Captured>> {
    let tick = if words.get(0, 4)? == OF_NANOSECONDS { 1 } else { 1000 };
    let (mut packets, mut at) = (Vec::new(), 24);
    while at < words.bytes.len() {
        let [seconds, ticks, kept, length] = [0, 4, 8, 12].map(|field| words.get(at + field, 4));
        packets.push((u128::from(seconds?) * 1_000_000_000 + u128::from(ticks?) * tick, length?));
        at += 16 + kept? as usize;
    }
    (at == words.bytes.len()).then_some(packets)
}

/// The ticks a second of the interface whose block is `at` this offset.
fn resolution(words: Words, at: usize, end: usize) -> Option<u128> {
    let mut option = at + 16;
    while option + 8 <= end {
        if words.get(option, 2)? == TIME_RESOLUTION {
            let power = words.get(option + 4, 1)?;
            return if power < 128 { 10_u128.checked_pow(power) } else { Some(1 << (power - 128)) };
        }
        option += 4 + (words.get(option + 2, 2)? as usize).next_multiple_of(4);
    }
    Some(1_000_000)
}

fn in_blocks(mut words: Words) -> Option<Vec<Captured>> {
    let (mut packets, mut interfaces, mut at) = (Vec::new(), Vec::new(), 0);
    while at < words.bytes.len() {
        let kind = words.get(at, 4)?;
        if kind == SECTION {
            words = Words::marked(words.bytes, at + 8, &[OF_SECTIONS])?;
            interfaces.clear();
        }
        let end = at + words.get(at + 4, 4).filter(|&length| length >= 12)? as usize;
        if kind == INTERFACE {
            interfaces.push(resolution(words, at, end)?);
        } else if kind == ENHANCED_PACKET {
            let [interface, high, low, length] = [8, 12, 16, 24].map(|it| words.get(at + it, 4));
            let ticks = u128::from(high?) << 32 | u128::from(low?);
            packets.push((ticks * 1_000_000_000 / interfaces.get(interface? as usize)?, length?));
        }
        at = end;
    }
    (at == words.bytes.len()).then_some(packets)
}

/// `None` if it is no capture file.
pub(super) fn read(bytes: &[u8]) -> Option<Result<Vec<Captured>, &'static str>> {
    let packets = match Words::marked(bytes, 0, &[OF_MICROSECONDS, OF_NANOSECONDS]) {
        Some(words) => classic(words),
        None => in_blocks(Words::marked(bytes, 0, &[SECTION])?),
    };
    Some(packets.ok_or("is a capture file that is damaged or cut short"))
}
