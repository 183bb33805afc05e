//! Distances on a sphere. `libm` gives the same bits on every machine, which keeps blobs and answers reproducible.

use alloc::vec::Vec;
use core::f64::consts::PI;
use wayword_formats::{Bounds, Boxes, Cost, Meters, Point, Tree};

const EARTH_RADIUS: f64 = 6_371_000.0;
const RADIANS: f64 = PI / 180.0 / Point::PER_DEGREE;
const METERS_PER_UNIT: f64 = EARTH_RADIUS * RADIANS;
const HALF_TURN: i64 = 1_800_000_000;

/// A difference of longitudes, the short way round.
#[inline]
fn wrapped(east: i64) -> i64 {
    if east > HALF_TURN {
        east - 2 * HALF_TURN
    } else if east < -HALF_TURN {
        east + 2 * HALF_TURN
    } else {
        east
    }
}

/// The great-circle distance in metres.
pub fn distance(a: Point, b: Point) -> f64 {
    let half_sine = |from: i32, to: i32| libm::sin((f64::from(to) - f64::from(from)) * RADIANS / 2.0);
    let north = half_sine(a.lat, b.lat);
    let east = half_sine(a.lon, b.lon);
    let cosines = libm::cos(f64::from(a.lat) * RADIANS) * libm::cos(f64::from(b.lat) * RADIANS);
    2.0 * EARTH_RADIUS * libm::asin(libm::sqrt(north * north + cosines * east * east).min(1.0))
}

/// Douglas-Peucker simplification: keeps few of a line's points, and stays within `tolerance` metres of the line.
pub fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut is_kept = alloc::vec![true; line.len()];
    let mut open = alloc::vec![(0, line.len().saturating_sub(1))];
    while let Some((first, last)) = open.pop() {
        if last < first + 2 {
            continue;
        }
        let plane = Plane::at(line[first]);
        let end = plane.project(line[last]);
        let squared_gap = |at: usize| {
            let [x, y] = plane.project(line[at]);
            (at, Plane::foot([-x, -y], [end[0] - x, end[1] - y]).1)
        };
        match (first + 1..last).map(squared_gap).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, gap)) if gap > tolerance * tolerance => open.extend([(first, farthest), (farthest, last)]),
            _ => is_kept[first + 1..last].fill(false),
        }
    }
    line.iter().zip(is_kept).filter_map(|(&point, is_kept)| is_kept.then_some(point)).collect()
}

/// The time to walk `length` at `speed` millimetres an hour.
#[inline]
pub fn walking_cost(length: Meters, speed: u32) -> Cost {
    Cost(length.millis * 3_600_000 / u64::from(speed.max(1)))
}

/// A flat map in metres east and north of one point, accurate near it.
#[derive(Clone, Copy)]
pub struct Plane {
    origin: Point,
    east_scale: f64,
}

impl Plane {
    pub fn at(origin: Point) -> Self {
        Self { origin, east_scale: METERS_PER_UNIT * libm::cos(f64::from(origin.lat) * RADIANS) }
    }

