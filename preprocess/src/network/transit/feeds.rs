//! The section that says what the feeds' trips, routes and stops are.

use super::{
    context::Context,
    lines::class_of,
    rules::{ARRIVING, Group, LEAVING},
    runs::Runs,
    seats::Seated,
};
use crate::{gtfs::Trip, network::builder::Builder, numbering::Numbering, pool::Pool};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use wayword_formats::{
    Agency, Arrangements, ClassId, Column, Continuation, Door, FeedDetails, FeedRoute, FeedStop, Feeds, Id, Ragged,
    RouteId, RunId, SortedTexts, StopId, TextId, Texts, TripKind,
};

#[derive(Default)]
pub struct FeedsDraft {
    section: Feeds,
    details: FeedDetails,
    route_ids: Texts<RouteId>,
    kinds: Numbering<usize, (TripKind, Vec<Arrangements>)>,
    /// The position of each distinct list in the section.
    sequences: FxHashMap<Vec<u32>, usize>,
    headsigns: FxHashMap<Vec<TextId>, usize>,
}

/// A stop's doors: one for each route that its rules name, and one for the rest.
fn doors(context: &Context<'_>, stop: StopId, first_route: usize) -> Vec<Door> {
    let vertices = &context.stop_vertices[stop];
    let named = context.rules.groups[stop].iter().flatten().map(|group| group.without_trip());
    let door = |group: Group| {
        let [exit, platform] = [ARRIVING, LEAVING].map(|side| context.rules.position(stop, side, group));
        Some(Door {
            route: group.route.map_or(RouteId::NONE, |route| RouteId::new(first_route + route)),
            exit: *vertices.exits.get(exit)?,
            platform: Builder::platform_number(*vertices.platforms.get(platform)?) as u32,
        })
    };
    BTreeSet::from_iter(named).into_iter().filter_map(door).collect()
}

impl FeedsDraft {
    fn kind(
        &mut self,
        context: &Context<'_>,
        trip: &Trip,
        route: RouteId,
        builder: &mut Builder,
        texts: &mut Pool<TextId>,
    ) -> u32 {
        let Self { section, kinds, sequences, headsigns, .. } = self;
        let feed = context.feed;
        let mut sign_of =
            |number: u32| if number == 0 { TextId::NONE } else { texts.add(&feed.headsigns[number as usize]) };
        let mut signs = Vec::from_iter(trip.calls.iter().map(|call| sign_of(call.headsign)));
        if signs.iter().all(|&sign| sign == TextId::NONE) {
            signs.clear();
        }
        let mut class =
            |takes_wheelchairs| class_of(builder, &feed.routes[trip.route], [takes_wheelchairs, trip.takes_bicycles]);
        let numbers = trip.calls.iter().map(|call| call.sequence).collect();
        let kind = TripKind {
            route,
            class: class(trip.takes_wheelchairs),
            class_if_barred: if trip.takes_wheelchairs { class(false) } else { ClassId::NONE },
            sequences: *sequences.entry(numbers).or_insert_with_key(|list| section.sequences.push(list.clone())) as u32,
            headsigns: *headsigns.entry(signs).or_insert_with_key(|list| section.headsigns.push(list.clone())) as u32,
            direction: trip.direction.unwrap_or(u8::MAX),
            runs_by_frequency: (!trip.runs.is_empty()).into(),
        };
        let mut arrangements = Vec::from_iter(trip.calls.iter().map(|call| call.arrangements));
        if arrangements.iter().all(|&own| own == Arrangements::default()) {
            arrangements.clear();
        }
        kinds.id((kind, arrangements)) as u32
    }

    pub fn new(runs: &Runs<'_>) -> Self {
        let ids = Vec::from_iter(runs.all.as_slice().iter().map(|run| run.trip.id.as_str()));
        let section =
            Feeds { trip_ids: SortedTexts::new(&ids), kind_of_run: Column::filled(0, ids.len()), ..Feeds::default() };
        Self { section, ..Self::default() }
    }

    pub fn add_feed(&mut self, context: &Context<'_>, builder: &mut Builder, texts: &mut Pool<TextId>) {
        let Context { feed, number, stops, zones, .. } = *context;
        let section = &mut self.section;
        let first_agency = section.agencies.len();
        let first_route = section.routes.len();
        section.labels.push(&feed.label);
        for agency in &feed.agencies {
            self.details.agency_urls.push(&agency.url);
            self.details.agency_phones.push(&agency.phone);
            let [id, name] = [&agency.id, &agency.name].map(|text| texts.add(text));
            section.agencies.push(Agency { id, name, feed: number as u32, zone: zones.position(&agency.zone) });
        }
        for route in &feed.routes {
            self.route_ids.push(&route.id);
            self.details.short_names.push(&route.short_name);
            self.details.long_names.push(&route.long_name);
            section.routes.push(FeedRoute {
                name: texts.add(&route.name),
                agency: (first_agency + route.agency) as u32,
                kind: route.kind,
                class: class_of(builder, route, [false; 2]),
                colors: route.colors.map(|color| color.unwrap_or(u32::MAX)),
            });
        }
        for (position, stop) in feed.stops.iter().enumerate() {
            let id = stops.id(number, position);
            section.doors.push(doors(context, id, first_route));
            section.stops.push(FeedStop {
                platform: texts.add(&stop.platform_code),
                station: stop.parent.map_or(StopId::NONE, |parent| stops.id(number, parent)),
                zone: stop.zone.as_ref().map_or(u32::MAX, |zone| zones.position(zone)),
                bars_wheelchairs: stops.bars_wheelchairs(id).into(),
            });
        }
        for (position, trip) in feed.trips.iter().enumerate() {
            let runs = context.runs.of_trip(number, position);
            if runs.clone().next().is_some() {
                let kind = self.kind(context, trip, RouteId::new(first_route + trip.route), builder, texts);
                runs.for_each(|run| self.section.kind_of_run[run] = kind);
            }
        }
    }

    /// The sections. The first still lacks its zones, its first seat and its spare seats.
    pub fn finish(self, run_of_trip: Column<usize, RunId>, seated: &[Seated]) -> (Feeds, FeedDetails) {
        let Self { section, details, route_ids, kinds, .. } = self;
        let kinds = kinds.values.as_slice();
        let runs = section.kind_of_run.len();
        let mut layovers = Numbering::<usize, _>::default();
        let mut continuations = Vec::new();
        for seated in seated {
            let [from, next] = seated.pair.runs;
            let layover = layovers.id(seated.layover()) as u32;
            continuations.push((from, Continuation { next, days: seated.pair.days[0], layover }));
        }
        let feeds = Feeds {
            route_ids: route_ids.into(),
            kinds: kinds.iter().map(|&(kind, _)| kind).collect(),
            layovers: layovers.values,
            copies: Ragged::grouped(runs, run_of_trip.entries().map(|(position, &run)| (run, position as u32))),
            run_of_trip,
            continued: Ragged::grouped(runs, continuations.iter().map(|&(from, on)| (on.next, from))),
            continuations: Ragged::grouped(runs, continuations.into_iter()),
            ..section
        };
        let arrangements = kinds.iter().map(|(_, arrangements)| arrangements.iter().copied()).collect();
        (feeds, FeedDetails { arrangements, ..details })
    }
}
