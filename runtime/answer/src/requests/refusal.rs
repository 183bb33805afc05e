//! Why a request got no answer, as a status and JSON.

use crate::compact;
use alloc::{
    format,
    string::{String, ToString},
};
use serde::Serialize;
use wayword_engine::{Error, error::blames_location};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Request,
    Pattern { column: usize },
    Location,
    Host,
    Path,
    Method,
    Timeout,
    TooBig,
    Limit,
    Cancelled,
    Internal,
    Busy,
    Osrm { status: u16, code: &'static str },
}

impl Cause {
    /// The HTTP status, and the code.
    pub fn status(self) -> (u16, &'static str) {
        match self {
            Self::Request => (400, "bad_request"),
            Self::Pattern { .. } => (400, "bad_pattern"),
            Self::Location => (400, "bad_location"),
            Self::Host => (403, "bad_host"),
            Self::Path => (404, "bad_path"),
            Self::Method => (405, "bad_method"),
            Self::Timeout => (408, "timeout"),
            Self::TooBig => (413, "too_big"),
            Self::Limit => (422, "limit"),
            Self::Cancelled => (499, "cancelled"),
            Self::Internal => (500, "internal"),
            Self::Busy => (503, "busy"),
            Self::Osrm { status, code } => (status, code),
        }
    }
}

#[derive(Serialize)]
struct RefusalJson<'r> {
    code: &'static str,
    message: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
}

#[derive(Debug)]
pub struct Refusal {
    pub cause: Cause,
    pub message: String,
}

impl Refusal {
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into() }
    }

    pub fn bad(message: impl Into<String>) -> Self {
        Self::new(Cause::Request, message)
    }

    /// Fails if there are more of `what` than the server takes.
    pub fn at_most(most: usize, count: usize, what: &str) -> Result<(), Self> {
        if count <= most {
            return Ok(());
        }
        Err(Self::new(Cause::TooBig, format!("{count} {what} are too many; give at most {most}")))
    }

    pub fn json(&self) -> String {
        let (_, code) = self.cause.status();
        let column = if let Cause::Pattern { column } = self.cause { Some(column) } else { None };
        compact(&RefusalJson { code, message: &self.message, column })
    }
}

impl From<Error> for Refusal {
    fn from(fault: Error) -> Self {
        let cause = match &fault {
            Error::Pattern(fault) => Cause::Pattern { column: fault.column() },
            _ if blames_location(&fault) => Cause::Location,
            Error::Limit { .. } => Cause::Limit,
            Error::Cancelled => Cause::Cancelled,
            Error::Blob { .. } => Cause::Internal,
            _ => Cause::Request,
        };
        Self::new(cause, fault.to_string())
    }
}
