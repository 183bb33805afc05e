//! From an address to its parameters, and from an answer or a refusal to a response.

use axum::{
    http::{StatusCode, Uri, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use wayword_answer::{
    compact,
    requests::{
        Refusal,
        parameters::{Pairs, Parameters},
    },
};

pub type Reply = Result<Response, Refused>;

pub struct Refused(pub Refusal);

impl From<Refusal> for Refused {
    fn from(refusal: Refusal) -> Self {
        Self(refusal)
    }
}

impl IntoResponse for Refused {
    fn into_response(self) -> Response {
        let (status, _) = self.0.cause.status();
        let status = StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        (status, json_response(self.0.json())).into_response()
    }
}

pub fn pairs(query: &str) -> Pairs {
    form_urlencoded::parse(query.as_bytes()).into_owned().collect()
}

pub fn take_no_parameters(address: &Uri) -> Result<(), Refusal> {
    Parameters::new(pairs(address.query().unwrap_or("")), &[]).map(drop)
}

pub fn json_response(text: String) -> Response {
    ([(CONTENT_TYPE, "application/json")], text).into_response()
}

pub fn as_json(value: &impl Serialize) -> Response {
    json_response(compact(value))
}
