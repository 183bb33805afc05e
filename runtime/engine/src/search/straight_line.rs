//! A lower bound on the cost between a point and one end of a query: the straight line, at the best speed.
//!
//! Speeds were measured on the same flat map, so the bound holds however much that map distorts. Edges of no cost have
//! no speed, so their total length is taken off the distance instead.

use super::guidance::Potential;
use crate::{
    geometry::Plane,
    metric::{Node, Product},
    snap::Terminal,
    view::View,
};
use wayword_formats::{Cost, Point};

#[derive(Clone, Copy)]
pub struct StraightLine<'a> {
    view: &'a View<'a>,
    plane: Plane,
    centre: [f64; 2],
    cost_per_meter: f64,
    /// The end has several terminals, so the distance from its centre may overstate a cost by this much.
    slack: f64,
    /// Sedgewick and Vitter's bias, plus one.
    factor: f64,
}

fn meters([east, north]: [f64; 2], [other_east, other_north]: [f64; 2]) -> f64 {
    libm::sqrt((east - other_east) * (east - other_east) + (north - other_north) * (north - other_north))
}

impl<'a> StraightLine<'a> {
    /// `speed` is in metres for each unit of cost. If it is 0, so is every bound.
    pub fn new(product: Product<'a>, terminals: &[Terminal], speed: f64) -> Self {
        let view = product.view;
        let plane = Plane::of_map(view.graph.points());
        let location = |terminal: &Terminal| {
            terminal.access.line.map(|line| line.location).or(view.point_of(terminal.node.vertex))
        };
        let centre = plane.project(terminals.iter().find_map(location).unwrap_or_default());
        let cost_per_meter = if speed > 0.0 { speed.recip() } else { 0.0 };
        let slack_of = |terminal: &Terminal| {
            let point = plane.project(view.point_of(terminal.node.vertex).unwrap_or_default());
            (meters(centre, point) + product.automaton.pace().free_meters) * cost_per_meter - terminal.cost.0 as f64
        };
        // One unit more covers the rounding.
        let slack = terminals.iter().map(slack_of).reduce(f64::max).unwrap_or(0.0) + 1.0;
        Self { view, plane, centre, cost_per_meter, slack, factor: 1.0 }
    }

    /// A bound in millimetres, on streets that lie within `radius` metres of some points around `origin`. Those points lie
    /// at most `spread` metres from it.
    pub fn of_length(view: &'a View<'a>, origin: Point, spread: f64, radius: f64) -> Self {
        // A little less than a thousand, and a metre more of slack, cover the rounding of lengths.
        const PER_METER: f64 = 999.0;
        let plane = Plane::never_longer(origin, spread + radius);
        let slack = (spread + 1.0) * PER_METER;
        Self { view, plane, centre: plane.project(origin), cost_per_meter: PER_METER, slack, factor: 1.0 }
    }

    /// Makes the bound overestimate by a share.
    pub fn with_overdo(self, overdo: f64) -> Self {
        Self { factor: 1.0 + overdo, ..self }
    }

    fn over(&self, meters: f64) -> Cost {
        // The cast takes what is negative to zero.
        Cost(((meters * self.cost_per_meter - self.slack) * self.factor) as u64).min(Cost::INFINITE)
    }

    #[inline]
    pub fn bound(&self, point: Point) -> Cost {
        self.over(meters(self.centre, self.plane.project(point)))
    }

    /// A bound for every point at that latitude or south of it.
    pub fn bound_southwards(&self, point: Point) -> Cost {
        self.over((self.centre[1] - self.plane.project(point)[1]).max(0.0))
    }

    /// A bound for every point at that latitude or north of it.
    pub fn bound_northwards(&self, point: Point) -> Cost {
        self.over((self.plane.project(point)[1] - self.centre[1]).max(0.0))
    }
}

impl Potential for StraightLine<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        Some(self.view.point_of(node.vertex).map_or(Cost::ZERO, |point| self.bound(point)))
    }

    fn is_biased(&self) -> bool {
        self.factor > 1.0
    }
}
