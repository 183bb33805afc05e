//! Earliest arrival by rounds: scan the lines that have become catchable, then walk on by one sweep of the overlay.
//!
//! This is RAPTOR (Delling, Pajor and Werneck) on the product with the automaton. The sweep, up from the improved exits
//! and down to the platforms, finds every best way between two rides however long it is, so no walk is cut short.
//! Lower bounds cannot see waiting, which leaves A* much to search where service is sparse; rounds do not mind it.
//!
//! Left alone, rounds would improve the whole map again and again. So hubs whose cost plus a landmark bound lies past a
//! threshold wait, and the threshold rises until it meets the best arrival.

use super::{Aim, Climb};
use crate::{
    Error, Stats,
    search::{Hop, Node, Path, Run, Task, first_run, may_run},
    snap::{Access, Terminal},
};
use alloc::vec::Vec;
use wayword_formats::{
    ArchivedOverlay, ArchivedRagged, ArchivedRounds, ArchivedTimetable, Block, Cost, HubArc, HubId, Id, LineCall, Trip,
    VertexId,
};

/// A label is a cost above the number of the last ride, counted from 1.
const RIDE_BITS: u32 = 32;
const UNREACHED: u64 = u64::MAX >> 1;
const UNMARKED: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX;
/// The threshold rises by this at least, and by a fifth.
const STRIDE: Cost = Cost::from_seconds(600);

#[derive(Clone, Copy)]
pub struct RoundsIndex<'a> {
    pub overlay: &'a ArchivedOverlay,
    pub rounds: &'a ArchivedRounds,
    pub timetable: &'a ArchivedTimetable,
}

#[derive(Clone, Copy)]
struct Taken {
    run: Run,
    service: u32,
    /// The number of the ride before it, or 0.
    before: u32,
}

/// The memory of these queries.
#[derive(Default)]
pub struct RoundsMemory {
    labels: Vec<u64>,
    /// Bitsets of the hubs whose labels have yet to be passed up, and down.
    rising: Vec<u64>,
    falling: Vec<u64>,
    /// A bitset of the platforms that have improved since the lines were last scanned.
    fresh: Vec<u64>,
    /// Each hub's lower bound on the rest of the way, once it is known.
    potentials: Vec<u32>,
    aims: [Aim; 2],
    threshold: Cost,
    /// The least key among the hubs that wait.
    waiting: Cost,
    /// The hubs from which the goals are reached without a ride, with that cost.
    finishes: Vec<(HubId, Cost)>,
    /// For each service, the first call at which its platform has improved.
    marks: Vec<u32>,
    marked: Vec<u32>,
    rides: Vec<Taken>,
    /// The best cost so far, and the number of its last ride.
    best: (Cost, u32),
    leg: Path,
}

fn cost_of(label: u64) -> Cost {
    Cost(label >> RIDE_BITS)
}

/// Lowers the heads' labels without a branch, since whether one improves is hard to predict.
#[inline]
fn relax(arcs: &ArchivedRagged<HubId, HubArc>, hub: HubId, labels: &mut [u64], improved: &mut [u64]) {
    let own = labels[hub.index()];
    for HubArc { head, weight } in arcs.of(hub).iter() {
        let (label, offer) = (&mut labels[head.index()], own.saturating_add(u64::from(weight) << RIDE_BITS));
        improved[head.index() / 64] |= u64::from(offer < *label) << (head.0 % 64);
        *label = offer.min(*label);
    }
}

impl RoundsMemory {
    /// The greatest bound that a task may have.
    pub const MAX_BOUND: Cost = Cost(UNREACHED >> RIDE_BITS);

