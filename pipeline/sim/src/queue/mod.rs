//! Delay: every station feeds a queue of its own, and contends even when that is empty.

mod delays;
mod fifo;
mod load;
mod peaks;
mod run;
mod tail;

pub use self::delays::Delays;
pub(crate) use self::load::CRUMB;
pub use self::load::{DelayOf, Load};
pub use self::run::QueueRun;
