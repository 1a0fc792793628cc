//! Expensive work, kept piece by piece.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use effcap_sim::interruptible;
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::pieces::{Family, Pieces};
use crate::base::{EngineError, Monitor, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Compute what is missing.
    Compute,
    /// Compute nothing: what is missing is [`EngineError::NotCached`].
    LookUp,
}

/// Counts of pieces of work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Effort {
    pub computed: u64,
    pub reused: u64,
}

/// What a stage has at hand while it computes.
pub struct Work<'a> {
    store: Option<&'a Pieces>,
    mode: Mode,
    pub(crate) monitor: &'a dyn Monitor,
    /// What its notes start with.
    prefix: String,
    noted: Mutex<HashSet<String>>,
    is_muted: bool,
    computed: Arc<AtomicU64>,
    reused: Arc<AtomicU64>,
}

impl<'a> Work<'a> {
    pub fn new(store: Option<&'a Pieces>, mode: Mode, monitor: &'a dyn Monitor) -> Self {
        Self {
            store,
            mode,
            monitor,
            prefix: String::new(),
            noted: Mutex::default(),
            is_muted: false,
            computed: Arc::default(),
            reused: Arc::default(),
        }
    }

    /// Makes its notes say what they are about.
    pub fn about(self, subject: &str) -> Self {
        Self { prefix: format!("{subject}: "), ..self }
    }

    /// The same work without its notes, for a part whose results the user does not see.
    pub(crate) fn muted(&self) -> Self {
        let (computed, reused) = (self.computed.clone(), self.reused.clone());
        Self { is_muted: true, computed, reused, ..Self::new(self.store, self.mode, self.monitor) }
    }

    pub fn effort(&self) -> Effort {
        Effort {
            computed: self.computed.load(Ordering::Relaxed),
            reused: self.reused.load(Ordering::Relaxed),
        }
    }

    /// Tells the user, unless it has said the same before.
    pub(crate) fn note(&self, message: &str) {
        if !self.is_muted
            && self.noted.lock().unwrap_or_else(PoisonError::into_inner).insert(message.to_owned())
        {
            self.monitor.note(&format!("{}{message}", self.prefix));
        }
    }

    pub(crate) fn stored<T: DeserializeOwned>(&self, family: Family, number: u64) -> Option<T> {
        let piece = postcard::from_bytes(&self.store?.get(family, number)?).ok()?;
        self.reused.fetch_add(1, Ordering::Relaxed);
        Some(piece)
    }

    fn keep<T: Serialize>(&self, family: Family, numbers: &[u64], pieces: &[T]) -> Result<()> {
        self.computed.fetch_add(numbers.len() as u64, Ordering::Relaxed);
        let Some(store) = self.store else { return Ok(()) };
        let encoded: Result<Vec<Vec<u8>>, _> = pieces.iter().map(postcard::to_stdvec).collect();
        let encoded = encoded.map_err(|error| EngineError::Failed(error.to_string()))?;
        store.put(family, numbers.iter().copied().zip(encoded))
    }

    /// The pieces of a family with these `numbers`. `compute` gets the numbers that are missing.
    pub(crate) fn pieces<T: Serialize + DeserializeOwned>(
        &self,
        family: Family,
        numbers: Range<u64>,
        compute: impl FnOnce(&[u64]) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        self.monitor.stop_if_cancelled()?;
        let found: Vec<Option<T>> = numbers.clone().map(|it| self.stored(family, it)).collect();
        let absent = numbers.zip(&found).filter(|(_, piece)| piece.is_none());
        let missing: Vec<u64> = absent.map(|(number, _)| number).collect();
        if missing.is_empty() {
            return Ok(found.into_iter().flatten().collect());
        }
        if self.mode == Mode::LookUp {
            return Err(EngineError::NotCached);
        }
        let fresh = interruptible(self.monitor.cancellation(), || compute(&missing))
            .ok_or(EngineError::Cancelled)??;
        self.keep(family, &missing, &fresh)?;
        let mut fresh = fresh.into_iter();
        Ok(found.into_iter().filter_map(|piece| piece.or_else(|| fresh.next())).collect())
    }

    /// The pilot's plan for the pieces of these `numbers`. It adds its own step and theirs to the
    /// progress.
    pub(crate) fn plan<T: Serialize + DeserializeOwned>(
        &self,
        family: Family,
        numbers: &Range<u64>,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.monitor.expect_more(1 + numbers.end - numbers.start);
        self.piece(family, 0, compute).inspect(|_| self.monitor.advance(1))
    }

    /// The pieces of a plan, which are costly enough to compute in parallel and to keep one by one.
    pub(crate) fn each_piece<T: Serialize + DeserializeOwned + Send>(
        &self,
        family: Family,
        numbers: Range<u64>,
        compute: impl Fn(u64) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        numbers
            .into_par_iter()
            .map(|it| self.piece(family, it, || compute(it)).inspect(|_| self.monitor.advance(1)))
            .collect()
    }

    /// One piece.
    pub(crate) fn piece<T: Serialize + DeserializeOwned>(
        &self,
        family: Family,
        number: u64,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let mut pieces = self.pieces(family, number..number + 1, |_| Ok(vec![compute()?]))?;
        pieces.pop().ok_or(EngineError::NotCached)
    }
}
