//! The requests of `/v1` that take their parameters from an address.

use crate::{
    Found, Service,
    requests::{
        host::Host,
        limits::MAX_ISOCHRONES,
        parameters::{Pairs, Parameters, names},
        refusal::{Cause, Refusal},
    },
};
use alloc::{format, string::String, vec};
use wayword_engine::Router;

/// Answers any request of `/v1` or of OSRM's services, for a caller that has no HTTP. Only a POST has a `body`.
pub fn by_path(
    host: &dyn Host,
    router: &mut Router<'_>,
    path: &str,
    pairs: Pairs,
    body: &str,
) -> Result<String, Refusal> {
    match path {
        "/v1/route" => route(host, router, pairs),
        "/v1/plan" => plan(host, router, pairs),
        "/v1/departures" => departures(host, router, pairs),
        "/v1/trip" => trip(host, router, pairs),
        "/v1/matrix" => super::matrix(host, router, body),
        "/v1/access" => super::access(host, router, body),
        "/v1/reach" => reach(host, router, pairs),
        "/v1/find" => find(host, router, pairs),
        _ => match super::osrm::by_path(host, router, path, pairs, body) {
            Some(answer) => answer.map_err(|fault| fault.0),
            None => Err(Refusal::new(Cause::Path, format!("there is nothing at {path}"))),
        },
    }
}

pub fn route(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &[names(&["from", "to"], Service::Route), vec!["format"]].concat())?;
    let is_gpx = match given.text("format") {
        None | Some("json") => false,
        Some("gpx") => true,
        Some(other) => return Err(Refusal::bad(format!("format cannot be {other:?}; choose json or gpx"))),
    };
    let from = given.location("from")?;
    let to = given.location("to")?;
    let question = given.question(host, Service::Route, 1)?;
    let answer = question.route_with(host.overlays(), router, from, to)?;
    Ok(if is_gpx { answer.gpx()? } else { answer.json() })
}

/// Like [`route`], unless that takes more than `steps` steps, might wait for an overlay, or finds no route.
pub fn short_route(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs, steps: u64) -> Option<String> {
    let given = Parameters::new(pairs, &["from", "to", "pattern", "depart", "arrive-by", "window"]).ok()?;
    let mut question = given.question(host, Service::Route, 1).ok()?;
    question.options.max_work = question.options.max_work.map(|most| most.min(steps));
    if question.price(&router.view).is_some() {
        return None;
    }
    let (answer, _) = question.search(router, given.location("from").ok()?, given.location("to").ok()?).ok()?;
    (!answer.routes.is_empty()).then(|| answer.json())
}

pub fn plan(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["from", "to"], Service::Plan))?;
    let from = given.location("from")?;
    let to = given.location("to")?;
    Ok(given.question(host, Service::Plan, 1)?.plan(host.overlays(), router, from, to)?.json())
}

pub fn departures(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["stop"], Service::Departures))?;
    let stop = given.location("stop")?;
    Ok(given.question(host, Service::Departures, 1)?.departures(&router.view, stop)?.json())
}

pub fn trip(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["id"], Service::Trip))?;
    let id =
        given.text("id").ok_or_else(|| Refusal::bad("id is missing; give the trip_id of a ride or a departure"))?;
    Ok(given.question(host, Service::Trip, 1)?.trip(&router.view, id)?.json())
}

pub fn reach(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["from"], Service::Reach))?;
    let from = given.location("from")?;
    let isochrones = given.each("within").flat_map(|list| list.split(',')).count();
    Refusal::at_most(MAX_ISOCHRONES, isochrones, "limits to reach within")?;
    let question = given.question(host, Service::Reach, isochrones)?;
    let isochrones = question.isochrones(router, from);
    question.count_reach(host.overlays(), router);
    Ok(isochrones?)
}

pub fn find(host: &dyn Host, _: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &["text", "near", "limit"])?;
    let text = given.text("text").ok_or_else(|| Refusal::bad("text is missing; give a name, or LAT,LON"))?;
    Ok(Found::new(host.atlas(), text, given.text("near"), given.text("limit"))?.json())
}
