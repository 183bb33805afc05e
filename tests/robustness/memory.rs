//! What a query allocates, and the caps on it.

use crate::{
    allocator::measure,
    fixtures::{VILLAGE_BLOB, grid},
    support::Scratch,
};
use std::sync::LazyLock;
use wayword_runtime::{Atlas, Engine, Error, Pattern, Query};

const PATTERN: &str = "a* (b a*)?";
const SIDES: [usize; 2] = [20, 80];

static GRIDS: LazyLock<[Atlas; 2]> = LazyLock::new(|| {
    SIDES.map(|side| {
        let scratch = Scratch::new();
        let edges = Some(scratch.write("edges.csv", grid(side)));
        let pattern = vec![PATTERN.into()];
        let index = vec!["overlay".into()];
        scratch.build(|config| (config.edges, config.pattern, config.index) = (edges, pattern, index)).unwrap().0
    })
});

fn across(side: usize, pattern: &Pattern, engine: Engine) -> Query<'_> {
    let corner = |at: usize| format!("node:{at}-{at}").parse().unwrap();
    Query::new(corner(1), corner(side - 2), pattern).engine(engine)
}

#[test]
fn warmed_router_allocates_nothing_for_a_cost() {
    let atlas = Atlas::from_bytes(&VILLAGE_BLOB[..]).unwrap();
    let patterns = ["car", "errand", "transit"].map(|name| atlas.pattern(name).unwrap());
    let time = atlas.time("2026-06-02T08:00", atlas.time_at(0)).unwrap();
    let trips = [("47.0001,8.002", "47.0049,8.018"), ("node:1", "node:4"), ("47.0001,8.012", "47.0001,8.013")];
    let queries = patterns
        .iter()
        .flat_map(|pattern| trips.map(|(from, to)| Query::new(from.parse().unwrap(), to.parse().unwrap(), pattern)));
    let queries: Vec<_> = queries.map(|query| query.depart(time).engine(Engine::Overlay)).collect();
    let mut router = atlas.router();
    let mut total = || queries.iter().map(|query| router.cost(query).unwrap().unwrap().cost()).sum::<f64>();
    let (cold_total, cold) = measure(&mut total);
    let (warm_total, warm) = measure(&mut total);
    assert_eq!(cold_total, warm_total);
    assert!(cold.allocations > 0);
    assert_eq!(warm.allocations, 0);
}

#[test]
fn overlay_memory_follows_the_search_and_not_the_map() {
    let peak = |size: usize, engine| {
        let pattern = GRIDS[size].pattern(PATTERN).unwrap();
        let query = across(SIDES[size], &pattern, engine);
        measure(|| GRIDS[size].router().cost(&query).unwrap().unwrap()).1.peak
    };
    // Sixteen times the vertices have separators four times as long, and a vector may be half empty.
    let small = peak(0, Engine::Overlay);
    let large = peak(1, Engine::Overlay);
    assert!(large < 8 * small, "{small} and {large} bytes");
    assert!(10 * large < peak(1, Engine::Dijkstra), "{large} bytes");
}

#[test]
fn opening_copies_nothing() {
    let scratch = Scratch::new();
    let (atlas, report) = scratch.build(|config| config.edges = Some(scratch.write("e.csv", grid(30)))).unwrap();
    let (opened, usage) = measure(|| Atlas::open(scratch.path("test.wayword")).unwrap());
    assert_eq!(opened.summary().unwrap().edges, atlas.summary().unwrap().edges);
    assert!(report.bytes > 100_000 && usage.peak < 4096, "{usage:?} for {} bytes", report.bytes);
}

#[test]
fn caps_give_an_error_and_leave_the_router_usable() {
    let pattern = GRIDS[1].pattern(PATTERN).unwrap();
    let mut router = GRIDS[1].router();
    for engine in [Engine::Dijkstra, Engine::Overlay] {
        let query = across(SIDES[1], &pattern, engine);
        let cost = router.cost(&query).unwrap().unwrap().cost();
        let work = router.stats().settled;
        for (capped, name) in
            [(query.clone().max_work(work / 2), "work"), (query.clone().max_memory_bytes(500), "memory")]
        {
            let error = router.route(&capped).unwrap_err();
            assert!(matches!(error, Error::Limit { what, .. } if what == name), "{engine}: {error}");
            assert_eq!(router.cost(&query.clone().max_work(work)).unwrap().unwrap().cost(), cost);
        }
    }
}

#[test]
fn memory_cap_bounds_what_is_really_allocated() {
    const CAP: u64 = 100_000;
    let pattern = GRIDS[1].pattern("(a* b){8} .*").unwrap();
    let query = across(SIDES[1], &pattern, Engine::Dijkstra);
    let (_, free) = measure(|| GRIDS[1].router().cost(&query).unwrap().unwrap());
    let (_, capped) = measure(|| GRIDS[1].router().cost(&query.clone().max_memory_bytes(CAP)).unwrap_err());
    assert!(free.peak as u64 > 5 * CAP, "{free:?}");
    // The cap counts bytes in use, and a vector that has just doubled holds twice those.
    assert!((capped.peak as u64) < 2 * CAP + CAP / 10, "{capped:?}");
}
