//! Staying seated from one trip into the next of its block.
//!
//! This matters only where an ordinary change would fail. There the two trips are copied into extra lines that meet at
//! a platform of their own, the seat, which nothing else can reach. Pairs share a seat as long as that allows no change
//! that an ordinary one would not.

use super::{
    blocks::{self, Through, first_call, last_call},
    calendar::Days,
    lines::{Context, Draft, Itinerary, Lines},
    rules::Group,
};
use crate::{gtfs::Feed, network::builder::Builder};
use std::collections::BTreeMap;
use wayword_formats::{Action, Cost, Layer, Role, ServiceId, Trip, VertexId};

/// Past this, a change could reach the next day's trips of a shared seat.
const MAX_SHARED_CHANGE: Cost = Cost::from_seconds(3600);

/// Where a scheduled trip stands among the lines.
#[derive(Clone, Copy)]
struct Slot {
    line: usize,
    position: usize,
}

struct Seat {
    exit: VertexId,
    platform: VertexId,
    pairs: Vec<Through>,
}

/// The seats of one trip, each with its days.
#[derive(Default)]
struct TripSeats {
    leaves_from: Vec<(VertexId, ServiceId)>,
    arrives_at: Vec<(VertexId, ServiceId)>,
}

/// A copy of a line that begins at a seat, ends at one, or both.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SeatedLine {
    line: usize,
    start: Option<VertexId>,
    finish: Option<VertexId>,
}

/// `first` is the position of the feed's first line.
pub fn add(context: &Context<'_>, builder: &mut Builder, days: &mut Days, lines: &mut Lines, first: usize) {
    let slots = find_slots(context.feed, lines, first);
    let pairs = blocks::find(context.feed, context.number, days, |trip| slots[trip].is_some());
    let seats = assign_seats(context, builder, &slots, pairs);
    copy_lines(lines, days, &slots, seats);
}

/// For each of the feed's trips. One that never runs, or runs by `frequencies.txt`, has none.
fn find_slots(feed: &Feed, lines: &Lines, first: usize) -> Vec<Option<Slot>> {
    let mut slots = vec![None; feed.trips.len()];
    for (line, draft) in lines.drafts.iter().enumerate().skip(first) {
        for (position, &(_, trip)) in draft.trips.iter().enumerate() {
            slots[trip] = feed.trips[trip].runs.is_empty().then_some(Slot { line, position });
        }
    }
    slots
}

/// The time of an ordinary, silent change between the two trips, if everyone aboard can make one.
fn ordinary_change(context: &Context<'_>, [from, to]: [usize; 2]) -> Option<Cost> {
    let last = last_call(context.feed, from);
    let first = first_call(context.feed, to);
    let stop = context.stops.id(context.number, last.stop as usize);
    let groups = [from, to].map(|trip| Group::of_trip(context.feed, trip));
    let carry_wheelchairs = [from, to].iter().all(|&trip| context.feed.trips[trip].takes_wheelchairs);
    let strands_wheelchairs = carry_wheelchairs && context.stops.bars_wheelchairs(stop);
    if last.stop != first.stop || !last.drops_off || !first.picks_up || strands_wheelchairs {
        return None;
    }
    context.rules.direct([stop; 2], groups, Cost::ZERO, true)
}

impl Seat {
    /// At the stop where `trip` ends.
    fn add(context: &Context<'_>, builder: &mut Builder, trip: usize) -> Self {
        let stop = context.stops.id(context.number, last_call(context.feed, trip).stop as usize);
        let site = context.sites[stop];
        let exit = builder.vertex(site, Role::new(Layer::Ride, false, false));
        let platform = builder.platform(site);
        let staying = builder.silent(Action::Aboard, Cost::ZERO);
        builder.edge(exit, platform, staying);
        Self { exit, platform, pairs: Vec::new() }
    }

