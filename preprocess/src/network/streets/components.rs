//! Which segments lead somewhere, by the components of a layer.

use super::{
    expand::Expansion,
    plan::{Plan, Streets, length},
};
use crate::osm::rules::{Access, Profile};
use wayword_formats::{Column, Meters, Ragged, SegmentId};

/// A component shorter than this is an islet.
const ENOUGH: Meters = Meters { millis: 1_000_000 };
/// A pocket is at most this share of the public streets around it. Anything longer is a network of its own.
const POCKET_SHARE: f64 = 0.1;
const UNSET: u32 = u32::MAX;

/// From the best to snap to, to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Connected,
    Islet,
    Closed,
}

type Adjacency = Ragged<usize, u32>;

/// Gives `mark` to every unmarked vertex that `start` leads to.
fn flood(arcs: &Adjacency, start: u32, mark: u32, marks: &mut [u32], open: &mut Vec<u32>) {
    open.push(start);
    while let Some(vertex) = open.pop() {
        if marks[vertex as usize] == UNSET {
            marks[vertex as usize] = mark;
            open.extend(arcs[vertex as usize].iter().filter(|&&next| marks[next as usize] == UNSET));
        }
    }
}

/// Kosaraju's algorithm. A component is named after one of its vertices.
fn components(forward: &Adjacency, backward: &Adjacency) -> Vec<u32> {
    let mut finished = Vec::new();
    let mut is_seen = vec![false; forward.len()];
    let mut path = Vec::new();
    for root in 0..forward.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, forward[root].iter()));
        }
        while let Some((vertex, heads)) = path.last_mut() {
            match heads.find(|&&head| !std::mem::replace(&mut is_seen[head as usize], true)) {
                Some(&head) => path.push((head as usize, forward[head as usize].iter())),
                None => {
                    finished.push(*vertex as u32);
                    path.pop();
                }
            }
        }
    }
    let mut component = vec![UNSET; forward.len()];
    let mut open = Vec::new();
    finished.into_iter().rev().for_each(|vertex| flood(backward, vertex, vertex, &mut component, &mut open));
    component
}

/// A private street is in no component with the public ones, so it counts if it can be both entered from and left
/// for a long one.
pub fn reach(plan: &Plan<'_>, expansion: &Expansion) -> Column<SegmentId, Reach> {
    let count = expansion.states.items.len();
    let arcs = expansion.arcs.iter();
    let forward = Ragged::grouped(count, arcs.clone().map(|arc| (arc.tail as usize, arc.head)));
    let backward = Ragged::grouped(count, arcs.clone().map(|arc| (arc.head as usize, arc.tail)));
    let component = components(&forward, &backward);
    let inner = arcs.clone().filter(|arc| component[arc.tail as usize] == component[arc.head as usize]);
    let homes: Ragged<SegmentId, u32> =
        Ragged::grouped(plan.ends.len(), inner.map(|arc| (arc.course.segment(), component[arc.tail as usize])));
    let mut lengths = vec![Meters::default(); count];
    for segment in plan.segment_ids() {
        let own = &homes[segment];
        let distinct = own.iter().enumerate().filter(|&(at, home)| !own[..at].contains(home));
        distinct.for_each(|(_, &home)| lengths[home as usize] += plan.lengths[segment]);
    }

    let [entered, left] = [&forward, &backward].map(|arcs| {
        let mut marks = vec![UNSET; count];
        let mut open = Vec::new();
        (0..count)
            .filter(|&home| lengths[home] >= ENOUGH)
            .for_each(|home| flood(arcs, home as u32, 0, &mut marks, &mut open));
        marks
    });
    let mut ways_in_and_out: Column<SegmentId, Option<[bool; 2]>> = Column::filled(None, plan.ends.len());
    for arc in arcs {
        let [is_entered, is_left] = ways_in_and_out[arc.course.segment()].get_or_insert_default();
        if expansion.access[arc.course] == Access::Private {
            *is_entered |= entered[arc.tail as usize] != UNSET;
            *is_left |= left[arc.head as usize] != UNSET;
        }
    }
    let reach = |(segment, ways): (SegmentId, &Option<[bool; 2]>)| match ways {
        None => Reach::Closed,
        Some([true, true]) => Reach::Connected,
        Some(_) if homes[segment].iter().any(|&home| lengths[home as usize] >= ENOUGH) => Reach::Connected,
        Some(_) => Reach::Islet,
    };
    ways_in_and_out.entries().map(reach).collect()
}

/// For each piece, a piece that names all those it is joined to by pieces with at least `least` access. Directions
/// are ignored.
fn joined(streets: &Streets, profile: Profile, access: &[Access], least: Access) -> Vec<usize> {
    fn root(parents: &mut [usize], mut piece: usize) -> usize {
        while parents[piece] != piece {
            parents[piece] = parents[parents[piece]];
            piece = parents[piece];
        }
        piece
    }
    let is_blocked = |node| streets.map.node_rules.get(&node).is_some_and(|r| r.access[profile as usize] == Access::No);
    let mut parents = (0..access.len()).collect::<Vec<_>>();
    let mut met = vec![UNSET; streets.map.nodes.len()];
    for (number, piece) in streets.pieces.iter().enumerate().filter(|&(number, _)| access[number] >= least) {
        for node in [piece.nodes[0], piece.nodes[piece.nodes.len() - 1]] {
            let other = std::mem::replace(&mut met[node as usize], number as u32);
            if other != UNSET && !is_blocked(node) {
                let own = root(&mut parents, number);
                parents[own] = root(&mut parents, other as usize);
            }
        }
    }
    (0..access.len()).map(|piece| root(&mut parents, piece)).collect()
}

/// Makes the streets private that only private ones lead to. Mappers often tag an estate's gate or drive and nothing
/// behind it, and a route that has turned into a private street can go on over private ones only.
pub fn enclose_pockets(streets: &mut Streets, profile: Profile) {
    let access = streets.pieces.iter().map(|piece| {
        let [along, against] = streets.map.ways[piece.way as usize].rule.usage[profile as usize].access;
        along.max(against).min(piece.limit[profile as usize])
    });
    let access: Vec<Access> = access.collect();
    if !access.contains(&Access::Private) {
        return;
    }
    let [public, whole] = [Access::Yes, Access::Private].map(|least| joined(streets, profile, &access, least));
    let mut lengths = vec![0.0; access.len()];
    let mut longest = vec![0.0f64; access.len()];
    let open = (0..access.len()).filter(|&piece| access[piece] == Access::Yes);
    for piece in open.clone() {
        lengths[public[piece]] += length(&streets.map, &streets.pieces[piece].nodes);
        longest[whole[piece]] = longest[whole[piece]].max(lengths[public[piece]]);
    }
    for piece in open.filter(|&piece| lengths[public[piece]] < POCKET_SHARE * longest[whole[piece]]) {
        streets.pieces[piece].limit[profile as usize] = Access::Private;
    }
}
