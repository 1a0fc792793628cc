//! Weights that are split by how an attempt ends.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

/// One number for an attempt that is alone on the air, and one for an attempt that collides.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Fates {
    pub wins: f64,
    pub collides: f64,
}

impl Fates {
    pub const ZERO: Self = Self { wins: 0.0, collides: 0.0 };

    pub fn from_array([wins, collides]: [f64; 2]) -> Self {
        Self { wins, collides }
    }

    pub fn times(self, other: Self) -> Self {
        Self { wins: self.wins * other.wins, collides: self.collides * other.collides }
    }

    pub fn total(self) -> f64 {
        self.wins + self.collides
    }

    pub fn dot(self, other: Self) -> f64 {
        self.times(other).total()
    }

    pub fn to_array(self) -> [f64; 2] {
        [self.wins, self.collides]
    }
}

impl Add for Fates {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { wins: self.wins + other.wins, collides: self.collides + other.collides }
    }
}

impl AddAssign for Fates {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<f64> for Fates {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { wins: self.wins * factor, collides: self.collides * factor }
    }
}

impl Sum for Fates {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
