//! The largest eigenvalue of a 2 × 2 matrix.

#[derive(Debug, Clone, Copy)]
pub(super) struct Perron {
    pub value: f64,
    pub left: [f64; 2],
    pub right: [f64; 2],
}

impl Perron {
    /// Only the last entry may be negative. Then nothing cancels.
    pub fn of([[a, b], [c, d]]: [[f64; 2]; 2]) -> Self {
        let half = 0.5 * (a - d).abs();
        let more = half + (half * half + b * c).sqrt();
        let less = if more > 0.0 { b * c / more } else { 0.0 };
        let (over_a, over_d) = if a > d { (less, more) } else { (more, less) };
        // Each vector is the sum of two solutions, since either of them can vanish.
        Self { value: a + over_a, left: [c + over_d, b + over_a], right: [b + over_d, c + over_a] }
    }
}
