//! OSRM's route service, with a declared pattern as the profile.

mod answer;
mod fault;
mod polyline;
mod request;
mod steps;

use crate::{
    edition::{Edition, Published},
    parameters::Parameters,
    refusal::{Refusal, as_json},
};
use axum::{
    extract::{Path, State, rejection::PathRejection},
    http::Uri,
    response::Response,
};
use fault::Fault;
use request::Request;
use std::time::Duration;
use wayword_runtime::{Router, Summary, answer::Service};

/// What clients call the usual profiles.
const ALIASES: [(&str, &str); 5] =
    [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];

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
    // Its own `alternatives` means something else, so it takes only the options that every service has.
    let question = given.with("pattern", declared(&edition.summary, profile)?).question(edition, Service::Matrix, 1)?;
    let points = &request.points;
    let last = request.points.len() - 1;
    let query = question.query(points[0].into(), points[last].into());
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
