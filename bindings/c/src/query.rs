//! Reads a `wayword_query` of any release.

use crate::{
    arguments::{required, string, utf8},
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

/// A new field goes at the end, has zero as its default, and leaves no padding after it. `read` must then accept the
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
/// A larger size was never initialized, and reading that far could crash.
const MAX_BYTES: usize = 1024;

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

impl RawQuery {
    /// # Safety
    /// `pointer` is NULL, or points to as many bytes as its first field says.
    unsafe fn read(pointer: *const Self) -> Result<Self, Failure> {
        // SAFETY: the query of every release starts with its size.
        let size = *required(unsafe { pointer.cast::<u32>().as_ref() }, "query")? as usize;
        if !(size_of::<Self>()..=MAX_BYTES).contains(&size) {
            return Err(Failure::argument("the query's `size` is wrong; start from WAYWORD_QUERY_INIT"));
        }
        // SAFETY: `size` covers the fields that we know and those after them, which have no padding.
        let (known, newer) = unsafe {
            (pointer.read(), std::slice::from_raw_parts(pointer.add(1).cast::<u8>(), size - size_of::<Self>()))
        };
        if newer.iter().any(|&byte| byte != 0) {
            return Err(Failure::argument("the query sets an option that is newer than this library; upgrade it"));
        }
        Ok(known)
    }
}

/// # Safety
/// `pointer` is NULL or a query as the header describes it.
pub unsafe fn read<'a>(pointer: *const RawQuery, atlas: &Atlas, pattern: &'a Pattern) -> Result<Query<'a>, Failure> {
    // SAFETY: the caller promises the query, and with it the text of its locations.
    let (raw, from, to) = unsafe {
        let raw = RawQuery::read(pointer)?;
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
