//! Drawing a counter in every lane.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16};

use super::vectors::{LANES, ones};
use crate::network::rules::{KindRules, Rules};

/// The words of xoshiro128++.
pub(super) type GeneratorState = [[u32; LANES]; 4];

#[derive(Clone, Copy)]
pub(super) struct Generator<S: Simd>([u32x16<S>; 4]);

impl<S: Simd> Generator<S> {
    #[inline(always)]
    pub fn load(simd: S, [a, b, c, d]: &GeneratorState) -> Self {
        let load = |word| u32x16::load_array_ref(simd, word);
        Self([load(a), load(b), load(c), load(d)])
    }

    #[inline(always)]
    pub fn store(self, state: &mut GeneratorState) {
        for (word, lanes) in self.0.into_iter().zip(state) {
            word.store_array(lanes);
        }
    }

    /// The next random word. Only the lanes in `advances` move on.
    #[inline(always)]
    pub fn next(&mut self, advances: mask32x16<S>) -> u32x16<S> {
        let ([s0, s1, s2, s3], moves) = (self.0, ones(advances));
        let (sum, t2, t3) = (s0 + s3, s2 ^ s0, s3 ^ s1);
        let rotated = (t3 << 11) | (t3 >> 21);
        self.0 = [
            s0 ^ (t3 & moves),
            s1 ^ (t2 & moves),
            s2 ^ ((s0 ^ (s1 << 9)) & moves),
            advances.select(rotated, s3),
        ];
        ((sum << 7) | (sum >> 25)) + s0
    }
}

/// A counter is the high half of a random word times the window. Each of these gives exactly that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scaling {
    /// For powers of two.
    Shift,
    /// For windows up to 2¹⁶.
    Halves,
    Wide,
}

impl Scaling {
    /// The cheapest that serves all these kinds.
    fn of(kinds: &[&KindRules]) -> Self {
        let ends = || kinds.iter().flat_map(|kind| [kind.windows[0], kind.largest_window()]);
        if ends().all(|window| window > 1 && window.is_power_of_two()) {
            Self::Shift
        } else if ends().all(|window| window <= 1 << 16) {
            Self::Halves
        } else {
            Self::Wide
        }
    }
}

/// The ladder of windows of the node that draws in each lane.
#[derive(Clone, Copy)]
pub(super) struct Windows<S: Simd> {
    scaling: Scaling,
    /// The first window; under [`Scaling::Shift`], the shift that gives it.
    first: u32x16<S>,
    last: u32x16<S>,
    doublings: u32x16<S>,
}

impl<S: Simd> Windows<S> {
    #[inline(always)]
    fn new(simd: S, kind: &KindRules, scaling: Scaling) -> Self {
        let (first, last) = (kind.windows[0], kind.largest_window());
        Self {
            scaling,
            first: u32x16::splat(
                simd,
                if scaling == Scaling::Shift { 32 - first.trailing_zeros() } else { first },
            ),
            last: u32x16::splat(simd, last),
            doublings: u32x16::splat(simd, last.div_ceil(first).next_power_of_two().ilog2()),
        }
    }

    #[inline(always)]
    pub fn of(simd: S, kind: &KindRules) -> Self {
        Self::new(simd, kind, Scaling::of(&[kind]))
    }

    /// A station's and a Wi-Fi node's, which [`Self::mixed`] can mix.
    #[inline(always)]
    pub fn of_both(simd: S, rules: &Rules) -> (Self, Self) {
        let scaling = Scaling::of(&[&rules.laa, &rules.wifi]);
        (Self::new(simd, &rules.laa, scaling), Self::new(simd, &rules.wifi, scaling))
    }

    #[inline(always)]
    pub fn mixed(is_station: mask32x16<S>, (laa, wifi): (Self, Self)) -> Self {
        Self {
            scaling: laa.scaling,
            first: is_station.select(laa.first, wifi.first),
            last: is_station.select(laa.last, wifi.last),
            doublings: is_station.select(laa.doublings, wifi.doublings),
        }
    }

    #[inline(always)]
    pub fn draw(self, random: u32x16<S>, attempt: u32x16<S>) -> u32x16<S> {
        let doublings = attempt.min(self.doublings);
        if self.scaling == Scaling::Shift {
            return random >> (self.first - doublings);
        }
        let window = (self.first << doublings).min(self.last);
        if self.scaling == Scaling::Halves {
            return ((random >> 16) * window + (((random & 0xffff) * window) >> 16)) >> 16;
        }
        let (low, high) = random.widening_mul(window);
        (low >> 32).narrow(high >> 32)
    }
}
