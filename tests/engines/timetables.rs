//! Random feeds against a time-expanded solver that tries every trip on every day.

use crate::{Language, METHODS, answers, assert_sound, busy_engines, support::Scratch, tastes::Taste};
use fastrand::Rng;
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};
use wayword_runtime::{Atlas, Engine, Location, Query};

pub const STOPS: usize = 8;
/// Stops lie in a row, 0.0027 degrees apart, so only neighbours can walk. Times are milliseconds since Monday 1 June.
pub const WALK: i64 = 216_162;
pub const MINUTE: i64 = 60_000;
pub const DAY: i64 = 1440 * MINUTE;
pub const MONDAY: i64 = 1_780_272_000_000;
const REPEATS: i64 = 3;
const VEHICLES: [(&str, u8); 3] = [("bus", 3), ("tram", 0), ("rail", 2)];

#[derive(Clone, Copy)]
struct Call {
    stop: usize,
    times: [i64; 2],
    /// Whether it picks up, and whether it sets down.
    doors: [bool; 2],
}

struct Trip {
    route: usize,
    /// It runs on the days whose number leaves this remainder by two, or on all.
    days: Option<i64>,
    /// Whether it goes on from the trip before it.
    continues: bool,
    /// Whether it is a later run of a trip in `frequencies.txt`, and so has no rows of its own.
    is_repeat: bool,

    calls: Vec<Call>,
}

pub struct Feed {
    trips: Vec<Trip>,
    /// The trips that run `REPEATS` times, with their headways.
    frequencies: Vec<(usize, i64)>,

    /// Two stops, perhaps the route that one comes by, and a time or a ban. At most one for each pair.
    rules: Vec<([usize; 2], Option<usize>, Option<i64>)>,
}

/// Writes the tables that every feed here has in common, and these.
pub fn write_feed(scratch: &Scratch, tables: &[(&str, &str)]) -> PathBuf {
    scratch.write("feed/agency.txt", "agency_timezone\nUTC\n");
    let days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
    let services =
        "all,1,1,1,1,1,1,1,20260601,20260607\n0,1,0,1,0,1,0,1,20260601,20260607\n1,0,1,0,1,0,1,0,20260601,20260607";
    scratch.write("feed/calendar.txt", format!("service_id,{days},start_date,end_date\n{services}\n"));
    scratch.write(
        "feed/routes.txt",
        VEHICLES.iter().enumerate().fold("route_id,route_type\n".to_owned(), |t, (id, v)| format!("{t}{id},{}\n", v.1)),
    );
    tables.iter().for_each(|(name, text)| _ = scratch.write(&format!("feed/{name}.txt"), text));
    scratch.path("feed")
}

