//! Polygons whose streets are closed. An edge is tested when a search meets it, so a query's work does not grow with the map.

use crate::{itinerary::Step, view::View};
use alloc::vec::Vec;
use wayword_formats::{Action, Bounds, DirectedSegment, Edge, EdgeId, Point};

/// A side is listed in each band that it crosses. The number of bands is capped to keep the entries below this.
const MOST_ENTRIES: usize = 1 << 22;
/// A unit of latitude is a little over this long.
const MILLIMETERS_PER_UNIT: u32 = 11;
const HALF_TURN: u32 = 1_800_000_000;

type Side = [Point; 2];

/// Outer rings run anticlockwise and holes clockwise, so a point is inside where the sides wind around it.
#[derive(Debug, PartialEq, Eq)]
pub struct Area {
    corners: [Point; 2],
    /// The sides that cross each of several equal bands of latitude.
    bands: Vec<Vec<Side>>,
}

/// Positive if the three run anticlockwise, and 0 if they lie on a line.
fn orientation(a: Point, b: Point, c: Point) -> i128 {
    let from_a = |to: Point| [i128::from(to.lon) - i128::from(a.lon), i128::from(to.lat) - i128::from(a.lat)];
    from_a(b)[0] * from_a(c)[1] - from_a(b)[1] * from_a(c)[0]
}

fn boxes_meet(one: [Point; 2], other: [Point; 2]) -> bool {
    let on_axis = |of: fn(Point) -> i32| {
        let [a, b] = one.map(of);
        let [c, d] = other.map(of);
        a.min(b) <= c.max(d) && c.min(d) <= a.max(b)
    };
    on_axis(|point| point.lon) && on_axis(|point| point.lat)
}

fn meet(one: Side, other: Side) -> bool {
    let straddles = |[a, b]: Side, [c, d]: Side| orientation(a, b, c).signum() * orientation(a, b, d).signum() <= 0;
    boxes_meet(one, other) && straddles(one, other) && straddles(other, one)
}

fn sides(ring: &[Point], is_hole: bool) -> impl Iterator<Item = Side> {
    let pairs = ring.iter().zip(ring.iter().cycle().skip(1));
    let is_clockwise = pairs.clone().map(|(&from, &to)| orientation(ring[0], from, to)).sum::<i128>() < 0;
    pairs.map(move |(&from, &to)| if is_clockwise == is_hole { [from, to] } else { [to, from] })
}

impl Area {
    /// Each polygon is its outer ring, and then its holes.
    pub fn new(polygons: &[Vec<Vec<Point>>]) -> Self {
        let rings = polygons.iter().flat_map(|rings| rings.iter().enumerate());
        let sides = Vec::from_iter(rings.flat_map(|(number, ring)| sides(ring, number > 0)));
        let Bounds { min, max } = Bounds::around(sides.iter().map(|side| side[0]));
        let count = sides.len().isqrt().min(MOST_ENTRIES / sides.len().max(1)).max(1);
        let mut area = Self { corners: [min, max], bands: alloc::vec![Vec::new(); count] };
        for side in sides {
            area.bands_of(side).for_each(|band| area.bands[band].push(side));
        }
        area
    }

    /// Whether the area misses the map's bounds, and would meet them with its latitudes and longitudes swapped.
    pub fn looks_swapped(&self, Bounds { min, max }: Bounds) -> bool {
        let swapped = self.corners.map(|corner| Point { lat: corner.lon, lon: corner.lat });
        self.bands.iter().any(|band| !band.is_empty())
            && !boxes_meet(self.corners, [min, max])
            && boxes_meet(swapped, [min, max])
    }

    fn band(&self, point: Point) -> usize {
        let [south, north] = self.corners.map(|corner| i64::from(corner.lat));
        let band = (i64::from(point.lat) - south) * self.bands.len() as i64 / ((north - south).max(0) + 1);
        band.clamp(0, self.bands.len() as i64 - 1) as usize
    }

    fn bands_of(&self, side: Side) -> core::ops::RangeInclusive<usize> {
        let [one, other] = side.map(|end| self.band(end));
        one.min(other)..=one.max(other)
    }

    fn contains(&self, point: Point) -> bool {
        let winding = |&[from, to]: &Side| match (from.lat > point.lat, to.lat > point.lat) {
            (false, true) => i32::from(orientation(from, to, point) > 0),
            (true, false) => -i32::from(orientation(from, to, point) < 0),
            _ => 0,
        };
        self.bands[self.band(point)].iter().map(winding).sum::<i32>() != 0
    }

    fn touches(&self, line: impl Iterator<Item = Point> + Clone) -> bool {
        let is_near = |&piece: &Side| boxes_meet(piece, self.corners);
        let touches = |piece: Side| {
            // Across the 180th meridian, the plane's straight line would lead round the globe.
            let crosses = || self.bands[self.bands_of(piece)].iter().flatten().any(|&side| meet(piece, side));
            piece.into_iter().any(|end| self.contains(end))
                || piece[0].lon.abs_diff(piece[1].lon) <= HALF_TURN && crosses()
        };
        line.clone().zip(line.skip(1)).map(Side::from).filter(is_near).any(touches)
    }

    /// Streets and a table's edges can be closed. Rides, visits and the ways to stops cannot.
    pub fn closes(&self, view: &View<'_>, id: EdgeId, edge: Edge) -> bool {
        let Some(head) = view.point_of(edge.head) else { return false };
        if !matches!(view.alphabet.action(edge.class), Action::Travel(_)) {
            return false;
        }
        if view.is_table() {
            return self.touches(view.graph.point(view.graph.tail_site(id)).into_iter().chain([head]));
        }
        let nearest = head.lat.min(self.corners[1].lat).max(self.corners[0].lat);
        let is_in_reach = nearest.abs_diff(head.lat) <= edge.millimeters / MILLIMETERS_PER_UNIT + 1;
        if is_in_reach && view.graph.part(id).is_some() {
            return self.touches(Step::shape_of_edge(view, id, [0.0, 1.0]).into_iter().map(Point::from));
        }
        let street = is_in_reach.then(|| view.graph.subject(id)).flatten();
        street.is_some_and(|street| self.touches(view.shape(DirectedSegment(street).segment())))
    }

    pub fn bytes(&self) -> usize {
        self.bands.iter().map(|band| size_of_val(&band[..])).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec;

    fn square(least: i32, most: i32) -> Vec<Point> {
        [(least, least), (most, least), (most, most), (least, most)].map(|(lat, lon)| Point { lat, lon }).into()
    }

    #[test]
    fn a_line_touches_what_it_crosses_grazes_or_lies_in_but_no_hole() {
        let area = Area::new(&[vec![square(0, 100), square(40, 60)], vec![square(90, 200)]]);
        let touches = |ends: [(i32, i32); 2]| area.touches(ends.into_iter().map(|(lat, lon)| Point { lat, lon }));
        assert_eq!([[(-9, 9), (300, 9)], [(-9, 9), (9, -9)], [(95, 95), (96, 96)]].map(touches), [true; 3]);
        assert_eq!([[(45, 45), (55, 55)], [(-9, 8), (8, -9)], [(150, 9), (199, 80)]].map(touches), [false; 3]);
    }
}
