//! A polygon with holes on the flat map, as its sides in any order.

/// Metres east and north.
pub type Xy = [f64; 2];

/// A corner that juts out less than this many metres hides nothing that matters.
const LEAST_JUT: f64 = 0.05;

pub struct Polygon {
    pub sides: Vec<[Xy; 2]>,
}

pub fn distance(from: Xy, to: Xy) -> f64 {
    ((to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2)).sqrt()
}

/// Twice the area of a triangle, positive if it runs anticlockwise.
fn orientation(a: Xy, b: Xy, c: Xy) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn towards(from: Xy, to: Xy, share: f64) -> Xy {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

impl Polygon {
    /// By the even-odd rule.
    fn contains(&self, point: Xy) -> bool {
        let crosses_ray = |&&[a, b]: &&[Xy; 2]| {
            (a[1] > point[1]) != (b[1] > point[1]) && (orientation(a, b, point) > 0.0) == (b[1] > a[1])
        };
        self.sides.iter().filter(crosses_ray).count() % 2 == 1
    }

    /// Whether the middle one of three successive nodes points into the polygon.
    pub fn is_inward(&self, [before, corner, after]: [Xy; 3]) -> bool {
        let jut = orientation(before, corner, after).abs() / distance(before, after);
        jut >= LEAST_JUT && !self.contains(towards(corner, towards(before, after, 0.5), 0.01))
    }

    /// The distance between two nodes, if the straight line stays inside.
    pub fn line_of_sight(&self, from: Xy, to: Xy) -> Option<f64> {
        let blocks = |&[a, b]: &[Xy; 2]| {
            orientation(from, to, a) * orientation(from, to, b) <= 0.0
                && orientation(a, b, from) * orientation(a, b, to) < 0.0
        };
        (!self.sides.iter().any(blocks) && self.contains(towards(from, to, 0.5))).then(|| distance(from, to))
    }
}
