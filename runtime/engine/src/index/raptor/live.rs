//! The lines of live data as routes of a core. They are laid out when a query first needs them for that core.

use super::{repair::repaired_landmarks, transit_core::TransitCore};
use crate::{
    live::{LaidOut, Live, Owner},
    metric::Node,
    pattern::Automaton,
};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use wayword_formats::{
    ArchivedRounds, Call, Column, CoreId, CoreRoutes, Id, LineId, Ragged, Rounds, Slots, State, VertexId,
    container::{Buffer, Section},
    ids,
};

/// The live routes that have been laid out so far.
struct Layout<'a> {
    core: TransitCore<'a>,
    live: Live<'a>,
    services: Column<usize, LineId>,
    /// As [`CoreRoutes::new`] takes them.
    nodes: Ragged<usize, CoreId>,
    slots: Vec<Slots>,
}

impl Layout<'_> {
    fn find(&self, among: Range<usize>, vertex: Option<VertexId>, state: State) -> Option<CoreId> {
        vertex.map_or(Some(CoreId::NONE), |vertex| self.core.find(among, Node { vertex, state }))
    }

    /// A call's platform and exit, as far as the core has them.
    fn nodes(&self, call: Call, [before, after]: [State; 2]) -> [Option<CoreId>; 2] {
        let platform = self.live.timetable.first_platform.to_native().checked_add(call.board).map(VertexId);
        [self.find(self.core.platforms(), platform, before), self.find(self.core.exits(), call.alight.some(), after)]
    }

    /// Returns whether the core has every node.
    fn add(&mut self, line: LineId, states: [State; 2]) -> bool {
        let calls = self.live.timetable.calls.of(line);
        let mut nodes = Vec::with_capacity(2 * calls.len());
        let mut has_every_node = true;
        for node in calls.iter().flat_map(|call| self.nodes(call, states)) {
            has_every_node &= node.is_some();
            nodes.push(node.unwrap_or(CoreId::NONE));
        }
        if nodes.chunks(2).any(|call| call[0] != CoreId::NONE) {
            self.services.push(line);
            self.nodes.push(nodes.iter().copied());
            for position in 0..nodes.len() {
                self.slots.push(self.slots(line, position / 2, position % 2 == 0));
            }
        }
        has_every_node
    }

    /// The slots in which some run leaves or, backwards, reaches a call.
    fn slots(&self, line: LineId, position: usize, is_forward: bool) -> Slots {
        let timetable = self.live.timetable;
        let day_start = timetable.calendar.day_starts.items.at(0);
        let mut slots = Slots::default();
        for trip in timetable.trips.of(line).iter() {
            let timing = timetable.timing(trip, position);
            let time =
                day_start + i64::from(trip.start) + i64::from(if is_forward { timing.depart } else { timing.arrive });
            slots |= Slots::between(1000 * time, 1000 * time);
        }
        slots
    }
}

/// A pattern's own core has only the nodes that the timetable's lines can reach. They suffice for a live line that offers
/// only scheduled rides. A novel line may need others, and then the result is `None`.
fn lay_out(core: TransitCore<'_>, live: Live<'_>, automaton: &Automaton) -> Option<Buffer> {
    let mut layout = Layout { core, live, services: Column::default(), nodes: Ragged::default(), slots: Vec::new() };
    for line in ids::<LineId>(live.timetable.lines.len()) {
        let is_novel = live.side.metadata.lines[line.index()].is_novel;
        if core.words.is_some() {
            let has_every_node = layout.add(line, [State(0); 2]);
            if is_novel && !has_every_node {
                return None;
            }
            continue;
        }
        for before in automaton.states() {
            let Some(after) = automaton.step(before, live.timetable.lines.at(line).class) else { continue };
            if is_novel {
                return None;
            }
            layout.add(line, [before, after]);
        }
    }
    let kinds = core.rounds.kinds();
    let mut rounds = Rounds {
        kinds,
        routes: CoreRoutes::new(kinds, layout.services, layout.nodes, &layout.slots),
        unit: core.rounds.unit.to_native(),
        ..Rounds::default()
    };
    if live.side.has_shortcuts {
        let routes = rounds.archive()?;
        rounds.landmarks = repaired_landmarks(TransitCore { live: Some((live, Rounds::access(&routes)?)), ..core });
    }
    rounds.archive()
}

/// `None` if the core cannot take the live lines. `owner` keeps a temporary core alive.
pub fn live_routes<'a>(
    core: TransitCore<'a>,
    live: Live<'a>,
    automaton: &Automaton,
    owner: Option<Owner>,
) -> Option<&'a ArchivedRounds> {
    let address = core::ptr::from_ref(core.rounds).addr();
    let make = || Box::new(LaidOut { address, _owner: owner.clone(), routes: lay_out(core, live, automaton) });
    // No thread waits for another, so two threads may both lay out the routes for one core.
    let mut cores = live.side.cores.0.iter().map(|core| core.get_or_init(make));
    Rounds::access(cores.find(|core| core.address == address)?.routes.as_deref()?)
}
