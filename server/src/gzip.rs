//! Compresses the larger answers for the clients that accept gzip. Every answer is whole in memory, so none is
//! streamed.

use crate::reply::Reply;
use axum::{
    body::{Body, HttpBody, to_bytes},
    extract::Request,
    http::{HeaderMap, HeaderValue, header},
    middleware::Next,
    response::Response,
};
use flate2::{Compression, write::GzEncoder};
use std::io::{self, Write};
use wayword_answer::requests::{Cause, Refusal};

/// A smaller answer fits one packet anyway.
const LEAST_BYTES: u64 = 1024;
/// A larger answer is compressed on a blocking thread, so that other connections do not wait for it.
const MOST_BYTES_AT_ONCE: usize = 64 << 10;

fn accepts_gzip(headers: &HeaderMap) -> bool {
    let lists = headers.get_all(header::ACCEPT_ENCODING).iter().filter_map(|list| list.to_str().ok());
    lists.flat_map(|list| list.split(',')).any(|item| {
        let (coding, weight) = item.split_once(';').unwrap_or((item, "q=1"));
        let is_refused = weight.split_once('=').is_some_and(|(_, number)| number.trim().parse() == Ok(0.0));
        coding.trim().eq_ignore_ascii_case("gzip") && !is_refused
    })
}

fn packed(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::with_capacity(bytes.len() / 3), Compression::fast());
    encoder.write_all(bytes)?;
    encoder.finish()
}

async fn pack(body: Body) -> Option<Vec<u8>> {
    let bytes = to_bytes(body, usize::MAX).await.ok()?;
    if bytes.len() <= MOST_BYTES_AT_ONCE {
        packed(&bytes)
    } else {
        tokio::task::spawn_blocking(move || packed(&bytes)).await.ok()?
    }
    .ok()
}

pub async fn gzip(request: Request, next: Next) -> Reply {
    let is_wanted = accepts_gzip(request.headers());
    let response = next.run(request).await;
    if !is_wanted || response.body().size_hint().lower() < LEAST_BYTES {
        return Ok(response);
    }
    let (mut head, body) = response.into_parts();
    let bytes = pack(body)
        .await
        .ok_or_else(|| Refusal::new(Cause::Internal, "the answer could not be packed; ask without gzip"))?;
    head.headers.remove(header::CONTENT_LENGTH);
    head.headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    head.headers.append(header::VARY, HeaderValue::from_static("accept-encoding"));
    Ok(Response::from_parts(head, bytes.into()))
}
