//! Groups trips into lines, whose trips make the same calls and never overtake each other.

use super::{
    calendar::Days,
    changes::StopVertices,
    rules::{ARRIVING, Group, LEAVING, Rules},
    stops::Stops,
};
use crate::{
    gtfs::{self, Feed},
    network::{
        builder::{Builder, Pool},
        passages::Passage,
    },
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use wayword_formats::{
    Action, Call, ClassId, Column, Cost, Layer, Line, LineCall, Meters, Ragged, Role, SiteId, StopId, TextId,
    Timetable, Timing, Trip, VertexId,
};
use wayword_runtime::internal::distance;

const WHEELCHAIR: &str = "wheelchair";
pub const TRIP_TAGS: [&str; 2] = [WHEELCHAIR, "bicycle"];
/// A line's last trip must come before its first of the next day, even when the clocks shorten the night.
const MAX_SPREAD: u32 = 22 * 3600;

/// One feed among all.
pub struct Context<'a> {
    pub feed: &'a Feed,
    pub number: usize,
    pub stops: &'a Stops<'a>,
    pub sites: &'a Column<StopId, SiteId>,
    pub stop_vertices: &'a Column<StopId, StopVertices>,
    pub rules: &'a Rules,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DraftCall {
    pub stop: StopId,
    pub board: Option<VertexId>,
    pub alight: Option<VertexId>,
}

/// What the trips of a line have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Itinerary {
    pub class: ClassId,
    /// The class without `wheelchair`, if the vehicle takes wheelchairs and one of the stops does not.
    pub class_if_barred: Option<ClassId>,
    pub name: TextId,
    pub zone: u32,
    pub calls: Vec<DraftCall>,
}

pub struct Draft {
    pub itinerary: Itinerary,
    /// In order, each with its position among the feed's trips.
    pub trips: Vec<(Trip, usize)>,
}

#[derive(Default)]
pub struct Lines {
    pub drafts: Vec<Draft>,
    timings: Vec<Timing>,
    known_timings: FxHashMap<Vec<Timing>, u32>,
}

impl Context<'_> {
    fn calls(&self, number: usize) -> Vec<DraftCall> {
        let trip = &self.feed.trips[number];
        let group = Group::of_trip(self.feed, number);
        let calls = trip.calls.iter().enumerate().map(|(at, call)| {
            let stop = self.stops.id(self.number, call.stop as usize);
            let vertices = &self.stop_vertices[stop];
            let position = |side| self.rules.position(stop, side, group);
            DraftCall {
                stop,
                board: (call.picks_up && at + 1 < trip.calls.len()).then(|| vertices.platforms[position(LEAVING)]),
                alight: (call.drops_off && at > 0).then(|| vertices.exits[position(ARRIVING)]),
            }
        });
        calls.collect()
    }

    fn itinerary(&self, number: usize, builder: &mut Builder, texts: &mut Pool<TextId>) -> Itinerary {
        let trip = &self.feed.trips[number];
        let route = &self.feed.routes[trip.route];
        let route_tag = format!("route={}", route.name);
        let flags = TRIP_TAGS.into_iter().zip([trip.takes_wheelchairs, trip.takes_bicycles]);
        let mut tags = [&["ride"], route.vehicle, &[route_tag.as_str()]].concat();
        tags.extend(flags.filter_map(|(tag, is_set)| is_set.then_some(tag)));
        let class = builder.class(Action::Travel(Layer::Ride), &tags);

        let calls = self.calls(number);
        let is_barred = trip.takes_wheelchairs && calls.iter().any(|call| self.stops.bars_wheelchairs(call.stop));
        tags.retain(|&tag| tag != WHEELCHAIR);
        let class_if_barred = is_barred.then(|| builder.class(Action::Travel(Layer::Ride), &tags));
        Itinerary { class, class_if_barred, name: texts.add(&route.name), zone: self.number as u32, calls }
    }
}

impl Lines {
    /// A trip's arrival and departure at each of its calls.
    fn times(&self, trip: Trip, calls: usize) -> impl Iterator<Item = u32> + Clone {
        let timings = self.timings[trip.first_timing as usize..][..calls].iter();
        timings.flat_map(move |timing| [trip.start + timing.arrive, trip.start + timing.depart])
    }

    /// The position of a trip's timings, which all trips share that take as long from call to call.
    fn share_timings(&mut self, calls: &[gtfs::Call]) -> u32 {
        let start = calls[0].depart;
        let timing =
            |call: &gtfs::Call| Timing { arrive: call.arrive.saturating_sub(start), depart: call.depart - start };
        *self.known_timings.entry(calls.iter().map(timing).collect()).or_insert_with_key(|timings| {
            let first = self.timings.len() as u32;
            self.timings.extend(timings);
            first
        })
    }

    pub fn add_feed(
        &mut self,
        context: &Context<'_>,
        builder: &mut Builder,
        days: &mut Days,
        texts: &mut Pool<TextId>,
    ) {
        let mut groups = Vec::<Draft>::new();
        let mut positions = FxHashMap::default();
        for (number, trip) in context.feed.trips.iter().enumerate() {
            let service = days.services[context.number][trip.service];
            let Some((first, last)) = trip.calls.first().zip(trip.calls.last()).filter(|_| !days.is_empty(service))
            else {
                continue;
            };
            let first_timing = self.share_timings(&trip.calls);
            let destination = &context.feed.stops[last.stop as usize].name;
            let headsign = texts.add(if trip.headsign.is_empty() { destination } else { &trip.headsign });
            let group = *positions.entry(context.itinerary(number, builder, texts)).or_insert_with_key(|itinerary| {
                groups.push(Draft { itinerary: itinerary.clone(), trips: Vec::new() });
                groups.len() - 1
            });
            let starts = if trip.runs.is_empty() { &[first.depart][..] } else { &trip.runs };
            groups[group]
                .trips
                .extend(starts.iter().map(|&start| (Trip { start, first_timing, days: service, headsign }, number)));
        }
        groups.into_iter().for_each(|group| self.add_in_order(group));
    }

