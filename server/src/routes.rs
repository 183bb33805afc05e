//! Which address leads where.

use crate::{
    api,
    edition::Published,
    guard::guard,
    osrm, page,
    refusal::{Cause, Refusal},
};
use axum::{
    Router,
    http::{Method, Uri},
    middleware,
    response::IntoResponse,
    routing::{get, post},
};
use std::net::IpAddr;

pub fn all(published: Published, bound: IpAddr) -> Router {
    // These stay supported, and `openapi.json` describes each.
    let public = [
        ("/v1/route", get(api::route)),
        ("/v1/matrix", post(api::matrix)),
        ("/v1/reach", get(api::reach)),
        ("/v1/find", get(api::find)),
        ("/v1/openapi.json", get(api::description)),
        ("/route/v1/{profile}/{coordinates}", get(osrm::route)),
        ("/tiles/{z}/{x}/{y}.mvt", get(api::tile)),
    ];
    let paths = public.each_ref().map(|(path, _)| *path).join(", ");
    let unknown = async move |address: Uri| {
        let refusal = || Refusal::new(Cause::Path, format!("there is nothing at {}; use {paths}", address.path()));
        osrm::other_service(address.path()).map_or_else(|| refusal().into_response(), IntoResponse::into_response)
    };
    let wrong_method = async |method: Method, address: Uri| {
        Refusal::new(Cause::Method, format!("{} does not take {method}; see the Allow header", address.path()))
    };
    // A parameter of axum's takes its whole segment.
    public
        .into_iter()
        .fold(page::routes(), |routes, (path, handler)| routes.route(path.trim_end_matches(".mvt"), handler))
        .fallback(unknown)
        .method_not_allowed_fallback(wrong_method)
        .layer(middleware::from_fn_with_state(bound, guard))
        .with_state(published)
}
