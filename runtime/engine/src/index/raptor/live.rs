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
    ArchivedRounds, Boarding, Call, Column, CoreId, Id, LineId, Ragged, Rounds, RouteStop, Slots, State, Sweeps,
    VertexId,
    container::{Buffer, Section},
    ids,
};

/// The live routes that have been laid out so far.
struct Layout<'a> {
    core: TransitCore<'a>,
    live: Live<'a>,
    services: Column<usize, LineId>,
    stops: Ragged<usize, RouteStop>,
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
        let nodes = Vec::from_iter(self.live.timetable.calls.of(line).iter().map(|call| self.nodes(call, states)));
        let service = self.services.len() as u32;
        let stops = nodes.iter().map(|pair| pair.map(|node| node.unwrap_or(CoreId::NONE)));
        if stops.clone().any(|[board, _]| board != CoreId::NONE) {
            self.services.push(line);
            self.stops.push(stops.map(|[board, alight]| RouteStop { board, alight, service }));
        }
        nodes.iter().flatten().all(Option::is_some)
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

    fn sweeps(&self, stops: Ragged<usize, RouteStop>, is_forward: bool) -> Sweeps {
        let mut boardings = Vec::with_capacity(stops.items.len());
        for (service, &line) in self.services.entries() {
            let span = stops.span(service);
            for (call, stop) in span.clone().enumerate() {
                let Some(node) = stops.items[stop].board.some() else { continue };
                let position = if is_forward { call } else { span.len() - 1 - call };
                let slots = self.slots(line, position, is_forward);
                boardings.push((node, Boarding { slots, stop: stop as u32, line }));
            }
        }
        let boardings = Ragged::grouped(self.core.exits().end, boardings.iter().copied());
        Sweeps { boardings, stops, ..Sweeps::default() }
    }
}

/// A pattern's own core has only the nodes that the timetable's lines can reach. They suffice for a live line that offers
/// only scheduled rides. A novel line may need others, and then the result is `None`.
fn lay_out(core: TransitCore<'_>, live: Live<'_>, automaton: &Automaton) -> Option<Buffer> {
    let mut layout = Layout { core, live, services: Column::default(), stops: Ragged::default() };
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
    let backward = layout.sweeps(RouteStop::reversed(&layout.stops), false);
    let stops = core::mem::take(&mut layout.stops);
    let mut rounds = Rounds {
        forward: layout.sweeps(stops, true),
        backward,
        services: layout.services,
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