    /// Whether every change of vehicle that sharing would open is one that an ordinary `change` allows anyway.
    fn can_share(&self, pair: &Through, change: Cost) -> bool {
        let is_too_tight = |from: &Through, to: &Through| (from.arrive..from.arrive + change).contains(&to.depart);
        !self.pairs.iter().any(|other| is_too_tight(pair, other) || is_too_tight(other, pair))
    }
}

/// Gives a seat to each pair that an ordinary change does not serve, and returns the seats by trip.
fn assign_seats(
    context: &Context<'_>,
    builder: &mut Builder,
    slots: &[Option<Slot>],
    pairs: Vec<Through>,
) -> BTreeMap<usize, TripSeats> {
    let mut by_lines: BTreeMap<[Option<usize>; 2], Vec<Seat>> = BTreeMap::new();
    let mut by_trip: BTreeMap<usize, TripSeats> = BTreeMap::new();
    for pair in pairs {
        let change = ordinary_change(context, pair.trips);
        if change.is_some_and(|change| pair.arrive + change <= pair.depart) {
            continue;
        }
        let [from, to] = pair.trips;
        let lines = pair.trips.map(|trip| slots[trip].map(|slot| slot.line));
        let seats = by_lines.entry(lines).or_default();
        let short_change = change.filter(|&change| change <= MAX_SHARED_CHANGE);
        let shared = short_change.and_then(|change| seats.iter().position(|seat| seat.can_share(&pair, change)));
        let chosen = shared.unwrap_or_else(|| {
            seats.push(Seat::add(context, builder, from));
            seats.len() - 1
        });
        let seat = &mut seats[chosen];
        seat.pairs.push(pair);
        by_trip.entry(from).or_default().arrives_at.push((seat.exit, pair.days));
        by_trip.entry(to).or_default().leaves_from.push((seat.platform, pair.days));
    }
    by_trip
}

/// The ways for a trip to begin or to end: at each of some seats on its days, or at the stop on all.
fn seats_or_stop(seats: &[(VertexId, ServiceId)], trip: Trip) -> impl Iterator<Item = (Option<VertexId>, ServiceId)> {
    seats.iter().map(|&(seat, days)| (Some(seat), days)).chain([(None, trip.days)])
}

fn copy_lines(lines: &mut Lines, days: &mut Days, slots: &[Option<Slot>], seats: BTreeMap<usize, TripSeats>) {
    // A copy's trips are keyed by their positions in the original, and so stay in order.
    let mut copies: BTreeMap<SeatedLine, BTreeMap<usize, (Trip, usize)>> = BTreeMap::new();
    for (number, TripSeats { leaves_from, arrives_at }) in seats {
        let Some(Slot { line, position }) = slots[number] else { continue };
        let (trip, _) = lines.drafts[line].trips[position];
        for (start, start_days) in seats_or_stop(&leaves_from, trip) {
            for (finish, finish_days) in seats_or_stop(&arrives_at, trip) {
                let common = days.both(start_days, finish_days);
                if start.or(finish).is_some() && !days.is_empty(common) {
                    let trips = copies.entry(SeatedLine { line, start, finish }).or_default();
                    let (copy, _) = trips.entry(position).or_insert((Trip { days: common, ..trip }, number));
                    copy.days = days.either(copy.days, common);
                }
            }
        }
    }
    for (seated, trips) in copies {
        let itinerary = seated.itinerary(&lines.drafts[seated.line].itinerary);
        lines.drafts.push(Draft { itinerary, trips: trips.into_values().collect() });
    }
}

impl SeatedLine {
    /// A copy that begins at a seat is boarded only there, and one that ends at a seat is left only there.
    fn itinerary(self, original: &Itinerary) -> Itinerary {
        let mut itinerary = original.clone();
        let last = itinerary.calls.len() - 1;
        for (at, call) in itinerary.calls.iter_mut().enumerate() {
            if self.start.is_some() {
                call.board = self.start.filter(|_| at == 0);
            }
            if self.finish.is_some() {
                call.alight = self.finish.filter(|_| at == last);
            }
        }
        itinerary
    }
}
