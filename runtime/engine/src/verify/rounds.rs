//! The invariants of a core. Its costs are not computed again.

use super::{Verdict, check, lists, packed, within};
use crate::{customize::migrated_rounds, view::View};
use wayword_formats::{
    ArchivedRounds, ArchivedTimetable, CoreId, Heads, Id, Rounds, VertexId, container::Section,
    format2::ArchivedDirectedRounds, ids,
};

/// Queries read nothing of the older layout but what it is converted to.
pub fn check_migrated(view: &View<'_>, old: &ArchivedDirectedRounds, states: usize) -> Verdict {
    let bytes = migrated_rounds(old);
    check_all(view, bytes.as_deref().and_then(Rounds::access).ok_or("its lists do not fit together")?, states)
}

/// `states` is 0 for the core that patterns share, whose nodes' states are not read.
pub fn check_all(view: &View<'_>, rounds: &ArchivedRounds, states: usize) -> Verdict {
    let timetable = view.timetable.ok_or("there is no timetable")?;
    let routes = &rounds.routes;
    let kinds = rounds.kinds();
    let count = rounds.nodes.len();
    check(kinds.are_in_order(count), "its core nodes are out of order")?;
    packed(rounds.nodes.is_sound() && routes.owners.is_sound() && rounds.arcs.is_sound(kinds, count))?;
    check(rounds.landmarks.len() == count && rounds.unit.to_native() > 0, "a core node has no landmarks")?;
    check(rounds.ranks.iter().is_sorted(), "its ranks are out of order")?;
    within(rounds.nodes.iter().map(|node| node.vertex), view.graph.vertex_count())?;
    within(rounds.nodes.iter().map(|node| node.state).filter(|_| states > 0), states)?;
    within(routes.services.iter(), timetable.lines.len())?;
    within(routes.boardings.items.iter().map(|boarding| boarding.line), timetable.lines.len())?;
    lists(&rounds.links, rounds.ranks.len())?;
    lists(&routes.nodes, routes.services.len())?;
    lists(&routes.boardings, kinds.stop_count())?;
    for platform in ids(kinds.first_exit as usize) {
        let mut tails = rounds.arcs.listed_approaches(platform).map(|approach| approach.tail.index());
        check(
            tails.all(|tail| (kinds.first_exit as usize..count).contains(&tail)),
            "an approach begins outside the core",
        )?;
    }
    directed(rounds, false)?;
    directed(rounds, true)?;
    let fits = |service| fits_line(rounds, timetable, service);
    let has_owners = 2 * routes.owners.len() == routes.nodes.items.len();
    check(has_owners && (0..routes.services.len()).all(fits), "a service does not fit its line")
}

/// Checks what a search in one direction reads.
fn directed(rounds: &ArchivedRounds, is_backward: bool) -> Verdict {
    let kinds = rounds.kinds();
    let count = rounds.nodes.len();
    let sweeps = rounds.sweeps(is_backward);
    let stops = rounds.route_stops(is_backward);
    let is_high = |node: CoreId| (kinds.first_high as usize..count).contains(&node.index());
    let is_boarded = |node| kinds.is_boarded(node, is_backward);
    for node in ids(count) {
        if is_boarded(node) {
            let boards_here = |stop: usize| stop < stops.count() && stops.board(stop) == node;
            check(
                stops.boardings(node).all(|boarding| boards_here(boarding.stop as usize)),
                "a route stop is misplaced",
            )?;
            continue;
        }
        for heads in Heads::ALL {
            let is_in_order = |head: CoreId| match heads {
                Heads::Stops => is_boarded(head),
                Heads::Lower => is_high(head) && (head < node || !is_high(node)),
                Heads::Upper => is_high(head) && head > node,
            };
            check(sweeps.arcs(node, heads).all(|arc| is_in_order(arc.head)), "its arcs are out of order")?;
        }
    }
    let links = rounds.links(is_backward);
    let mut are_inside = true;
    for position in 0..rounds.ranks.len() {
        links.for_each(position, |link| are_inside &= is_boarded(link.head) || is_high(link.head));
    }
    check(are_inside, "a link leads outside the core")?;
    check((0..stops.count()).all(|stop| stops.board(stop).some().is_none_or(is_boarded)), "a route stop is misplaced")
}

fn fits_line(rounds: &ArchivedRounds, timetable: &ArchivedTimetable, service: usize) -> bool {
    let stops = rounds.route_stops(false);
    let calls = timetable.calls.of(stops.lines().at(service));
    let vertex = |node: CoreId| node.some().map(|node| rounds.nodes.at(node).vertex);
    let fits = |(position, stop): (usize, usize)| {
        let call = calls.at(position);
        let platform = timetable.first_platform.to_native().checked_add(call.board).map(VertexId);
        stops.service(stop) == service
            && vertex(stops.board(stop)).is_none_or(|vertex| Some(vertex) == platform)
            && vertex(stops.alight(stop)).is_none_or(|vertex| vertex == call.alight)
    };
    rounds.routes.nodes.span(service).len() == 2 * calls.len() && stops.span(service).enumerate().all(fits)
}
