//! Where in its file a value stands.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use crate::base::{EngineError, excerpt};

#[derive(Debug)]
pub(super) struct Document {
    pub name: String,
    pub text: String,
}

/// A key, and its position in a file if it came from one.
#[derive(Debug, Clone, Default)]
pub struct Place {
    key: Arc<str>,
    position: Option<(Arc<Document>, usize)>,
}

impl Place {
    pub(super) fn start_of(document: Arc<Document>) -> Self {
        Self { key: "".into(), position: Some((document, 0)) }
    }

    /// The same key at another offset in the file.
    pub(super) fn at(&self, offset: usize) -> Self {
        let position = self.position.as_ref().map(|(document, _)| (document.clone(), offset));
        Self { key: self.key.clone(), position }
    }

    /// The place of a key within this one.
    pub(super) fn below(&self, key: &str, offset: usize) -> Self {
        let key =
            if self.key.is_empty() { key.into() } else { format!("{}.{key}", self.key).into() };
        Self { key, ..self.at(offset) }
    }

    pub fn error(&self, message: impl Display) -> EngineError {
        let message = match &*self.key {
            "" => message.to_string(),
            key => format!("`{}`: {message}", excerpt(key)),
        };
        let Some((document, offset)) = &self.position else { return EngineError::Input(message) };
        let (number, extent) = line_at(&document.text, *offset);
        let line = excerpt(&document.text[extent]);
        EngineError::Input(format!("{}:{number}: {message}\n{number:>5} | {line}", document.name))
    }
}

/// The number and the extent of the line that holds `offset`.
pub(super) fn line_at(text: &str, offset: usize) -> (usize, Range<usize>) {
    let before = &text[..text.floor_char_boundary(offset)];
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    (1 + before.matches('\n').count(), start..end)
}
