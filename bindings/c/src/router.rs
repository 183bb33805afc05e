//! Routers, which keep their atlas alive.

use crate::{
    arguments::{Out, hand_over, required},
    atlas::Shared,
    query::{self, RawQuery},
    route::RawRoute,
    status::{Status, guard},
};
use std::sync::Arc;
use wayword_runtime::{Pattern, Router};

pub struct Handle {
    /// Borrows from `atlas`, and is declared first so that it is dropped first.
    router: Option<Router<'static>>,
    pub atlas: Shared,
}

impl Handle {
    /// A panic drops the router with its half-finished search, and the next call makes a new one.
    pub fn with<T>(&mut self, ask: impl FnOnce(&mut Router<'_>) -> T) -> T {
        // SAFETY: the atlas does not move and outlives `router`. The bound on `ask` lets no borrow of it escape.
        let atlas = unsafe { &*Arc::as_ptr(&self.atlas) };
        let mut router = self.router.take().unwrap_or_else(|| atlas.router());
        let answer = ask(&mut router);
        self.router = Some(router);
        answer
    }
}

#[unsafe(no_mangle)]
extern "C" fn wayword_router_new(atlas: Option<&Shared>, router: Out<'_, Option<Box<Handle>>>) -> Status {
    hand_over(router, "router", || Ok(Some(Handle { router: None, atlas: required(atlas, "atlas")?.clone() })))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_route(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    query: *const RawQuery,
    route: Out<'_, Option<Box<RawRoute>>>,
) -> Status {
    hand_over(route, "route", || {
        let handle = required(router, "router")?;
        // SAFETY: the header asks for a query that starts from WAYWORD_QUERY_INIT.
        let query = unsafe { query::read(query, &handle.atlas, required(pattern, "pattern")?) }?;
        Ok(handle.with(|router| router.route(&query).map(|found| found.map(RawRoute::from)))?)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_router_cost(
    router: Option<&mut Handle>,
    pattern: Option<&Pattern>,
    query: *const RawQuery,
    cost: Out<'_, f64>,
) -> Status {
    guard(|| {
        let handle = required(router, "router")?;
        let cost = required(cost, "cost")?;
        // SAFETY: the header asks for a query that starts from WAYWORD_QUERY_INIT.
        let query = unsafe { query::read(query, &handle.atlas, required(pattern, "pattern")?) }?;
        let Some(totals) = handle.with(|router| router.cost(&query))? else { return Ok(Status::NoRoute) };
        cost.write(totals.cost());
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_router_free(router: Option<Box<Handle>>) {
    drop(router);
}
