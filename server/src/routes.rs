//! Which address leads where.

use crate::{
    api::{self, get_json, post_json},
    cors::{self, Origin},
    guard::guard,
    gzip::gzip,
    monitoring, motis, osrm, page,
    published::Published,
    reply::Refused,
};
use axum::{
    Router,
    http::{Method, Uri},
    middleware,
    response::IntoResponse,
    routing::get,
};
use std::net::IpAddr;
use wayword_answer::requests::{Cause, Refusal};

pub fn all(published: Published, bound: IpAddr, origins: &[Origin]) -> Router {
    // These paths are the stable API, and `openapi.json` describes each.
    let public = [
        ("/v1/route", get(api::route)),
        ("/v1/plan", get_json(wayword_answer::requests::plan)),
        ("/v1/departures", get_json(wayword_answer::requests::departures)),
        ("/v1/trip", get_json(wayword_answer::requests::trip)),
        ("/v1/matrix", post_json(wayword_answer::requests::matrix)),
        ("/v1/access", post_json(wayword_answer::requests::access)),
        ("/v1/reach", get_json(wayword_answer::requests::reach)),
        ("/v1/find", get_json(wayword_answer::requests::find)),
        ("/v1/openapi.json", get(api::description)),
        ("/route/v1/{profile}/{coordinates}", get(osrm::by_address)),
        ("/table/v1/{profile}/{coordinates}", get(osrm::by_address)),
        ("/nearest/v1/{profile}/{coordinates}", get(osrm::by_address)),
        ("/trip/v1/{profile}/{coordinates}", get(osrm::by_address)),
        ("/match/v1/{profile}/{coordinates}", get(osrm::by_address)),
        ("/tiles/{z}/{x}/{y}.mvt", get(api::tile)),
        ("/health", get(monitoring::health)),
        ("/metrics", get(monitoring::metrics)),
        ("/route/v1/{profile}", osrm::by_body()),
        ("/table/v1/{profile}", osrm::by_body()),
        ("/nearest/v1/{profile}", osrm::by_body()),
        ("/trip/v1/{profile}", osrm::by_body()),
        ("/match/v1/{profile}", osrm::by_body()),
    ];
    let paths = public.each_ref().map(|(path, _)| *path).join(", ");
    let unknown = async move |address: Uri| {
        let refusal = || Refusal::new(Cause::Path, format!("there is nothing at {}; use {paths}", address.path()));
        wayword_answer::requests::osrm::other_service(address.path())
            .map(osrm::refusal)
            .map_or_else(|| Refused(refusal()).into_response(), IntoResponse::into_response)
    };
    let wrong_method = async |method: Method, address: Uri| {
        let message = format!("{} does not take {method}; see the Allow header", address.path());
        Refused(Refusal::new(Cause::Method, message))
    };
    // An axum parameter takes a whole path segment, so `.mvt` cannot be part of the route.
    let routes = public
        .into_iter()
        .fold(page::routes().merge(motis::routes()), |routes, (path, handler)| {
            routes.route(path.trim_end_matches(".mvt"), handler)
        })
        .fallback(unknown)
        .method_not_allowed_fallback(wrong_method)
        .layer(middleware::from_fn(gzip));
    cors::layer(origins)
        .into_iter()
        .fold(routes, Router::layer)
        .layer(middleware::from_fn_with_state(bound, guard))
        .layer(middleware::from_fn_with_state(published.clone(), monitoring::count))
        .with_state(published)
}
