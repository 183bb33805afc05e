//! Reads a `wayword_query` of any release.

use crate::{
    arguments::{sized, string, utf8},
    status::Failure,
    store::Point,
};
use std::ffi::c_char;
use wayword_runtime::{Atlas, Coordinate, Location, Pattern, Query};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct RawLocation {
    text: *const c_char,
    point: Point,
}

/// A new field goes at the end, has zero as its default, and leaves no padding after it. `sized` must then accept the
/// earlier sizes and fill the rest with zeros.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct RawQuery {
    size: u32,
    timing: u32,
    time: i64,
    from: RawLocation,
    to: RawLocation,
    max_memory_bytes: u64,
    max_work: u64,
}

const NOW: u32 = 0;
const DEPART: u32 = 1;
const ARRIVE_BY: u32 = 2;

impl RawLocation {
    /// # Safety
    /// `text` is NULL or a C string.
    pub unsafe fn read(self, name: &str) -> Result<Location, Failure> {
        // SAFETY: the caller promises it, and the text is not kept.
        Ok(match unsafe { string(self.text) } {
            Some(text) => utf8(text, name)?.parse()?,
            None => Coordinate::new(self.point.lat, self.point.lon)?.into(),
        })
    }
}

/// # Safety
/// `pointer` is NULL or a query as the header describes it.
pub unsafe fn read<'a>(pointer: *const RawQuery, atlas: &Atlas, pattern: &'a Pattern) -> Result<Query<'a>, Failure> {
    // SAFETY: the caller promises the query, and with it the text of its locations.
    let (raw, from, to) = unsafe {
        let raw = sized(pointer, "query")?;
        (raw, raw.from.read("from")?, raw.to.read("to")?)
    };
    let mut query = Query::new(from, to, pattern);
    if raw.max_memory_bytes != 0 {
        query = query.max_memory_bytes(raw.max_memory_bytes);
    }
    if raw.max_work != 0 {
        query = query.max_work(raw.max_work);
    }
    match raw.timing {
        NOW if raw.time == 0 => Ok(query),
        DEPART => Ok(query.depart(atlas.time_at(raw.time))),
        ARRIVE_BY => Ok(query.arrive_by(atlas.time_at(raw.time))),
        NOW => Err(Failure::argument("the query has a `time`; set `timing` to WAYWORD_DEPART or WAYWORD_ARRIVE_BY")),
        _ => Err(Failure::argument("`timing` is not WAYWORD_NOW, WAYWORD_DEPART or WAYWORD_ARRIVE_BY")),
    }
}
