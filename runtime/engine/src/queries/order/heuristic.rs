//! Iterated local search for many stops: 2-opt and Or-opt for costs that differ by direction, with double-bridge kicks.
//!
//! The search weighs each part by its minimum over all situations. The route for the resulting order is then found
//! exactly.

use super::Weights;
use alloc::vec::Vec;

/// Stands for no route, so that sums and differences still order the tours.
const NO_ROUTE: i64 = 1 << 50;
/// The moves that may be looked at once there is a first local optimum.
const EFFORT: usize = 4_000_000;
const MOST_KICKS: usize = 500;
const LONGEST_MOVED: usize = 3;

struct Search {
    size: usize,
    /// The matrix of weights, in thousandths.
    cells: Vec<i64>,
    looked_at: usize,
    /// The state of a linear congruential generator, whose fixed seed makes answers repeatable.
    random: u64,
}

/// A sequence of stops that begins and ends with the terminal.
type Tour = Vec<usize>;

impl Search {
    fn new(weights: &Weights) -> Self {
        let size = weights.stops + 1;
        let least = |cell: usize| {
            let pairs = (0..weights.situations).flat_map(|from| (0..weights.situations).map(move |to| (from, to)));
            let weight = pairs
                .map(|(from, to)| weights.between((cell / size, from), (cell % size, to)))
                .fold(f64::INFINITY, f64::min);
            ((weight * 1000.0) as i64).min(NO_ROUTE)
        };
        Self { size, cells: (0..size * size).map(least).collect(), looked_at: 0, random: 1 }
    }

    fn between(&self, from: usize, to: usize) -> i64 {
        self.cells[from * self.size + to]
    }

    fn length(&self, tour: &Tour) -> i64 {
        tour.windows(2).map(|pair| self.between(pair[0], pair[1])).sum()
    }

    /// Builds a first tour by inserting each stop where it adds least.
    fn by_insertion(&self) -> Tour {
        let terminal = self.size - 1;
        let mut tour = alloc::vec![terminal, 0, terminal];
        for stop in 1..terminal {
            let added = |&at: &usize| {
                self.between(tour[at - 1], stop) + self.between(stop, tour[at]) - self.between(tour[at - 1], tour[at])
            };
            tour.insert((1..tour.len()).min_by_key(added).unwrap_or(1), stop);
        }
        tour
    }

    /// A 2-opt move: reverses the shortest stretch from `first` whose reversal shortens the tour.
    fn reverse_from(&self, tour: &mut Tour, first: usize) -> bool {
        let mut inner_change = 0;
        for last in first + 1..tour.len() - 1 {
            inner_change += self.between(tour[last], tour[last - 1]) - self.between(tour[last - 1], tour[last]);
            let old = self.between(tour[first - 1], tour[first]) + self.between(tour[last], tour[last + 1]);
            let new = self.between(tour[first - 1], tour[last]) + self.between(tour[first], tour[last + 1]);
            if new + inner_change < old {
                tour[first..=last].reverse();
                return true;
            }
        }
        false
    }

    /// An Or-opt move: moves a short stretch from `first` to the first place where that shortens the tour.
    fn move_from(&self, tour: &mut Tour, first: usize) -> bool {
        for last in first..(tour.len() - 1).min(first + LONGEST_MOVED) {
            let within = |before: usize, after: usize| {
                self.between(before, tour[first]) + self.between(tour[last], after) - self.between(before, after)
            };
            let saved = within(tour[first - 1], tour[last + 1]);
            match (1..first).chain(last + 2..tour.len()).find(|&at| within(tour[at - 1], tour[at]) < saved) {
                Some(at) if at < first => tour[at..=last].rotate_right(last + 1 - first),
                Some(at) => tour[first..at].rotate_left(last + 1 - first),
                None => continue,
            }
            return true;
        }
        false
    }

    fn improved(&mut self, mut tour: Tour) -> Tour {
        loop {
            let mut has_improved = false;
            for first in 1..tour.len() - 1 {
                has_improved |= self.reverse_from(&mut tour, first) || self.move_from(&mut tour, first);
            }
            self.looked_at += self.size * self.size;
            if !has_improved {
                return tour;
            }
        }
    }

    /// A double-bridge kick: swaps two adjacent stretches.
    fn kicked(&mut self, mut tour: Tour) -> Tour {
        let mut cuts = [(); 3].map(|()| {
            self.random = self.random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            1 + (self.random >> 33) as usize % (tour.len() - 1)
        });
        cuts.sort_unstable();
        tour[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        tour
    }
}

pub fn order(weights: &Weights) -> Option<Vec<usize>> {
    let mut search = Search::new(weights);
    let mut best = search.improved(search.by_insertion());
    search.looked_at = 0;
    for _ in 0..MOST_KICKS {
        if search.looked_at > EFFORT {
            break;
        }
        let kicked = search.kicked(best.clone());
        let other = search.improved(kicked);
        best = core::cmp::min_by_key(other, best, |tour| search.length(tour));
    }
    (search.length(&best) < NO_ROUTE).then(|| best[1..best.len() - 1].to_vec())
}
