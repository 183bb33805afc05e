//! Applies the rules of nodes, such as gates and kerbs, to the pieces of street that meet there.

use super::pieces::Streets;
use crate::osm::rules::{Access, Features, NodeRule, Permission, Profile};
use rustc_hash::FxHashMap;

/// Of the pieces at a node, those that a door or a kerb there is meant for. At a junction these are of the least class,
/// and preferably ways that end there. The outline of a square only passes the node.
fn lesser_pieces(streets: &Streets, pieces: &[usize], is_in_a_street: bool) -> Vec<usize> {
    let rule = |piece: usize| streets.rule(&streets.pieces[piece]);
    let way = |piece: usize| streets.pieces[piece].way;
    let ends_here = |piece| pieces.iter().filter(|&&other| way(other) == way(piece)).count() == 1;
    let rank = |&piece: &usize| (rule(piece).class, ends_here(piece));
    let ways = pieces.iter().copied().filter(|&piece| !rule(piece).is_area);
    let least = ways.clone().map(|piece| rank(&piece)).max();
    ways.filter(|piece| is_in_a_street || Some(rank(piece)) == least).collect()
}

/// A lift gate on a greater road is for tolls, borders or closures in winter.
const GATED_CLASSES: [&str; 6] = ["unclassified", "residential", "road", "living_street", "service", "track"];

/// Makes a piece private for those whom a gate holds up.
fn restrict(streets: &mut Streets, piece: usize, gate: &[Permission; 3]) {
    for (profile, gate) in gate.iter().enumerate() {
        if gate.varying.is_some() {
            let known = &mut streets.surroundings_mut(piece).gates[profile];
            *known = known.and(gate);
        } else {
            let limit = &mut streets.pieces[piece].limit[profile];
            *limit = gate.best.min(*limit);
        }
    }
}

fn replacing(access: &[Permission; 3], old: Access, new: Access) -> [Permission; 3] {
    access.each_ref().map(|permission| permission.replacing(old, new))
}

/// Whether a lift gate on a piece is there to keep traffic out, and not to guard a railway or to take a toll.
fn can_be_gated(streets: &Streets, piece: usize) -> bool {
    let piece = &streets.pieces[piece];
    let rule = streets.rule(piece);
    let mut nodes = streets.nodes(piece).iter().filter_map(|node| streets.node_rules.get(node));
    let has_reason =
        rule.usage[Profile::Car as usize].toll || nodes.any(|node| node.is_level_crossing || node.is_toll_booth);
    GATED_CLASSES.contains(&rule.class()) && !has_reason
}

/// Returns who can still pass the node itself. A piece with both ends at the node is listed twice.
fn apply_at(streets: &mut Streets, rule: &NodeRule, pieces: &[usize]) -> [Permission; 3] {
    let is_in_a_street = pieces.len() <= 2;
    let lesser = lesser_pieces(streets, pieces, is_in_a_street);
    for &number in pieces {
        // A crossing's kerb is no part of the road that it crosses.
        let is_over_kerb = rule.has_barrier || !streets.rule(&streets.pieces[number]).is_road();
        let is_rough = rule.features.has(Features::ROUGH) && is_over_kerb && lesser.contains(&number);
        let piece = &mut streets.pieces[number];
        piece.has_toll_booth |= rule.is_toll_booth && is_in_a_street;
        piece.features =
            piece.features.with(Features::FORD, rule.features.has(Features::FORD)).with(Features::ROUGH, is_rough);
    }
    if rule.is_lift_gate && lesser.iter().all(|&piece| can_be_gated(streets, piece)) {
        lesser.iter().for_each(|&piece| streets.pieces[piece].has_lift_gate = true);
    }
    if rule.access.iter().all(|access| access.worst() == Access::Yes) {
        return rule.access.clone();
    }
    if !rule.has_barrier && lesser.len() < pieces.len() {
        let door = replacing(&rule.access, Access::No, Access::Private);
        lesser.into_iter().for_each(|piece| restrict(streets, piece, &door));
        return [Access::Yes; 3].map(Into::into);
    }
    // A private gate in a street makes both sides of it private. On a junction that would close the streets that merely
    // pass it, so there it blocks the way like any barrier.
    if is_in_a_street {
        let sides = replacing(&rule.access, Access::No, Access::Yes);
        pieces.iter().for_each(|&piece| restrict(streets, piece, &sides));
    }
    replacing(&rule.access, Access::Private, if is_in_a_street { Access::Yes } else { Access::No })
}

pub fn apply(streets: &mut Streets) {
    let mut pieces_at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (number, piece) in streets.pieces.iter().enumerate() {
        for &node in streets.nodes(piece).iter().filter(|node| streets.node_rules.contains_key(node)) {
            pieces_at.entry(node).or_default().push(number);
        }
    }
    for (node, pieces) in pieces_at {
        let rule = streets.node_rules[&node].clone();
        let access = apply_at(streets, &rule, &pieces);
        streets.node_rules.insert(node, NodeRule { access, ..rule });
    }
}
