//! Random snapshots against a feed that is rewritten to match: its fresh build, and the time-expanded solver.

use crate::{
    Language, METHODS, answers, assert_sound, busy_engines,
    expanded::Naive,
    feeds::{Call, DAY, Feed, MINUTE, MONDAY, REPEATS, STOPS, Trip, VEHICLES},
    support::{Scratch, realtime::*},
    timetables::{arrival, rides_on_foot},
};
use fastrand::Rng;
use std::time::Duration;
use wayword_runtime::{Atlas, Engine, Location, Query, Route, Snapshot};

/// The day that the snapshots are about.
const TODAY: i64 = 2;
const DATE: &str = "20260603";

fn unix(time_today: i64) -> i64 {
    (MONDAY + TODAY * DAY + time_today) / 1000
}

fn clock(time: i64) -> String {
    format!("{:02}:{:02}:00", time / MINUTE / 60, time / MINUTE % 60)
}

/// Gives some calls a new delay or skips them, and returns the updates. No time ever runs backwards.
fn disturb(trip: &mut Trip, may_be_quicker: bool, random: &mut Rng) -> Vec<Message> {
    let mut updates = Vec::new();
    let mut late = 0;
    let mut previous = 0;
    for (position, Call { times, doors, .. }) in trip.calls.iter_mut().enumerate() {
        let mut told = call(position);
        match random.u8(..6) {
            0 => {
                *doors = [false; 2];
                updates.push(told.marked(SKIPPED));
                *times = times.map(|time| time + late);
            }
            1..=3 => {
                for (side, planned) in times.iter_mut().enumerate() {
                    let change = random.i64(if may_be_quicker { -6..7 } else { 0..4 });
                    late = (late + MINUTE * change).max(previous - *planned);
                    *planned += late;
                    previous = *planned;
                    told = told
                        .with(2 + side as u64, if random.bool() { delay(late / 1000) } else { time(unix(*planned)) });
                }
                updates.push(told);
            }
            _ => *times = times.map(|time| time + late),
        }
        previous = times[1];
    }
    updates
}

/// A trip's descriptor. The later runs of those that run by frequency follow all others.
fn descriptor(feed: &Feed, number: usize, random: &mut Rng) -> Message {
    let repeat = number.checked_sub(feed.trips.len() - feed.frequencies.len() * (REPEATS as usize - 1));
    let id = repeat.map_or(number, |repeat| feed.frequencies[repeat / (REPEATS as usize - 1)].0);
    trip(&id.to_string(), if random.bool() { DATE } else { "2026-06-03" })
        .starting(&clock(feed.trips[number].calls[0].times[1]))
}

fn extra_trip(number: usize, random: &mut Rng) -> (Trip, Message) {
    let mut now = MINUTE * random.i64(480..520);
    let mut next_call = |_| {
        now += MINUTE * random.i64(0..4);
        Call { stop: random.usize(..STOPS), times: [now; 2], doors: [true; 2] }
    };
    let calls = Vec::from_iter((0..3).map(&mut next_call));
    let route = random.usize(..VEHICLES.len());
    let told = calls.iter().map(|call| call_at(&call.stop.to_string()).arrives(time(unix(call.times[0]))));
    let entity = update(trip(&format!("extra {number}"), DATE).is(ADDED).on_route(&route.to_string()), told);
    (Trip { route, days: 1 << TODAY, continues: false, is_repeat: false, takes_wheelchairs: false, calls }, entity)
}

/// A snapshot, and the feed in which today's trips stand apart and are as it says.
fn disturbed(feed: &Feed, may_be_quicker: bool, random: &mut Rng) -> (Vec<Message>, Feed) {
    let other_days = |trip: &Trip| Trip { days: trip.days & !(1 << TODAY), is_repeat: false, ..trip.clone() };
    let mut trips = Vec::from_iter(feed.trips.iter().map(other_days));
    let mut extras = Vec::new();
    let mut entities = Vec::new();
    let mut last_arrival = None;
    for (number, trip) in feed.trips.iter().enumerate().filter(|(_, trip)| trip.days >> TODAY & 1 == 1) {
        let mut today = Trip { days: 1 << TODAY, is_repeat: false, ..trip.clone() };
        let named = descriptor(feed, number, random);
        match random.u8(..10) {
            0 => {
                entities.push(update(named.is([CANCELED, DELETED][number % 2]), []));
                last_arrival = None;
                continue;
            }
            1 => {
                let mut copy = Trip { continues: false, ..today.clone() };
                copy.calls.iter_mut().for_each(|call| call.times = call.times.map(|time| time + 7 * MINUTE));
                let start = clock(copy.calls[0].times[1]);
                let properties = Message::default().text(1, format!("copy {number}")).text(2, DATE).text(3, start);
                entities.push(
                    named
                        .is(DUPLICATED)
                        .calling(disturb(&mut copy, may_be_quicker, random))
                        .with(6, properties)
                        .entity(),
                );
                extras.push(copy);
            }
            2..=6 => entities.push(update(named, disturb(&mut today, may_be_quicker, random))),
            _ => {}
        }
        today.continues &= last_arrival.is_some_and(|arrival| arrival <= today.calls[0].times[1]);
        last_arrival = today.calls.last().map(|call| call.times[0]);
        trips.push(today);
    }
    for number in 0..if may_be_quicker { random.usize(..3) } else { 0 } {
        let (trip, entity) = extra_trip(number, random);
        extras.push(trip);
        entities.push(entity);
    }
    trips.extend(extras);
    (entities, Feed { trips, frequencies: Vec::new(), rules: feed.rules.clone(), least_change: 0 })
}

