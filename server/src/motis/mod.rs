//! MOTIS's API, for the transit apps that speak it. Its parameters become a pattern, and its answers those of `plan`.

mod boards;
mod geocode;
mod itinerary;
mod modes;
mod one_to_all;
mod parameters;
mod pattern;
mod places;
mod plan;

use crate::{
    edition::Edition,
    published::Published,
    reply::{as_json, pairs},
};
use axum::{
    extract::State,
    http::{StatusCode, Uri},
    response::{IntoResponse, Response},
    routing::get,
};
use parameters::Parameters;
use serde_json::{Value, json};
use wayword_answer::requests::Refusal;
use wayword_engine::Router;

type Service = fn(&Edition, &mut Router<'_>, &Parameters) -> Result<Value, Refusal>;

const SERVICES: [(&str, Service); 7] = [
    ("/api/v6/plan", plan::answer),
    ("/api/v6/stoptimes", boards::stop_times),
    ("/api/v6/trip", boards::trip),
    ("/api/v6/one-to-all", one_to_all::answer),
    ("/api/v6/map/stops", places::on_the_map),
    ("/api/v1/geocode", geocode::forward),
    ("/api/v1/reverse-geocode", geocode::reverse),
];

async fn respond(published: Published, address: Uri, service: Service) -> Response {
    let given = pairs(address.query().unwrap_or(""));
    match published.answer(move |edition, router| service(edition, router, &Parameters::new(given))).await {
        Ok(answer) => as_json(&answer),
        Err(refusal) => {
            let status = StatusCode::from_u16(refusal.cause.status().0).unwrap_or(StatusCode::BAD_REQUEST);
            (status, as_json(&json!({"error": refusal.message}))).into_response()
        }
    }
}

pub fn routes() -> axum::Router<Published> {
    SERVICES.into_iter().fold(axum::Router::new(), |routes, (path, service)| {
        routes.route(path, get(move |State(published), address| respond(published, address, service)))
    })
}
