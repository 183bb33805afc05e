//! What each cargo feature of `wayword-runtime` gave in 90c081f. Never edit this file.
//!
//! It is the root of a crate whose features `std` and `queries` turn on the runtime's, and whose feature `usual` turns
//! on the runtime's defaults.

#![no_std]

extern crate alloc;

use alloc::{string::String, vec::Vec};
use wayword_runtime::{Atlas, Error, Query};

/// A second handler is an error, so this fails to compile if the runtime links `std` without being asked to.
#[cfg(not(any(feature = "std", feature = "usual")))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

pub use wayword_runtime::{
    Coordinate, Date, DeclaredPattern, Engine, IndexInfo, InputFile, Leg, Location, Mode, Pattern, PatternError, Ride,
    Route, Router, SectionInfo, Stats, Step, Stop, Summary, Time, Totals,
};

pub fn on_bare_metal(bytes: &'static [u8]) -> Result<Vec<String>, Error> {
    let atlas = Atlas::from_bytes(bytes)?;
    atlas.verify_checksums()?;
    atlas.verify()?;
    let _ = (atlas.summary()?, atlas.default_pattern()?, atlas.modes("w")?);
    let pattern = atlas.pattern("transit")?;
    let eight = atlas.time("08:00", atlas.time_at(0))?;
    let query = Query::new("stop:A".parse()?, "stop:C".parse()?, &pattern).arrive_by(eight).depart(eight);
    let query = query.engine(Engine::Auto).overdo(0.0).horizon(core::time::Duration::from_secs(3600));
    let query = query.max_work(1000).max_memory_bytes(8 << 20);
    let mut router = atlas.router();
    let _ = (router.engine_for(&query)?, router.cost(&query)?, router.route(&query)?, router.stats());
    Ok(router.choices(&query, None)?.iter().map(Route::outline).collect())
}

#[cfg(any(feature = "std", feature = "usual"))]
pub fn with_files() -> bool {
    matches!(Atlas::open("town.wayword"), Err(Error::Io(_)))
}

#[cfg(any(feature = "queries", feature = "usual"))]
pub fn with_queries(atlas: &Atlas, from: Location) -> Result<Vec<wayword_runtime::Reached>, Error> {
    use wayword_runtime::{Destinations, Grammar, Reach};

    let stay = core::time::Duration::ZERO;
    let pattern = atlas.default_pattern()?.with_max_left_turns(atlas, 1)?;
    let pattern = pattern.with_visits(atlas, &["bank"])?.with_stay(atlas, "bank", stay)?;
    let grammar: Grammar = atlas.grammar("S -> ()")?;
    let query = Query::around(from.clone(), &pattern).via(from, stay).grammar(&grammar).simple();
    let query = query.max_meters(1.0).max_walk(1.0).max_shared(1).epsilon(0.1);
    let mut router = atlas.router();
    let destinations: Destinations<'_> = router.destinations(&pattern, Vec::new())?;
    let _ = (router.matrix_row(&query, &destinations)?, router.alternatives(&query, 2)?);
    router.reach(&query, 1.0).map(|reach: Reach| reach.locations)
}
