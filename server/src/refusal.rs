//! Why a request got no answer, as a status and JSON.

use axum::{
    http::{StatusCode, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use wayword_runtime::Error;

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
    Internal,
    Busy,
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
}

impl From<Error> for Refusal {
    fn from(fault: Error) -> Self {
        let cause = match &fault {
            Error::Pattern(fault) => Cause::Pattern { column: fault.column() },
            _ if fault.blames_location() => Cause::Location,
            Error::Limit { .. } => Cause::Limit,
            Error::Io(_) | Error::Blob { .. } => Cause::Internal,
            _ => Cause::Request,
        };
        Self::new(cause, fault.to_string())
    }
}

#[derive(Serialize)]
struct RefusalJson {
    code: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let (status, code) = match self.cause {
            Cause::Request => (StatusCode::BAD_REQUEST, "bad_request"),
            Cause::Pattern { .. } => (StatusCode::BAD_REQUEST, "bad_pattern"),
            Cause::Location => (StatusCode::BAD_REQUEST, "bad_location"),
            Cause::Host => (StatusCode::FORBIDDEN, "bad_host"),
            Cause::Path => (StatusCode::NOT_FOUND, "bad_path"),
            Cause::Method => (StatusCode::METHOD_NOT_ALLOWED, "bad_method"),
            Cause::Timeout => (StatusCode::REQUEST_TIMEOUT, "timeout"),
            Cause::TooBig => (StatusCode::PAYLOAD_TOO_LARGE, "too_big"),
            Cause::Limit => (StatusCode::UNPROCESSABLE_ENTITY, "limit"),
            Cause::Internal => (StatusCode::INTERNAL_SERVER_ERROR, "internal"),
            Cause::Busy => (StatusCode::SERVICE_UNAVAILABLE, "busy"),
        };
        let column = if let Cause::Pattern { column } = self.cause { Some(column) } else { None };
        (status, as_json(&RefusalJson { code, message: self.message, column })).into_response()
    }
}

pub fn json_response(text: String) -> Response {
    ([(CONTENT_TYPE, "application/json")], text).into_response()
}

pub fn as_json(value: &impl Serialize) -> Response {
    json_response(serde_json::to_string(value).expect("structs of numbers and text always serialize"))
}
