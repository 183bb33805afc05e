//! Rounds under weights, paces and limits on walking, and matrices and reaches for an arrival, against plain heap searches. Other
//! tests compare those with the naive solvers.

use crate::{
    conditions::millis,
    feeds::{DAY, Feed, MINUTE, MONDAY, STOPS},
    streets::{any_location, anywhere, fit_for, town},
    support::Scratch,
};
use fastrand::Rng;
use std::time::Duration;
use wayword_preprocess::customize;
use wayword_runtime::{Atlas, Engine, Location, Pattern, Query, Route, Time};

const WINDOW: Duration = Duration::from_secs(20 * 60);

struct Trial<'a> {
    atlas: &'a Atlas,
    pattern: &'a Pattern,
    from: Location,
    to: Location,
    moment: i64,
}

impl Trial<'_> {
    fn at(&self, minutes: i64) -> Time {
        self.atlas.time_at((MONDAY + self.moment + minutes * MINUTE) / 1000)
    }

    fn query(&self) -> Query<'_> {
        Query::new(self.from.clone(), self.to.clone(), self.pattern)
    }

    fn by_dijkstra(&self, query: Query<'_>) -> Option<Route<'_>> {
        self.atlas.router().route(&query.engine(Engine::Dijkstra)).unwrap()
    }
}

