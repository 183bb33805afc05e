//! Staying seated from one run into the next of its vehicle.
//!
//! This matters only where an ordinary change might fail, or would be a walk. There the two runs are copied into extra lines
//! that meet at a platform of their own, the seat, which nothing else can reach. Pairs of the same two lines share a seat
//! unless one leaves while another waits. So the first run that a rider can catch there is always that of the same vehicle.

use super::{
    blocks::{self, RunPair},
    calendar::{DAY_SECONDS, Days},
    context::Context,
    lines::{Draft, Itinerary, Lines},
    rules::Group,
};
use crate::network::builder::Builder;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use wayword_formats::{Action, Cost, Layer, Layover, Role, RunId, ServiceId, SiteId, Trip, VertexId};

/// A pattern's `change` may forbid an ordinary change within so many seconds. A seat for every pair would slow all journeys.
const SHORT_LAYOVER: u32 = 600;
/// Live data looks only some hours ahead, so one spare seat is enough for this many of a day's pairs.
const PAIRS_PER_SPARE: usize = 6;
const SPARES: std::ops::RangeInclusive<usize> = 64..=4096;

/// Where a run stands among the lines.
#[derive(Clone, Copy)]
struct Slot {
    line: usize,
    position: usize,
}

#[derive(Clone, Copy)]
pub struct Seat {
    exit: VertexId,
    platform: VertexId,
}

/// A pair, and how its riders get from the one run to the other.
pub struct Seated {
    pub pair: RunPair,
    /// The seconds of an ordinary change, if everyone aboard can make one.
    change: Option<u32>,
    seat: Option<Seat>,
}

impl Seated {
    pub fn layover(&self) -> Layover {
        let none = wayword_formats::Seat { exit: VertexId::NONE, platform: u32::MAX };
        Layover {
            days_later: self.pair.is_overnight.into(),
            change: self.change.unwrap_or(u32::MAX),
            seat: self.seat.map_or(none, Seat::stored),
        }
    }
}

/// The seats of one run, each with its days.
#[derive(Default)]
struct RunSeats {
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
pub fn add(
    context: &Context<'_>,
    builder: &mut Builder,
    days: &mut Days,
    lines: &mut Lines,
    first: usize,
) -> Vec<Seated> {
    let pairs = blocks::find(context, days);
    let slots = find_slots(lines, first);
    let seated = assign_seats(context, builder, days, &slots, pairs);
    copy_lines(lines, days, &slots, &seated);
    seated
}

/// Seats that no line calls at, for live data. Where they stand does not matter.
pub fn add_spares(builder: &mut Builder, days: &Days, seated: &[Seated], site: SiteId) -> Vec<Seat> {
    let mut by_days = FxHashMap::<ServiceId, usize>::default();
    seated.iter().for_each(|seated| *by_days.entry(seated.pair.days[0]).or_default() += 1);
    let mut by_day = vec![0; days.span().count()];
    for (set, count) in by_days {
        days.each(set).for_each(|day| by_day[day] += count);
    }
    let busiest = by_day.into_iter().max().unwrap_or(0);
    // A snapshot may touch a run on two days.
    let count = (busiest / PAIRS_PER_SPARE).clamp(*SPARES.start(), *SPARES.end()).min(2 * seated.len());
    (0..count).map(|_| Seat::add(builder, site)).collect()
}

fn find_slots(lines: &Lines, first: usize) -> FxHashMap<RunId, Slot> {
    let mut slots = FxHashMap::default();
    for (line, draft) in lines.drafts.iter().enumerate().skip(first) {
        slots.extend(draft.trips.iter().enumerate().map(|(position, &(_, run))| (run, Slot { line, position })));
    }
    slots
}

/// The seconds of an ordinary, silent change between the two runs, if everyone aboard can make one.
fn ordinary_change(context: &Context<'_>, runs: [RunId; 2]) -> Option<u32> {
    let runs = runs.map(|run| context.runs.all[run]);
    let last = runs[0].last_call();
    let first = runs[1].first_call();
    let stop = context.stop_of(last);
    let groups = runs.map(|run| Group::of_trip(context.feed, run.number));
    let strands_wheelchairs = runs.iter().all(|run| run.trip.takes_wheelchairs) && context.stops.bars_wheelchairs(stop);
    if last.stop != first.stop || !last.drops_off || !first.picks_up || strands_wheelchairs {
        return None;
    }
    context.rules.direct([stop; 2], groups, Cost::ZERO, true).map(|change| change.0.div_ceil(1000) as u32)
}

impl Seat {
    fn add(builder: &mut Builder, site: SiteId) -> Self {
        let exit = builder.vertex(site, Role::new(Layer::Ride, false, false));
        let platform = builder.platform(site);
        let staying = builder.silent(Action::Aboard, Cost::ZERO);
        builder.edge(exit, platform, staying);
        Self { exit, platform }
    }

