//! Random numbers.

use effcap_model::{ErrorRate, StreamKey};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Uniform numbers on (0, 1) from xoshiro256++.
#[derive(Debug, Clone)]
pub(crate) struct Uniforms(Xoshiro256PlusPlus);

impl Uniforms {
    pub fn new(key: StreamKey) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(key.seed()))
    }

    pub fn draw(&mut self) -> f64 {
        StreamKey::uniform(self.0.next_u64())
    }

    /// A whole number below `end`.
    pub fn below(&mut self, end: u64) -> u64 {
        ((u128::from(self.0.next_u64()) * u128::from(end)) >> 64) as u64
    }

    /// An exponential number of mean 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(self.draw())
    }

    /// How many of `bursts` the channel leaves intact.
    pub fn survivors(&mut self, bursts: u32, error_rate: ErrorRate) -> u32 {
        if error_rate == ErrorRate::ZERO {
            return bursts;
        }
        (0..bursts).map(|_| u32::from(self.draw() >= error_rate.probability())).sum()
    }
}