struct Trial<'a> {
    live: &'a Atlas,
    fresh: &'a Atlas,
    rewritten: &'a Feed,
    languages: &'a [Language],
}

fn for_trials(seeds: std::ops::Range<u64>, mut check: impl FnMut(&Trial<'_>, &mut Rng)) {
    for seed in seeds {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut feed = Feed::random(&mut random);
        feed.trips.iter_mut().for_each(|trip| trip.takes_wheelchairs = seed % 2 == 0 && trip.route > 0);
        let (entities, rewritten) = disturbed(&feed, seed % 3 > 0, &mut random);
        let languages = [
            Language::Edge(Vec::new()).any_number(),
            Language::random(&mut random, &["walk", "ride", "ride", "bus", "tram"], 2),
            rides_on_foot(&mut random),
        ];
        let scratches = [Scratch::new(), Scratch::new()];
        let [stored, fresh] = [(&feed, &scratches[0]), (&rewritten, &scratches[1])].map(|(feed, scratch)| {
            let built = scratch.build(|config| {
                config.gtfs = vec![feed.write(scratch, |stop| (0.0027 * stop as f64, 0.0))];
                config.pattern = languages[..2].iter().map(Language::to_string).collect();
                config.compact = seed % 4 == 1;
                config.landmark_method = Some(METHODS[seed as usize % 5].into());
            });
            built.unwrap().0
        });
        let count = entities.len();
        let live = stored.with_live([&Snapshot::new(snapshot(unix(0), entities)).unwrap()]).unwrap();
        assert_eq!(live.live().map(|summary| (summary.trips, summary.lost_seats)), Some((count, 0)));
        check(&Trial { live: &live, fresh: &fresh, rewritten: &rewritten, languages: &languages }, &mut random);
    }
}

fn some_time(random: &mut Rng) -> i64 {
    TODAY * DAY + MINUTE * ([-20, 470, 470, 500, 1420][random.usize(..5)] + random.i64(0..40))
}

fn stop(number: usize) -> Location {
    Location::Stop(number.to_string())
}

#[test]
fn under_live_data_engines_agree_with_the_time_expanded_solver() {
    let mut count = [0; 16];
    let mut on_live_runs = 0;
    for_trials(0..60, |trial, random| {
        for language in trial.languages.iter().cycle().take(12) {
            let pattern = trial.live.pattern(&language.to_string()).unwrap();
            let ends = [(); 2].map(|()| random.usize(..STOPS));
            let depart = some_time(random);
            println!("{language}, {ends:?}, {depart}");
            let query =
                Query::new(stop(ends[0]), stop(ends[1]), &pattern).depart(trial.live.time_at((MONDAY + depart) / 1000));
            let expected = Naive { feed: trial.rewritten, ends, language }.front(depart);
            for (engine, route) in answers(&mut trial.live.router(), &query, &mut count) {
                assert_eq!(route.as_ref().map(arrival), expected.first().map(|&(time, _)| time), "{engine}");
                route.inspect(|route| assert_sound(route, language));
            }
            let journeys = trial.live.router().choices(&query, None).unwrap();
            assert_eq!(Vec::from_iter(journeys.iter().map(|route| (arrival(route), route.rides()))), expected);
            on_live_runs += journeys
                .iter()
                .flat_map(Route::legs)
                .filter(|leg| leg.ride().is_some_and(|ride| ride.delay().is_some()))
                .count();
        }
    });
    assert_eq!(busy_engines(&count, 100), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
    assert!(on_live_runs > 100, "{on_live_runs}");
}

/// What must not depend on how ties are broken.
fn figures<'a>(routes: impl IntoIterator<Item = Route<'a>>) -> Vec<(i64, String)> {
    routes.into_iter().map(|route| (route.depart().unwrap().unix_millis(), format!("{:.3}", route.weight()))).collect()
}

#[test]
fn under_live_data_each_kind_of_query_equals_that_of_a_fresh_build() {
    for_trials(100..130, |trial, random| {
        let others = ["transit[wheelchair]", "transit; ride: +3m", "transit; walk: +2m"].map(String::from);
        for text in trial.languages.iter().map(Language::to_string).chain(others) {
            let [from, to] = [(); 2].map(|()| random.usize(..STOPS));
            let time = some_time(random);
            let [live, fresh] = [trial.live, trial.fresh].map(|atlas| {
                let pattern = atlas.pattern(&text).unwrap();
                let time = atlas.time_at((MONDAY + time) / 1000);
                let leaving = Query::new(stop(from), stop(to), &pattern).depart(time);
                let arriving = leaving.clone().arrive_by(time);
                let window = Some(Duration::from_secs(1200));
                let mut router = atlas.router();
                let mut answers = Vec::new();
                for query in [&leaving, &arriving] {
                    answers.extend([None, window].map(|window| figures(router.choices(query, window).unwrap())));
                    let engines = [Engine::Auto, Engine::Dijkstra, Engine::AStar, Engine::Landmarks];
                    answers.extend(engines.map(|engine| figures(router.route(&query.clone().engine(engine)).unwrap())));
                }
                answers.push(figures(router.route(&leaving.clone().max_walk(350.0)).unwrap()));
                let destinations = router.destinations(&pattern, Vec::from_iter((0..STOPS).map(stop))).unwrap();
                let row = router.matrix_row(&leaving, &destinations).unwrap();
                let reach = router.reach(&leaving, 3600.0).unwrap().locations;
                let mut reached =
                    Vec::from_iter(reach.iter().map(|place| format!("{} {}", place.location, place.cost)));
                reached.sort();
                (answers, row, reached)
            });
            assert_eq!(live, fresh, "{text}, {from} to {to}, {time}");
        }
    });
}
