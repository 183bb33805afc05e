//! Joins lines end to end. Longer lines are fewer, and leave room for a label.

use alloc::{collections::BTreeMap, vec::Vec};
use wayword_formats::Point;

/// A line is drawn whole if any of it shows, so it should not wander far.
const MAX_POINTS: usize = 100;

pub fn chains(mut pieces: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let mut ending_at = BTreeMap::<[i32; 2], Vec<usize>>::new();
    let mut chains = Vec::new();
    for (number, piece) in pieces.iter().enumerate() {
        for end in piece.first().into_iter().chain(piece.last()) {
            ending_at.entry([end.lat, end.lon]).or_default().push(number);
        }
    }
    for first in 0..pieces.len() {
        let mut chain = core::mem::take(&mut pieces[first]);
        for _each_end in 0..2 {
            while let Some(&end) = chain.last().filter(|_| chain.len() < MAX_POINTS)
                && let Some(next) = ending_at.get_mut(&[end.lat, end.lon]).and_then(Vec::pop)
            {
                let mut piece = core::mem::take(&mut pieces[next]);
                if piece.first() != Some(&end) {
                    piece.reverse();
                }
                chain.extend(piece.into_iter().skip(1));
            }
            chain.reverse();
        }
        if !chain.is_empty() {
            chains.push(chain);
        }
    }
    chains
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    #[test]
    fn pieces_join_whichever_way_they_run_and_a_branch_stays_apart() {
        let line = |lats: &[i32]| lats.iter().map(|&lat| Point { lat, lon: 0 }).collect::<Vec<_>>();
        let pieces = vec![line(&[2, 3]), line(&[3, 9]), line(&[2, 1, 0]), line(&[4, 3])];
        assert_eq!(chains(pieces), [line(&[0, 1, 2, 3, 4]), line(&[3, 9])]);
    }
}
