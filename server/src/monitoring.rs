//! `/health`, and `/metrics` in Prometheus's text format.

use crate::{
    edition::Published,
    reply::{Reply, as_json, take_no_parameters},
};
use axum::{
    extract::{Request, State},
    http::{Uri, header::CONTENT_TYPE},
    middleware::Next,
    response::{IntoResponse, Response},
};
use serde_json::json;
use std::{
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::{Instant, UNIX_EPOCH},
};

/// A label, and how its paths begin. The first that fits counts, so no request can add a label.
const SERVICES: [(&str, &str); 11] = [
    ("route", "/v1/route"),
    ("matrix", "/v1/matrix"),
    ("reach", "/v1/reach"),
    ("find", "/v1/find"),
    ("osrm_route", "/route/"),
    ("osrm_table", "/table/"),
    ("osrm_nearest", "/nearest/"),
    ("osrm_trip", "/trip/"),
    ("osrm_match", "/match/"),
    ("tiles", "/tiles/"),
    ("other", ""),
];
const STATUSES: [&str; 3] = ["2xx", "4xx", "5xx"];
/// The upper bounds of the histogram's buckets, in seconds.
const BOUNDS: [f64; 8] = [0.00025, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, f64::INFINITY];
const SECONDS_PER_DAY: i64 = 86_400;

#[derive(Default)]
struct Counts {
    by_status: [AtomicU64; STATUSES.len()],
    by_duration: [AtomicU64; BOUNDS.len()],
    micros: AtomicU64,
}

/// The requests since the server began, for each of [`SERVICES`].
#[derive(Default)]
pub struct Traffic([Counts; SERVICES.len()]);

pub async fn count(State(published): State<Published>, request: Request, next: Next) -> Response {
    let service = SERVICES.iter().position(|(_, start)| request.uri().path().starts_with(start)).unwrap_or(0);
    let start = Instant::now();
    let response = next.run(request).await;
    let duration = start.elapsed();
    let counts = &published.traffic.0[service];
    let status = response.status();
    counts.by_status[usize::from(status.is_client_error()) + 2 * usize::from(status.is_server_error())]
        .fetch_add(1, Relaxed);
    counts.by_duration[BOUNDS.partition_point(|&bound| bound < duration.as_secs_f64())].fetch_add(1, Relaxed);
    counts.micros.fetch_add(duration.as_micros() as u64, Relaxed);
    response
}

fn heading(name: &str, kind: &str, help: &str) -> String {
    format!("# HELP wayword_{name} {help}\n# TYPE wayword_{name} {kind}\n")
}

impl Traffic {
    fn text(&self) -> String {
        let mut requests = heading("requests_total", "counter", "Requests that have been answered.");
        let mut durations = heading("request_duration_seconds", "histogram", "From a request's head to its answer.");
        for ((service, _), counts) in SERVICES.iter().zip(&self.0) {
            let label = format!("service=\"{service}\"");
            for (status, count) in STATUSES.iter().zip(&counts.by_status) {
                requests += &format!("wayword_requests_total{{{label},status=\"{status}\"}} {}\n", count.load(Relaxed));
            }
            let mut total = 0;
            for (bound, count) in BOUNDS.iter().zip(&counts.by_duration) {
                let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".into() };
                total += count.load(Relaxed);
                durations += &format!("wayword_request_duration_seconds_bucket{{{label},le=\"{bound}\"}} {total}\n");
            }
            durations += &format!(
                "wayword_request_duration_seconds_sum{{{label}}} {}\n",
                counts.micros.load(Relaxed) as f64 / 1e6
            );
            durations += &format!("wayword_request_duration_seconds_count{{{label}}} {total}\n");
        }
        requests + &durations
    }
}

pub async fn metrics(State(published): State<Published>, address: Uri) -> Reply {
    take_no_parameters(&address)?;
    let edition = published.current();
    let live = published.live_atlas();
    let modified =
        edition.modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).map(|since| since.as_secs() as i64);
    let last_day = edition.atlas.view().timetable.map(|timetable| &timetable.calendar);
    let end = last_day
        .map(|days| (i64::from(days.first_day.to_native()) + i64::from(days.day_count.to_native())) * SECONDS_PER_DAY);
    let gauges = [
        ("blob_bytes", "The size of the blob that is served.", Some(edition.summary.bytes as i64)),
        ("blob_modified_timestamp_seconds", "When its file was written.", modified),
        ("blob_refused", "1 if the newest file at its path could not be opened.", Some(published.has_refused().into())),
        ("timetable_end_timestamp_seconds", "The end of its last day of service, as if that were in UTC.", end),
        (
            "live_timestamp_seconds",
            "The time of the live data in use.",
            live.live().and_then(|live| live.time).map(|time| time.unix_millis() / 1000),
        ),
    ];
    let known = gauges
        .into_iter()
        .filter_map(|(name, help, value)| Some(format!("{}wayword_{name} {}\n", heading(name, "gauge", help), value?)));
    let text = published.traffic.text() + &known.collect::<String>();
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text).into_response())
}

/// A worker answers it, so it fails or waits when real requests would.
pub async fn health(State(published): State<Published>, address: Uri) -> Reply {
    take_no_parameters(&address)?;
    let stamp = published.answer(|edition, _| Ok(edition.stamp)).await?;
    Ok(as_json(&json!({"status": "ok", "edition": format!("{stamp:x}")})))
}
