//! Parallel work whose results do not depend on the threads.

use std::ops::Range;

use rayon::prelude::*;

use crate::base::Result;

/// Maps `items` in parallel, `window` at a time so that memory stays bounded, and hands the
/// results to `consume` in order. The first error in that order wins.
pub(super) fn in_windows<I: Send, T: Send>(
    mut items: impl Iterator<Item = I>,
    window: usize,
    compute: impl Fn(I) -> Result<T> + Sync,
    mut consume: impl FnMut(Vec<T>) -> Result<()>,
) -> Result<()> {
    loop {
        let batch: Vec<I> = items.by_ref().take(window).collect();
        if batch.is_empty() {
            return Ok(());
        }
        let results: Vec<Result<T>> = batch.into_par_iter().with_max_len(1).map(&compute).collect();
        consume(results.into_iter().collect::<Result<_>>()?)?;
    }
}

/// `0..count` in ranges of `size`.
pub(super) fn blocks(count: u64, size: u64) -> impl Iterator<Item = Range<u64>> + Clone {
    (0..count.div_ceil(size)).map(move |block| block * size..count.min((block + 1) * size))
}
