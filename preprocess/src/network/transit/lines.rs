//! Groups trips into lines, whose trips make the same calls and never overtake each other.

use super::{
    calendar::Days,
    context::Context,
    hops::{Hop, Hops},
    rules::{ARRIVING, Group, LEAVING},
};
use crate::{
    gtfs::{self, Route},
    network::{builder::Builder, passages::Passage},
    pool::Pool,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use wayword_formats::{
    Action, Call, ClassId, Column, Cost, Layer, Line, LineCall, Meters, Ragged, RideShapes, Role, RunId, SiteId,
    StopId, TextId, Timetable, Timing, Trip, VertexId,
};

pub const TRIP_TAGS: [&str; 2] = ["wheelchair", "bicycle"];
/// A line's last trip must come before its first of the next day, even when the clocks shorten the night.
const MAX_SPREAD: u32 = 22 * 3600;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DraftCall {
    pub stop: StopId,
    pub board: Option<VertexId>,
    pub alight: Option<VertexId>,
    /// The hop from the call before.
    pub hop: Hop,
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
    /// In order of departure.
    pub trips: Vec<(Trip, RunId)>,
}

#[derive(Default)]
pub struct Lines {
    pub drafts: Vec<Draft>,
    timings: Vec<Timing>,
    known_timings: FxHashMap<Vec<Timing>, u32>,
    hops: Hops,
}

/// The class of a route's rides, with each of [`TRIP_TAGS`] whose flag is set.
pub fn class_of(builder: &mut Builder, route: &Route, flags: [bool; 2]) -> ClassId {
    let route_tag = format!("route={}", route.name);
    let mut tags = [&["ride"], route.vehicle, &[route_tag.as_str()]].concat();
    tags.extend(TRIP_TAGS.into_iter().zip(flags).filter_map(|(tag, is_set)| is_set.then_some(tag)));
    builder.class(Action::Travel(Layer::Ride), &tags)
}

impl Context<'_> {
    fn calls(&self, number: usize, hops: &[Hop]) -> Vec<DraftCall> {
        let trip = &self.feed.trips[number];
        let group = Group::of_trip(self.feed, number);
        let calls = trip.calls.iter().enumerate().map(|(at, call)| {
            let stop = self.stop_of(*call);
            let vertices = &self.stop_vertices[stop];
            let position = |side| self.rules.position(stop, side, group);
            DraftCall {
                stop,
                board: (call.picks_up && at + 1 < trip.calls.len()).then(|| vertices.platforms[position(LEAVING)]),
                alight: (call.drops_off && at > 0).then(|| vertices.exits[position(ARRIVING)]),
                hop: hops[at],
            }
        });
        calls.collect()
    }

    fn itinerary(&self, number: usize, hops: &[Hop], builder: &mut Builder, texts: &mut Pool<TextId>) -> Itinerary {
        let trip = &self.feed.trips[number];
        let route = &self.feed.routes[trip.route];
        let class = class_of(builder, route, [trip.takes_wheelchairs, trip.takes_bicycles]);
        let calls = self.calls(number, hops);
        let is_barred = trip.takes_wheelchairs && calls.iter().any(|call| self.stops.bars_wheelchairs(call.stop));
        let class_if_barred = is_barred.then(|| class_of(builder, route, [false, trip.takes_bicycles]));
        Itinerary { class, class_if_barred, name: texts.add(&route.name), zone: self.zone_of(trip), calls }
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

    pub fn add_feed(&mut self, context: &Context<'_>, builder: &mut Builder, texts: &mut Pool<TextId>) {
        let hops = self.hops.add_feed(context);
        let mut groups = Vec::<Draft>::new();
        let mut positions = FxHashMap::default();
        for (number, trip) in context.feed.trips.iter().enumerate() {
            let runs = context.runs.of_trip(context.number, number);
            let Some(last) = runs.clone().next().map(|run| context.runs.all[run].last_call()) else { continue };
            let first_timing = self.share_timings(&trip.calls);
            let destination = &context.feed.stops[last.stop as usize].name;
            let headsign = texts.add(if trip.headsign.is_empty() { destination } else { &trip.headsign });
            let itinerary = context.itinerary(number, hops.of(number), builder, texts);
            let group = *positions.entry(itinerary).or_insert_with_key(|itinerary| {
                groups.push(Draft { itinerary: itinerary.clone(), trips: Vec::new() });
                groups.len() - 1
            });
            for id in runs {
                let run = context.runs.all[id];
                groups[group].trips.push((Trip { start: run.start, first_timing, days: run.days, headsign }, id));
            }
        }
        groups.into_iter().for_each(|group| self.add_in_order(group));
    }

    /// Deals trips into lines without overtaking, by first fit.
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

    /// `None` if every hop is straight.
    pub fn shapes(&mut self) -> Option<RideShapes> {
        let calls = self.drafts.iter().flat_map(|draft| &draft.itinerary.calls);
        let hops = std::mem::take(&mut self.hops).shapes;
        (hops.len() > 1).then(|| RideShapes { hop_of_call: calls.map(|call| call.hop.shape).collect(), hops })
    }

    /// The run of each trip of each line.
    pub fn runs(&self) -> Column<usize, RunId> {
        self.drafts.iter().flat_map(|draft| &draft.trips).map(|&(_, run)| run).collect()
    }

    /// The timetable's lines, trips, boardings and alightings.
    pub fn finish(
        self,
        builder: &mut Builder,
        first_stop_vertex: u32,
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
            timetable.calls.push(stored_calls(&calls));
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

fn stored_calls(calls: &[DraftCall]) -> Vec<Call> {
    let mut stored = Vec::with_capacity(calls.len());
    let mut decimeters = 0;
    for call in calls {
        decimeters += u64::from(call.hop.decimeters);
        stored.push(Call {
            stop: call.stop,
            board: call.board.map_or(u32::MAX, |platform| Builder::platform_number(platform) as u32),
            alight: call.alight.unwrap_or(VertexId::NONE),
            meters: ((decimeters + 5) / 10) as u32,
        });
    }
    stored
}