    /// The same scale about another point, which should lie nearby.
    #[must_use]
    pub fn moved_to(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// A projection that overestimates no length within `radius` metres of the origin.
    pub fn never_longer(origin: Point, radius: f64) -> Self {
        let farthest = (f64::from(origin.lat).abs() * RADIANS + radius / EARTH_RADIUS).min(PI / 2.0);
        Self { origin, east_scale: METERS_PER_UNIT * libm::cos(farthest) }
    }

    /// The projection in which a blob's speeds are measured. Its origin is the blob's first point.
    pub fn of_map(mut points: impl Iterator<Item = Point>) -> Self {
        Self::at(points.next().unwrap_or_default())
    }

    #[inline]
    pub fn project(&self, point: Point) -> [f64; 2] {
        let east = wrapped(i64::from(point.lon) - i64::from(self.origin.lon));
        [east as f64 * self.east_scale, (f64::from(point.lat) - f64::from(self.origin.lat)) * METERS_PER_UNIT]
    }

    /// The metres in a degree of longitude and in a degree of latitude. The first is never 0, not even at a pole.
    pub fn meters_per_degree(&self) -> [f64; 2] {
        [self.east_scale.max(f64::MIN_POSITIVE), METERS_PER_UNIT].map(|per_unit| per_unit * Point::PER_DEGREE)
    }

    /// Whether the short way between two projected points leads round the back of the globe.
    pub fn is_torn(&self, a: [f64; 2], b: [f64; 2]) -> bool {
        (a[0] - b[0]).abs() > HALF_TURN as f64 * self.east_scale
    }

    pub fn squared_distance(&self, point: Point) -> f64 {
        let [east, north] = self.project(point);
        east * east + north * north
    }

    /// For each box, a lower bound on the squared distance to it. The arithmetic is on whole arrays, for SIMD.
    #[inline]
    pub fn squared_gaps(&self, boxes: &Boxes) -> [f32; Tree::FANOUT] {
        /// It is taken off twice, in steps of the grid and as a share of the result. Each outweighs the rounding of
        /// `f32`.
        const SLACK: f32 = 0.001;
        let Bounds { min, max } = boxes.bounds;
        let steps = boxes.steps().map(f64::from);
        let half = (i64::from(max.lon) - i64::from(min.lon)) / 2;
        let east = wrapped(i64::from(self.origin.lon) - i64::from(min.lon) - half) + half;
        let origin = [f64::from(self.origin.lat) - f64::from(min.lat), east as f64];
        let least = |a: f32, b: f32| if a < b { a } else { b };
        let mut squares = [0.0; Tree::FANOUT];
        for (axis, scale) in [METERS_PER_UNIT, self.east_scale].into_iter().enumerate() {
            let [here, turn] = [origin[axis], 2.0 * HALF_TURN as f64].map(|units| (units / steps[axis]) as f32);
            let meters = (scale * steps[axis]) as f32 * (1.0 - SLACK);
            for (child, square) in squares.iter_mut().enumerate() {
                let past = here - f32::from(boxes.least[axis][child]);
                let short = f32::from(boxes.most[axis][child]) - here;
                // Negative outside the box. The other way round the globe may be shorter.
                let inside = -least(-least(past, short), turn + least(-past, -short));
                let gap = least(inside + SLACK, 0.0) * meters;
                *square += gap * gap;
            }
        }
        squares
    }

    /// How far from `a` to `b` the point nearest the origin lies, from 0 to 1, and its squared distance.
    #[inline]
    pub fn foot(a: [f64; 2], b: [f64; 2]) -> (f64, f64) {
        let dx = b[0] - a[0];
        let dy = b[1] - a[1];
        let squared = dx * dx + dy * dy;
        let share = if squared > 0.0 { (-(a[0] * dx + a[1] * dy) / squared).clamp(0.0, 1.0) } else { 0.0 };
        let x = a[0] + share * dx;
        let y = a[1] + share * dy;
        (share, x * x + y * y)
    }

    #[inline]
    pub fn between(&self, a: Point, b: Point) -> f64 {
        let a = self.project(a);
        let b = self.project(b);
        libm::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]))
    }

    /// The point `share` of the way from `a` to `b`.
    pub fn interpolate(a: Point, b: Point, share: f64) -> Point {
        let part = |whole: i64| libm::round(whole as f64 * share) as i64;
        let lon = wrapped(i64::from(a.lon) + part(wrapped(i64::from(b.lon) - i64::from(a.lon))));
        Point { lat: (i64::from(a.lat) + part(i64::from(b.lat) - i64::from(a.lat))) as i32, lon: lon as i32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn point(lat: f64, lon: f64) -> Point {
        Point::from_degrees(lat, lon).unwrap()
    }

    #[test]
    fn a_degree_of_latitude_is_111_km() {
        assert!((distance(point(10.0, 20.0), point(11.0, 20.0)) - 111_194.9).abs() < 0.1);
    }

    #[test]
    fn no_box_seems_farther_than_a_point_in_it() {
        let mut seed = 1u64;
        let mut offset = |spread: f64| {
            seed = seed.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            spread * ((seed >> 40) as f64 / f64::from(1 << 23) - 1.0)
        };
        let centres = [(0.0, 0.0), (45.5, 9.2), (-17.0, 180.0), (89.0, -90.0)];
        let spreads = [1e-6, 1e-3, 1.0, 180.0];
        for ((lat, lon), spread) in centres.into_iter().flat_map(|centre| spreads.map(|spread| (centre, spread))) {
            let mut near =
                || point((lat + offset(spread)).clamp(-90.0, 90.0), (lon + offset(spread) + 540.0) % 360.0 - 180.0);
            for _ in 0..500 {
                let points = [(); Tree::FANOUT].map(|()| near());
                let plane = Plane::at(near());
                let gaps = plane.squared_gaps(&Boxes::new(&points.map(|point| Bounds::around([point]))));
                for (point, gap) in points.into_iter().zip(gaps) {
                    assert!(f64::from(gap) <= plane.squared_distance(point), "{point:?} from {:?}", plane.origin);
                }
            }
        }
    }

    #[test]
    fn the_antimeridian_is_no_border() {
        let west = point(0.0, 179.999);
        let east = point(0.0, -179.999);
        assert!((distance(west, east) - 222.39).abs() < 0.01);
        assert!((Plane::at(west).squared_gaps(&Boxes::new(&[Bounds::around([east])]))[0].sqrt() - 222.39).abs() < 0.5);
        assert_eq!(Plane::interpolate(west, east, 0.75), point(0.0, -179.9995));
    }
}
