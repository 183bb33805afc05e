//! OSRM's services, with a declared pattern as the profile.

mod body;
mod fault;
mod matching;
mod nearest;
mod options;
mod profile;
mod request;
mod route;
mod table;
mod trip;

pub use fault::Fault;
pub use profile::Profile;
pub use request::Request;

use super::{Host, parameters::Pairs};
use crate::{Question, Writer};
use alloc::{string::String, vec::Vec};
use request::Service;
use wayword_engine::{Query, Router, View, snap::Waypoint};
use wayword_formats::Patterns;

pub const WHOLE_ADDRESS: &str =
    "ask for /route/v1/{profile}/{coordinates}, or the same with table, nearest, trip or match";

/// The error that OSRM gives for a path that looks like one of its own, but names no service correctly.
pub fn other_service(path: &str) -> Option<Fault> {
    let code = match path.split('/').skip(1).collect::<Vec<_>>()[..] {
        [service, "v1", ..] if Service::named(service).is_some() => "InvalidUrl",
        [service, _, _, _] if Service::named(service).is_some() => "InvalidVersion",
        [_, "v1", _, _] => "InvalidService",
        _ => return None,
    };
    Some(Fault::new(code, WHOLE_ADDRESS))
}

/// The context of one call of a service.
struct Call<'c, 'a> {
    request: &'c Request,
    profile: &'c Profile,
    question: &'c Question,
    router: &'c mut Router<'a>,
}

impl<'c> Call<'c, '_> {
    /// A query with the pattern, the time and the limits, but without locations.
    fn query_without_ends(&self) -> Query<'c> {
        self.question.query_without_ends(&self.question.pattern)
    }
}

pub fn need_coordinates(view: &View<'_>) -> Result<(), Fault> {
    let lack = || Fault::new("NoSegment", "this blob has no coordinates; build it with --nodes, or use /v1/route");
    view.has_coordinates().then_some(()).ok_or_else(lack)
}

pub fn answer(
    host: &dyn Host,
    router: &mut Router<'_>,
    profile: &Profile,
    mut request: Request,
) -> Result<String, Fault> {
    let question = profile.question(host, &request)?;
    // A plain route between two points deals with islands during its own search.
    let is_plain = request.service == Service::Route
        && request.points.len() == 2
        && !request.points.iter().any(Waypoint::is_directed);
    if !is_plain && matches!(request.service, Service::Route | Service::Table | Service::Trip) {
        router.settle_islands(&question.pattern, &mut request.points);
    }
    let mut call = Call { request: &request, profile, question: &question, router };
    let mut json = Writer::with_capacity(if request.given.text("steps").is_some() { 48 << 10 } else { 2048 });
    json.raw(r#"{"code":"Ok""#);
    match request.service {
        Service::Route => call.route(&mut json),
        Service::Table => call.table(&mut json),
        Service::Nearest => call.nearest(&mut json),
        Service::Trip => call.trip(&mut json),
        Service::Match => call.matching(&mut json),
    }?;
    json.raw("}");
    Ok(json.into_text())
}

/// For a caller that keeps no profiles. `None` unless the path is one of a service. It ends at the profile if there is a body.
pub fn by_path(
    host: &dyn Host,
    router: &mut Router<'_>,
    path: &str,
    pairs: Pairs,
    body: &str,
) -> Option<Result<String, Fault>> {
    match path.split('/').collect::<Vec<_>>()[..] {
        ["", service, "v1", _, ..] if Service::named(service).is_some() => {}
        _ => return other_service(path).map(Err),
    }
    let request = if body.is_empty() { Request::of_path(path, pairs) } else { Request::of_body(path, pairs, body) };
    Some(request.and_then(|request| {
        need_coordinates(&router.view)?;
        let declared = router.view.section::<Patterns>(0)?;
        let names =
            Vec::from_iter(declared.iter().flat_map(|all| (0..all.names.len()).map(|number| all.names.at(number))));
        let profile =
            Profile::new(host.atlas(), names[Profile::position(&names, &request.profile)?], host.caps(), host.now())?;
        answer(host, router, &profile, request)
    }))
}
