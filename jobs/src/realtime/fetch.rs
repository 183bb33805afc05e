//! One GET, within limits. Its errors are our own words, since the client's and the server's may quote a key.

use std::{
    io::{self, Read},
    sync::Arc,
    time::{Duration, Instant},
};
use ureq::{
    Agent,
    http::{HeaderMap, HeaderValue, Request, StatusCode, Uri, header},
    tls::{RootCerts, TlsConfig},
};
use wayword_engine::live::Snapshot;

const MAX_REDIRECTS: usize = 5;

/// One more byte than a snapshot may have tells that it is too large.
pub(super) fn read_capped(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(Snapshot::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What the server can tell its last answer by.
#[derive(Clone, Default)]
pub struct Validators {
    etag: Option<HeaderValue>,
    modified: Option<HeaderValue>,
}

pub fn parse_url(text: &str) -> Option<Uri> {
    let url: Uri = text.parse().ok()?;
    (matches!(url.scheme_str(), Some("http" | "https")) && !url.host()?.is_empty()).then_some(url)
}

fn origin(url: &Uri) -> (Option<&str>, Option<String>, u16) {
    let usual_port = if url.scheme_str() == Some("https") { 443 } else { 80 };
    (url.scheme_str(), url.host().map(str::to_ascii_lowercase), url.port_u16().unwrap_or(usual_port))
}

/// Where a `Location` leads from a URL.
fn resolve(base: &Uri, location: &str) -> Option<Uri> {
    let scheme = base.scheme_str()?;
    let root = format!("{scheme}://{}", base.authority()?);
    let folder = &base.path()[..=base.path().rfind('/')?];
    let has_scheme = location.split(['/', '?', '#']).next()?.contains(':');
    parse_url(&match location.as_bytes() {
        _ if has_scheme => location.into(),
        [b'/', b'/', ..] => format!("{scheme}:{location}"),
        [b'/', ..] => format!("{root}{location}"),
        [b'?', ..] => format!("{root}{}{location}", base.path()),
        _ => format!("{root}{folder}{location}"),
    })
}

#[allow(deprecated, reason = "`ring` lacks post-quantum key exchange, but builds in seconds; the data is public")]
fn agent(timeout: Duration) -> Agent {
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .timeout_global(Some(timeout))
        .max_redirects(0)
        .http_status_as_error(false)
        .user_agent(concat!("wayword/", env!("CARGO_PKG_VERSION")))
        .accept_encoding("gzip");
    config.build().into()
}

fn explain(fault: ureq::Error) -> String {
    const INSECURE: &str = "no secure connection can be made";
    const TRUST: &str = "check the server's certificate, or name its authority's in SSL_CERT_FILE";
    let is_of_tls = |cause: &io::Error| cause.get_ref().is_some_and(|inner| inner.is::<rustls::Error>());
    match fault {
        ureq::Error::Timeout(_) => "it has not answered in time; try again, or raise --realtime-timeout".into(),
        ureq::Error::HostNotFound => "its host is unknown; check the URL".into(),
        ureq::Error::Rustls(_) | ureq::Error::Tls(_) => format!("{INSECURE}; {TRUST}"),
        ureq::Error::Io(cause) if is_of_tls(&cause) => format!("{INSECURE}; {TRUST}"),
        ureq::Error::Io(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            "its answer is cut short; try again".into()
        }
        ureq::Error::Io(cause) => format!("it cannot be reached ({}); check the URL and the network", cause.kind()),
        _ => "it cannot be reached, or does not speak HTTP; check the URL and any proxy".into(),
    }
}

fn refusal(status: StatusCode) -> String {
    let remedy = match status.as_u16() {
        401 | 403 => "check the key in its URL or --realtime-header",
        429 => "ask less often",
        500.. => "try again later",
        _ => "check the URL",
    };
    format!("the server answers {status}; {remedy}")
}

/// The body, still packed if it came so. `None` if it is the one that `known` stands for.
pub fn get(
    first: &Uri,
    headers: &HeaderMap,
    known: &Validators,
    timeout: Duration,
) -> Result<Option<(Vec<u8>, Validators)>, String> {
    let start = Instant::now();
    let mut url = first.clone();
    for _ in 0..=MAX_REDIRECTS {
        let mut request = Request::new(());
        *request.uri_mut() = url.clone();
        // A key is for its own server alone.
        if origin(&url) == origin(first) {
            *request.headers_mut() = headers.clone();
        }
        let conditions = [(header::IF_NONE_MATCH, &known.etag), (header::IF_MODIFIED_SINCE, &known.modified)];
        request.headers_mut().extend(conditions.into_iter().filter_map(|(name, value)| Some((name, value.clone()?))));
        let response = agent(timeout.saturating_sub(start.elapsed())).run(request).map_err(explain)?;
        let field = |name| response.headers().get(name).cloned();
        match response.status().as_u16() {
            304 => return Ok(None),
            200 | 203 => {
                let validators = Validators { etag: field(header::ETAG), modified: field(header::LAST_MODIFIED) };
                let body = read_capped(response.into_body().into_reader()).map_err(|cause| explain(cause.into()))?;
                return Ok(Some((body, validators)));
            }
            301..=303 | 307 | 308 => {
                let next = field(header::LOCATION).and_then(|location| resolve(&url, location.to_str().ok()?));
                let next = next.ok_or("it redirects to no HTTP URL; check the URL")?;
                if url.scheme_str() == Some("https") && next.scheme_str() != Some("https") {
                    return Err("it redirects from HTTPS to plain HTTP; give the URL that you trust".into());
                }
                url = next;
            }
            _ => return Err(refusal(response.status())),
        }
    }
    Err(format!("it redirects more than {MAX_REDIRECTS} times; give the URL that it ends at"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_may_be_relative_but_must_lead_to_http() {
        let base = parse_url("https://feed.example/a/b.pb?key=1").unwrap();
        let leads_to = |location| resolve(&base, location).map(|url| url.to_string());
        assert_eq!(leads_to("c.pb?at=1:2").unwrap(), "https://feed.example/a/c.pb?at=1:2");
        assert_eq!(leads_to("/c").unwrap(), "https://feed.example/c");
        assert_eq!(leads_to("?v=2").unwrap(), "https://feed.example/a/b.pb?v=2");
        assert_eq!(leads_to("//other.example/c").unwrap(), "https://other.example/c");
        assert_eq!(leads_to("file:///c"), None);
    }
}
