//! What the engine takes from an operating system: a mapped file, and the clock.

use crate::{Atlas, Error, Time, error::blob_fault, time::Zone, view::View};
use std::{fs::File, path::Path};
use time::{OffsetDateTime, UtcOffset};
use wayword_formats::container::Fault;

impl Atlas {
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = File::open(path)?;
        if !file.metadata()?.is_file() {
            return Err(blob_fault(Fault::NotABlob));
        }
        // SAFETY: the map is read-only, and blobs are replaced by renaming, so its bytes do not change.
        #[allow(unsafe_code)]
        let map = unsafe { memmap2::Mmap::map(&file)? };
        Self::from_bytes(map)
    }

    pub fn now(&self) -> Time {
        now(&self.view())
    }
}

/// A blob without a timetable has no zone, so its now is what this machine's clock shows.
pub fn now(view: &View<'_>) -> Time {
    let now = OffsetDateTime::now_utc();
    let local_offset = || UtcOffset::local_offset_at(now).map_or(0, UtcOffset::whole_seconds);
    let shift = if view.timetable.is_some() { 0 } else { local_offset() };
    Zone::of(view).at((now.unix_timestamp() + i64::from(shift)) * 1000)
}
