//! Why a build stopped.

use std::{fmt, io, path::Path};

/// Why a build stopped. Each message names the place, the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// An input file does not exist.
    #[error("{file}: no such file; check the path")]
    #[non_exhaustive]
    Missing { file: String },

    /// An input file is unreadable, damaged or malformed.
    #[error("{file}{}: {message}", line.map(|line| format!(" line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input { file: String, line: Option<u64>, message: String },

    /// The settings are incomplete or contradict each other.
    #[error("{message}")]
    #[non_exhaustive]
    Config { message: String },

    /// The work would pass a documented limit.
    #[error("{message}")]
    #[non_exhaustive]
    Limit { message: String },

    /// A check route failed, so nothing was published.
    #[error("check {number} ({from} to {to}) failed: {message}; nothing was published")]
    #[non_exhaustive]
    Check { number: usize, from: String, to: String, message: String },

    /// The blob could not be written.
    #[error("cannot write {file}: {cause}; any earlier blob there is unchanged")]
    #[non_exhaustive]
    Output { file: String, cause: io::Error },

    /// A pattern does not compile, or a blob does not open.
    #[error(transparent)]
    Runtime(#[from] wayword_engine::Error),
}

impl Error {
    pub(crate) fn config(message: impl Into<String>) -> Self {
        Self::Config { message: message.into() }
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::Limit { message: message.into() }
    }

    pub(crate) fn at_line(file: impl fmt::Display, line: u64, message: impl Into<String>) -> Self {
        Self::Input { file: file.to_string(), line: Some(line), message: message.into() }
    }

    pub(crate) fn in_file(file: impl fmt::Display, message: impl Into<String>) -> Self {
        Self::Input { file: file.to_string(), line: None, message: message.into() }
    }

    pub(crate) fn unreadable(path: &Path, cause: &io::Error) -> Self {
        let message = match cause.kind() {
            io::ErrorKind::NotFound => return Self::Missing { file: path.display().to_string() },
            io::ErrorKind::IsADirectory => "this is a folder; give a file".into(),
            _ => format!("cannot be read ({cause}); check the file and its permissions"),
        };
        Self::in_file(path.display(), message)
    }
}
