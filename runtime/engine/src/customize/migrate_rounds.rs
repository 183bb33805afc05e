//! Turns the rounds of formats 1 and 2, which hold each direction whole, into the current layout.
//!
//! What the old layout repeats is read only once. The result is as sound as the parts that are read, and `verify` checks it.

use alloc::{vec, vec::Vec};
use wayword_formats::{
    CoreArcs, CoreId, CoreLink, CoreRoutes, NodeKinds, Plain, Ragged, Rounds, Slots,
    container::{Buffer, Section},
    format2::{ArchivedDirectedCore, ArchivedDirectedRounds},
    ids,
};

fn is_sound(old: &ArchivedDirectedRounds, kinds: NodeKinds) -> bool {
    let count = old.nodes.len();
    let is_whole = |core: &ArchivedDirectedCore| {
        core.links.is_sound()
            && core.links.len() == old.ranks.len()
            && [&core.up, &core.down].iter().all(|arcs| arcs.is_sound() && arcs.len() == count)
            && core.stops.is_sound()
            && core.stops.len() == old.services.len()
    };
    kinds.are_in_order(count)
        && is_whole(&old.forward)
        && is_whole(&old.backward)
        && old.approaches.is_sound()
        && old.approaches.len() == kinds.first_exit as usize
}

fn arcs(old: &ArchivedDirectedRounds, kinds: NodeKinds) -> Option<CoreArcs> {
    let mut incoming = Ragged::default();
    let mut list = Vec::new();
    for node in ids::<CoreId>(old.nodes.len()) {
        list.clear();
        for arcs in [&old.backward.down, &old.backward.up] {
            for arc in arcs.of(node).iter() {
                old.nodes.get(arc.head)?;
                list.push(arc);
            }
        }
        incoming.push(list.iter().copied());
    }
    Some(CoreArcs::new(kinds, &incoming, &old.approaches.load()))
}

fn routes(old: &ArchivedDirectedRounds, kinds: NodeKinds) -> Option<CoreRoutes> {
    let stops = &old.forward.stops;
    let mut nodes = Ragged::default();
    let mut list = Vec::new();
    for service in 0..stops.len() {
        list.clear();
        for stop in stops.of(service).iter() {
            for (node, is_backward) in [(stop.board, false), (stop.alight, true)] {
                list.push((node == CoreId::NONE || kinds.is_boarded(node, is_backward)).then_some(node)?);
            }
        }
        nodes.push(list.iter().copied());
    }
    let mut slots = vec![Slots::default(); nodes.items.len()];
    for boarding in old.forward.boardings.items.iter() {
        stops.items.get(boarding.stop as usize)?;
        slots[2 * boarding.stop as usize] = boarding.slots;
    }
    for boarding in old.backward.boardings.items.iter() {
        // The old layout mirrors each service by itself.
        let stop = boarding.stop as usize;
        let service = stops.items.get(stop)?.service as usize;
        let span = (service < stops.len()).then(|| stops.span(service)).filter(|span| span.contains(&stop))?;
        slots[2 * (span.start + span.end - 1 - stop) + 1] = boarding.slots;
    }
    Some(CoreRoutes::new(kinds, old.services.load(), nodes, &slots))
}

/// `None` if the old section is malformed.
pub fn migrated_rounds(old: &ArchivedDirectedRounds) -> Option<Buffer> {
    let kinds = Some(NodeKinds::load(&old.kinds)).filter(|&kinds| is_sound(old, kinds))?;
    let rounds = Rounds {
        walk_key: old.walk_key.to_native(),
        walk_state: old.walk_state.to_native(),
        nodes: old.nodes.load(),
        kinds,
        ranks: old.ranks.load(),
        links: CoreLink::merged(kinds, &[old.forward.links.load(), old.backward.links.load()]),
        arcs: arcs(old, kinds)?,
        routes: routes(old, kinds)?,
        landmarks: old.landmarks.load(),
        unit: old.unit.to_native(),
    };
    rounds.archive()
}