    /// The best cost below the task's bound, for a departure in Unix milliseconds.
    pub fn run(
        &mut self,
        index: RoundsIndex<'_>,
        task: &Task<'_>,
        depart: i64,
        climb: &mut Climb,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Error> {
        let (rounds, without_rides) = (index.rounds, climb.run(index.overlay, task, stats)?);
        self.reset(rounds, without_rides.unwrap_or(task.bound));
        for (rank, [ahead, behind]) in climb.reached() {
            let hub = HubId::new(rounds.ranks.all().partition_point(|own| own < rank));
            if rounds.ranks.get(hub) == Some(rank) {
                self.finishes.extend((behind < self.best.0).then_some((hub, behind)));
                if ahead < self.best.0 {
                    self.labels[hub.index()] = ahead.0 << RIDE_BITS;
                    self.falling[hub.index() / 64] |= 1 << (hub.0 % 64);
                }
            }
        }
        for &(hub, rest) in &self.finishes {
            let steps = u16::try_from(rest.0 / u64::from(rounds.unit.to_native().max(1))).unwrap_or(u16::MAX);
            self.aims.iter_mut().zip(rounds.landmarks.at(hub)).for_each(|(aim, block)| aim.add(block, steps));
        }
        loop {
            self.sweep_up(rounds, stats);
            self.sweep_down(rounds, stats);
            let waiting = core::mem::replace(&mut self.waiting, Cost::INFINITE);
            if self.marked.is_empty() {
                if waiting >= self.best.0 {
                    stats.touched = stats.settled;
                    return Ok(Some(self.best.0).filter(|&cost| cost < task.bound));
                }
                self.threshold = waiting + STRIDE.max(Cost(waiting.0 / 5));
            }
            while let Some(service) = self.marked.pop() {
                self.scan(index, service, depart);
            }
            self.fresh.fill(0);
            task.limits.check(size_of_val(&self.labels[..]) + size_of_val(&self.rides[..]), stats.settled)?;
        }
    }

    /// The hubs to which the last `run` found a way.
    #[cfg(feature = "queries")]
    pub fn reached(&self) -> impl Iterator<Item = HubId> {
        wayword_formats::ids::<HubId>(self.labels.len()).filter(|hub| self.labels[hub.index()] < UNREACHED)
    }

    /// Whether a hub's turn has come, or `None` if it never will.
    #[inline(always)]
    fn is_due(&mut self, rounds: &ArchivedRounds, hub: HubId) -> Option<bool> {
        let potential = &mut self.potentials[hub.index()];
        if *potential == UNKNOWN {
            let blocks = rounds.landmarks.at(hub);
            *potential = match self.aims[0].bound(blocks[0]).max(self.aims[1].bound(blocks[1])) {
                Block::UNREACHABLE => UNKNOWN - 1,
                steps => u32::from(steps).saturating_mul(rounds.unit.to_native()).min(UNKNOWN - 1),
            };
        }
        let key = cost_of(self.labels[hub.index()]) + Cost((*potential).into());
        self.waiting = self.waiting.min(if key < self.threshold { Cost::INFINITE } else { key });
        (key < self.best.0).then_some(key < self.threshold)
    }

    fn reset(&mut self, rounds: &ArchivedRounds, bound: Cost) {
        fn fill<T: Copy>(values: &mut Vec<T>, count: usize, value: T) {
            values.clear();
            values.resize(count, value);
        }
        fill(&mut self.labels, rounds.ranks.len(), UNREACHED);
        fill(&mut self.rising, rounds.ranks.len().div_ceil(64), 0);
        fill(&mut self.falling, rounds.ranks.len().div_ceil(64), 0);
        fill(&mut self.fresh, rounds.ranks.len().div_ceil(64), 0);
        fill(&mut self.potentials, rounds.ranks.len(), UNKNOWN);
        (self.aims, self.threshold, self.waiting) = (Default::default(), Cost::ZERO, Cost::INFINITE);
        fill(&mut self.marks, rounds.services.len(), UNMARKED);
        self.marked.clear();
        self.finishes.clear();
        self.rides.clear();
        self.best = (bound, 0);
    }

    fn sweep_up(&mut self, rounds: &ArchivedRounds, stats: &mut Stats) {
        for word in 0..self.rising.len() {
            let (mut done, mut waiting) = (0, 0);
            while let bits @ 1.. = self.rising[word] & !done {
                let (hub, bit) = (HubId::new(word * 64 + bits.trailing_zeros() as usize), 1 << bits.trailing_zeros());
                done |= bit;
                match self.is_due(rounds, hub) {
                    Some(true) => {
                        relax(&rounds.up, hub, &mut self.labels, &mut self.rising);
                        self.falling[word] |= bit;
                        stats.settled += 1;
                    }
                    Some(false) => waiting |= bit,
                    None => {}
                }
            }
            self.rising[word] = waiting;
        }
        for &(hub, rest) in &self.finishes {
            let label = self.labels[hub.index()];
            if cost_of(label) + rest < self.best.0 {
                self.best = (cost_of(label) + rest, label as u32);
            }
        }
    }

    fn sweep_down(&mut self, rounds: &ArchivedRounds, stats: &mut Stats) {
        for word in (0..self.falling.len()).rev() {
            let (mut done, mut waiting) = (0, 0);
            while let bits @ 1.. = self.falling[word] & !done {
                let (hub, bit) = (HubId::new(word * 64 + bits.ilog2() as usize), 1 << bits.ilog2());
                done |= bit;
                let is_due = self.is_due(rounds, hub);
                if is_due != Some(true) {
                    waiting |= if is_due.is_some() { bit } else { 0 };
                    continue;
                }
                relax(&rounds.down, hub, &mut self.labels, &mut self.falling);
                self.fresh[word] |= bit;
                stats.settled += 1;
                for boarding in rounds.boardings.of(hub).iter() {
                    let mark = &mut self.marks[boarding.service as usize];
                    self.marked.extend((*mark == UNMARKED).then_some(boarding.service));
                    *mark = boarding.position.min(*mark);
                }
            }
            self.falling[word] = waiting;
        }
    }

    /// Rides a service from its first mark to its end, changing to an earlier trip wherever one can be caught.
    fn scan(&mut self, RoundsIndex { rounds, timetable, .. }: RoundsIndex<'_>, service: u32, depart: i64) {
        let (id, doors) = (rounds.services.at(service as usize).line, rounds.doors.of(service as usize));
        // Its mark stays, which keeps it from being queued again.
        if !may_run(timetable, id, &(depart..depart + self.best.0.0 as i64)) {
            return;
        }
        let (line, first_trip) = (timetable.lines.at(id), timetable.trips.span(id).start);
        let since_departure = |start: i64, seconds: u32| (start + i64::from(seconds)) * 1000 - depart;
        let mut aboard: Option<(Taken, i64, Trip)> = None;
        for position in core::mem::replace(&mut self.marks[service as usize], UNMARKED) as usize..doors.len() {
            let here = doors.at(position);
            if let Some(((taken, start, trip), exit)) = aboard.zip(here.exit.some()) {
                let arrival = Cost(since_departure(start, timetable.timing(trip, position).arrive) as u64);
                if arrival < self.best.0.min(cost_of(self.labels[exit.index()])) {
                    self.rides.push(Taken { run: Run { alight: position as u16, ..taken.run }, ..taken });
                    self.labels[exit.index()] = arrival.0 << RIDE_BITS | self.rides.len() as u64;
                    self.rising[exit.index() / 64] |= 1 << (exit.0 % 64);
                }
            }
            let is_fresh = |platform: &HubId| self.fresh[platform.index() / 64] >> (platform.0 % 64) & 1 == 1;
            let Some(label) = here.platform.some().filter(is_fresh).map(|platform| self.labels[platform.index()])
            else {
                continue;
            };
            let ready = cost_of(label).0 as i64;
            let is_best_already = aboard.is_some_and(|(Taken { run, .. }, start, trip)| {
                let day_start = start - i64::from(trip.start);
                let is_missed = |other: &Trip| {
                    since_departure(day_start + i64::from(other.start), timetable.timing(*other, position).depart)
                        < ready
                };
                let mut earlier = timetable.trips.items.range(first_trip..run.trip as usize).iter().rev();
                let rival =
                    earlier.find(|other| is_missed(other) || timetable.calendar.runs(other.days, run.day.into()));
                is_missed(&rival.unwrap_or(trip))
            });
            if is_best_already || cost_of(label) >= self.best.0 {
                continue;
            }
            let call = LineCall { line: id, position: position as u32 };
            if let Some((run, start)) =
                first_run(timetable, call, line, &(depart + ready..depart + self.best.0.0 as i64))
                && aboard.is_none_or(|(taken, ..)| (run.day, run.trip) < (taken.run.day, taken.run.trip))
            {
                aboard = Some((Taken { run, service, before: label as u32 }, start, run.trip(timetable)));
            }
        }
    }

    /// The route that the last `run` found. What lies between its rides is asked of the overlay again, to unpack it.
    pub fn path(
        &mut self,
        index: RoundsIndex<'_>,
        task: &Task<'_>,
        climb: &mut Climb,
        path: &mut Path,
    ) -> Result<(), Error> {
        let RoundsIndex { overlay, rounds, timetable } = index;
        let terminal =
            |vertex, state| [Terminal { node: Node { vertex, state }, cost: Cost::ZERO, access: Access::default() }];
        let (mut number, mut platform) = (self.best.1, None);
        path.hops.clear();
        loop {
            let taken = number.checked_sub(1).map(|ride| self.rides[ride as usize]);
            let call = |taken: Taken, position: u16| timetable.calls.of(taken.run.line).at(position.into());
            let states = |taken: Taken| rounds.services.at(taken.service as usize).states;
            let exit = taken.map(|taken| terminal(call(taken, taken.run.alight).alight, states(taken)[1]));
            let (first, last) = (
                exit.as_ref().map_or(task.first, |exit| exit),
                platform.as_ref().map_or(task.last, |own: &[_; 1]| own),
            );
            let leg = Task { first, last, bound: Cost::INFINITE, ..*task };
            climb.run(overlay, &leg, &mut Stats::default())?;
            climb.path(overlay, &leg, &mut self.leg)?;
            path.hops.extend(self.leg.hops.iter().rev());
            (path.source, path.target) =
                (self.leg.source, if platform.is_none() { self.leg.target } else { path.target });
            let Some(taken) = taken else { break };
            path.hops.push(Hop::Ride(taken.run));
            let vertex =
                VertexId(timetable.first_platform.to_native().wrapping_add(call(taken, taken.run.board).board));
            (number, platform) = (taken.before, Some(terminal(vertex, states(taken)[0])));
        }
        path.hops.reverse();
        Ok(())
    }
}
