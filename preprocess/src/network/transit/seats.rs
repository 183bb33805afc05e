//! Staying seated from one trip into the next of its block.
//!
//! This matters only where an ordinary change would fail. There the two trips are copied into extra lines that meet at
//! a platform of their own, the seat, which nothing else can reach. Pairs share a seat as long as that allows no change
//! that an ordinary one would not.

use super::{
    calendar::Days,
    lines::{Context, Draft, Lines},
    rules::Group,
};
use crate::{
    gtfs::{Effect, Feed, Scope},
    network::builder::Builder,
};
use std::collections::BTreeMap;
use wayword_formats::{Action, Cost, Layer, Role, ServiceId, Trip, VertexId};

/// Past this, a change could reach the next day's trips of a shared seat.
const MAX_SHARED_CHANGE: Cost = Cost::from_seconds(3600);

/// One trip that goes on as another.
#[derive(Clone, Copy)]
struct Through {
    trips: [usize; 2],
    days: ServiceId,
    arrive: Cost,
    depart: Cost,
}

/// A line's position, with the seats that its copy leaves from and arrives at.
type SeatedLine = (usize, [Option<VertexId>; 2]);

struct Seat {
    exit: VertexId,
    platform: VertexId,
    pairs: Vec<Through>,
}

fn arrival(feed: &Feed, trip: usize) -> crate::gtfs::Call {
    feed.trips[trip].calls[feed.trips[trip].calls.len() - 1]
}

/// The pairs that blocks and `transfers.txt` join, among the trips that `runs`.
fn find_pairs(context: &Context<'_>, days: &mut Days, runs: impl Fn(usize) -> bool) -> Vec<Through> {
    let feed = context.feed;
    let services = days.services[context.number].clone();
    let departure = |trip: usize| feed.trips[trip].calls[0];
    let service = |trip: usize| services[feed.trips[trip].service];
    let stated = feed.transfers.iter().filter_map(|transfer| match (transfer.scopes, transfer.effect) {
        ([Scope::Trip(from), Scope::Trip(to)], Effect::Seated(may_stay)) if runs(from) && runs(to) => {
            Some(([from, to], may_stay))
        }
        _ => None,
    });
    let stated: BTreeMap<[usize; 2], bool> = stated.collect();
    // The days on which a row links a trip's end (side 0) or its start (side 1). There it overrules the block.
    let mut pairs = Vec::new();
    let mut linked = BTreeMap::new();
    for (trips @ [from, to], may_stay) in stated {
        let common = days.combine(service(from), service(to), |a, b| a & b);
        pairs.extend(may_stay.then_some((trips, common)));
        for end in [(from, 0), (to, 1)] {
            let known = linked.entry(end).or_insert(common);
            *known = days.combine(*known, common, |a, b| a | b);
        }
    }

    let mut in_blocks: Vec<usize> =
        (0..feed.trips.len()).filter(|&trip| runs(trip) && !feed.trips[trip].block.is_empty()).collect();
    in_blocks.sort_by_key(|&trip| (&feed.trips[trip].block, departure(trip).depart));
    for block in in_blocks.chunk_by(|&a, &b| feed.trips[a].block == feed.trips[b].block) {
        for (at, &from) in block.iter().enumerate() {
            // Which trip comes next depends on the day.
            let mut open = service(from);
            for &to in block[at + 1..].iter().filter(|&&to| departure(to).depart >= arrival(feed, from).arrive) {
                let common = days.combine(open, service(to), |a, b| a & b);
                if !days.is_empty(common) && departure(to).stop == arrival(feed, from).stop {
                    let overruled = [(from, 0), (to, 1)].into_iter().filter_map(|end| linked.get(&end));
                    let left = overruled.fold(common, |left, &taken| days.combine(left, taken, |a, b| a & !b));
                    pairs.push(([from, to], left));
                }
                open = days.combine(open, common, |a, b| a & !b);
                if days.is_empty(open) {
                    break;
                }
            }
        }
    }
    let timed = pairs.into_iter().map(|(trips @ [from, to], days)| Through {
        trips,
        days,
        arrive: Cost::from_seconds(arrival(feed, from).arrive),
        depart: Cost::from_seconds(departure(to).depart),
    });
    timed.filter(|pair| pair.arrive <= pair.depart && !days.is_empty(pair.days)).collect()
}

