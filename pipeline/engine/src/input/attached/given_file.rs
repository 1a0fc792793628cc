//! A file, before it is read.

/// A file that a manifest names, with its name for messages.
#[derive(Debug, Clone)]
pub enum GivenFile {
    /// As somebody saved it.
    Saved { name: String, bytes: Vec<u8> },
    /// In canonical form, from a dataset.
    Carried { name: String, text: String },
}
