//! A refusal with one of OSRM's codes.

use crate::reply::as_json;
use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::Serialize;
use wayword_answer::requests::{Cause, Refusal};

#[derive(Serialize)]
pub struct Fault {
    #[serde(skip)]
    status: StatusCode,
    code: &'static str,
    message: String,
}

impl Fault {
    pub(super) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { status: StatusCode::BAD_REQUEST, code, message: message.into() }
    }
}

pub fn invalid(message: impl Into<String>) -> Fault {
    Fault::new("InvalidOptions", message)
}

impl From<Refusal> for Fault {
    fn from(Refusal { cause, message }: Refusal) -> Self {
        match cause {
            Cause::Location => Self::new("NoSegment", message),
            Cause::TooBig | Cause::Limit => Self::new("TooBig", message),
            Cause::Busy => Self { status: StatusCode::SERVICE_UNAVAILABLE, code: "Busy", message },
            Cause::Internal => Self { status: StatusCode::INTERNAL_SERVER_ERROR, code: "InternalError", message },
            _ => Self::new("InvalidValue", message),
        }
    }
}

impl From<wayword_engine::Error> for Fault {
    fn from(fault: wayword_engine::Error) -> Self {
        Refusal::from(fault).into()
    }
}

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        (self.status, as_json(&self)).into_response()
    }
}