impl Feed {
    pub fn random(random: &mut Rng) -> Self {
        let lines: Vec<Vec<usize>> =
            (0..5).map(|_| (0..random.u8(2..6)).map(|_| random.usize(..STOPS)).collect()).collect();
        let mut trips: Vec<Trip> = Vec::new();
        for _ in 0..24 {
            let line = random.usize(..lines.len());
            let before =
                trips.last().filter(|_| random.u8(..3) == 0).map(|trip| (trip.days, &trip.calls[trip.calls.len() - 1]));
            let mut time = before
                .map_or(MINUTE * ([0, 480, 480, 480, 1430][random.usize(..5)] + random.i64(0..40)), |(_, call)| {
                    call.times[1]
                });
            let stops = before.map(|(_, call)| call.stop).into_iter().chain(lines[line].iter().copied());
            let calls = stops.map(|stop| {
                let times = [time, time + MINUTE * i64::from(random.u8(..5) == 0) * 3];
                time = times[1] + MINUTE * random.i64(1..8);
                Call { stop, times, doors: [(); 2].map(|()| random.u8(..9) > 0) }
            });
            let calls = calls.collect();
            let days = before.map_or([None, None, Some(0), Some(1)][random.usize(..4)], |(days, _)| days);
            trips.push(Trip {
                route: line % VEHICLES.len(),
                days,
                continues: before.is_some(),
                is_repeat: false,
                calls,
            });
        }
        let pairs: BTreeSet<[usize; 2]> = (0..5)
            .map(|_| random.usize(..STOPS - 2))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|from| [from, from + random.usize(..3)])
            .collect();
        let rule = |pair| {
            (pair, random.bool().then(|| random.usize(..3)), (random.u8(..4) > 0).then(|| MINUTE * random.i64(0..9)))
        };
        let mut feed = Self { trips, frequencies: Vec::new(), rules: pairs.into_iter().map(rule).collect() };
        feed.repeat_some_trips();
        feed
    }

    fn repeat_some_trips(&mut self) {
        let is_alone = |&id: &usize| self.trips[id..].iter().take(2).all(|trip| !trip.continues);
        let alone = Vec::from_iter((0..self.trips.len()).filter(is_alone).take(2));
        for id in alone {
            let headway = MINUTE * (4 + id as i64);
            self.frequencies.push((id, headway));
            for run in 1..REPEATS {
                let trip = &self.trips[id];
                let later = |call: &Call| Call { times: call.times.map(|time| time + run * headway), ..*call };
                self.trips.push(Trip { is_repeat: true, calls: trip.calls.iter().map(later).collect(), ..*trip });
            }
        }
    }

    /// Stop `n` lies at `place(n)`.
    pub fn write(&self, scratch: &Scratch, place: impl Fn(usize) -> (f64, f64)) -> PathBuf {
        let stops: String = (0..STOPS).map(|id| format!("{id},{:.7},{:.7}\n", place(id).0, place(id).1)).collect();
        let clock = |time: i64| format!("{}:{:02}:00", time / MINUTE / 60, time / MINUTE % 60);
        let mut trips = String::new();
        let mut calls = String::new();
        let mut block = 0;
        for (id, trip) in self.trips.iter().enumerate().filter(|(_, trip)| !trip.is_repeat) {
            block += usize::from(!trip.continues);
            trips +=
                &format!("{id},{},{},{block}\n", trip.route, trip.days.map_or("all".into(), |days| days.to_string()));
            for (at, Call { stop, times, doors }) in trip.calls.iter().enumerate() {
                calls += &format!(
                    "{id},{at},{stop},{},{},{},{}\n",
                    clock(times[0]),
                    clock(times[1]),
                    u8::from(!doors[0]),
                    u8::from(!doors[1])
                );
            }
        }
        let rules = self.rules.iter().map(|([from, to], route, time)| {
            let route = route.map(|route| route.to_string()).unwrap_or_default();
            format!("{from},{to},{route},{}\n", time.map_or("3,".into(), |time| format!("2,{}", time / 1000)))
        });
        let rules: String = rules.collect();
        let frequencies = self.frequencies.iter().map(|&(id, headway)| {
            let start = self.trips[id].calls[0].times[1];
            format!("{id},{},{},{},1\n", clock(start), clock(start + REPEATS * headway), headway / 1000)
        });
        let frequencies: String = frequencies.collect();
        write_feed(
            scratch,
            &[
                ("stops", &format!("stop_id,stop_lat,stop_lon\n{stops}")),
                ("frequencies", &format!("trip_id,start_time,end_time,headway_secs,exact_times\n{frequencies}")),
                ("trips", &format!("trip_id,route_id,service_id,block_id\n{trips}")),
                (
                    "stop_times",
                    &format!(
                        "trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type\n{calls}"
                    ),
                ),
                (
                    "transfers",
                    &format!("from_stop_id,to_stop_id,from_route_id,transfer_type,min_transfer_time\n{rules}"),
                ),
            ],
        )
    }

    /// The time from getting off `route` at one stop to getting on at another.
    fn change(&self, pair: [usize; 2], route: usize) -> Option<i64> {
        let rule = |pair, route| {
            self.rules.iter().find(|rule| rule.0 == pair && (rule.1.is_none() || rule.1 == route)).map(|rule| rule.2)
        };
        let own = rule([pair[1]; 2], None).flatten().unwrap_or(MINUTE);
        rule(pair, Some(route))
            .unwrap_or([Some(own), Some(own + WALK)].get(pair[0].abs_diff(pair[1])).copied().flatten())
    }

    /// Those within a day.
    fn boardings(&self, depart: i64) -> Vec<Event> {
        let runs = (0..7).flat_map(|day| (0..self.trips.len()).map(move |trip| (day, trip)));
        let runs = runs.filter(|&(day, trip)| self.trips[trip].days.is_none_or(|days| day % 2 == days));
        let calls = runs.flat_map(|(day, trip)| (0..self.trips[trip].calls.len()).map(move |at| (day, trip, at)));
        let is_open = |&(day, trip, at): &Event| {
            let call = self.trips[trip].calls[at];
            call.doors[0] && (depart..=depart + DAY).contains(&(day * DAY + call.times[1]))
        };
        calls.filter(is_open).collect()
    }

    /// The earliest arrival within a day for each number of rides that beats all smaller ones, the earliest first.
    fn naive(&self, [from, to]: [usize; 2], language: &Language, depart: i64, must_ride: bool) -> Vec<Best> {
        let walked = |rest: &Language, a: usize, b: usize| if a == b { rest.clone() } else { rest.after(&["walk"]) };
        let walk = |a: usize, b: usize| WALK * a.abs_diff(b) as i64;
        let can_finish =
            |rest: &Language, stop: usize| stop.abs_diff(to) <= 1 && walked(rest, stop, to).accepts_nothing_more();
        let call = |(_, trip, at): Event| &self.trips[trip].calls[at];
        let time = |event: Event, side: usize| event.0 * DAY + call(event).times[side];
        let boardings = self.boardings(depart);

        let mut aboard = Aboard::new();
        for &next in &boardings {
            let stop = call(next).stop;
            if stop.abs_diff(from) <= 1 && depart + walk(from, stop) <= time(next, 1) {
                aboard.insert((next, walked(language, from, stop)), (walk(from, stop), Reverse(time(next, 1))));
            }
        }
        let on_foot = Best { arrive: depart + walk(from, to), rides: 0, ties: (walk(from, to), Reverse(0)) };
        let mut front = Vec::from_iter((can_finish(language, from) && !must_ride).then_some(on_foot));
        let mut seen = BTreeSet::from_iter(aboard.keys().cloned());
        for rides in 1.. {
            let mut onward = Aboard::new();
            let mut board = |state, ties: Ties| {
                _ = onward.entry(state).and_modify(|known| *known = ties.min(*known)).or_insert(ties)
            };
            let mut arrivals = Vec::new();
            for (((day, number, start), rest), (walking, boarding)) in aboard {
                let trip = &self.trips[number];
                let rest = rest.after(&["ride", VEHICLES[trip.route].0]);
                if start + 1 < trip.calls.len() && self.trips.get(number + 1).is_some_and(|next| next.continues) {
                    board(((day, number + 1, 0), rest.clone()), (walking, boarding));
                }
                let later = (start + 1..trip.calls.len()).map(|at| (day, number, at));
                for off in later.filter(|&off| call(off).doors[1] && !rest.is_dead()) {
                    let here = call(off).stop;
                    if can_finish(&rest, here) {
                        let ties = (walking + walk(here, to), boarding);
                        arrivals.push(Best { arrive: time(off, 0) + walk(here, to), rides, ties });
                    }
                    for &next in &boardings {
                        let there = call(next).stop;
                        if let Some(gap) =
                            self.change([here, there], trip.route).filter(|gap| time(off, 0) + gap <= time(next, 1))
                        {
                            board((next, walked(&rest, here, there)), (walking + walk(here, there).min(gap), boarding));
                        }
                    }
                }
            }
            let to_beat = front.last().map_or(depart + DAY + 1, |best| best.arrive);
            front.extend(arrivals.into_iter().min().filter(|best| best.arrive < to_beat));
            aboard = onward.into_iter().filter(|(state, _)| !state.1.is_dead() && seen.insert(state.clone())).collect();
            if aboard.is_empty() {
                break;
            }
        }
        front.into_iter().rev().collect()
    }
}

