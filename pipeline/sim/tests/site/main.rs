//! Sites, through the public interface.

mod plain;
mod reference;
mod support;
mod twin;
