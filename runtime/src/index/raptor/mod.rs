//! Earliest arrival by rounds: scan the lines that have become catchable, then walk on by one sweep of the overlay.
//!
//! This is RAPTOR (Delling, Pajor and Werneck) on the product with the automaton. The sweep, up from the improved exits
//! and down to the platforms, finds every best way between two rides however long it is, so no walk is cut short.
//! Lower bounds cannot see waiting, which leaves A* much to search where service is sparse; rounds do not mind it.

mod bitset;
mod lines;
mod transfers;

use super::cch::{CchQuery, Reached};
use crate::{
    engine::Stats,
    error::Error,
    metric::Node,
    search::{Hop, Path, Task},
    snap::{Access, Terminal},
};
use alloc::vec::Vec;
use lines::{Lines, Taken};
use transfers::Transfers;
use wayword_formats::{ArchivedOverlay, ArchivedRounds, ArchivedTimetable, Cost, VertexId};

#[derive(Clone, Copy)]
pub struct RaptorIndex<'a> {
    pub overlay: &'a ArchivedOverlay,
    pub rounds: &'a ArchivedRounds,
    pub timetable: &'a ArchivedTimetable,
}

/// A cost above a number, so that one comparison carries both. At a core node the number is that of the last ride, from 1.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Label(u64);

impl Label {
    const UNREACHED: Self = Self(u64::MAX >> 1);

    fn new(cost: Cost, number: u32) -> Self {
        Self(cost.0 << 32 | u64::from(number))
    }

    const fn cost(self) -> Cost {
        Cost(self.0 >> 32)
    }

    fn number(self) -> u32 {
        self.0 as u32
    }

    fn after(self, weight: u32) -> Self {
        Self(self.0.saturating_add(u64::from(weight) << 32))
    }
}

fn fill<T: Copy>(values: &mut Vec<T>, count: usize, value: T) {
    values.clear();
    values.resize(count, value);
}

/// The memory of these queries.
#[derive(Default)]
pub struct Raptor {
    transfers: Transfers,
    lines: Lines,
    leg: Path,
}

impl Raptor {
    /// The greatest bound that a task may have.
    pub const MAX_BOUND: Cost = Label::UNREACHED.cost();

    /// The best cost below the task's bound, for a departure in Unix milliseconds.
    pub fn run(
        &mut self,
        index: RaptorIndex<'_>,
        task: &Task<'_>,
        depart: i64,
        cch: &mut CchQuery,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Error> {
        let rounds = index.rounds;
        let without_rides = cch.run(index.overlay, task, stats)?;
        let Self { transfers, lines, .. } = self;
        transfers.reset(rounds.up.len(), without_rides.unwrap_or(task.bound));
        lines.reset(rounds.stops.items.len());
        for Reached { rank, from_seeds, to_goals } in cch.search_space() {
            let node = rounds.ranks.all().partition_point(|other| other < rank);
            if rounds.ranks.get(node) == Some(rank) {
                transfers.connect(rounds, node, [from_seeds, to_goals]);
            }
        }
        loop {
            transfers.sweep(rounds, stats, |node, costs| lines.mark(rounds.boardings.of(node), costs, depart));
            if !lines.scan_all(index, transfers, depart) && !transfers.raise_threshold() {
                stats.touched = stats.settled;
                return Ok(Some(transfers.best.cost()).filter(|&cost| cost < task.bound));
            }
            task.limits.check(size_of_val(&transfers.labels[..]) + size_of_val(&lines.rides[..]), stats.settled)?;
        }
    }

    /// The nodes of the overlay whose core nodes the last `run` reached.
    #[cfg(feature = "queries")]
    pub fn reached(&self, rounds: &ArchivedRounds) -> impl Iterator<Item = wayword_formats::Rank> {
        let is_reached = move |&(node, _): &(usize, _)| {
            let mut links = rounds.onward.of(node).iter().chain(rounds.feeders.of(node).iter());
            links.any(|link| {
                link.weight == 0
                    && self.transfers.labels.get(link.head.0 as usize).is_some_and(|&other| other < Label::UNREACHED)
            })
        };
        rounds.ranks.iter().enumerate().filter(is_reached).map(|(_, rank)| rank)
    }

    /// The route that the last `run` found. What lies between its rides is asked of the overlay again, to unpack it.
    pub fn path(
        &mut self,
        index: RaptorIndex<'_>,
        task: &Task<'_>,
        cch: &mut CchQuery,
        path: &mut Path,
    ) -> Result<(), Error> {
        let RaptorIndex { overlay, rounds, timetable } = index;
        let terminal =
            |vertex, state| [Terminal { node: Node { vertex, state }, cost: Cost::ZERO, access: Access::default() }];
        let mut number = self.transfers.best.number();
        let mut platform = None;
        path.hops.clear();
        loop {
            let taken = number.checked_sub(1).map(|ride| self.lines.rides[ride as usize]);
            let call = |taken: Taken, position: u16| timetable.calls.of(taken.run.line).at(position.into());
            let states = |taken: Taken| rounds.services.at(taken.service as usize).states;
            let exit = taken.map(|taken| terminal(call(taken, taken.run.alight).alight, states(taken)[1]));
            let first = exit.as_ref().map_or(task.first, |exit| exit);
            let last = platform.as_ref().map_or(task.last, |other: &[_; 1]| other);
            let leg = Task { first, last, bound: Cost::INFINITE, ..*task };
            cch.run(overlay, &leg, &mut Stats::default())?;
            cch.path(overlay, &leg, &mut self.leg)?;
            path.hops.extend(self.leg.hops.iter().rev());
            path.source = self.leg.source;
            path.target = if platform.is_none() { self.leg.target } else { path.target };
            let Some(taken) = taken else { break };
            path.hops.push(Hop::Ride(taken.run));
            let vertex =
                VertexId(timetable.first_platform.to_native().wrapping_add(call(taken, taken.run.board).board));
            number = taken.before;
            platform = Some(terminal(vertex, states(taken)[0]));
        }
        path.hops.reverse();
        Ok(())
    }
}
