//! Rows of a matrix.

use crate::{
    arguments::{Out, hand_over, required},
    atlas::Shared,
    query::{self, RawLocation, RawQuery},
    router::Handle,
    status::{Failure, Status, guard},
    store::Store,
};
use std::{ffi::c_char, sync::Arc};
use wayword_runtime::{Destinations, Location, Pattern};

struct Prepared {
    /// Borrows from `pattern`, and is declared first so that it is dropped first.
    destinations: Destinations<'static>,
    pattern: Arc<Pattern>,
    /// The atlas that the destinations were snapped to, with its live data.
    atlas: Shared,
    /// For each destination, why the blob lacks it, or NULL.
    faults: Vec<*const c_char>,
    _store: Store,
}

/// # Safety
/// `locations` is NULL, or points to `count` locations whose texts are NULL or C strings.
unsafe fn read_all(locations: *const RawLocation, count: usize) -> Result<Vec<Location>, Failure> {
    required((count == 0 || !locations.is_null()).then_some(()), "locations")?;
    if count > u32::MAX as usize / size_of::<RawLocation>() {
        return Err(Failure::argument("`count` is too large; was it negative?"));
    }
    let read = |number: usize| {
        // SAFETY: the caller promises it.
        unsafe { locations.add(number).read().read("text") }
            .map_err(|failure| Failure { message: format!("locations[{number}]: {}", failure.message), ..failure })
    };
    (0..count).map(read).collect()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_destinations_new(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    locations: *const RawLocation,
    count: usize,
    destinations: Out<'_, Option<Box<Prepared>>>,
) -> Status {
    hand_over(destinations, "destinations", || {
        let handle = required(router, "router")?;
        let pattern = Arc::new(required(pattern, "pattern")?.clone());
        // SAFETY: the header asks for that many locations, which are not kept.
        let locations = unsafe { read_all(locations, count) }?;
        // SAFETY: the pattern does not move, and outlives the destinations, which never leave their handle.
        let borrowed = unsafe { &*Arc::as_ptr(&pattern) };
        let destinations = handle.with(|router| router.destinations(borrowed, locations))?;
        let mut store = Store::default();
        let mut faults = vec![std::ptr::null(); count];
        for (number, fault) in destinations.faults() {
            faults[*number] = store.text(Some(&fault.to_string()));
        }
        Ok(Some(Prepared { destinations, pattern, atlas: handle.atlas.clone(), faults, _store: store }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_destinations_fault(destinations: Option<&Prepared>, number: usize) -> *const c_char {
    destinations.and_then(|prepared| prepared.faults.get(number).copied()).unwrap_or(std::ptr::null())
}

#[unsafe(no_mangle)]
extern "C" fn wayword_destinations_free(destinations: Option<Box<Prepared>>) {
    drop(destinations);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_matrix_row(
    router: Option<&mut Handle>,
    destinations: Option<&Prepared>,
    query: *const RawQuery,
    costs: *mut f64,
    count: usize,
) -> Status {
    guard(|| {
        let handle = required(router, "router")?;
        let prepared = required(destinations, "destinations")?;
        required((count == 0 || !costs.is_null()).then_some(()), "costs")?;
        if count != prepared.faults.len() {
            return Err(Failure::argument("`count` is not the number of the destinations"));
        }
        if !Arc::ptr_eq(&prepared.atlas, &handle.atlas) {
            return Err(Failure::argument("the destinations are another atlas's; prepare them with this router"));
        }
        // SAFETY: the header asks for a query that starts from WAYWORD_QUERY_INIT.
        let query = unsafe { query::read(query, &handle.atlas, &prepared.pattern) }?;
        let row = handle.with(|router| router.matrix_row(&query, &prepared.destinations))?;
        for (number, cost) in (0..count).zip(row) {
            // SAFETY: the header asks for room for `count` costs.
            unsafe { costs.add(number).write(cost.unwrap_or(f64::INFINITY)) };
        }
        Ok(Status::Ok)
    })
}
