//! The middleware that checks each request's host, and adds the security headers to its response.

use crate::reply::Refused;
use axum::{
    extract::{Request, State},
    http::{HeaderValue, header, uri::Authority},
    middleware::Next,
    response::{IntoResponse, Response},
};
use std::net::IpAddr;
use wayword_answer::requests::{Cause, Refusal};

const HEADERS: [(header::HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    // The page's address holds where someone is going.
    (header::REFERRER_POLICY, "no-referrer"),
    // Any answer may change with the blob or the clock.
    (header::CACHE_CONTROL, "no-store"),
];

/// Whether a host is localhost or an IP address. Refusing other names prevents DNS rebinding, by which a site could
/// read a server on loopback through its visitor's browser.
fn is_local(host: &HeaderValue) -> bool {
    Authority::try_from(host.as_bytes()).is_ok_and(|authority| {
        let name = authority.host().to_ascii_lowercase();
        name == "localhost" || name.ends_with(".localhost") || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
    })
}

pub async fn guard(State(bound): State<IpAddr>, request: Request, next: Next) -> Response {
    let is_foreign = !request.headers().get_all(header::HOST).iter().all(is_local);
    let mut response = if bound.to_canonical().is_loopback() && is_foreign {
        let remedy = "this server answers only as localhost or by its address; have a proxy send that as the Host";
        Refused(Refusal::new(Cause::Host, remedy)).into_response()
    } else {
        next.run(request).await
    };
    response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
