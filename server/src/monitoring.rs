//! `/health`, and `/metrics` in Prometheus's text format.

use crate::{
    counts::{heading, service_of},
    published::Published,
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
    sync::atomic::Ordering::Relaxed,
    time::{Instant, UNIX_EPOCH},
};
use wayword_engine::{
    View,
    time::{FeedDays, days_of, feed_days},
};

const SECONDS_PER_DAY: i64 = 86_400;

pub async fn count(State(published): State<Published>, request: Request, next: Next) -> Response {
    let service = service_of(request.uri().path());
    let start = Instant::now();
    let response = next.run(request).await;
    published.requests.add(service, response.status(), start.elapsed());
    response
}

/// A gauge with a row for each feed. Its name is a user's text, so it is escaped.
fn feed_ends(view: &View<'_>) -> String {
    const NAME: &str = "feed_end_timestamp_seconds";
    let row = |feed: &FeedDays| {
        let label = feed.name.replace('\\', r"\\").replace('"', r#"\""#).replace('\n', r"\n");
        format!("wayword_{NAME}{{feed=\"{label}\"}} {}\n", (i64::from(days_of(feed.last)) + 1) * SECONDS_PER_DAY)
    };
    let rows = String::from_iter(feed_days(view).iter().map(row));
    let help = "The end of each feed's last day of service, as if that were in UTC.";
    if rows.is_empty() { rows } else { heading(NAME, "gauge", help) + &rows }
}

pub async fn metrics(State(published): State<Published>, address: Uri) -> Reply {
    take_no_parameters(&address)?;
    let edition = published.current();
    let live = published.live_atlas();
    let has_refused = published.has_refused.load(Relaxed);
    let modified =
        edition.modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).map(|since| since.as_secs() as i64);
    let last_day = edition.atlas.view().timetable.map(|timetable| &timetable.calendar);
    let end = last_day
        .map(|days| (i64::from(days.first_day.to_native()) + i64::from(days.day_count.to_native())) * SECONDS_PER_DAY);
    let gauges = [
        ("blob_bytes", "The size of the blob that is served.", Some(edition.summary.bytes as i64)),
        ("blob_modified_timestamp_seconds", "When its file was written.", modified),
        ("blob_refused", "1 if the newest file at its path could not be opened.", Some(has_refused.into())),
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
    let text = published.requests.text() + &known.collect::<String>() + &feed_ends(&edition.atlas.view());
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text).into_response())
}

/// A worker answers it, so it fails or waits when real requests would.
pub async fn health(State(published): State<Published>, address: Uri) -> Reply {
    take_no_parameters(&address)?;
    let stamp = published.answer(|edition, _| Ok(edition.stamp)).await?;
    Ok(as_json(&json!({"status": "ok", "edition": format!("{stamp:x}")})))
}
