//! Cuts a piece of street at positions along it.

use super::pieces::{Piece, Streets, between_junctions};
use crate::osm::Node;
use wayword_engine::geometry::{Plane, distance};

/// A cut this close to a node uses it, which spares an edge of no length.
const SAME_SPOT_METERS: f64 = 0.5;

/// A position on a piece: after its node number `after`, by `share` of the way to the next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Position {
    pub piece: u32,
    pub after: usize,
    pub share: f64,
}

/// Cuts one piece at some positions, given in order, and returns the junction at each. The first part keeps the
/// piece's number.
pub fn split(streets: &mut Streets, positions: &[Position]) -> Vec<u32> {
    debug_assert!(positions.is_sorted() && positions.iter().all(|position| position.piece == positions[0].piece));
    let piece = positions[0].piece as usize;
    let whole = streets.pieces[piece].clone();
    let nodes = &mut streets.map.nodes;
    // The piece's nodes so far, with the new ones among them.
    let mut line = Vec::new();
    let mut copied = 0;
    let mut junctions = Vec::new();
    for &Position { after, share, .. } in positions {
        line.extend(&whole.nodes[copied..after + 1]);
        copied = after + 1;
        let [from, to] = [after, after + 1].map(|at| nodes[whole.nodes[at] as usize].point);
        let point = Plane::interpolate(from, to, share);
        let neighbours = [line[line.len() - 1], whole.nodes[after + 1]];
        let is_same_spot = |&node: &u32| distance(nodes[node as usize].point, point) <= SAME_SPOT_METERS;
        let junction = neighbours.into_iter().find(is_same_spot).unwrap_or_else(|| {
            let added = nodes.len() as u32;
            nodes.push(Node { id: None, point, is_junction: true });
            line.push(added);
            added
        });
        nodes[junction as usize].is_junction = true;
        junctions.push(junction);
    }
    line.extend(&whole.nodes[copied..]);

    for (number, nodes) in between_junctions(&streets.map, &line).into_iter().enumerate() {
        let part = Piece { nodes: nodes.into(), ..whole };
        match number {
            0 => streets.pieces[piece] = part,
            _ => streets.pieces.push(part),
        }
    }
    junctions
}
