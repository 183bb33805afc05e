//! Several routes for one query.

use crate::{
    arguments::{Out, hand_over, required},
    query::{self, RawQuery},
    route::RawRoute,
    router::Handle,
    status::{Failure, Status},
    store::Store,
};
use std::time::Duration;
use wayword_runtime::{Error, Pattern, Query, Route, Router};

#[repr(C)]
struct RawRoutes {
    count: usize,
    routes: *const *const RawRoute,
    store: Store,
}

/// # Safety
/// `query` is NULL or a query as the header describes it.
unsafe fn ask(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    query: *const RawQuery,
    search: impl for<'a> FnOnce(&mut Router<'a>, &Query<'_>) -> Result<Vec<Route<'a>>, Error>,
) -> Result<Option<RawRoutes>, Failure> {
    let handle = required(router, "router")?;
    // SAFETY: the caller promises it.
    let query = unsafe { query::read(query, &handle.atlas, required(pattern, "pattern")?) }?;
    let copy = |routes: Vec<Route<'_>>| Vec::from_iter(routes.into_iter().map(RawRoute::from));
    let routes = handle.with(|router| search(router, &query).map(copy))?;
    let mut store = Store::default();
    Ok((!routes.is_empty()).then(|| RawRoutes { count: routes.len(), routes: store.pointers(routes), store }))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_choices(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    query: *const RawQuery,
    window_seconds: u32,
    routes: Out<'_, Option<Box<RawRoutes>>>,
) -> Status {
    let window = (window_seconds > 0).then(|| Duration::from_secs(window_seconds.into()));
    // SAFETY: the header asks for a query that starts from WAYWORD_QUERY_INIT.
    hand_over(routes, "routes", || unsafe {
        ask(router, pattern, query, |router, query| router.choices(query, window))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_alternatives(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    query: *const RawQuery,
    count: usize,
    routes: Out<'_, Option<Box<RawRoutes>>>,
) -> Status {
    hand_over(routes, "routes", || {
        if count == 0 {
            return Err(Failure::argument("`count` is 0; it counts the best route too"));
        }
        // SAFETY: the header asks for a query that starts from WAYWORD_QUERY_INIT.
        unsafe { ask(router, pattern, query, |router, query| router.alternatives(query, count)) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_routes_free(routes: Option<Box<RawRoutes>>) {
    drop(routes);
}
