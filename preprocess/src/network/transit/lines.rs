//! Groups trips into lines, whose trips make the same calls and never overtake each other.

use super::{
    Stops,
    calendar::Days,
    changes::StopVertices,
    rules::{Group, Rules},
};
use crate::{
    gtfs::Feed,
    network::builder::{Builder, Passage, Pool},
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
    pub doors: &'a Column<StopId, StopVertices>,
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
            let doors = &self.doors[stop];
            let position = |side| self.rules.position(stop, side, group);
            DraftCall {
                stop,
                board: (call.picks_up && at + 1 < trip.calls.len()).then(|| doors.platforms[position(1)]),
                alight: (call.drops_off && at > 0).then(|| doors.exits[position(0)]),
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
            let timing = |call: &crate::gtfs::Call| Timing {
                arrive: call.arrive.saturating_sub(first.depart),
                depart: call.depart - first.depart,
            };
            let first_timing =
                *self.known_timings.entry(trip.calls.iter().map(timing).collect()).or_insert_with_key(|timings| {
                    self.timings.extend(timings);
                    (self.timings.len() - timings.len()) as u32
                });
            let headsign = texts.add(if trip.headsign.is_empty() {
                &context.feed.stops[last.stop as usize].name
            } else {
                &trip.headsign
            });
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
        first_door: u32,
        stops: &Stops<'_>,
        sites: &Column<StopId, SiteId>,
        days: &mut Days,
    ) -> Timetable {
        let first_aboard = builder.vertex_count() as u32;
        self.add_lower_bounds(builder, sites);
        let mut timetable = Timetable { first_door, first_aboard, ..Timetable::default() };
        let mut boardings = Vec::new();
        let mut alightings = Vec::new();
        for Draft { itinerary: Itinerary { class, name, zone, calls, .. }, trips } in self.drafts {
            let days = days.union(trips.iter().map(|(trip, _)| trip.days).collect());
            let line = timetable.lines.push(Line { class, name, zone, days });
            timetable.trips.push(trips.into_iter().map(|(trip, _)| trip));
            let mut meters = 0.0;
            let mut previous = calls[0].stop;
            timetable.calls.push(calls.iter().map(|call| {
                meters += distance(stops.point(std::mem::replace(&mut previous, call.stop)), stops.point(call.stop));
                let board = call.board.map_or(u32::MAX, |platform| Builder::platform_number(platform) as u32);
                Call {
                    stop: call.stop,
                    board,
                    alight: call.alight.unwrap_or(VertexId::NONE),
                    meters: meters.round() as u32,
                }
            }));
            let boarding = |(call, position): (&DraftCall, u32)| {
                Some((Builder::platform_number(call.board?), LineCall { line, position }))
            };
            boardings.extend(calls.iter().zip(0..).filter_map(boarding));
            let alighting = |(call, position): (&DraftCall, u32)| {
                Some(((call.alight?.0 - first_door) as usize, LineCall { line, position }))
            };
            alightings.extend(calls.iter().zip(0..).filter_map(alighting));
        }
        Timetable {
            timings: self.timings.into(),
            alightings: Ragged::grouped((first_aboard - first_door) as usize, alightings.into_iter()),
            boardings: Ragged::grouped(builder.platform_count(), boardings.into_iter()),
            ..timetable
        }
    }

    /// Adds the rides to the graph as indexes see them: a vertex for being aboard each class at each stop, and each
    /// hop at the least time that any trip takes.
    fn add_lower_bounds(&self, builder: &mut Builder, sites: &Column<StopId, SiteId>) {
        let mut aboard = FxHashMap::default();
        let mut edges = BTreeMap::new();
        let staying = builder.class(Action::Aboard, &[]);
        for Draft { itinerary: Itinerary { class, calls, .. }, trips } in &self.drafts {
            let mut runs: Vec<usize> = trips.iter().map(|(trip, _)| trip.first_timing as usize).collect();
            runs.sort_unstable();
            runs.dedup();
            let mut previous = None;
            for (at, call) in calls.iter().enumerate().skip(1) {
                let role = Role::new(Layer::Ride, false, false);
                let here = *aboard.entry((call.stop, *class)).or_insert_with(|| builder.vertex(sites[call.stop], role));
                let least = |since: fn(Timing) -> u32| {
                    runs.iter().map(|run| self.timings[run + at].arrive - since(self.timings[run + at - 1])).min()
                };
                let found = [
                    (calls[at - 1].board, Some(here), *class, least(|before| before.depart)),
                    (previous.replace(here), Some(here), staying, least(|before| before.arrive)),
                    (Some(here), call.alight, staying, Some(0)),
                ];
                for (tail, head, class, seconds) in found.into_iter().filter_map(|(t, h, c, s)| Some((t?, h?, c, s?))) {
                    edges
                        .entry((tail, head, class))
                        .and_modify(|least: &mut u32| *least = seconds.min(*least))
                        .or_insert(seconds);
                }
            }
        }
        for ((tail, head, class), seconds) in edges {
            builder.edge(tail, head, Passage::new(class, Cost::from_seconds(seconds), Meters::default()));
        }
    }
}
