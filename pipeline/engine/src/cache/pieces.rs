//! Pieces of work, in append-only packs: one file for each process that computes.
//!
//! A record is a checksum (16 bytes) of the rest: its family (16), number (8), length (4) and
//! payload. Reading a pack stops at its first bad record, so a torn or damaged one only costs time.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::base::{EngineError, FINGERPRINT, Result, entries, file_name, is_hex};

const HEADER: usize = 44;

/// Names a numbered series of pieces by everything that shapes them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Family([u8; 16]);

fn digest(bytes: &[u8]) -> [u8; 16] {
    let hash = Sha256::digest(bytes);
    std::array::from_fn(|index| hash[index])
}

impl Family {
    /// The hash of the shape in postcard's encoding, which has every bit of a number, the length of
    /// each list and text, and each choice's variant. Shapes of two types must start with a tag.
    pub fn of(shape: &impl Serialize) -> Self {
        let bytes = postcard::to_stdvec(shape).expect("a shape has only lists of known length");
        Self(digest(&bytes))
    }
}

#[derive(Debug, Clone, Copy)]
struct Location {
    pack: u32,
    length: u32,
    offset: u64,
}

#[derive(Debug, Default)]
struct PackIndex {
    packs: Vec<PathBuf>,
    records: HashMap<(Family, u64), Location>,
    /// The pack last read from, and this process's own with its number and length.
    reading: Option<(u32, File)>,
    writing: Option<(u32, File, u64)>,
}

#[derive(Debug)]
pub struct Pieces {
    folder: PathBuf,
    index: OnceLock<Mutex<PackIndex>>,
}

fn is_pack(path: &Path) -> bool {
    file_name(path)
        .strip_suffix(".pack")
        .and_then(|name| name.split_once('-'))
        .is_some_and(|name| is_hex(name.0, FINGERPRINT.len()))
}

/// The next record's key and payload length, if it is whole.
fn read_record(reader: &mut impl Read, record: &mut Vec<u8>) -> Option<((Family, u64), u32)> {
    record.clear();
    reader.take(HEADER as u64).read_to_end(record).ok()?;
    let length = u32::from_le_bytes(record.get(40..HEADER)?.try_into().ok()?);
    reader.take(length.into()).read_to_end(record).ok()?;
    let key = (
        Family(record[16..32].try_into().ok()?),
        u64::from_le_bytes(record[32..40].try_into().ok()?),
    );
    (record[..16] == digest(&record[16..])).then_some((key, length))
}

impl PackIndex {
    fn load(folder: &Path) -> Self {
        let mut index = Self::default();
        let mut record = Vec::new();
        let packs = entries(folder).into_iter().filter(|path| is_pack(path));
        for path in packs.filter(|path| file_name(path).starts_with(FINGERPRINT)) {
            let Ok(file) = File::open(&path) else { continue };
            let mut reader = BufReader::with_capacity(1 << 16, file);
            let (pack, mut offset) = (index.packs.len() as u32, 0);
            while let Some((key, length)) = read_record(&mut reader, &mut record) {
                index.records.insert(key, Location { pack, length, offset });
                offset += record.len() as u64;
            }
            index.packs.push(path);
        }
        index
    }

    fn read(&mut self, Location { pack, length, offset }: Location) -> Option<Vec<u8>> {
        if self.reading.as_ref().is_none_or(|open| open.0 != pack) {
            self.reading = Some((pack, File::open(&self.packs[pack as usize]).ok()?));
        }
        let (file, mut payload) = (&mut self.reading.as_mut()?.1, vec![0; length as usize]);
        file.seek(SeekFrom::Start(offset + HEADER as u64))
            .and_then(|_| file.read_exact(&mut payload))
            .ok()?;
        Some(payload)
    }
}

impl Pieces {
    pub(super) fn new(folder: PathBuf) -> Self {
        Self { folder, index: OnceLock::new() }
    }

    /// The packs of any version of the code.
    pub(super) fn packs(&self) -> Vec<PathBuf> {
        entries(&self.folder).into_iter().filter(|path| is_pack(path)).collect()
    }

    fn index(&self) -> MutexGuard<'_, PackIndex> {
        self.index
            .get_or_init(|| Mutex::new(PackIndex::load(&self.folder)))
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn get(&self, family: Family, number: u64) -> Option<Vec<u8>> {
        let mut index = self.index();
        let location = *index.records.get(&(family, number))?;
        index.read(location)
    }

    pub(crate) fn put(
        &self,
        family: Family,
        pieces: impl Iterator<Item = (u64, Vec<u8>)>,
    ) -> Result<()> {
        let (mut bytes, mut placed) = (Vec::new(), Vec::new());
        for (number, payload) in pieces {
            let length = payload.len() as u32;
            let body =
                [&family.0[..], &number.to_le_bytes(), &length.to_le_bytes(), &payload].concat();
            placed.push((number, length, bytes.len() as u64));
            bytes.extend(digest(&body).into_iter().chain(body));
        }
        let mut index = self.index();
        // After a failed write the pack has a torn end, so it is not put back.
        let (pack, mut file, start) = match index.writing.take() {
            Some(open) => open,
            None => {
                let (file, path) = self.new_pack().map_err(EngineError::at(&self.folder))?;
                index.packs.push(path);
                (index.packs.len() as u32 - 1, file, 0)
            }
        };
        file.write_all(&bytes).map_err(EngineError::at(&self.folder))?;
        index.writing = Some((pack, file, start + bytes.len() as u64));
        for (number, length, offset) in placed {
            let location = Location { pack, length, offset: start + offset };
            index.records.insert((family, number), location);
        }
        Ok(())
    }

    fn new_pack(&self) -> std::io::Result<(File, PathBuf)> {
        fs::create_dir_all(&self.folder)?;
        let mut builder = tempfile::Builder::new();
        let prefix = format!("{FINGERPRINT}-");
        Ok(builder
            .prefix(&prefix)
            .suffix(".pack")
            .rand_bytes(12)
            .make_in(&self.folder, |path| File::create_new(path))?
            .keep()?)
    }
}
