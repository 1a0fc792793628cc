//! Small operations on vectors of all lanes.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16, u64x8};

pub(crate) const LANES: usize = 16;

/// `left < right` for numbers below 2³¹, which takes one instruction on every processor.
#[inline(always)]
pub(super) fn below<S: Simd>(left: u32x16<S>, right: u32x16<S>) -> mask32x16<S> {
    left.cast_signed().simd_lt(right.cast_signed())
}

/// All bits set, which is −1, in the lanes of `mask`, and 0 elsewhere.
#[inline(always)]
pub(super) fn ones<S: Simd>(mask: mask32x16<S>) -> u32x16<S> {
    mask.to_vector().cast_unsigned()
}

#[inline(always)]
pub(super) fn load_wide<S: Simd>(simd: S, lanes: &[u64; LANES]) -> (u64x8<S>, u64x8<S>) {
    (u64x8::from_slice(simd, &lanes[..8]), u64x8::from_slice(simd, &lanes[8..]))
}

#[inline(always)]
pub(super) fn store_wide<S: Simd>((low, high): (u64x8<S>, u64x8<S>), lanes: &mut [u64; LANES]) {
    low.store_slice(&mut lanes[..8]);
    high.store_slice(&mut lanes[8..]);
}

#[inline(always)]
pub(super) fn add_to<S: Simd>(simd: S, totals: &mut [u64; LANES], counts: u32x16<S>) {
    let (old, new) = (load_wide(simd, totals), counts.widen());
    store_wide((old.0 + new.0, old.1 + new.1), totals);
}