    /// Deals trips into as few lines as first fit finds.
    fn add_in_order(&mut self, Draft { itinerary, mut trips }: Draft) {
        let calls = itinerary.calls.len();
        let first = self.drafts.len();
        trips.sort_by(|a, b| self.times(a.0, calls).cmp(self.times(b.0, calls)));
        for trip in trips {
            let keeps = |other: Trip, order: fn(u32, u32) -> bool| {
                self.times(other, calls).zip(self.times(trip.0, calls)).all(|(a, b)| order(a, b))
            };
            let fits = |line: &Draft| {
                keeps(line.trips[line.trips.len() - 1].0, |a, b| a <= b)
                    && keeps(line.trips[0].0, |a, b| b < a + MAX_SPREAD)
            };
            match self.drafts[first..].iter().position(fits) {
                Some(line) => self.drafts[first + line].trips.push(trip),
                None => self.drafts.push(Draft { itinerary: itinerary.clone(), trips: vec![trip] }),
            }
        }
    }

    /// The timetable's lines, trips, boardings and alightings.
    pub fn finish(
        self,
        builder: &mut Builder,
        first_stop_vertex: u32,
        stops: &Stops<'_>,
        sites: &Column<StopId, SiteId>,
        days: &mut Days,
    ) -> Timetable {
        let first_aboard = builder.vertex_count() as u32;
        self.add_lower_bounds(builder, sites);
        let mut timetable = Timetable { first_door: first_stop_vertex, first_aboard, ..Timetable::default() };
        let mut boardings = Vec::new();
        let mut alightings = Vec::new();
        for Draft { itinerary: Itinerary { class, name, zone, calls, .. }, trips } in self.drafts {
            debug_assert!(calls.len() >= 2 && !trips.is_empty());
            let days = days.union(trips.iter().map(|(trip, _)| trip.days).collect());
            let line = timetable.lines.push(Line { class, name, zone, days });
            timetable.trips.push(trips.into_iter().map(|(trip, _)| trip));
            timetable.calls.push(stored_calls(&calls, stops));
            for (call, position) in calls.iter().zip(0..) {
                let line_call = LineCall { line, position };
                boardings.extend(call.board.map(|platform| (Builder::platform_number(platform), line_call)));
                alightings.extend(call.alight.map(|exit| ((exit.0 - first_stop_vertex) as usize, line_call)));
            }
        }
        Timetable {
            timings: self.timings.into(),
            alightings: Ragged::grouped((first_aboard - first_stop_vertex) as usize, alightings.into_iter()),
            boardings: Ragged::grouped(builder.platform_count(), boardings.into_iter()),
            ..timetable
        }
    }

    /// Adds the rides to the graph as indexes see them: a vertex for being aboard each class at each stop, and each
    /// hop at the least time that any trip takes.
    fn add_lower_bounds(&self, builder: &mut Builder, sites: &Column<StopId, SiteId>) {
        let staying = builder.class(Action::Aboard, &[]);
        let role = Role::new(Layer::Ride, false, false);
        let mut aboard = FxHashMap::default();
        let mut least_seconds = BTreeMap::new();
        let mut lower = |tail: Option<VertexId>, head: Option<VertexId>, class: ClassId, seconds: u32| {
            if let Some((tail, head)) = tail.zip(head) {
                let least = least_seconds.entry((tail, head, class)).or_insert(seconds);
                *least = seconds.min(*least);
            }
        };
        for Draft { itinerary: Itinerary { class, calls, .. }, trips } in &self.drafts {
            let mut first_timings: Vec<usize> = trips.iter().map(|(trip, _)| trip.first_timing as usize).collect();
            first_timings.sort_unstable();
            first_timings.dedup();
            let mut previous = None;
            for (at, call) in calls.iter().enumerate().skip(1) {
                let here = *aboard.entry((call.stop, *class)).or_insert_with(|| builder.vertex(sites[call.stop], role));
                let since_departure = self.quickest_hop(&first_timings, at, |before| before.depart);
                let since_arrival = self.quickest_hop(&first_timings, at, |before| before.arrive);
                lower(calls[at - 1].board, Some(here), *class, since_departure);
                lower(previous, Some(here), staying, since_arrival);
                lower(Some(here), call.alight, staying, 0);
                previous = Some(here);
            }
        }
        for ((tail, head, class), seconds) in least_seconds {
            builder.edge(tail, head, Passage::new(class, Cost::from_seconds(seconds), Meters::default()));
        }
    }

    /// The least seconds that some trips take to arrive at call `at`, from a moment at the call before.
    fn quickest_hop(&self, first_timings: &[usize], at: usize, since: fn(Timing) -> u32) -> u32 {
        let hops =
            first_timings.iter().map(|first| self.timings[first + at].arrive - since(self.timings[first + at - 1]));
        hops.min().unwrap_or(0)
    }
}

fn stored_calls(calls: &[DraftCall], stops: &Stops<'_>) -> Vec<Call> {
    let mut stored = Vec::with_capacity(calls.len());
    let mut meters = 0.0;
    let mut previous = calls[0].stop;
    for call in calls {
        meters += distance(stops.point(previous), stops.point(call.stop));
        previous = call.stop;
        stored.push(Call {
            stop: call.stop,
            board: call.board.map_or(u32::MAX, |platform| Builder::platform_number(platform) as u32),
            alight: call.alight.unwrap_or(VertexId::NONE),
            meters: meters.round() as u32,
        });
    }
    stored
}
