//! Hands the requests of the API and for tiles to a worker.

use crate::{
    connections::PATIENCE,
    limits::MAX_BODY_BYTES,
    openapi,
    published::Published,
    reply::{Reply, as_json, json_response, pairs, take_no_parameters},
};
use axum::{
    body::{Body, to_bytes},
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
    routing::{MethodRouter, get, post},
};
use wayword_answer::requests::{
    self, Cause, Host, Refusal,
    parameters::Pairs,
    tiles::{self, Square},
};
use wayword_engine::Router;

/// A search of so many steps takes a few milliseconds.
const SHORT_STEPS: u64 = 50_000;

/// A GET route whose parameters `answer` turns into JSON.
pub fn get_json(answer: fn(&dyn Host, &mut Router<'_>, Pairs) -> Result<String, Refusal>) -> MethodRouter<Published> {
    get(async move |State(published): State<Published>, address: Uri| -> Reply {
        let given = pairs(address.query().unwrap_or(""));
        Ok(json_response(published.answer(move |edition, router| answer(edition, router, given)).await?))
    })
}

/// Most routes take less time than handing them to a worker, so each is first tried on the connection's own thread.
pub async fn route(State(published): State<Published>, address: Uri) -> Reply {
    let given = pairs(address.query().unwrap_or(""));
    let edition = published.current();
    let is_declared = |text: &str| edition.summary.patterns.iter().any(|declared| declared.name == text);
    // Compiling a pattern may take long, and the pooled memories suit no live data.
    if given.iter().all(|(name, text)| name != "pattern" || is_declared(text))
        && published.live_atlas().live().is_none()
    {
        let attempt = |router: &mut Router<'_>| requests::short_route(&*edition, router, given.clone(), SHORT_STEPS);
        if let Some(json) = edition.memories.run(&edition.atlas, attempt)? {
            return Ok(json_response(json));
        }
    }
    let is_gpx = given.iter().any(|(name, text)| name == "format" && text == "gpx");
    let text = published.answer(move |edition, router| requests::route(edition, router, given)).await?;
    Ok(if is_gpx { as_gpx(text) } else { json_response(text) })
}

pub fn as_gpx(text: String) -> Response {
    ([(CONTENT_TYPE, "application/gpx+xml")], text).into_response()
}

pub async fn description(address: Uri) -> Reply {
    take_no_parameters(&address)?;
    Ok(as_json(&openapi::description()))
}

pub async fn text_of(body: Body) -> Result<String, Refusal> {
    let too_big = format!("the body is over {MAX_BODY_BYTES} bytes, or broke off; ask for fewer locations at a time");
    let bytes = tokio::time::timeout(PATIENCE, to_bytes(body, MAX_BODY_BYTES))
        .await
        .map_err(|_| Refusal::new(Cause::Timeout, "the body did not arrive in time; send it again"))?
        .map_err(|_| Refusal::new(Cause::TooBig, too_big))?;
    String::from_utf8(bytes.into())
        .map_err(|fault| Refusal::bad(format!("the body is not a JSON object: {fault}; send one in UTF-8")))
}

/// A POST route whose body `answer` turns into JSON.
pub fn post_json(answer: fn(&dyn Host, &mut Router<'_>, &str) -> Result<String, Refusal>) -> MethodRouter<Published> {
    post(async move |State(published): State<Published>, address: Uri, body: Body| -> Reply {
        let body = text_of(body).await?;
        take_no_parameters(&address)?;
        Ok(json_response(published.answer(move |edition, router| answer(edition, router, &body)).await?))
    })
}

pub async fn tile(State(published): State<Published>, address: Uri) -> Reply {
    take_no_parameters(&address)?;
    let square = Square::of_path(address.path())?;
    let bytes = published.answer(move |edition, _| {
        let view = edition.atlas.view();
        let groups = edition.groups.get_or_init(|| tiles::groups(&view, &edition.extent));
        Ok(tiles::tile(&view, &edition.extent, groups, square))
    });
    Ok(([(CONTENT_TYPE, "application/vnd.mapbox-vector-tile")], bytes.await?).into_response())
}
