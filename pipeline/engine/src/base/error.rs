//! What can go wrong, by who can mend it.

use std::io;
use std::path::{Path, PathBuf};

pub type Result<T, E = EngineError> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum EngineError {
    /// The user's input is wrong. The message says where and why.
    #[error("{0}")]
    Input(String),
    /// A result does not hold up, or a computation or a job broke.
    #[error("{0}")]
    Failed(String),
    #[error("{}: {source}", path.display())]
    Io { path: PathBuf, source: io::Error },
    /// Standard output, or another stream without a name, took no more.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    /// A lock that is no longer a lock. A run replaces it.
    #[error("{} is damaged; `effcap run` writes it anew", .0.display())]
    DamagedLock(PathBuf),
    /// The caller asked for the work to stop.
    #[error("interrupted; finished work is kept")]
    Cancelled,
    /// Work was only looked up, and is not in the cache.
    #[error("the work is not in the cache")]
    NotCached,
}

impl EngineError {
    /// For `map_err`: names the file that an operation failed on.
    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    /// The input at `path` is wrong.
    pub fn in_file(path: &Path, message: impl std::fmt::Display) -> Self {
        Self::Input(format!("{}: {message}", path.display()))
    }

    /// Whether the user can mend it by changing the input.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_))
    }

    /// Says at which point of a grid a solver broke.
    pub(crate) fn at_point(self, point: &str) -> Self {
        match self {
            Self::Failed(message) if !point.is_empty() => {
                Self::Failed(format!("{message} at {point}"))
            }
            other => other,
        }
    }

    /// Says which stage broke.
    pub(crate) fn in_stage(self, stage: &str) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("in {stage}: {message}")),
            Self::Failed(message) => Self::Failed(format!("in {stage}: {message}")),
            other => other,
        }
    }

    /// Gives an unnamed output its name.
    pub fn writing(self, path: &Path) -> Self {
        match self {
            Self::Output(source) => Self::Io { path: path.to_owned(), source },
            other => other,
        }
    }
}

impl From<effcap_model::Error> for EngineError {
    fn from(error: effcap_model::Error) -> Self {
        match error {
            effcap_model::Error::Invalid { .. } => Self::Input(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<arrow_schema::ArrowError> for EngineError {
    fn from(error: arrow_schema::ArrowError) -> Self {
        match error {
            arrow_schema::ArrowError::IoError(_, source) => Self::Output(source),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<parquet::errors::ParquetError> for EngineError {
    fn from(error: parquet::errors::ParquetError) -> Self {
        match error {
            parquet::errors::ParquetError::External(cause) => match cause.downcast::<io::Error>() {
                Ok(source) => Self::Output(*source),
                Err(other) => Self::Failed(other.to_string()),
            },
            other => Self::Failed(other.to_string()),
        }
    }
}
