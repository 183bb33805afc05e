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

pub use profile::Profile;

use crate::{api::text_of, edition::Edition, published::Published, reply::json_response};
use axum::{
    body::Body,
    extract::State,
    http::Uri,
    response::Response,
    routing::{MethodRouter, post},
};
use fault::Fault;
use request::{Request, Service};
use wayword_answer::{Question, Writer};
use wayword_engine::{Query, Router, snap::Waypoint};

const WHOLE_ADDRESS: &str = "ask for /route/v1/{profile}/{coordinates}, or the same with table, nearest, trip or match";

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

fn run(edition: &Edition, router: &mut Router<'_>, mut request: Request) -> Result<Response, Fault> {
    if edition.extent.bounds.is_none() {
        return Err(Fault::new("NoSegment", "this blob has no coordinates; build it with --nodes, or use /v1/route"));
    }
    let profile = Profile::find(&edition.profiles, &request.profile)?;
    let question = profile.question(edition, &request)?;
    // A plain route between two points deals with islands during its own search.
    let is_plain = request.service == Service::Route
        && request.points.len() == 2
        && !request.points.iter().any(Waypoint::is_directed);
    if !is_plain && matches!(request.service, Service::Route | Service::Table | Service::Trip) {
        router.settle_islands(&question.pattern, &mut request.points);
    }
    let mut call = Call { request: &request, profile, question: &question, router };
    let mut json = Writer::with_capacity(2048);
    json.raw(r#"{"code":"Ok""#);
    match request.service {
        Service::Route => call.route(&mut json),
        Service::Table => call.table(&mut json),
        Service::Nearest => call.nearest(&mut json),
        Service::Trip => call.trip(&mut json),
        Service::Match => call.matching(&mut json),
    }?;
    json.raw("}");
    Ok(json_response(json.into_text()))
}

pub async fn by_address(State(published): State<Published>, address: Uri) -> Result<Response, Fault> {
    answer(&published, Request::of_address(&address)?).await
}

/// Handles a path that ends at its profile. Only a POST can supply the coordinates that such a path lacks.
pub fn by_body() -> MethodRouter<Published> {
    let posted = async |State(published): State<Published>, address: Uri, body: Body| {
        answer(&published, Request::of_body(&address, &text_of(body).await?)?).await
    };
    post(posted).fallback(async || Fault::new("InvalidUrl", WHOLE_ADDRESS))
}

async fn answer(published: &Published, request: Request) -> Result<Response, Fault> {
    let edition = published.current();
    let is_quick = |profile: &Profile| profile.is_quick_for(&request);
    if request.is_small() && Profile::find(&edition.profiles, &request.profile).is_ok_and(is_quick) {
        return edition.memories.run(&edition.atlas, |router| run(&edition, router, request))?;
    }
    published.answer(move |edition, router| Ok(run(edition, router, request))).await?
}
