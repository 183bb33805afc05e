//! Closes the coastlines of an extract into areas of sea. A coastline has the land on its left.
//!
//! An extract cuts the coast near its edge. Each loose end is led straight out to a frame around the map, and the sea is
//! closed clockwise along that frame.

use super::rings::{area, contains, with_holes};
use wayword_formats::{Bounds, Point};

/// The frame lies this far beyond the map on each side, as a share of the map's size.
const MARGIN: f64 = 1.0;
/// So many streets are tried to see whether the sea floods them, and this share may be piers and bridges.
const SAMPLE: usize = 200;
const MOST_FLOODED: f64 = 0.1;

/// A coast from the frame to the frame. A place on the frame is its side's number, clockwise from the north, and a share of it.
struct Coast {
    points: Vec<Point>,
    enters: f64,
    leaves: f64,
}

struct Frame {
    map: Bounds,
    outer: Bounds,
}

impl Frame {
    fn around(map: Bounds, coast: Bounds) -> Self {
        let margin = |least: i32, most: i32| (f64::from(most) - f64::from(least)) * MARGIN + 1.0;
        let [lat, lon] = [margin(map.min.lat, map.max.lat), margin(map.min.lon, map.max.lon)];
        let moved = |point: Point, sign: f64| Point {
            lat: (f64::from(point.lat) + sign * lat).clamp(-85e7, 85e7) as i32,
            lon: (f64::from(point.lon) + sign * lon).clamp(-180e7, 180e7) as i32,
        };
        let Bounds { min, max } = map.union(coast);
        Self { map, outer: Bounds { min: moved(min, -1.0), max: moved(max, 1.0) } }
    }

    /// The corner at which a side begins.
    fn corner(&self, side: usize) -> Point {
        let Bounds { min, max } = self.outer;
        [Point { lon: min.lon, ..max }, max, Point { lon: max.lon, ..min }, min][side % 4]
    }

    /// Where a loose end meets the frame, by way of the map's nearest side.
    fn landing(&self, end: Point) -> (f64, Point) {
        let share = |value: i32, least: i32, most: i32| {
            (f64::from(value) - f64::from(least)) / (f64::from(most) - f64::from(least) + 1.0)
        };
        let shares = |Bounds { min, max }| [share(end.lon, min.lon, max.lon), share(end.lat, min.lat, max.lat)];
        let [east, north] = shares(self.map);
        let gaps = [1.0 - north, 1.0 - east, north, east];
        let side = (0..4).min_by(|&one, &other| gaps[one].total_cmp(&gaps[other])).unwrap_or(0);
        let [east, north] = shares(self.outer);
        let corner = self.corner(side);
        let point = if side % 2 == 0 { Point { lat: corner.lat, ..end } } else { Point { lon: corner.lon, ..end } };
        (side as f64 + [east, 1.0 - north, 1.0 - east, north][side], point)
    }

    fn coast(&self, line: Vec<Point>) -> Coast {
        let [(enters, first), (leaves, last)] = [line[0], line[line.len() - 1]].map(|end| self.landing(end));
        Coast { points: [vec![first], line, vec![last]].concat(), enters, leaves }
    }

    fn rings(&self, mut coasts: Vec<Coast>) -> Vec<Vec<Point>> {
        let mut rings = Vec::new();
        while let Some(Coast { mut points, enters: start, mut leaves }) = coasts.pop() {
            loop {
                let ahead = |enters: f64| (enters - leaves).rem_euclid(4.0);
                let next = (0..coasts.len())
                    .min_by(|&one, &other| ahead(coasts[one].enters).total_cmp(&ahead(coasts[other].enters)));
                let next =
                    next.filter(|&next| ahead(coasts[next].enters) < ahead(start)).map(|next| coasts.swap_remove(next));
                let until = leaves + ahead(next.as_ref().map_or(start, |next| next.enters));
                points.extend((leaves as usize + 1..=until as usize).map(|side| self.corner(side)));
                let Some(next) = next else { break };
                points.extend(next.points);
                leaves = next.leaves;
            }
            rings.push(points);
        }
        rings
    }
}

fn floods(sea: &[Vec<Vec<Point>>], land: &[Point]) -> bool {
    let sample = land.iter().step_by(land.len().div_ceil(SAMPLE));
    let is_wet = |&&point: &&Point| sea.iter().flatten().filter(|ring| contains(ring, point)).count() % 2 == 1;
    sample.clone().filter(is_wet).count() as f64 > MOST_FLOODED * sample.len() as f64
}

/// Each area is a ring and its islands. `None` if the sea would cover the `land`, which is a point of each street.
pub fn areas(lines: Vec<Vec<Point>>, land: &[Point]) -> Option<Vec<Vec<Vec<Point>>>> {
    land.first()?;
    let frame = Frame::around(Bounds::around(land.iter().copied()), Bounds::around(lines.iter().flatten().copied()));
    let (islands, mut open): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.first() == line.last());
    let islands = Vec::from_iter(islands.into_iter().filter(|ring| area(ring) > 0.0));
    open.sort_by_key(|line| std::cmp::Reverse(line.len()));
    // A scrap of coast may lead to the wrong side of the frame, so the shorter half is left out until the rest is sound.
    let counts = std::iter::successors(Some(open.len()), |&count| count.checked_sub(count.div_ceil(2).max(1)));
    let mut seas = counts.map(|count| {
        let outer = match count {
            0 => vec![(0..4).map(|side| frame.corner(side)).collect()],
            _ => frame.rings(open[..count].iter().map(|line| frame.coast(line.clone())).collect()),
        };
        with_holes(outer, islands.clone())
    });
    seas.find(|sea| !floods(sea, land))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(corners: &[(i32, i32)]) -> Vec<Point> {
        corners.iter().map(|&(east, north)| Point { lat: north * 1000, lon: east * 1000 }).collect()
    }

    fn wet(lines: &[&[(i32, i32)]], land: &[(i32, i32)], points: &[(i32, i32)]) -> Option<Vec<bool>> {
        let sea = areas(lines.iter().map(|corners| line(corners)).collect(), &line(land))?;
        Some(line(points).into_iter().map(|point| floods(&sea, &[point])).collect())
    }

    #[test]
    fn the_sea_lies_to_the_right_of_a_coast_and_around_an_island() {
        let coast = [(-1, 10), (50, 20), (101, 10)];
        let island = [(40, -10), (60, -10), (50, 0), (40, -10)];
        let found = wet(
            &[&coast, &island],
            &[(0, 15), (50, -5), (100, 100)],
            &[(50, 15), (50, 25), (50, -5), (120, -20), (120, 50)],
        );
        assert_eq!(found.unwrap(), [true, false, false, true, false]);
        assert_eq!(wet(&[&island], &[(48, -8), (52, -4)], &[(50, -5), (58, -2)]).unwrap(), [false, true]);
    }

    #[test]
    fn a_strait_has_land_on_both_sides() {
        let shores: [&[_]; 2] = [&[(-1, 60), (101, 60)], &[(101, 40), (-1, 40)]];
        assert_eq!(wet(&shores, &[(0, 0), (100, 100)], &[(50, 50), (50, 70), (50, 30)]).unwrap(), [true, false, false]);
    }

    #[test]
    fn a_coast_that_would_flood_the_streets_gives_no_sea() {
        assert_eq!(wet(&[&[(101, 10), (-1, 10)]], &[(0, 15), (100, 100)], &[]), None);
    }
}
