//! A bound on the cost between a point and one end of a query, as the crow flies.

use crate::{
    geometry::Plane,
    metric::{Node, Product},
    search::Potential,
    snap::Terminal,
    view::View,
};
use wayword_formats::{Cost, Point};

#[derive(Clone, Copy)]
pub struct Crow<'a> {
    view: &'a View<'a>,
    plane: Plane,
    centre: [f64; 2],
    cost_per_meter: f64,
    /// What the distance from the centre may overstate a cost by.
    slack: f64,
}

fn meters([east, north]: [f64; 2], [other_east, other_north]: [f64; 2]) -> f64 {
    libm::sqrt((east - other_east) * (east - other_east) + (north - other_north) * (north - other_north))
}

impl<'a> Crow<'a> {
    /// `speed` is in metres for each unit of cost. Without one every bound is 0.
    pub fn new(product: Product<'a>, plane: Plane, terminals: &[Terminal], speed: f64) -> Self {
        let view = product.view;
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
        Self { view, plane, centre, cost_per_meter, slack }
    }

    fn over(&self, meters: f64) -> Cost {
        // The cast takes what is negative to zero.
        Cost((meters * self.cost_per_meter - self.slack) as u64).min(Cost::INFINITE)
    }

    #[inline]
    pub fn bound(&self, point: Point) -> Cost {
        self.over(meters(self.centre, self.plane.project(point)))
    }

    /// The same for every point at that latitude or south of it.
    pub fn bound_southwards(&self, point: Point) -> Cost {
        self.over((self.centre[1] - self.plane.project(point)[1]).max(0.0))
    }

    pub fn bound_northwards(&self, point: Point) -> Cost {
        self.over((self.plane.project(point)[1] - self.centre[1]).max(0.0))
    }
}

impl Potential for Crow<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        Some(self.view.point_of(node.vertex).map_or(Cost::ZERO, |point| self.bound(point)))
    }
}
