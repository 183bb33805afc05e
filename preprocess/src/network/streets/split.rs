//! Cuts a piece of street at positions along it.

use super::pieces::Streets;
use crate::network::linking::SAME_SPOT_METERS;
use wayword_engine::geometry::{Plane, distance};

/// A position on a piece: after its node number `after`, by `share` of the way to the next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Position {
    pub piece: u32,
    pub after: usize,
    pub share: f64,
}

/// Cuts one piece at some positions, given in order, and returns the junction at each. The last part takes the
/// piece's number.
pub fn split(streets: &mut Streets, positions: &[Position]) -> Vec<u32> {
    debug_assert!(positions.is_sorted() && positions.iter().all(|position| position.piece == positions[0].piece));
    let piece = positions[0].piece as usize;
    let whole = streets.nodes(&streets.pieces[piece]).to_vec();
    // The piece's nodes so far, with the new ones among them.
    let mut line = Vec::new();
    let mut copied = 0;
    let mut junctions = Vec::new();
    for &Position { after, share, .. } in positions {
        line.extend(&whole[copied..after + 1]);
        copied = after + 1;
        let point = Plane::interpolate(streets.point(whole[after]), streets.point(whole[after + 1]), share);
        let neighbours = [line[line.len() - 1], whole[after + 1]];
        let is_same_spot = |&node: &u32| distance(streets.point(node), point) <= SAME_SPOT_METERS;
        let junction = neighbours.into_iter().find(is_same_spot).unwrap_or_else(|| {
            let added = streets.points.len() as u32;
            streets.points.push(point);
            streets.is_junction.push(true);
            line.push(added);
            added
        });
        streets.is_junction[junction as usize] = true;
        junctions.push(junction);
    }
    line.extend(&whole[copied..]);
    streets.add_pieces(&line, streets.pieces[piece]);
    streets.pieces.swap_remove(piece);
    junctions
}
