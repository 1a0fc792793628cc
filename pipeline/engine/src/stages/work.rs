//! Expensive work, kept piece by piece.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::store::{Family, Pieces};

/// Hears how a run is going.
pub trait Progress: Sync {
    /// A stage, or a shard, begins.
    fn begin(&self, _label: &str) {}
    /// It has this many steps.
    fn expect(&self, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
    /// Something that the user should know now.
    fn note(&self, _message: &str) {}
}

pub struct Silent;

impl Progress for Silent {}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Compute what is missing.
    Compute,
    /// Compute nothing: what is missing is [`Error::NotCached`].
    LookUp,
}

pub struct Work<'a> {
    store: Option<&'a Pieces>,
    mode: Mode,
    pub(crate) progress: &'a dyn Progress,
    computed: AtomicU64,
    reused: AtomicU64,
}

impl<'a> Work<'a> {
    pub fn new(store: Option<&'a Pieces>, mode: Mode, progress: &'a dyn Progress) -> Self {
        Self { store, mode, progress, computed: AtomicU64::new(0), reused: AtomicU64::new(0) }
    }

    /// The pieces computed and the pieces reused so far.
    pub fn tally(&self) -> (u64, u64) {
        (self.computed.load(Ordering::Relaxed), self.reused.load(Ordering::Relaxed))
    }

    pub(crate) fn stored<T: DeserializeOwned>(&self, family: Family, number: u64) -> Option<T> {
        let piece = postcard::from_bytes(&self.store?.get(family, number)?).ok()?;
        self.reused.fetch_add(1, Ordering::Relaxed);
        Some(piece)
    }

    /// The pieces of a family with these `numbers`. `compute` gets the numbers that are missing.
    pub(crate) fn pieces<T: Serialize + DeserializeOwned>(
        &self,
        family: Family,
        numbers: Range<u64>,
        compute: impl FnOnce(&[u64]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let found: Vec<Option<T>> = numbers.clone().map(|number| self.stored(family, number)).collect();
        let missing: Vec<u64> =
            numbers.zip(&found).filter(|(_, piece)| piece.is_none()).map(|(number, _)| number).collect();
        let mut fresh = Vec::new();
        if !missing.is_empty() {
            if self.mode == Mode::LookUp {
                return Err(Error::NotCached);
            }
            fresh = compute(&missing)?;
            self.computed.fetch_add(missing.len() as u64, Ordering::Relaxed);
            if let Some(store) = self.store {
                let encoded = fresh.iter().map(postcard::to_stdvec).collect::<Result<Vec<_>, _>>();
                store
                    .put(family, missing.into_iter().zip(encoded.map_err(|error| Error::Failed(error.to_string()))?))?;
            }
        }
        let mut fresh = fresh.into_iter();
        Ok(found.into_iter().filter_map(|piece| piece.or_else(|| fresh.next())).collect())
    }

    /// One piece.
    pub(crate) fn piece<T: Serialize + DeserializeOwned>(
        &self,
        family: Family,
        number: u64,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.pieces(family, number..number + 1, |_| Ok(vec![compute()?]))?.pop().ok_or(Error::NotCached)
    }
}
