//! One HTTP GET, with limits on time and size. Errors are reworded, since those of the client or the server may quote a
//! secret key.

use reqwest::{
    Url,
    blocking::{Client, Response},
    header::{self, HeaderMap},
    redirect::Policy,
};
use std::{
    env,
    error::Error,
    io::{self, Read},
    sync::LazyLock,
    time::{Duration, Instant, SystemTime},
};
use wayword_live::Snapshot;

const MAX_REDIRECTS: usize = 5;

#[allow(deprecated, reason = "`ring` lacks post-quantum key exchange, but builds in seconds; the data is public")]
static CLIENT: LazyLock<Option<Client>> = LazyLock::new(|| {
    _ = rustls::crypto::ring::default_provider().install_default();
    let builder = || {
        let agent = concat!("wayword/", env!("CARGO_PKG_VERSION"));
        let builder = Client::builder().user_agent(agent).redirect(Policy::none()).pool_max_idle_per_host(0);
        // The client applies this wildcard to names, but not to IP addresses.
        let is_direct = env::var("NO_PROXY").or_else(|_| env::var("no_proxy")).is_ok_and(|hosts| hosts.trim() == "*");
        if is_direct { builder.no_proxy() } else { builder }
    };
    // A machine without any certificates can still use plain HTTP.
    builder().build().or_else(|_| builder().tls_certs_only([]).build()).ok()
});

/// Why a source gave no snapshot.
pub struct Failure {
    pub cause: String,
    /// How long its server asks to be left alone.
    pub pause: Duration,
}

impl<T: ToString> From<T> for Failure {
    fn from(cause: T) -> Self {
        Self { cause: cause.to_string(), pause: Duration::ZERO }
    }
}

/// The validators of a conditional request. They hold only for the URL whose answer they came from.
#[derive(Default)]
pub struct Validators {
    url: Option<Url>,
    conditions: HeaderMap,
}

/// Reads one byte more than a snapshot may have, so that the caller can tell that it is too large.
pub(super) fn read_capped(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(Snapshot::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn is_http(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

fn explain(fault: &(dyn Error + 'static)) -> String {
    // The `source` of an I/O error skips the error that it wraps.
    let causes = std::iter::successors(Some(fault), |&fault| match fault.downcast_ref::<io::Error>() {
        Some(wrapper) => wrapper.get_ref().map(|inner| inner as _),
        None => fault.source(),
    });
    let client_says = |test: fn(&reqwest::Error) -> bool| causes.clone().filter_map(|c| c.downcast_ref()).any(test);
    match causes.clone().filter_map(|cause| cause.downcast_ref()).last().map(io::Error::kind) {
        _ if client_says(reqwest::Error::is_timeout) => {
            "it has not answered in time; try again, or raise --realtime-timeout".into()
        }
        _ if client_says(reqwest::Error::is_dns) => "its host is unknown; check the URL and any proxy".into(),
        _ if causes.clone().any(|cause| cause.is::<rustls::Error>()) => {
            let remedy = "check the server's certificate, or name its authority's in SSL_CERT_FILE";
            format!("no secure connection can be made; {remedy}")
        }
        Some(io::ErrorKind::UnexpectedEof) => "its answer is cut short; try again".into(),
        Some(kind) => format!("it cannot be reached ({kind}); check the URL and the network"),
        None => "it cannot be reached, or does not speak HTTP; check the URL and any proxy".into(),
    }
}

/// `Retry-After` is a number of seconds or a date.
fn pause(response: &Response) -> Option<Duration> {
    let text = response.headers().get(header::RETRY_AFTER)?.to_str().ok()?;
    let until_date = || httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok();
    text.parse().ok().map(Duration::from_secs).or_else(until_date)
}

fn refusal(response: &Response) -> Failure {
    let status = response.status();
    let remedy = match status.as_u16() {
        401 | 403 => "check the key in its URL or --realtime-header",
        429 => "ask less often",
        500.. => "try again later",
        _ => "check the URL",
    };
    Failure { cause: format!("the server answers {status}; {remedy}"), pause: pause(response).unwrap_or_default() }
}

fn redirected(from: &Url, response: &Response) -> Result<Url, &'static str> {
    let location = response.headers().get(header::LOCATION).and_then(|location| location.to_str().ok());
    let to = location.and_then(|location| from.join(location).ok()).filter(is_http);
    let to = to.ok_or("it redirects to no HTTP URL; check the URL")?;
    if from.scheme() == "https" && to.scheme() != "https" {
        return Err("it redirects from HTTPS to plain HTTP; give the URL that you trust");
    }
    Ok(to)
}

/// Returns the body, still compressed if it came so, or `None` if it has not changed since `known`.
///
/// Each redirect is a request of its own, since the client would send a key in a header on to any server.
pub fn get(
    first: &Url,
    keys: &HeaderMap,
    known: &Validators,
    timeout: Duration,
) -> Result<Option<(Vec<u8>, Validators)>, Failure> {
    let client = CLIENT.as_ref().ok_or("no HTTP client can be started; check the limits on threads and files")?;
    let start = Instant::now();
    let mut url = first.clone();
    for _ in 0..=MAX_REDIRECTS {
        let mut headers = HeaderMap::new();
        if url.origin() == first.origin() {
            headers.clone_from(keys);
            _ = url.set_username(first.username()).and(url.set_password(first.password()));
        }
        if known.url.as_ref() == Some(&url) {
            headers.extend(known.conditions.clone());
        }
        let request = client.get(url.clone()).header(header::ACCEPT_ENCODING, "gzip").headers(headers);
        let response =
            request.timeout(timeout.saturating_sub(start.elapsed())).send().map_err(|fault| explain(&fault))?;
        match response.status().as_u16() {
            304 => return Ok(None),
            200 | 203 => {
                let names = [(header::IF_NONE_MATCH, header::ETAG), (header::IF_MODIFIED_SINCE, header::LAST_MODIFIED)];
                let condition = |(asked, given)| Some((asked, response.headers().get(given)?.clone()));
                let conditions = names.into_iter().filter_map(condition).collect();
                let body = read_capped(response).map_err(|fault| explain(&fault))?;
                return Ok(Some((body, Validators { url: Some(url), conditions })));
            }
            301..=303 | 307 | 308 => url = redirected(&url, &response)?,
            _ => return Err(refusal(&response)),
        }
    }
    Err(format!("it redirects more than {MAX_REDIRECTS} times; give the URL that it ends at").into())
}