    pub fn stored(self) -> wayword_formats::Seat {
        wayword_formats::Seat { exit: self.exit, platform: Builder::platform_number(self.platform) as u32 }
    }
}

/// Whether, on some day, one pair's second run leaves during the other's layover.
fn leaves_during(leaving: &RunPair, waiting: &RunPair, days: &Days) -> bool {
    let after = i64::from(leaving.depart) - i64::from(waiting.arrive);
    let is_during = after.rem_euclid(DAY_SECONDS.into()) <= (waiting.depart - waiting.arrive).into();
    let is_on_one_day = (0..DAY_SECONDS.into()).contains(&after);
    is_during && (!is_on_one_day || days.overlap(leaving.days[0], waiting.days[0]))
}

/// Gives a seat to each pair that an ordinary change may not serve.
fn assign_seats(
    context: &Context<'_>,
    builder: &mut Builder,
    days: &Days,
    slots: &FxHashMap<RunId, Slot>,
    pairs: Vec<RunPair>,
) -> Vec<Seated> {
    let mut by_lines: FxHashMap<[usize; 2], Vec<(Seat, Vec<RunPair>)>> = FxHashMap::default();
    let assign = |pair: RunPair| {
        let change = ordinary_change(context, pair.runs);
        if change.is_some_and(|change| pair.arrive + change.max(SHORT_LAYOVER) <= pair.depart) {
            return Seated { pair, change, seat: None };
        }
        let seats = by_lines.entry(pair.runs.map(|run| slots[&run].line)).or_default();
        let is_in_the_way = |other: &RunPair| leaves_during(other, &pair, days) || leaves_during(&pair, other, days);
        let shared = seats.iter().position(|(_, sharing)| !sharing.iter().any(is_in_the_way));
        let chosen = shared.unwrap_or_else(|| {
            let stop = context.stop_of(context.runs.all[pair.runs[0]].last_call());
            seats.push((Seat::add(builder, context.sites[stop]), Vec::new()));
            seats.len() - 1
        });
        seats[chosen].1.push(pair);
        Seated { pair, change, seat: Some(seats[chosen].0) }
    };
    pairs.into_iter().map(assign).collect()
}

fn seats_by_run(seated: &[Seated]) -> BTreeMap<RunId, RunSeats> {
    let mut by_run: BTreeMap<RunId, RunSeats> = BTreeMap::new();
    for &Seated { pair: RunPair { runs, days, .. }, seat, .. } in seated {
        let Some(seat) = seat else { continue };
        by_run.entry(runs[0]).or_default().arrives_at.push((seat.exit, days[0]));
        by_run.entry(runs[1]).or_default().leaves_from.push((seat.platform, days[1]));
    }
    by_run
}

/// The ways for a trip to begin or to end: at each of some seats on its days, or at the stop on all.
fn seats_or_stop(seats: &[(VertexId, ServiceId)], trip: Trip) -> impl Iterator<Item = (Option<VertexId>, ServiceId)> {
    seats.iter().map(|&(seat, days)| (Some(seat), days)).chain([(None, trip.days)])
}

fn copy_lines(lines: &mut Lines, days: &mut Days, slots: &FxHashMap<RunId, Slot>, seated: &[Seated]) {
    // A copy's trips are keyed by their positions in the original, and so stay in order.
    let mut copies: BTreeMap<SeatedLine, BTreeMap<usize, (Trip, RunId)>> = BTreeMap::new();
    for (run, RunSeats { leaves_from, arrives_at }) in seats_by_run(seated) {
        let Slot { line, position } = slots[&run];
        let (trip, _) = lines.drafts[line].trips[position];
        for (start, start_days) in seats_or_stop(&leaves_from, trip) {
            for (finish, finish_days) in seats_or_stop(&arrives_at, trip) {
                let common = days.both(start_days, finish_days);
                if start.or(finish).is_some() && !days.is_empty(common) {
                    let trips = copies.entry(SeatedLine { line, start, finish }).or_default();
                    let (copy, _) = trips.entry(position).or_insert((Trip { days: common, ..trip }, run));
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