impl Feed {
    /// Journeys within a day, with all that no other beats in arrival, extras and rides. The taste has penalties only.
    pub fn weighed(&self, [from, to]: [usize; 2], language: &Language, taste: &Taste, depart: i64) -> Vec<Weighed> {
        let walk = |a: usize, b: usize| WALK * a.abs_diff(b) as i64;
        let walked = |rest: &Language, extra: i64, a: usize, b: usize| match a == b {
            true => (rest.clone(), extra),
            false => (rest.after(&["walk"]), extra + taste.extra(&["walk"], 0) as i64),
        };
        let call = |(_, trip, at): Event| &self.trips[trip].calls[at];
        let time = |event: Event, side: usize| event.0 * DAY + call(event).times[side];
        let boardings = self.boardings(depart);
        let mut found = Vec::new();
        let mut finish = |rest: &Language, extra: i64, stop: usize, since: i64, rides: usize| {
            let (rest, extra) = walked(rest, extra, stop, to);
            let arrive = since + walk(stop, to);
            if stop.abs_diff(to) <= 1 && rest.accepts_nothing_more() && arrive <= depart + DAY {
                found.push(Weighed { arrive, extra, rides });
            }
        };
        finish(language, 0, from, depart, 0);
        let is_caught = |&&next: &&Event| {
            call(next).stop.abs_diff(from) <= 1 && depart + walk(from, call(next).stop) <= time(next, 1)
        };
        let mut aboard = Vec::from_iter(
            boardings.iter().filter(is_caught).map(|&next| (next, walked(language, 0, from, call(next).stop))),
        );
        let mut least: BTreeMap<(Event, Language), i64> = BTreeMap::new();
        let mut rides = 0;
        while !aboard.is_empty() {
            rides += 1;
            for (event @ (day, number, start), (rest, extra)) in std::mem::take(&mut aboard) {
                let known = least.entry((event, rest.clone())).or_insert(i64::MAX);
                if rest.is_dead() || *known <= extra {
                    continue;
                }
                *known = extra;
                let trip = &self.trips[number];
                let tags = ["ride", VEHICLES[trip.route].0];
                let rest = rest.after(&tags);
                let extra = extra + taste.extra(&tags, 0) as i64;
                if start + 1 < trip.calls.len() && self.trips.get(number + 1).is_some_and(|next| next.continues) {
                    aboard.push(((day, number + 1, 0), (rest.clone(), extra)));
                }
                for off in (start + 1..trip.calls.len()).map(|at| (day, number, at)).filter(|&off| call(off).doors[1]) {
                    let here = call(off).stop;
                    finish(&rest, extra, here, time(off, 0), rides);
                    for &next in &boardings {
                        let there = call(next).stop;
                        if self.change([here, there], trip.route).is_some_and(|gap| time(off, 0) + gap <= time(next, 1))
                        {
                            aboard.push((next, walked(&rest, extra, here, there)));
                        }
                    }
                }
            }
        }
        found
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Weighed {
    pub arrive: i64,
    pub extra: i64,
    pub rides: usize,
}

/// A day, a trip and the position of one of its calls.
type Event = (i64, usize, usize);
/// The time spent walking, and the first boarding.
pub type Ties = (i64, Reverse<i64>);
/// Each boarding with what remains of the pattern.
type Aboard = BTreeMap<(Event, Language), Ties>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Best {
    pub arrive: i64,
    pub rides: usize,
    pub ties: Ties,
}

/// The naive solver for one trip, from any departure.
pub struct Naive<'a> {
    feed: &'a Feed,
    ends: [usize; 2],
    language: &'a Language,
}

impl Naive<'_> {
    pub fn best(&self, depart: i64) -> Vec<Best> {
        self.feed.naive(self.ends, self.language, depart, false)
    }

