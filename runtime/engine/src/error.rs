//! Everything that can go wrong in opening a blob or answering a query.

use crate::{Coordinate, Date, Engine, PatternError};
use alloc::string::{String, ToString};
use wayword_formats::container::Fault;

/// Why a blob could not be opened or a query could not be answered. Finding no route is not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum Error {
    /// The file could not be read.
    #[cfg(feature = "std")]
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// The bytes are not a blob, are damaged, or are of a newer format.
    #[error("{message}")]
    #[non_exhaustive]
    Blob { message: String },

    /// A pattern could not be compiled.
    #[error(transparent)]
    Pattern(#[from] PatternError),

    /// A grammar could not be compiled.
    #[error("line {line}: {message}")]
    #[non_exhaustive]
    Grammar { line: usize, message: String },

    /// A location is not written as it should be, or is not on the globe.
    #[error("{text:?} is not {expected}; {remedy}")]
    #[non_exhaustive]
    BadLocation { text: String, expected: &'static str, remedy: &'static str },

    /// A time or a name is not written as it should be.
    #[error("{text:?} is not {expected}; {remedy}")]
    #[non_exhaustive]
    Syntax { text: String, expected: &'static str, remedy: String },

    /// The blob has no such node or stop.
    #[error("{location}: {cause}")]
    #[non_exhaustive]
    UnknownLocation { location: String, cause: String },

    /// Nothing that the pattern can use lies near a point.
    #[error("{point} is more than 500 m from any {wanted}; {remedy}")]
    #[non_exhaustive]
    OffTheMap { point: Coordinate, wanted: String, remedy: String },

    /// The timetable does not cover the query's date.
    #[error("{date} is outside the timetable, which runs from {first} to {last}; choose a date within it")]
    #[non_exhaustive]
    OutsideTimetable { date: Date, first: Date, last: Date },

    /// The chosen engine lacks its index, or would not be exact.
    #[error("engine {engine} cannot answer this query: {cause}")]
    #[non_exhaustive]
    Engine { engine: Engine, cause: &'static str },

    /// An option is unknown, has a value that cannot be read, or conflicts with another.
    #[error("{message}")]
    #[non_exhaustive]
    Option { message: String },

    /// The query contradicts itself or the blob.
    #[error("{cause}")]
    #[non_exhaustive]
    Query { cause: &'static str },

    /// Live data cannot be read, or does not suit the blob.
    #[error("{message}")]
    #[non_exhaustive]
    Snapshot { message: String },

    /// The search reached a limit before it knew the answer.
    #[error(
        "the search stopped at its {what} limit of {limit}{} without an answer; raise it (--max-work, or --max-memory in MiB) or simplify the query",
        if *what == "memory" { " bytes" } else { "" }
    )]
    #[non_exhaustive]
    Limit { what: &'static str, limit: u64 },

    /// The router's flag for cancelling was set.
    #[error("the search was cancelled")]
    Cancelled,
}

/// Whether a location is at fault: it is malformed, unknown to the blob, or far from any street.
pub fn blames_location(error: &Error) -> bool {
    matches!(error, Error::BadLocation { .. } | Error::UnknownLocation { .. } | Error::OffTheMap { .. })
}

/// The error for a query that has met data which no build writes.
pub fn damaged() -> Error {
    Error::Blob { message: "the blob looks damaged; check it with `wayword verify`".into() }
}

pub(crate) fn blob_fault(fault: Fault) -> Error {
    Error::Blob { message: fault.to_string() }
}

pub(crate) fn bad_syntax(text: &str, expected: &'static str, remedy: impl Into<String>) -> Error {
    Error::Syntax { text: text.into(), expected, remedy: remedy.into() }
}

// The variants are non-exhaustive, so other crates make them through these.

pub fn bad_option(message: impl Into<String>) -> Error {
    Error::Option { message: message.into() }
}

pub fn bad_query(cause: &'static str) -> Error {
    Error::Query { cause }
}

pub fn bad_snapshot(message: impl Into<String>) -> Error {
    Error::Snapshot { message: message.into() }
}

pub fn unknown_location(location: &str, cause: impl Into<String>) -> Error {
    Error::UnknownLocation { location: location.into(), cause: cause.into() }
}
