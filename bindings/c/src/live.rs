//! Live data.

use crate::{
    arguments::{Out, hand_over, required, string, utf8},
    atlas::Shared,
    status::{Failure, Status, guard},
};
use std::{ffi::c_char, sync::Arc};
use wayword_runtime::Snapshot;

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
extern "C" fn wayword_atlas_live(atlas: Option<&Shared>, summary: Out<'_, RawSummary>, size: usize) -> Status {
    guard(|| {
        // A later release must fill in the fields that an earlier size covers, and no more.
        if size != size_of::<RawSummary>() {
            return Err(Failure::argument(
                "`size` is not that of this library's wayword_live; upgrade it, or pass sizeof",
            ));
        }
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