/// Hands `check` trips in random towns, under each pattern with a core in memory or the shared one.
fn for_trials(seeds: std::ops::Range<u64>, texts: &[&str], mut check: impl FnMut(&Trial<'_>)) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let stops = [(); STOPS].map(|()| anywhere(&mut random));
        let is_compact = seed % 4 == 1;
        let built = scratch.build(|config| {
            config.osm = (seed % 5 > 0).then(|| scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.compact = is_compact;
            // So slowly that riding pays in so small a town.
            config.walk_speed = Some(1.0);
        });
        let (atlas, _) = built.unwrap();
        for text in texts {
            let typed = atlas.pattern(text).unwrap();
            let shares_the_core = seed % 2 == 1 && text.starts_with("transit; ride");
            let pattern = if shares_the_core { typed } else { customize(&atlas, &typed).unwrap() };
            for _ in 0..5 {
                let mut end = || match any_location(&mut random) {
                    Location::Node(_) if seed % 5 == 0 => Location::Stop("3".into()),
                    location => fit_for(is_compact, location),
                };
                let [from, to] = [end(), end()];
                let moment = 2 * DAY + MINUTE * ([465, 465, 1420][random.usize(..3)] + random.i64(0..40));
                println!("seed {seed}, {text}, {from} to {to} at {moment}");
                let trial = Trial { atlas: &atlas, pattern: &pattern, from, to, moment };
                // A point may lie too far from every stop.
                if atlas.router().route(&trial.query().depart(trial.at(0))).is_ok() {
                    check(&trial);
                }
            }
        }
    }
}

/// The departure, the arrival plus the extras, and the rides.
fn weighed(route: &Route<'_>) -> (i64, i64, usize) {
    let depart = route.depart().unwrap().unix_millis();
    (depart, depart + millis(route.weight()), route.rides())
}

const PATTERNS: [&str; 6] = [
    "transit; ride: +2m, walk: 1.5",
    "transit; ride: +20s, bus: +4m, walk: 1.0137",
    "ride{1,2} & [!primary]*; walk: 2.5, walk_speed=1.5",
    "transit; longest_walk=14m, change=2m",
    "ride+; longest_walk=20m, tram: +1m, walk: 1.25",
    "transit; ride: +3m",
];

#[test]
fn choices_and_windows_by_rounds_are_those_of_a_heap_search() {
    let mut with_changes = 0;
    for_trials(0..15, &PATTERNS, |trial| {
        let leaving = trial.query().depart(trial.at(0));
        let arriving = trial.query().arrive_by(trial.at(45));
        let mut router = trial.atlas.router();
        for (query, window) in
            [(&leaving, None), (&arriving, None), (&leaving, Some(WINDOW)), (&arriving, Some(WINDOW))]
        {
            // Unlike `auto`, a named engine does not fall back when it meets a fault.
            let [found, expected] = [Engine::Overlay, Engine::Dijkstra].map(|engine| {
                Vec::from_iter(router.choices(&query.clone().engine(engine), window).unwrap().iter().map(weighed))
            });
            assert_eq!(found, expected, "with a window of {window:?}");
            with_changes += found.iter().filter(|&&(.., rides)| rides > 1).count();
        }
        let lightest = router.route(&leaving.clone().engine(Engine::Overlay)).unwrap();
        assert_eq!(lightest.map(|route| route.weight()), trial.by_dijkstra(leaving).map(|route| route.weight()));
    });
    assert!(with_changes > 50, "{with_changes}");
}

#[test]
fn a_matrix_has_the_costs_of_its_routes() {
    let mut riding = 0;
    for_trials(20..35, &["transit", "ride{2}", PATTERNS[3], PATTERNS[5]], |trial| {
        let mut router = trial.atlas.router();
        let ends = Vec::from_iter((0..STOPS).map(|stop| Location::Stop(stop.to_string())).chain([trial.to.clone()]));
        let destinations = router.destinations(trial.pattern, ends.clone()).unwrap();
        let horizon = Duration::from_secs([50 * 60, 86_400][trial.moment as usize / 60_000 % 2]);
        let query = |to: &Location| Query::new(trial.from.clone(), to.clone(), trial.pattern).horizon(horizon);
        let arriving = router.matrix_row(&query(&trial.to).arrive_by(trial.at(45)), &destinations).unwrap();
        let leaving = query(&trial.to).depart(trial.at(0));
        let extremes = router.matrix_percentiles(&leaving, &destinations, Duration::from_secs(300), &[0, 100]).unwrap();
        for (number, to) in ends.iter().enumerate() {
            let cost = |query| trial.by_dijkstra(query).map(|route| millis(route.cost()));
            let latest = router.route(&query(to).arrive_by(trial.at(45))).unwrap();
            riding += latest.as_ref().map_or(0, Route::rides);
            assert_eq!(arriving[number], latest.map(|route| route.cost()), "to {to}");
            let mut costs =
                Vec::from_iter((0..5).map(|minute| cost(query(to).depart(trial.at(minute))).unwrap_or(i64::MAX)));
            costs.sort_unstable();
            assert_eq!(
                [0, 1].map(|row| extremes[row][number].map_or(i64::MAX, millis)),
                [costs[0], costs[4]],
                "to {to}"
            );
        }
    });
    assert!(riding > 300, "{riding}");
}

#[test]
fn a_reach_for_an_arrival_lists_when_each_route_leaves() {
    const WITHIN: f64 = 3000.0;
    let mut listed = 0;
    for_trials(41..50, &["transit", "transit; longest_walk=14m", "walk"], |trial| {
        let due = trial.at(45);
        let around = Query::around(trial.to.clone(), trial.pattern).arrive_by(due);
        let reach = trial.atlas.router().reach(&around, WITHIN).unwrap();
        let stops = (0..STOPS).map(|stop| Location::Stop(stop.to_string()));
        let nodes = reach.locations.iter().map(|reached| reached.location.clone());
        for from in stops.chain(nodes.filter(|node| matches!(node, Location::Node(id) if id.len() <= 2))) {
            let route = trial.by_dijkstra(Query::new(from.clone(), trial.to.clone(), trial.pattern).arrive_by(due));
            let lead = route.map(|route| (due.unix_millis() - route.depart().unwrap().unix_millis()) as f64 / 1000.0);
            let cost = reach.locations.iter().find(|reached| reached.location == from).map(|reached| reached.cost);
            assert_eq!(cost.map(f64::ceil), lead.filter(|&lead| lead <= WITHIN), "from {from}");
            listed += u32::from(cost.is_some());
        }
    });
    assert!(listed > 500, "{listed}");
}

/// The best route within a budget is checked against enumeration elsewhere.
#[test]
fn windows_alternatives_and_matrices_keep_a_budget_on_walking() {
    const BUDGET: f64 = 450.0;
    let mut binding = 0;
    for_trials(60..75, &["transit"], |trial| {
        let mut router = trial.atlas.router();
        let query = |minute| trial.query().depart(trial.at(minute)).max_walk(BUDGET);
        let journeys = router.choices(&query(0), Some(WINDOW)).unwrap();
        let others = router.alternatives(&query(0), 3).unwrap();
        assert!(journeys.iter().chain(&others).all(|route| route.walk_meters() <= BUDGET));
        let destinations = router.destinations(trial.pattern, vec![trial.to.clone()]).unwrap();
        for minute in [0, 7, 14] {
            let best = router.route(&query(minute)).unwrap();
            assert_eq!(router.matrix_row(&query(minute), &destinations).unwrap(), [best.as_ref().map(Route::cost)]);
            let free = router.route(&trial.query().depart(trial.at(minute))).unwrap();
            binding += u32::from(free.map(|route| route.cost()) != best.as_ref().map(Route::cost));
            // No journey of the window beats the best route, and one matches it unless that leaves later.
            let Some((depart, arrive, rides)) = best.as_ref().map(weighed) else { continue };
            let in_time = journeys.iter().map(weighed).filter(|journey| journey.0 >= depart && journey.2 > 0);
            let earliest = in_time.map(|journey| journey.1).min();
            assert!(earliest.is_none_or(|earliest| earliest >= arrive));
            let later = router.route(&query(20)).unwrap().map(|route| weighed(&route).1);
            assert!(rides == 0 || earliest == Some(arrive) || later == Some(arrive), "{earliest:?} {arrive}");
        }
    });
    assert!(binding > 30, "{binding}");
}

#[test]
fn a_via_shares_a_budget_between_its_parts() {
    let mut binding = 0;
    for_trials(80..95, &["transit"], |trial| {
        let mut router = trial.atlas.router();
        let via = Location::Stop("2".into());
        let query = trial.query().depart(trial.at(0)).via(via.clone(), Duration::ZERO);
        let Ok(Some(free)) = router.route(&query) else { return };
        let budget = 0.8 * free.walk_meters();
        // Each way to the via that no other beats is the best within the walking of the one before.
        let mut expected = None;
        let mut most = budget;
        while let Some(first) = router
            .route(&Query::new(trial.from.clone(), via.clone(), trial.pattern).depart(trial.at(0)).max_walk(most))
            .unwrap()
        {
            let onward = wayword_engine::time::Zone::of(&trial.atlas.0.view()).at(weighed(&first).1);
            let rest = Query::new(via.clone(), trial.to.clone(), trial.pattern).depart(onward);
            let second = router.route(&rest.max_walk((budget - first.walk_meters()).max(0.0))).unwrap();
            let total = second.map(|second| millis(first.cost()) + millis(second.cost())).filter(|&total| total <= DAY);
            expected = expected.into_iter().chain(total).min();
            most = first.walk_meters() - 0.001;
            if most < 0.0 {
                break;
            }
        }
        let found = router.route(&query.max_walk(budget)).unwrap();
        assert_eq!(found.as_ref().map(|route| millis(route.cost())), expected);
        binding += u32::from(found.is_some_and(|route| route.cost() > free.cost()));
    });
    assert!(binding >= 3, "{binding}");
}

#[test]
fn a_window_with_a_via_has_the_best_route_of_each_departure() {
    let mut riding = 0;
    for_trials(100..112, &["transit", "ride{1,3}"], |trial| {
        let mut router = trial.atlas.router();
        let query =
            |minute| trial.query().depart(trial.at(minute)).via(Location::Stop("2".into()), Duration::from_secs(60));
        let Ok(journeys) = router.choices(&query(0), Some(WINDOW)) else { return };
        for minute in [0, 7, 14] {
            let Some((depart, arrive, 1..)) = router.route(&query(minute)).unwrap().as_ref().map(weighed) else {
                continue;
            };
            let arrival = |route: &Route<'_>| match weighed(route) {
                (leaves, arrives, 0) => Some(depart + arrives - leaves),
                (leaves, arrives, _) => (leaves >= depart).then_some(arrives),
            };
            let earliest = journeys.iter().filter_map(arrival).min();
            assert!(earliest.is_none_or(|earliest| earliest >= arrive));
            let after_the_window = query(20).depart(trial.atlas.time_at(trial.at(20).unix_millis() / 1000 + 1));
            let is_beaten = router.route(&after_the_window).unwrap().is_some_and(|route| weighed(&route).1 == arrive);
            assert!(earliest == Some(arrive) || is_beaten, "{earliest:?} {arrive}");
            riding += u32::from(earliest == Some(arrive));
        }
    });
    assert!(riding > 20, "{riding}");
}
