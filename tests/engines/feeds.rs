//! Random feeds, with blocks, frequencies and rules for changes.

use crate::support::Scratch;
use fastrand::Rng;
use std::{collections::BTreeSet, path::PathBuf};

pub const STOPS: usize = 8;
/// Stops lie in a row, 0.0027 degrees apart, so only neighbours can walk. Times are milliseconds since Monday 1 June.
pub const WALK: i64 = 216_162;
pub const MINUTE: i64 = 60_000;
pub const DAY: i64 = 1440 * MINUTE;
pub const MONDAY: i64 = 1_780_272_000_000;
pub const REPEATS: i64 = 3;
pub const VEHICLES: [(&str, u8); 3] = [("bus", 3), ("tram", 0), ("rail", 2)];

#[derive(Clone, Copy)]
pub struct Call {
    pub stop: usize,
    pub times: [i64; 2],
    /// Whether it picks up, and whether it sets down.
    pub doors: [bool; 2],
}

#[derive(Clone)]
pub struct Trip {
    pub route: usize,
    /// A bit for each day of the week.
    pub days: u8,
    /// Whether it goes on from the trip before it.
    pub continues: bool,
    /// Whether it is a later run of a trip in `frequencies.txt`, and so has no rows of its own.
    pub is_repeat: bool,
    pub takes_wheelchairs: bool,
    pub calls: Vec<Call>,
}

pub struct Feed {
    pub trips: Vec<Trip>,
    /// The trips that run `REPEATS` times, with their headways.
    pub frequencies: Vec<(usize, i64)>,
    /// Two stops, perhaps the route that one comes by, and a time or a ban. At most one for each pair.
    pub rules: Vec<([usize; 2], Option<usize>, Option<i64>)>,
    /// What the traveller needs for any change. It is not written.
    pub least_change: i64,
}

/// Writes the tables that every feed here has in common, and these.
pub fn write_feed(scratch: &Scratch, tables: &[(&str, &str)]) -> PathBuf {
    scratch.write("feed/agency.txt", "agency_timezone\nUTC\n");
    let days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
    let week = |days: u8| String::from_iter((0..7).map(|day| format!("{},", days >> day & 1)));
    let named = (0..128).map(|days| (days.to_string(), days)).chain([("all".into(), 127)]);
    let services = String::from_iter(named.map(|(id, days)| format!("{id},{}20260601,20260607\n", week(days))));
    scratch.write("feed/calendar.txt", format!("service_id,{days},start_date,end_date\n{services}"));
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
            let days =
                before.map_or([0b111_1111, 0b111_1111, 0b101_0101, 0b010_1010][random.usize(..4)], |(days, _)| days);
            trips.push(Trip {
                route: line % VEHICLES.len(),
                days,
                continues: before.is_some(),
                is_repeat: false,
                takes_wheelchairs: false,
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
        let mut feed =
            Self { trips, frequencies: Vec::new(), rules: pairs.into_iter().map(rule).collect(), least_change: 0 };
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
        let stops: String =
            (0..STOPS).map(|id| format!("{id},{:.7},{:.7},{}\n", place(id).0, place(id).1, id % 3)).collect();
        let clock = |time: i64| format!("{}:{:02}:00", time / MINUTE / 60, time / MINUTE % 60);
        let mut trips = String::new();
        let mut calls = String::new();
        let mut block = 0;
        for (id, trip) in self.trips.iter().enumerate().filter(|(_, trip)| !trip.is_repeat) {
            block += usize::from(!trip.continues);
            // In a block, a ring's run would go on as its next.
            let block = if self.frequencies.iter().any(|&(repeated, _)| repeated == id) {
                String::new()
            } else {
                block.to_string()
            };
            trips += &format!("{id},{},{},{block},{}\n", trip.route, trip.days, u8::from(trip.takes_wheelchairs));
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
                ("stops", &format!("stop_id,stop_lat,stop_lon,wheelchair_boarding\n{stops}")),
                ("frequencies", &format!("trip_id,start_time,end_time,headway_secs,exact_times\n{frequencies}")),
                ("trips", &format!("trip_id,route_id,service_id,block_id,wheelchair_accessible\n{trips}")),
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
}