/// The time of an ordinary, silent change between the two trips, if everyone aboard can make one.
fn ordinary_change(context: &Context<'_>, [from, to]: [usize; 2]) -> Option<Cost> {
    let last = arrival(context.feed, from);
    let first = context.feed.trips[to].calls[0];
    let stop = context.stops.id(context.number, last.stop as usize);
    let groups = [from, to].map(|trip| Group::of_trip(context.feed, trip));
    let carry_wheelchairs = [from, to].iter().all(|&trip| context.feed.trips[trip].takes_wheelchairs);
    let strands_wheelchairs = carry_wheelchairs && context.stops.bars_wheelchairs(stop);
    if last.stop != first.stop || !last.drops_off || !first.picks_up || strands_wheelchairs {
        return None;
    }
    context.rules.direct([stop; 2], groups, Cost::ZERO, true)
}

/// `first` is the position of the feed's first line.
pub fn add(context: &Context<'_>, builder: &mut Builder, days: &mut Days, lines: &mut Lines, first: usize) {
    let mut homes: Vec<Option<(usize, usize)>> = vec![None; context.feed.trips.len()];
    for (line, draft) in lines.drafts.iter().enumerate().skip(first) {
        let scheduled =
            draft.trips.iter().enumerate().filter(|(_, (_, trip))| context.feed.trips[*trip].runs.is_empty());
        scheduled.for_each(|(position, &(_, trip))| homes[trip] = Some((line, position)));
    }
    let mut seats: BTreeMap<[Option<usize>; 2], Vec<Seat>> = BTreeMap::new();
    // For each trip, the seats that it leaves from and those that it arrives at, with their days.
    let mut ends: BTreeMap<usize, [Vec<(VertexId, ServiceId)>; 2]> = BTreeMap::new();
    for pair in find_pairs(context, days, |trip| homes[trip].is_some()) {
        let change = ordinary_change(context, pair.trips);
        if change.is_some_and(|change| pair.arrive + change <= pair.depart) {
            continue;
        }
        let is_harmless = |a: &Through, b: &Through| {
            change
                .is_some_and(|change| change <= MAX_SHARED_CHANGE && !(a.arrive..a.arrive + change).contains(&b.depart))
        };
        let seats = seats.entry(pair.trips.map(|trip| homes[trip].map(|(line, _)| line))).or_default();
        let shared = seats
            .iter()
            .position(|seat| seat.pairs.iter().all(|other| is_harmless(&pair, other) && is_harmless(other, &pair)));
        let seat = shared.unwrap_or_else(|| {
            let site =
                context.sites[context.stops.id(context.number, arrival(context.feed, pair.trips[0]).stop as usize)];
            let exit = builder.vertex(site, Role::new(Layer::Ride, false, false));
            let platform = builder.platform(site);
            let staying = builder.silent(Action::Aboard, Cost::ZERO);
            builder.edge(exit, platform, staying);
            seats.push(Seat { exit, platform, pairs: Vec::new() });
            seats.len() - 1
        });
        seats[seat].pairs.push(pair);
        ends.entry(pair.trips[0]).or_default()[1].push((seats[seat].exit, pair.days));
        ends.entry(pair.trips[1]).or_default()[0].push((seats[seat].platform, pair.days));
    }

    let mut copies: BTreeMap<SeatedLine, BTreeMap<usize, (Trip, usize)>> = BTreeMap::new();
    for (number, (line, position), ends) in ends.into_iter().filter_map(|(trip, ends)| Some((trip, homes[trip]?, ends)))
    {
        let (trip, _) = lines.drafts[line].trips[position];
        let [starts, finishes] =
            ends.map(|seats| seats.into_iter().map(|(seat, days)| (Some(seat), days)).chain([(None, trip.days)]));
        for ((start, some), (finish, others)) in
            starts.flat_map(|start| finishes.clone().map(move |finish| (start, finish)))
        {
            let common = days.combine(some, others, |a, b| a & b);
            if start.or(finish).is_some() && !days.is_empty(common) {
                let copy = copies
                    .entry((line, [start, finish]))
                    .or_default()
                    .entry(position)
                    .or_insert((Trip { days: common, ..trip }, number));
                copy.0.days = days.combine(copy.0.days, common, |a, b| a | b);
            }
        }
    }
    for ((line, [start, finish]), trips) in copies {
        let mut itinerary = lines.drafts[line].itinerary.clone();
        let last = itinerary.calls.len() - 1;
        for (at, call) in itinerary.calls.iter_mut().enumerate() {
            call.board = if start.is_some() { start.filter(|_| at == 0) } else { call.board };
            call.alight = if finish.is_some() { finish.filter(|_| at == last) } else { call.alight };
        }
        lines.drafts.push(Draft { itinerary, trips: trips.into_values().collect() });
    }
}
