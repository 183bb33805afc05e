//! The straight line to the goals, at the best speed of any edge that the pattern can use.
//!
//! Speeds were measured on the same flat map, so the bound holds however much that map distorts. Edges of no cost have
//! no speed: their total length is taken off the distance instead.

use crate::{
    geometry::Plane,
    metric::Node,
    search::{Lease, Potential, Task},
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Pace};

pub struct StraightLine<'a> {
    view: &'a View<'a>,
    plane: Plane,
    pace: Pace,
    goals: Lease<'a, Vec<([f64; 2], Cost)>>,
    /// Sedgewick and Vitter's bias, plus one.
    factor: f64,
}

impl<'a> StraightLine<'a> {
    pub fn new(task: &Task<'a>, overdo: f64) -> Self {
        let mut goals = task.pool.lease::<Vec<([f64; 2], Cost)>>();
        let view = task.product.view;
        let plane = Plane::of_map(task.product.view.map.points.iter());
        goals.clear();
        goals.extend(
            task.last.iter().filter_map(|goal| Some((plane.project(view.point_of(goal.node.vertex)?), goal.cost))),
        );
        goals.dedup();
        Self { view, plane, pace: task.product.automaton.pace(), goals, factor: 1.0 + overdo }
    }
}

impl Potential for StraightLine<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        let [east, north] = self.plane.project(self.view.point_of(node.vertex)?);
        let bounds = self.goals.iter().map(|&([x, y], cost)| {
            let meters = libm::sqrt((x - east) * (x - east) + (y - north) * (y - north)) - self.pace.free_meters;
            // The cast takes what is negative, or no number, to zero.
            Cost((meters / self.pace.meters_per_cost * self.factor) as u64).min(Cost::INFINITE) + cost
        });
        bounds.min()
    }

    fn is_biased(&self) -> bool {
        self.factor > 1.0
    }
}
