//! One file for each command, or family of commands.

mod compare;
mod describe;
mod dispatch;
mod experiments;
mod housekeeping;
mod init;
mod reference;
mod stage;

pub use self::dispatch::dispatch;
