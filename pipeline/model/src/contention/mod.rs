//! The fixed point of attempt and collision probabilities (the paper's Appendix A).

mod point;
mod slots;
mod solver;

pub use point::{Contention, Share};
pub(crate) use slots::Outcome;
