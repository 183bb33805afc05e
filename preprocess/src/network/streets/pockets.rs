//! Makes the streets private that only private ones lead to.
//!
//! Mappers often tag an estate's gate or drive and nothing behind it, and a route that has turned into a private
//! street can go on over private ones only.

use super::pieces::{Piece, Streets, length};
use crate::osm::rules::{Access, Profile};
use crate::union_find::root;

/// A pocket is at most this share of the public streets around it. Anything longer is a network of its own.
const POCKET_SHARE: f64 = 0.1;
const NO_PIECE: u32 = u32::MAX;

/// The representative of each piece's connected component, among the pieces with at least `least` access. Directions
/// are ignored.
fn components(streets: &Streets, profile: Profile, access: &[Access], least: Access) -> Vec<usize> {
    let mut parents: Vec<u32> = (0..access.len() as u32).collect();
    let mut last_piece_at = vec![NO_PIECE; streets.map.nodes.len()];
    for (number, piece) in streets.pieces.iter().enumerate().filter(|&(number, _)| access[number] >= least) {
        for node in piece.ends() {
            let neighbour = std::mem::replace(&mut last_piece_at[node as usize], number as u32);
            if neighbour != NO_PIECE && !streets.is_blocked(node, profile) {
                let joining = root(&mut parents, number as u32);
                parents[joining as usize] = root(&mut parents, neighbour);
            }
        }
    }
    (0..access.len() as u32).map(|piece| root(&mut parents, piece) as usize).collect()
}

/// A piece's access in its more open direction.
fn best_access(streets: &Streets, piece: &Piece, profile: Profile) -> Access {
    let [along, against] = streets.rule(piece).usage[profile as usize].access;
    along.max(against).min(piece.limit[profile as usize])
}

pub fn enclose(streets: &mut Streets, profile: Profile) {
    let access: Vec<Access> = streets.pieces.iter().map(|piece| best_access(streets, piece, profile)).collect();
    if !access.contains(&Access::Private) {
        return;
    }
    let public = components(streets, profile, &access, Access::Yes);
    let whole = components(streets, profile, &access, Access::Private);
    // The length of each public component, and of the longest one in each whole component.
    let mut lengths = vec![0.0; access.len()];
    let mut longest = vec![0.0f64; access.len()];
    let public_pieces = (0..access.len()).filter(|&piece| access[piece] == Access::Yes);
    for piece in public_pieces.clone() {
        lengths[public[piece]] += length(&streets.map, &streets.pieces[piece].nodes);
        longest[whole[piece]] = longest[whole[piece]].max(lengths[public[piece]]);
    }
    for piece in public_pieces.filter(|&piece| lengths[public[piece]] < POCKET_SHARE * longest[whole[piece]]) {
        streets.pieces[piece].limit[profile as usize] = Access::Private;
    }
}
