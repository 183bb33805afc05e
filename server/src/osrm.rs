//! HTTP for OSRM's services.

use crate::{
    api::text_of,
    published::Published,
    reply::{json_response, pairs},
};
use axum::{
    body::Body,
    extract::State,
    http::{StatusCode, Uri},
    response::{IntoResponse, Response},
    routing::{MethodRouter, post},
};
use std::borrow::Cow;
use wayword_answer::requests::osrm::{self, Fault, Profile, Request, WHOLE_ADDRESS};

pub fn refusal(Fault(refusal): Fault) -> Response {
    let status = StatusCode::from_u16(refusal.cause.status().0).unwrap_or(StatusCode::BAD_REQUEST);
    (status, json_response(refusal.json())).into_response()
}

fn decoded(text: &str) -> Result<Cow<'_, str>, Fault> {
    let not_text = |_| Fault::new("InvalidUrl", "the address is not UTF-8; encode it so");
    percent_encoding::percent_decode_str(text).decode_utf8().map_err(not_text)
}

/// Splits the path from the options. A `?` can occur inside a polyline but a `)` cannot, so the search starts after the bracket.
fn split_options(target: &str) -> (&str, &str) {
    let line = target.find("/polyline").filter(|&start| !target[..start].contains('?'));
    let closing = [")", "%29"].into_iter().filter_map(|bracket| Some(line? + target[line?..].find(bracket)?)).min();
    let end_of_line = closing.unwrap_or(0);
    match target[end_of_line..].find('?') {
        Some(mark) => (&target[..end_of_line + mark], &target[end_of_line + mark + 1..]),
        None => (target, ""),
    }
}

async fn answer(published: &Published, request: Request) -> Result<String, Fault> {
    let edition = published.current();
    osrm::need_coordinates(&edition.atlas.view())?;
    let profile = Profile::find(&edition.profiles, &request.profile)?;
    if request.is_small() && profile.is_quick_for(&request) {
        return edition.memories.run(&edition.atlas, |router| osrm::answer(&*edition, router, profile, request))?;
    }
    let answered = published.answer(move |edition, router| {
        let profile = Profile::find(&edition.profiles, &request.profile);
        Ok(profile.and_then(|profile| osrm::answer(edition, router, profile, request)))
    });
    answered.await?
}

pub async fn by_address(State(published): State<Published>, address: Uri) -> Response {
    let (path, query) = split_options(address.path_and_query().map_or("", |whole| whole.as_str()));
    let answered = async { answer(&published, Request::of_path(&decoded(path)?, pairs(query))?).await };
    answered.await.map_or_else(refusal, json_response)
}

/// Handles a path that ends at its profile. Only a POST can supply the coordinates that such a path lacks.
pub fn by_body() -> MethodRouter<Published> {
    let posted = async |State(published): State<Published>, address: Uri, body: Body| {
        let given = pairs(address.query().unwrap_or(""));
        let answered = async {
            answer(&published, Request::of_body(&decoded(address.path())?, given, &text_of(body).await?)?).await
        };
        answered.await.map_or_else(refusal, json_response)
    };
    post(posted).fallback(async || refusal(Fault::new("InvalidUrl", WHOLE_ADDRESS)))
}
