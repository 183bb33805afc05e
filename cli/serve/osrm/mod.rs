//! OSRM's route service, with a declared pattern as the profile.

mod answer;
mod polyline;
mod request;
mod steps;

use super::{
    edition::{Edition, Published},
    parameters::Parameters,
    refusal::{Cause, Refusal, as_json},
};
use axum::{
    extract::{Path, State, rejection::PathRejection},
    http::{StatusCode, Uri},
    response::{IntoResponse, Response},
};
use request::Request;
use serde_json::json;
use std::time::Duration;
use wayword_runtime::{Router, Summary};

/// What clients call the usual profiles.
const ALIASES: [(&str, &str); 5] =
    [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];

/// A refusal with one of OSRM's codes.
pub struct Fault {
    status: StatusCode,
    code: &'static str,
    message: String,
}

impl Fault {
    fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { status: StatusCode::BAD_REQUEST, code, message: message.into() }
    }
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

impl IntoResponse for Fault {
    fn into_response(self) -> Response {
        (self.status, as_json(&json!({"code": self.code, "message": self.message}))).into_response()
    }
}

/// What OSRM would say to a path that is meant for it, but is not the route service's.
pub fn other_service(path: &str) -> Option<Fault> {
    let code = match path.split('/').skip(1).collect::<Vec<_>>()[..] {
        ["route", "v1", ..] => "InvalidUrl",
        ["route", _, _, _] => "InvalidVersion",
        [_, "v1", _, _] => "InvalidService",
        _ => return None,
    };
    Some(Fault::new(code, "of OSRM's addresses, only /route/v1/{profile}/{coordinates} is served"))
}

fn declared<'a>(summary: &'a Summary, profile: &str) -> Result<&'a str, Fault> {
    let names: Vec<&str> = summary.patterns.iter().map(|pattern| pattern.name.as_str()).collect();
    let find = |wanted: &str| names.iter().copied().find(|&name| name == wanted);
    find(profile).or_else(|| find(ALIASES.iter().find(|(alias, _)| *alias == profile)?.1)).ok_or_else(|| {
        Fault::new("InvalidValue", format!("the profile {profile:?} is no declared pattern; use {}", names.join(", ")))
    })
}

fn search(
    edition: &Edition,
    router: &mut Router<'_>,
    profile: &str,
    (request, given): (Request, Parameters),
) -> Result<Response, Fault> {
    if edition.extent.bounds.is_none() {
        return Err(Fault::new("NoSegment", "this blob has no coordinates; build it with --nodes, or use /v1/route"));
    }
    let question = given.with("pattern", declared(&edition.summary, profile)?).question(&edition.atlas)?;
    let points = &request.points;
    let last = request.points.len() - 1;
    let query = edition.limits.apply(question.query(points[0].into(), points[last].into()), 1);
    let query = points[1..last].iter().fold(query, |query, &via| query.via(via.into(), Duration::ZERO));
    // As in OSRM, a route with vias has no alternatives.
    let routes = match request.alternatives {
        others @ 1.. if last == 1 => router.alternatives(&query, others + 1),
        _ => router.route(&query).map(Vec::from_iter),
    };
    Ok(as_json(&answer::answer(&routes.map_err(Refusal::from)?, &request)?))
}

pub async fn route(
    State(published): State<Published>,
    path: Result<Path<(String, String)>, PathRejection>,
    address: Uri,
) -> Result<Response, Fault> {
    let Path((profile, coordinates)) = path.map_err(|fault| Fault::new("InvalidUrl", fault.body_text()))?;
    let asked = Request::read(&coordinates, &address)?;
    published.answer(move |edition, router| Ok(search(edition, router, &profile, asked))).await?
}
