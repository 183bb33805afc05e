//! Live data, and the details of a ride.

use crate::{
    arguments::{Out, hand_over, required, string, utf8},
    atlas::Shared,
    route::{RawTime, Store, keep},
    status::{Failure, Status, guard},
};
use std::{ffi::c_char, sync::Arc};
use wayword_runtime::{Ride, Snapshot};

#[repr(C)]
struct RawAlert {
    header: *const c_char,
    description: *const c_char,
    url: *const c_char,
    effect: *const c_char,
}

#[repr(C)]
pub struct RawDetails {
    trip_id: *const c_char,
    agency: *const c_char,
    from_platform: *const c_char,
    to_platform: *const c_char,
    color: i32,
    text_color: i32,
    stays_seated: i32,
    is_added: i32,
    has_delay: i32,
    delay: i32,
    cancelled_count: usize,
    cancelled: *const RawTime,
    alert_count: usize,
    alerts: *const RawAlert,
}

#[repr(C)]
struct RawSummary {
    unix_seconds: i64,
    trips: u64,
    alerts: u64,
    stations: u64,
    unmatched: u64,
    unreadable: u64,
    lost_seats: u64,
}

/// What the details' pointers point to.
#[derive(Default)]
pub struct Kept {
    details: Vec<Vec<RawDetails>>,
    times: Vec<Vec<RawTime>>,
    alerts: Vec<Vec<RawAlert>>,
}

impl Store {
    pub fn details(&mut self, ride: Ride<'_>) -> *const RawDetails {
        let packed =
            |color: Option<[u8; 3]>| color.map_or(-1, |[red, green, blue]| i32::from_be_bytes([0, red, green, blue]));
        let cancelled = Vec::from_iter(ride.cancelled().into_iter().map(|time| self.time(Some(time))));
        let alerts = Vec::from_iter(ride.alerts().into_iter().map(|alert| RawAlert {
            header: self.text(Some(&alert.header)),
            description: self.text(Some(&alert.description)),
            url: self.text(Some(&alert.url)),
            effect: self.text(Some(alert.effect)),
        }));
        let details = RawDetails {
            trip_id: self.text(ride.trip_id().as_deref()),
            agency: self.text(ride.agency()),
            from_platform: self.text(ride.stops().next().and_then(|stop| stop.platform)),
            to_platform: self.text(ride.stops().next_back().and_then(|stop| stop.platform)),
            color: packed(ride.color()),
            text_color: packed(ride.text_color()),
            stays_seated: ride.stays_seated().into(),
            is_added: ride.is_added().into(),
            has_delay: ride.delay().is_some().into(),
            delay: ride.delay().unwrap_or(0) as i32,
            cancelled_count: cancelled.len(),
            cancelled: keep(&mut self.live.times, cancelled),
            alert_count: alerts.len(),
            alerts: keep(&mut self.live.alerts, alerts),
        };
        keep(&mut self.live.details, vec![details])
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_snapshot_new(
    bytes: *const u8,
    length: usize,
    feed: *const c_char,
    snapshot: Out<'_, Option<Box<Snapshot>>>,
) -> Status {
    hand_over(snapshot, "snapshot", || {
        let bytes = required((!bytes.is_null()).then_some(bytes), "bytes")?;
        if length > Snapshot::MAX_BYTES {
            return Err(Failure::argument("`length` is over the limit of 128 MiB; was it negative?"));
        }
        // SAFETY: the header asks for that many bytes, which are copied.
        let snapshot = Snapshot::new(unsafe { std::slice::from_raw_parts(bytes, length) })?;
        // SAFETY: the header asks for a C string or NULL, which is not kept.
        Ok(Some(match unsafe { string(feed) } {
            Some(feed) => snapshot.for_feed(utf8(feed, "feed")?),
            None => snapshot,
        }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_snapshot_free(snapshot: Option<Box<Snapshot>>) {
    drop(snapshot);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_atlas_with_live(
    atlas: Option<&Shared>,
    snapshots: *const Option<&Snapshot>,
    count: usize,
    live: Out<'_, Option<Box<Shared>>>,
) -> Status {
    hand_over(live, "live", || {
        let atlas = required(atlas, "atlas")?;
        required((count == 0 || !snapshots.is_null()).then_some(()), "snapshots")?;
        // SAFETY: the header asks for that many pointers, which are not kept.
        let each = (0..count).map(|number| required(unsafe { *snapshots.add(number) }, "snapshots"));
        Ok(Some(Arc::new(atlas.with_live(each.collect::<Result<Vec<_>, _>>()?)?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_atlas_live(atlas: Option<&Shared>, summary: Out<'_, RawSummary>) -> Status {
    guard(|| {
        let live = required(atlas, "atlas")?.live().cloned().unwrap_or_default();
        required(summary, "summary")?.write(RawSummary {
            unix_seconds: live.time.map_or(0, |time| time.unix_millis() / 1000),
            trips: live.trips as u64,
            alerts: live.alerts as u64,
            stations: live.stations as u64,
            unmatched: live.unmatched as u64,
            unreadable: live.unreadable as u64,
            lost_seats: live.lost_seats as u64,
        });
        Ok(Status::Ok)
    })
}
