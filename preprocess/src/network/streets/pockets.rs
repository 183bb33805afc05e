//! Makes the streets private that only private ones lead to.
//!
//! Mappers often tag an estate's gate or drive and nothing behind it, and a route that has turned into a private
//! street can go on over private ones only.

use super::pieces::{Piece, Streets};
use crate::osm::rules::{Access, Profile};
use crate::union_find::root;

/// A pocket is at most this share of the public streets around it. Anything longer is a network of its own.
const POCKET_SHARE: f64 = 0.1;
const NO_PIECE: u32 = u32::MAX;

/// The representative of each piece's connected component, among the pieces with at least `least` access. Directions
/// are ignored.
fn components(streets: &Streets, profile: Profile, access: &[Access], least: Access) -> Vec<u32> {
    let mut parents: Vec<u32> = (0..access.len() as u32).collect();
    let mut last_piece_at = vec![NO_PIECE; streets.points.len()];
    for (number, piece) in streets.pieces.iter().enumerate().filter(|&(number, _)| access[number] >= least) {
        for node in streets.ends(piece) {
            let neighbour = std::mem::replace(&mut last_piece_at[node as usize], number as u32);
            if neighbour != NO_PIECE && !streets.is_blocked(node, profile) {
                let joining = root(&mut parents, number as u32);
                parents[joining as usize] = root(&mut parents, neighbour);
            }
        }
    }
    (0..access.len() as u32).map(|piece| root(&mut parents, piece)).collect()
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
    let components = |least| components(streets, profile, &access, least);
    let (public, whole) = rayon::join(|| components(Access::Yes), || components(Access::Private));
    // The length of each public component, and of the longest one in each whole component.
    let mut lengths = vec![0.0; access.len()];
    let mut longest = vec![0.0f64; access.len()];
    let public_pieces = (0..access.len()).filter(|&piece| access[piece] == Access::Yes);
    let public_pieces = public_pieces.map(|piece| (piece, public[piece] as usize, whole[piece] as usize));
    for (piece, public, whole) in public_pieces.clone() {
        lengths[public] += streets.length(streets.nodes(&streets.pieces[piece]));
        longest[whole] = longest[whole].max(lengths[public]);
    }
    for (piece, ..) in public_pieces.filter(|&(_, public, whole)| lengths[public] < POCKET_SHARE * longest[whole]) {
        streets.pieces[piece].limit[profile as usize] = Access::Private;
    }
}
