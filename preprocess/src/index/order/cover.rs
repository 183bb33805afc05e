//! The fewest vertices that cover the edges across a cut, from a maximum matching by Kőnig's theorem.

use super::cell::{Cell, Parts, SEPARATOR};

const FREE: u32 = u32::MAX;

struct Matching {
    /// The edges across the cut, each from the `false` side to the `true` side. Sorted.
    crossing: Vec<(u32, u32)>,
    mates: Vec<u32>,
    /// For a `true` vertex, the one that the current search reached it from.
    came_from: Vec<u32>,
    reached: Vec<u32>,
}

impl Matching {
    /// Follows alternating paths from `roots` until one ends at an unmatched vertex.
    fn search(&mut self, mut open: Vec<u32>) -> Option<u32> {
        self.reached.drain(..).for_each(|right| self.came_from[right as usize] = FREE);
        while let Some(left) = open.pop() {
            let first = self.crossing.partition_point(|&(tail, _)| tail < left);
            for &(_, right) in self.crossing[first..].iter().take_while(|&&(tail, _)| tail == left) {
                if self.came_from[right as usize] == FREE {
                    self.came_from[right as usize] = left;
                    self.reached.push(right);
                    match self.mates[right as usize] {
                        FREE => return Some(right),
                        mate => open.push(mate),
                    }
                }
            }
        }
        None
    }
}

/// Parts 0 and 1 are what remains of the two sides.
pub fn separate(cell: &Cell, sides: &[bool]) -> Parts {
    let across = cell.links.iter().filter(|link| sides[link.cover as usize] != sides[link.other as usize]);
    let mut crossing: Vec<_> = across
        .map(|link| if sides[link.cover as usize] { (link.other, link.cover) } else { (link.cover, link.other) })
        .collect();
    crossing.sort_unstable();
    let mut lefts: Vec<u32> = crossing.iter().map(|&(left, _)| left).collect();
    lefts.dedup();
    let mut matching =
        Matching { crossing, mates: vec![FREE; cell.len()], came_from: vec![FREE; cell.len()], reached: Vec::new() };
    for &root in &lefts {
        let mut right = matching.search(vec![root]).unwrap_or(FREE);
        while right != FREE {
            let left = matching.came_from[right as usize];
            matching.mates[right as usize] = left;
            right = std::mem::replace(&mut matching.mates[left as usize], right);
        }
    }
    matching.search(lefts.iter().copied().filter(|&left| matching.mates[left as usize] == FREE).collect());
    let mut of: Vec<u32> = sides.iter().map(|&side| u32::from(side)).collect();
    for (left, right) in
        lefts.iter().map(|&left| (left, matching.mates[left as usize])).filter(|&(_, right)| right != FREE)
    {
        of[if matching.came_from[right as usize] == FREE { left } else { right } as usize] = SEPARATOR;
    }
    Parts { of, count: 2 }
}
