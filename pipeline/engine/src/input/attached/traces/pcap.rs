//! The packets of a capture file, pcap or pcapng, with their lengths on the wire.

use std::io::{self, BufRead, Read};

use super::packets::Packets;

/// The kinds of pcapng's blocks, and one of an interface's options.
const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const ENHANCED_PACKET: u32 = 6;
const TIME_RESOLUTION: u32 = 9;
/// How a file, or a section, says in which order its bytes are.
const OF_MICROSECONDS: u32 = 0xa1b2_c3d4;
const OF_NANOSECONDS: u32 = 0xa1b2_3c4d;
const OF_SECTIONS: u32 = 0x1a2b_3c4d;

const DAMAGED: &str = "is a capture file that is damaged or cut short";

struct Capture<R> {
    source: R,
    is_big_endian: bool,
}

impl<R: BufRead> Capture<R> {
    fn has_more(&mut self) -> Result<bool, &'static str> {
        Ok(!self.source.fill_buf().map_err(|_| DAMAGED)?.is_empty())
    }

    fn number<const BYTES: usize>(&mut self) -> Result<u32, &'static str> {
        let mut bytes = [0; BYTES];
        self.source.read_exact(&mut bytes).map_err(|_| DAMAGED)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)))
    }

    fn word(&mut self) -> Result<u32, &'static str> {
        self.number::<4>()
    }

    /// Takes the order of bytes in which the next word is one of the `marks`, and returns that.
    fn mark(&mut self, marks: &[u32]) -> Result<u32, &'static str> {
        let word = self.word()?;
        self.is_big_endian ^= !marks.contains(&word);
        [word, word.swap_bytes()].into_iter().find(|word| marks.contains(word)).ok_or(DAMAGED)
    }

    fn skip(&mut self, bytes: u32) -> Result<(), &'static str> {
        let skipped = io::copy(&mut (&mut self.source).take(bytes.into()), &mut io::sink());
        skipped.is_ok_and(|skipped| skipped == u64::from(bytes)).then_some(()).ok_or(DAMAGED)
    }

    fn classic(&mut self, packets: &mut Packets) -> Result<(), String> {
        let tick =
            if self.mark(&[OF_MICROSECONDS, OF_NANOSECONDS])? == OF_NANOSECONDS { 1 } else { 1000 };
        self.skip(20)?;
        while self.has_more()? {
            let [seconds, ticks, kept, length] =
                [self.word()?, self.word()?, self.word()?, self.word()?];
            packets.add(i128::from(seconds) * 1_000_000_000 + i128::from(ticks) * tick, length)?;
            self.skip(kept)?;
        }
        Ok(())
    }

    /// Reads an interface's options, of which so many bytes are `left`, for its ticks a second.
    fn resolution(&mut self, left: &mut u32) -> Result<i128, &'static str> {
        let mut ticks = 1_000_000;
        while *left >= 8 {
            let (code, length) = (self.number::<2>()?, self.number::<2>()?.next_multiple_of(4));
            *left = left.checked_sub(4 + length).ok_or(DAMAGED)?;
            if code == TIME_RESOLUTION && length > 0 {
                let power = self.number::<1>()?;
                ticks = if power < 128 { 10_i128 } else { 2 }
                    .checked_pow(power % 128)
                    .ok_or(DAMAGED)?;
                self.skip(length - 1)?;
            } else {
                self.skip(length)?;
            }
        }
        Ok(ticks)
    }

    fn in_blocks(&mut self, packets: &mut Packets) -> Result<(), String> {
        let mut interfaces = Vec::new();
        while self.has_more()? {
            let (kind, mut length, order) = (self.word()?, self.word()?, self.is_big_endian);
            let read = match kind {
                SECTION => {
                    self.mark(&[OF_SECTIONS])?;
                    length = if order == self.is_big_endian { length } else { length.swap_bytes() };
                    interfaces.clear();
                    12
                }
                INTERFACE => self.skip(8).map(|()| 16)?,
                ENHANCED_PACKET => {
                    let [interface, high, low, _, bytes] =
                        [self.word()?, self.word()?, self.word()?, self.word()?, self.word()?];
                    let ticks = i128::from(high) << 32 | i128::from(low);
                    packets.add(
                        ticks * 1_000_000_000
                            / interfaces.get(interface as usize).ok_or(DAMAGED)?,
                        bytes,
                    )?;
                    28
                }
                _ => 8,
            };
            let mut left = length.checked_sub(read).ok_or(DAMAGED)?;
            if kind == INTERFACE {
                interfaces.push(self.resolution(&mut left)?);
            }
            self.skip(left)?;
        }
        Ok(())
    }
}

/// `None`, with nothing read, if it is no capture file.
pub(super) fn read(mut source: impl BufRead, packets: &mut Packets) -> Option<Result<(), String>> {
    let first = u32::from_le_bytes(*source.fill_buf().ok()?.first_chunk()?);
    let is_classic =
        [first, first.swap_bytes()].iter().any(|it| [OF_MICROSECONDS, OF_NANOSECONDS].contains(it));
    let mut capture = Capture { source, is_big_endian: false };
    match first {
        SECTION => Some(capture.in_blocks(packets)),
        _ => is_classic.then(|| capture.classic(packets)),
    }
}
