//! A file, before it is read.

use std::path::{Path, PathBuf};

use crate::base::Result;
use crate::syntax::{Element, text};

/// A file that a manifest names, with its name for messages.
#[derive(Debug, Clone)]
pub enum GivenFile {
    /// As somebody saved it.
    Saved { name: String, bytes: Vec<u8> },
    /// In canonical form, from a dataset.
    Carried { name: String, text: String },
    /// Too large to read whole. A trace is streamed, and anything else gets the `refusal`.
    Large { path: PathBuf, refusal: String },
}

impl GivenFile {
    /// The file that an `element` of a manifest names.
    pub fn open(path: &Path, element: &Element) -> Result<Self> {
        match text::read(path).map_err(|error| element.error(error)) {
            Ok(bytes) => Ok(Self::Saved { name: path.display().to_string(), bytes }),
            Err(error) if path.metadata().is_ok_and(|it| it.len() > text::MAX_FILE_BYTES) => {
                Ok(Self::Large { path: path.to_owned(), refusal: error.to_string() })
            }
            Err(error) => Err(error),
        }
    }
}
