//! Joins ways into rings, and gives each ring its holes.

use rustc_hash::{FxHashMap, FxHashSet};
use wayword_formats::{Bounds, Point};

/// Joins ways end to end. A way is turned round only if it `may_turn`.
pub fn chained<'w>(ways: impl Iterator<Item = &'w [i64]>, may_turn: bool) -> Vec<Vec<i64>> {
    let mut ways = Vec::from_iter(ways.filter(|way| way.len() > 1));
    let lasts: FxHashSet<i64> = ways.iter().map(|way| way[way.len() - 1]).collect();
    // A chain that is not turned must begin at its true start.
    ways.sort_by_key(|way| lasts.contains(&way[0]));
    let mut ending_at: FxHashMap<i64, Vec<usize>> = FxHashMap::default();
    for (number, way) in ways.iter().enumerate() {
        for end in [way[0], way[way.len() - 1]].into_iter().take(1 + usize::from(may_turn)) {
            ending_at.entry(end).or_default().push(number);
        }
    }
    let mut chains = Vec::new();
    for first in 0..ways.len() {
        let mut chain = std::mem::take(&mut ways[first]).to_vec();
        for _each_end in 0..=usize::from(may_turn) {
            while let Some(&end) = chain.last().filter(|&last| *last != chain[0])
                && let Some(next) = ending_at.get_mut(&end).and_then(Vec::pop)
            {
                let mut way = std::mem::take(&mut ways[next]).to_vec();
                if way.first() != Some(&end) {
                    way.reverse();
                }
                chain.extend(way.into_iter().skip(1));
            }
            if may_turn {
                chain.reverse();
            }
        }
        chains.extend(Some(chain).filter(|chain| !chain.is_empty()));
    }
    chains
}

/// The rings of some ways. One chain that the extract has cut open counts too, but of several it is unknown how they join.
pub fn closed<'w>(ways: impl Iterator<Item = &'w [i64]>) -> Vec<Vec<i64>> {
    let mut chains = chained(ways, true);
    let is_ring = |chain: &Vec<i64>| chain.first() == chain.last();
    if chains.iter().filter(|chain| !is_ring(chain)).count() > 1 {
        chains.retain(is_ring);
    }
    chains
}

fn sides(ring: &[Point]) -> impl Iterator<Item = [[f64; 2]; 2]> {
    let corners = ring.iter().map(|point| [point.lon, point.lat].map(f64::from));
    corners.clone().zip(corners.cycle().skip(1)).map(Into::into)
}

/// By the even-odd rule.
pub fn contains(ring: &[Point], point: Point) -> bool {
    let [x, y] = [point.lon, point.lat].map(f64::from);
    let crosses_ray =
        |[a, b]: &[[f64; 2]; 2]| (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
    sides(ring).filter(crosses_ray).count() % 2 == 1
}

/// In square metres, and positive if the ring runs anticlockwise.
pub fn area(ring: &[Point]) -> f64 {
    let Some(&first) = ring.first() else { return 0.0 };
    let plane = wayword_engine::geometry::Plane::at(first);
    let corners = Vec::from_iter(ring.iter().map(|&point| plane.project(point)));
    corners.windows(2).map(|pair| pair[0][0] * pair[1][1] - pair[0][1] * pair[1][0]).sum::<f64>() / 2.0
}

/// Each outer ring, followed by the inner ones that lie in it.
pub fn with_holes(outer: Vec<Vec<Point>>, inner: Vec<Vec<Point>>) -> Vec<Vec<Vec<Point>>> {
    let boxes = Vec::from_iter(outer.iter().map(|ring| Bounds::around(ring.iter().copied())));
    let mut areas = Vec::from_iter(outer.into_iter().map(|ring| vec![ring]));
    for hole in inner.into_iter().filter(|hole| !hole.is_empty()) {
        let point = hole[hole.len() / 2];
        let around =
            areas.iter_mut().zip(&boxes).find(|(area, bounds)| bounds.contains(point) && contains(&area[0], point));
        if let Some((area, _)) = around {
            area.push(hole);
        }
    }
    areas
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_closes_whichever_way_its_parts_run_but_a_coast_keeps_its_direction() {
        let ways: [&[i64]; 3] = [&[2, 3], &[1, 4, 3], &[1, 2]];
        assert_eq!(closed(ways.into_iter()).concat().len(), 5);
        let mut coasts = chained(ways.into_iter(), false);
        coasts.sort();
        assert_eq!(coasts, [[1, 2, 3], [1, 4, 3]]);
    }
}
