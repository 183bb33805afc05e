//! What each cargo feature of `wayword-runtime` gave in 1b49d46, beyond 90c081f. Never edit this file.
//!
//! It is the root of a crate whose features `std`, `queries`, `names`, `answer`, `live` and `customize` turn on the
//! runtime's, and whose feature `usual` turns on the runtime's defaults.

#![no_std]

extern crate alloc;

use alloc::{string::String, vec::Vec};
use wayword_runtime::{Error, Leg, Ride, Route, Stop, Time};

/// A second handler is an error, so this fails to compile if any feature links `std` without being asked to.
#[cfg(not(any(feature = "std", feature = "usual")))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

pub fn figures(route: &Route<'_>, leg: Leg<'_>) -> (usize, [f64; 3], [Option<f64>; 4]) {
    let climbs = [route.ascent(), route.descent(), leg.ascent(), leg.descent()];
    (route.rides(), [route.weight(), route.walk_meters(), route.wait()], climbs)
}

pub fn details(ride: Ride<'_>) -> (Option<String>, Option<&str>, Vec<[u8; 3]>, bool) {
    let colors = ride.color().into_iter().chain(ride.text_color()).collect();
    (ride.trip_id(), ride.agency(), colors, ride.stays_seated())
}

/// The fields for live data exist without that feature too.
pub fn call(stop: Stop<'_>) -> ([Option<&str>; 2], [Time; 2], [Option<i64>; 2], bool) {
    let times = [stop.local_arrive, stop.local_depart];
    ([stop.platform, stop.time_zone], times, [stop.arrive_delay, stop.depart_delay], stop.is_skipped)
}

pub fn bad_option(error: Error) -> Option<String> {
    if let Error::Option { message, .. } = error { Some(message) } else { None }
}

#[cfg(any(feature = "queries", feature = "usual", feature = "answer"))]
pub mod with_queries {
    use alloc::vec::Vec;
    use core::time::Duration;
    use wayword_runtime::{Atlas, Coordinate, Error, Fix, MatchedFix, Matching, Query, Reach, Route};

    pub fn ask(atlas: &Atlas, point: Coordinate) -> Result<(Route<'_>, Vec<MatchedFix<'_>>, Reach), Error> {
        let pattern = atlas.default_pattern()?;
        let query = Query::around(point.into(), &pattern);
        let mut router = atlas.router();
        let destinations = router.destinations(&pattern, Vec::new())?;
        router.matrix_percentiles(&query, &destinations, Duration::ZERO, &[50])?;
        router.best_order(&query)?;
        let matching: Matching<'_> = router.match_trace(&pattern, &[Fix::new(point)])?.remove(0);
        Ok((matching.route(), matching.fixes, router.median_reach(&query, 1.0, Duration::ZERO)?))
    }
}

#[cfg(any(feature = "names", feature = "answer"))]
pub mod with_names {
    use alloc::boxed::Box;
    use wayword_runtime::{Atlas, Error, Location, Place};

    pub fn locations(atlas: &Atlas) -> Result<[Location; 3], Error> {
        let place: Place = atlas.find("12 High Street", None, 1)?.remove(0);
        Ok([Location::Name(place.name.clone()), Location::Place(Box::new(place.clone())), place.into()])
    }
}

#[cfg(feature = "answer")]
pub mod with_answer {
    use alloc::{string::String, vec::Vec};
    use wayword_runtime::{
        Atlas, Error, Location, Route,
        answer::{Answer, Maneuver, Options, Question, Service, directions, maneuvers},
    };

    pub fn texts(atlas: &Atlas, place: Location) -> Result<[String; 6], Error> {
        let options = Options::parse(Service::Route, [("pattern", "walk")])?;
        let question = Question::new(atlas, options, atlas.time_at(0))?;
        let mut router = atlas.router();
        router.cost(&question.query(place.clone(), place.clone()))?;
        question.reach(&mut router, place.clone())?;
        question.match_trace(&mut router, &[])?;
        let answer: Answer<'_> = question.route(&mut router, place.clone(), place.clone())?;
        let isochrones = question.isochrones(&mut router, place)?;
        Ok([answer.text(), answer.json(), answer.json_pretty(), answer.geojson()?, answer.gpx()?, isochrones])
    }

    pub fn guidance<'r>(route: &'r Route<'_>) -> (Vec<Vec<String>>, Vec<Maneuver<'r>>) {
        (directions(route), route.legs().flat_map(|leg| maneuvers(&leg)).collect())
    }
}

#[cfg(feature = "live")]
pub mod with_live {
    use alloc::{string::String, vec::Vec};
    use wayword_runtime::{Alert, Atlas, Error, LiveSummary, Ride, Snapshot, Time};

    pub fn follow(atlas: &Atlas, bytes: &[u8; Snapshot::MAX_BYTES]) -> Result<Option<LiveSummary>, Error> {
        let snapshot = Snapshot::new(&bytes[..])?.for_feed("buses");
        Ok(atlas.with_live([&snapshot])?.live().cloned().filter(|_| snapshot.unix_seconds().is_some()))
    }

    pub fn changes(ride: Ride<'_>) -> (Option<i64>, bool, Vec<Time>, Vec<&Alert>) {
        (ride.delay(), ride.is_added(), ride.cancelled(), ride.alerts())
    }

    pub fn bad_snapshot(error: Error) -> Option<String> {
        if let Error::Snapshot { message, .. } = error { Some(message) } else { None }
    }
}

#[cfg(feature = "customize")]
pub fn with_customize(atlas: &wayword_runtime::Atlas) -> Result<wayword_runtime::Pattern, Error> {
    atlas.pattern("car[!toll]")?.with_overlay(atlas)
}
