//! A value with its first two derivatives.

use std::ops::{Add, Mul};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Jet {
    pub value: f64,
    pub slope: f64,
    pub bend: f64,
}

impl Jet {
    pub const ZERO: Self = Self { value: 0.0, slope: 0.0, bend: 0.0 };

    /// e^(x·duration) − 1, as a function of x.
    pub fn growth(x: f64, duration: f64) -> Self {
        let value = libm::expm1(x * duration);
        let slope = duration * (1.0 + value);
        Self { value, slope, bend: duration * slope }
    }

    /// (1 + self)(1 + other) − 1, which loses nothing when both are tiny.
    pub fn compound(self, other: Self) -> Self {
        let (a, b) = (1.0 + self.value, 1.0 + other.value);
        Self {
            value: self.value + a * other.value,
            slope: self.slope * b + a * other.slope,
            bend: self.bend * b + 2.0 * self.slope * other.slope + a * other.bend,
        }
    }

    /// ln(1 + self).
    pub fn ln_1p(self) -> Self {
        self.log_of(1.0 + self.value, libm::log1p(self.value))
    }

    /// The logarithm of a function that has these derivatives and the value `whole`.
    pub fn log_of(self, whole: f64, logarithm: f64) -> Self {
        let slope = self.slope / whole;
        Self { value: logarithm, slope, bend: self.bend / whole - slope * slope }
    }

    /// The same function a small `step` further on.
    pub fn shifted(self, step: f64) -> Self {
        Self {
            value: self.value + step * (self.slope + 0.5 * step * self.bend),
            slope: self.slope + step * self.bend,
            bend: self.bend,
        }
    }

    /// The step to the root of the parabola through this point; Newton's if it has none.
    pub fn step_to_root(self) -> f64 {
        let newton = -self.value / self.slope;
        let discriminant = 1.0 + 2.0 * newton * self.bend / self.slope;
        if discriminant > 0.0 { 2.0 * newton / (1.0 + discriminant.sqrt()) } else { newton }
    }
}

impl Add for Jet {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
            bend: self.bend + other.bend,
        }
    }
}

impl Mul<f64> for Jet {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, slope: self.slope * factor, bend: self.bend * factor }
    }
}
