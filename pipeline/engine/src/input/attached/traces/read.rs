//! Reading a trace of any form and size.

use std::fs::File;
use std::io::{BufRead, BufReader};

use super::packets::{Packets, from_carried};
use super::{pcap, table};
use crate::base::{EngineError, Result};
use crate::input::attached::given_file::GivenFile;
use crate::input::attached::trace_file::TraceFile;
use crate::syntax::Signature;

/// Larger text is read a row at a time, which saves memory and forgives less.
const LARGEST_FORGIVEN: usize = 4 << 20;

fn stream(mut source: impl BufRead, packets: &mut Packets) -> Result<(), String> {
    pcap::read(&mut source, packets).unwrap_or_else(|| table::stream(source, packets))
}

/// It returns what the user should know of the file, too.
pub(in crate::input::attached) fn read_trace(file: GivenFile) -> Result<(TraceFile, Vec<String>)> {
    let (mut packets, mut notes) = (Packets::default(), Vec::new());
    let (name, read) = match file {
        GivenFile::Carried { name, text } => {
            let damaged =
                EngineError::Input(format!("{name}: is damaged, or comes from a newer effcap"));
            return Ok((from_carried(name, text).ok_or(damaged)?, notes));
        }
        GivenFile::Large { path, .. } => {
            let file = File::open(&path).map_err(EngineError::at(&path))?;
            (path.display().to_string(), stream(BufReader::new(file), &mut packets))
        }
        GivenFile::Saved { name, bytes } => match pcap::read(&bytes[..], &mut packets) {
            Some(read) => (name, read),
            None if bytes.len() > LARGEST_FORGIVEN && Signature::of(&bytes).is_none() => {
                (name, table::stream(&bytes[..], &mut packets))
            }
            None => {
                notes = table::read_whole(&name, bytes, &mut packets)?;
                (name, Ok(()))
            }
        },
    };
    let trace = read.and_then(|()| packets.finish());
    Ok((trace.map_err(|fault| EngineError::Input(format!("{name}: {fault}")))?, notes))
}
