//! Which pages of other origins may read the answers.

use axum::http::{HeaderValue, Method, Uri};
use std::{str::FromStr, time::Duration};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

/// How long a browser may remember a preflight.
const REMEMBERED: Duration = Duration::from_secs(3600);

/// A scheme and a host with any port, as a browser sends them, or `*` for any.
#[derive(Clone)]
pub struct Origin(Option<HeaderValue>);

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "*" {
            return Ok(Self(None));
        }
        let text = text.trim_end_matches('/').to_ascii_lowercase();
        let is_bare =
            |address: &Uri| address.scheme().is_some() && address.path() == "/" && !text.contains(['?', '#', '@', '*']);
        let usual_port = if text.starts_with("https:") { ":443" } else { ":80" };
        let origin =
            text.parse().ok().filter(is_bare).and_then(|_| text.strip_suffix(usual_port).unwrap_or(&text).parse().ok());
        origin
            .map(|origin| Self(Some(origin)))
            .ok_or("write an origin without a path, such as https://example.org, or * for any")
    }
}

/// Returns `None` if no origin is allowed.
pub fn layer(origins: &[Origin]) -> Option<CorsLayer> {
    let listed: Option<Vec<HeaderValue>> = origins.iter().map(|origin| origin.0.clone()).collect();
    let allowed = CorsLayer::new().allow_origin(listed.map_or_else(AllowOrigin::any, AllowOrigin::list));
    let layer = allowed
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .max_age(REMEMBERED);
    (!origins.is_empty()).then_some(layer)
}