    /// Each arrival with its number of rides, the earliest first.
    pub fn front(&self, depart: i64) -> Vec<(i64, usize)> {
        self.best(depart).into_iter().map(|best| (best.arrive, best.rides)).collect()
    }

    /// The same among the journeys that ride.
    pub fn riding_front(&self, depart: i64) -> Vec<(i64, usize)> {
        self.feed
            .naive(self.ends, self.language, depart, true)
            .into_iter()
            .map(|best| (best.arrive, best.rides))
            .collect()
    }

    pub fn to(&self, stop: usize) -> Self {
        Self { ends: [self.ends[0], stop], ..*self }
    }

    pub fn origin(&self) -> Location {
        Location::Stop(self.ends[0].to_string())
    }
}

/// Some rides of some kinds, with any walks around them.
pub fn rides_on_foot(random: &mut Rng) -> Language {
    let walks = || Language::tag("walk").any_number();
    let mut some_rides = || {
        let (tag, is_wanted) = [("ride", true), ("bus", false), ("tram", false), ("bus", true)][random.usize(..4)];
        let ride = Language::Edge(vec![vec![("ride", true)], vec![(tag, is_wanted)]]);
        let least = random.u32(..2);
        Language::Repeat(ride.then(walks()).into(), least, random.bool().then_some(least + 1))
    };
    walks().then(some_rides()).then(some_rides())
}

