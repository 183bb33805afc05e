//! How many requests each service has answered and how long they took, in Prometheus's text format.

use axum::http::StatusCode;
use std::{
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::Duration,
};

/// Each metric label with the prefix of its paths. The first match counts, and the last matches every path, so no
/// request can add a label.
const SERVICES: [(&str, &str); 16] = [
    ("route", "/v1/route"),
    ("plan", "/v1/plan"),
    ("departures", "/v1/departures"),
    ("trip", "/v1/trip"),
    ("matrix", "/v1/matrix"),
    ("access", "/v1/access"),
    ("reach", "/v1/reach"),
    ("find", "/v1/find"),
    ("osrm_route", "/route/"),
    ("osrm_table", "/table/"),
    ("osrm_nearest", "/nearest/"),
    ("osrm_trip", "/trip/"),
    ("osrm_match", "/match/"),
    ("motis", "/api/"),
    ("tiles", "/tiles/"),
    ("other", ""),
];
const STATUSES: [&str; 3] = ["2xx", "4xx", "5xx"];
/// The upper bounds of the histogram's buckets, in seconds.
const BOUNDS: [f64; 8] = [0.00025, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, f64::INFINITY];

#[derive(Default)]
struct Counts {
    by_status: [AtomicU64; STATUSES.len()],
    by_duration: [AtomicU64; BOUNDS.len()],
    micros: AtomicU64,
}

/// The requests since the server began, for each of [`SERVICES`].
#[derive(Default)]
pub struct RequestCounts([Counts; SERVICES.len()]);

/// A position in [`SERVICES`].
pub fn service_of(path: &str) -> usize {
    SERVICES.iter().position(|(_, start)| path.starts_with(start)).unwrap_or(0)
}

pub fn heading(name: &str, kind: &str, help: &str) -> String {
    format!("# HELP wayword_{name} {help}\n# TYPE wayword_{name} {kind}\n")
}

impl RequestCounts {
    pub fn add(&self, service: usize, status: StatusCode, duration: Duration) {
        let counts = &self.0[service];
        let status = usize::from(status.is_client_error()) + 2 * usize::from(status.is_server_error());
        let bucket = BOUNDS.partition_point(|&bound| bound < duration.as_secs_f64());
        counts.by_status[status].fetch_add(1, Relaxed);
        counts.by_duration[bucket].fetch_add(1, Relaxed);
        counts.micros.fetch_add(duration.as_micros() as u64, Relaxed);
    }

    pub fn text(&self) -> String {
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
