//! Delay: every station feeds a queue of its own, and contends even when that is empty.

mod fifo;
mod load;
mod run;

pub(crate) use self::load::CRUMB;
pub use self::load::{DelayOf, Load};
pub use self::run::QueueRun;