/// Hands `check` seeded queries, each with its time and the naive solver for any departure.
pub fn for_random_queries(
    seeds: std::ops::Range<u64>,
    mut check: impl FnMut(&Atlas, Query<'_>, &Language, i64, &Naive<'_>),
) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let feed = Feed::random(&mut random);
        let languages = [
            Language::Edge(Vec::new()).any_number(),
            Language::random(&mut random, &["walk", "ride", "ride", "bus", "tram"], 2),
            rides_on_foot(&mut random),
        ];
        let built = scratch.build(|config| {
            config.gtfs = vec![feed.write(&scratch, |stop| (0.0027 * stop as f64, 0.0))];
            config.pattern = languages[..2].iter().map(Language::to_string).collect();
            config.landmark_method = Some(METHODS[seed as usize % 5].into());
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        for language in &languages {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for _ in 0..4 {
                let ends = [(); 2].map(|()| random.usize(..STOPS));
                let time = random.i64(2..4) * DAY + MINUTE * ([470, 500, 1420][random.usize(..3)] + random.i64(0..40));
                let [from, to] = ends.map(|stop| Location::Stop(stop.to_string()));
                println!("seed {seed}, {language}, {ends:?}, {time}");
                check(&atlas, Query::new(from, to, &pattern), language, time, &Naive { feed: &feed, ends, language });
            }
        }
    }
}

pub fn arrival(route: &wayword_runtime::Route<'_>) -> i64 {
    route.depart().unwrap().unix_millis() - MONDAY + (route.cost() * 1000.0).round() as i64
}

#[test]
fn engines_agree_with_the_time_expanded_solver() {
    let mut count = [0; 16];
    for_random_queries(0..40, |atlas, query, language, depart, naive| {
        let query = query.depart(atlas.time_at((MONDAY + depart) / 1000));
        let expected = naive.front(depart);
        for (engine, route) in answers(&mut atlas.router(), &query, &mut count) {
            assert_eq!(route.as_ref().map(arrival), expected.first().map(|&(time, _)| time), "{engine}");
            route.inspect(|route| assert_sound(route, language));
        }
        for engine in [Engine::Auto, Engine::Dijkstra] {
            let journeys = atlas.router().choices(&query.clone().engine(engine), None).unwrap();
            journeys.iter().for_each(|route| assert_sound(route, language));
            assert_eq!(
                Vec::from_iter(journeys.iter().map(|route| (arrival(route), route.rides()))),
                expected,
                "{engine}"
            );
        }
    });
    assert_eq!(busy_engines(&count, 100), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
}

#[test]
fn arrive_by_gives_the_latest_departure_on_timetables() {
    let mut count = [0; 16];
    for_random_queries(100..125, |atlas, query, _, due, naive| {
        let query = query.arrive_by(atlas.time_at((MONDAY + due) / 1000));
        let in_time = |depart| naive.front(depart).first().map(|&(time, _)| time).filter(|&time| time <= due);
        let answers = answers(&mut atlas.router(), &query, &mut count);
        let summary = |route: &Option<wayword_runtime::Route<'_>>| {
            route.as_ref().map(|r| (r.depart().unwrap().unix_millis() - MONDAY, arrival(r)))
        };
        answers.iter().for_each(|(engine, route)| assert_eq!(summary(route), summary(&answers[0].1), "{engine}"));
        match summary(&answers[0].1) {
            Some((depart, arrive)) => assert_eq!([depart, depart + 1000].map(in_time), [Some(arrive), None]),
            None => assert_eq!(in_time(due - DAY), None),
        }
    });
    assert_eq!(busy_engines(&count, 50), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
}
