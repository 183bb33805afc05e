//! Applies the rules of nodes, such as gates and kerbs, to the pieces of street that meet there.

use super::pieces::Streets;
use crate::osm::rules::{Access, Features, NodeRule};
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

/// Makes a piece private for the profiles that a node does not let through freely.
fn make_private(streets: &mut Streets, piece: usize, is_held_up: [bool; 3]) {
    for (limit, is_held_up) in streets.pieces[piece].limit.iter_mut().zip(is_held_up) {
        if is_held_up {
            *limit = Access::Private;
        }
    }
}

/// Returns who can still pass the node itself. A piece with both ends at the node is listed twice.
fn apply_at(streets: &mut Streets, rule: NodeRule, pieces: &[usize]) -> [Access; 3] {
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
    if !rule.has_barrier && lesser.len() < pieces.len() {
        for piece in lesser {
            make_private(streets, piece, rule.access.map(|access| access < Access::Yes));
        }
        return [Access::Yes; 3];
    }
    // A private gate in a street makes both sides of it private. On a junction that would close the streets that merely
    // pass it, so there it blocks the way like any barrier.
    let is_private = rule.access.map(|access| access == Access::Private);
    if is_in_a_street {
        pieces.iter().for_each(|&piece| make_private(streets, piece, is_private));
    }
    let instead = if is_in_a_street { Access::Yes } else { Access::No };
    rule.access.map(|access| if access == Access::Private { instead } else { access })
}

pub fn apply(streets: &mut Streets) {
    let mut pieces_at: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (number, piece) in streets.pieces.iter().enumerate() {
        for &node in streets.nodes(piece).iter().filter(|node| streets.node_rules.contains_key(node)) {
            pieces_at.entry(node).or_default().push(number);
        }
    }
    for (node, pieces) in pieces_at {
        let rule = streets.node_rules[&node];
        let access = apply_at(streets, rule, &pieces);
        streets.node_rules.insert(node, NodeRule { access, ..rule });
    }
}
