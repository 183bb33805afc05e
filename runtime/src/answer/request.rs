//! The server's requests, without HTTP.

use crate::{Atlas, Router, Time};
use alloc::{string::String, vec::Vec};
use wayword_answer::requests::{self, PlainHost, limits::Caps};

/// Any request of `/v1` or of OSRM's services. Nothing in it is percent-encoded.
///
/// ```
/// use wayword_runtime::{Atlas, answer::Request};
///
/// # let path = "../tests/golden/format-2-map.wayword";
/// let atlas = Atlas::open(path)?;
/// let request = Request::new("/v1/departures").parameters([("stop", "stop:A"), ("depart", "2026-06-02T08:00")]);
/// let reply = request.answer(&atlas, &mut atlas.router(), atlas.now());
/// assert_eq!(reply.status, 200);
/// assert!(reply.body.contains(r#""stop_id":"A""#));
/// # Ok::<(), wayword_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    path: String,
    parameters: Vec<(String, String)>,
    body: String,
    caps: Caps,
}

/// What the server would send for a [`Request`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reply {
    /// The HTTP status, which is 200 for an answer.
    pub status: u16,
    /// The answer or the refusal. It is JSON, unless the request asks for another format.
    pub body: String,
}

impl Request {
    /// `path` is one such as `/v1/plan`, or OSRM's `/route/v1/driving/9.19,45.46;9.22,45.48`.
    pub fn new(path: impl Into<String>) -> Self {
        Self { path: path.into(), parameters: Vec::new(), body: String::new(), caps: Caps::USUAL }
    }

    /// Adds the names and values that would follow the `?` of an address.
    pub fn parameters<N: Into<String>, V: Into<String>>(mut self, pairs: impl IntoIterator<Item = (N, V)>) -> Self {
        self.parameters.extend(pairs.into_iter().map(|(name, value)| (name.into(), value.into())));
        self
    }

    /// The JSON of a POST, such as one to `/v1/matrix`.
    pub fn body(mut self, json: impl Into<String>) -> Self {
        self.body = json.into();
        self
    }

    /// The steps that its searches may take. The default is the server's, 20 million.
    pub fn max_work(mut self, steps: u64) -> Self {
        self.caps.max_work = steps;
        self
    }

    /// The memory that a search may hold, which is rounded up to whole MiB. The default is the server's, 512 MiB.
    pub fn max_memory_bytes(mut self, bytes: u64) -> Self {
        self.caps.max_memory_mib = bytes.div_ceil(1 << 20).try_into().unwrap_or(u32::MAX);
        self
    }

    /// The router must be one of this atlas. `now` gives the date of a time alone, and the departure if there is none.
    pub fn answer(self, atlas: &Atlas, router: &mut Router<'_>, now: Time) -> Reply {
        let host = PlainHost { atlas: &atlas.0, caps: self.caps, now };
        match requests::by_path(&host, &mut router.0, &self.path, self.parameters, &self.body) {
            Ok(body) => Reply { status: 200, body },
            Err(refusal) => Reply { status: refusal.cause.status().0, body: refusal.json() },
        }
    }
}
