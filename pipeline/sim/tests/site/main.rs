//! Sites, through the public interface.

mod reference;
mod support;
