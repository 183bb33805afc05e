//! The invariants of a core. Its costs are not computed again.

use super::{Verdict, check, lists, within};
use crate::view::View;
use core::ops::Range;
use wayword_formats::{
    ArchivedRounds, ArchivedSweeps, ArchivedTimetable, CoreArc, CoreId, Id, RouteStop, VertexId, ids,
};

/// `states` is 0 for the core that patterns share, whose nodes' states are not read.
pub fn check_all(view: &View<'_>, rounds: &ArchivedRounds, states: usize) -> Verdict {
    let timetable = view.timetable.ok_or("there is no timetable")?;
    let count = rounds.nodes.len();
    let platforms = 0..rounds.first_exit.to_native() as usize;
    let exits = platforms.end..rounds.first_high.to_native() as usize;
    check(
        [exits.start, exits.end, rounds.first_onward.to_native() as usize, count].is_sorted(),
        "its core nodes are out of order",
    )?;
    check(rounds.landmarks.len() == count && rounds.unit.to_native() > 0, "a core node has no landmarks")?;
    check(rounds.ranks.iter().is_sorted(), "its ranks are out of order")?;
    within(rounds.nodes.iter().map(|node| node.vertex), view.graph.roles.len())?;
    within(rounds.nodes.iter().map(|node| node.state).filter(|_| states > 0), states)?;
    within(rounds.services.iter(), timetable.lines.len())?;
    lists(&rounds.approaches, platforms.end)?;
    let mut tails = rounds.approaches.items.iter().map(|approach| approach.tail.index());
    check(tails.all(|tail| (exits.start..count).contains(&tail)), "an approach begins outside the core")?;
    sweeps(rounds, &rounds.forward, &platforms, &exits, timetable.lines.len())?;
    sweeps(rounds, &rounds.backward, &exits, &platforms, timetable.lines.len())?;
    check(
        (0..rounds.services.len()).all(|service| fits_line(rounds, timetable, service)),
        "a service does not fit its line",
    )
}

/// Lines are boarded at the nodes of `boarding`, and left at those of `alighting`.
fn sweeps(
    rounds: &ArchivedRounds,
    sweeps: &ArchivedSweeps,
    boarding: &Range<usize>,
    alighting: &Range<usize>,
    lines: usize,
) -> Verdict {
    let count = rounds.nodes.len();
    let high = rounds.first_high.to_native() as usize..count;
    lists(&sweeps.links, rounds.ranks.len())?;
    lists(&sweeps.up, count)?;
    lists(&sweeps.down, count)?;
    lists(&sweeps.stops, rounds.services.len())?;
    lists(&sweeps.boardings, high.start)?;
    let is_among = |nodes: &Range<usize>, node: CoreId| nodes.contains(&node.index());
    let is_in_order = |node: CoreId| {
        let leads_down = |arc: CoreArc| is_among(boarding, arc.head) || is_among(&high, arc.head) && arc.head < node;
        sweeps.up.of(node).iter().all(|arc| is_among(&high, arc.head) && arc.head > node)
            && sweeps.down.of(node).iter().all(leads_down)
    };
    within(sweeps.boardings.items.iter().map(|boarding| boarding.line), lines)?;
    check(ids(count).all(is_in_order), "its arcs are out of order")?;
    let mut entries = sweeps.links.items.iter();
    check(
        entries.all(|link| is_among(boarding, link.head) || is_among(&high, link.head)),
        "a link leads outside the core",
    )?;
    let is_placed = |stop: RouteStop| {
        stop.board.some().is_none_or(|node| is_among(boarding, node))
            && stop.alight.some().is_none_or(|node| is_among(alighting, node))
    };
    let boards_at = |node, stop: u32| sweeps.stops.items.get(stop as usize).is_some_and(|stop| stop.board == node);
    let is_listed = |node| sweeps.boardings.of(node).iter().all(|boarding| boards_at(node, boarding.stop));
    check(sweeps.stops.items.iter().all(is_placed) && ids(high.start).all(is_listed), "a route stop is misplaced")
}

fn fits_line(rounds: &ArchivedRounds, timetable: &ArchivedTimetable, service: usize) -> bool {
    let calls = timetable.calls.of(rounds.services.at(service));
    let forward = rounds.forward.stops.of(service);
    let backward = rounds.backward.stops.of(service);
    let vertex = |node: CoreId| node.some().map(|node| rounds.nodes.at(node).vertex);
    let fits = |position: usize| {
        let call = calls.at(position);
        let stop = forward.at(position);
        let mirrored = backward.at(calls.len() - 1 - position);
        let platform = timetable.first_platform.to_native().checked_add(call.board).map(VertexId);
        [stop.service, mirrored.service] == [service as u32; 2]
            && (stop.board, stop.alight) == (mirrored.alight, mirrored.board)
            && vertex(stop.board).is_none_or(|vertex| Some(vertex) == platform)
            && vertex(stop.alight).is_none_or(|vertex| vertex == call.alight)
    };
    [forward.len(), backward.len()] == [calls.len(); 2] && (0..calls.len()).all(fits)
}
