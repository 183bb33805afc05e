//! Any bytes are live data or are refused, and under those that are, the rounds agree with Dijkstra's algorithm.

#![no_main]

use std::{hint::black_box, sync::LazyLock};
use wayword_fuzz::{BLOBS, TOWN};
use wayword_runtime::{Atlas, Engine, Query, Snapshot, answer::directions};

/// It has rental stations from GBFS.
static VILLAGE: LazyLock<Atlas> = LazyLock::new(|| Atlas::from_bytes(&BLOBS[2]).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(snapshot) = Snapshot::new(bytes) else { return };
    black_box(VILLAGE.with_live([&snapshot]).is_ok());
    let Ok(atlas) = TOWN.with_live([&snapshot]) else { return };
    let pattern = atlas.pattern("transit").unwrap();
    let morning = atlas.time_at(1_780_297_800);
    let mut router = atlas.router();
    for [from, to] in [["stop:central-tram", "stop:college"], ["stop:fernby", "stop:docks"]] {
        let query = Query::new(from.parse().unwrap(), to.parse().unwrap(), &pattern).depart(morning);
        let route = router.route(&query).unwrap();
        black_box(route.as_ref().map(directions));
        let plain = router.cost(&query.engine(Engine::Dijkstra)).unwrap();
        assert_eq!(route.map(|route| route.cost()), plain.map(|totals| totals.cost()));
    }
});
