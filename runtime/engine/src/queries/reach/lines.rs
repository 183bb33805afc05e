//! The stretches of streets that lie within reach, as lines on the map.

use super::{Explored, can_end_at};
use crate::{
    Coordinate,
    direction::Direction,
    itinerary::Step,
    metric::Node,
    pattern::Automaton,
    queries::one_to_all::OneToAll,
    search::{Hop, Space, passes},
    view::View,
};
use alloc::vec::Vec;
use core::cmp::Reverse;
use wayword_formats::{ClassId, Column, Cost, DirectedSegment, EdgeId, Id, Point, Ragged, ids};

/// Whether each class is a map's ferry. Nobody gets off one midway, so only the streets on its shores are reached.
fn ferry_classes(View { alphabet, map, .. }: &View<'_>) -> Column<ClassId, bool> {
    let is_ferry = |class| !map.segments.is_empty() && alphabet.tags_of(class).any(|tag| tag == "ferry");
    ids(alphabet.actions.len()).map(is_ferry).collect()
}

impl Explored<'_> {
    /// Reports each edge on which a matching route can end below `bound`, between two fractions of its length in the
    /// direction of the search. It also
    /// reports each node at which such a route can end and from which no such edge leads on.
    fn cover(&self, bound: Cost, mut stretch: impl FnMut(EdgeId, [f32; 2]), mut spot: impl FnMut(Node)) {
        let OneToAll { task, space, .. } = &self.origin;
        let bound = bound.min(task.bound);
        let view = task.product.view;
        let is_ferry = ferry_classes(view);
        let mut cover = |edge, from: f32, start: Cost, end: Cost| {
            if is_ferry[view.graph.passage(edge).class] {
                return;
            }
            let share = (bound - start).0 as f32 / (end - start).0.max(1) as f32;
            stretch(edge, [from, if end < bound { 1.0 } else { from + share * (1.0 - from) }]);
        };
        let automaton = task.product.automaton;
        let is_forward = space.direction() == Direction::Forward;
        for seed in task.first {
            let Some(part) = seed.access.part.filter(|_| seed.access.line_cost() < bound) else { continue };
            let (can_end, [from, to]) = match is_forward {
                true => (automaton.accepts(seed.node.state), [part.from, part.to]),
                false => (seed.node.state == Automaton::START, [1.0 - part.to, 1.0 - part.from]),
            };
            if can_end && to == 1.0 {
                cover(part.edge, from as f32, seed.access.line_cost(), space.open(seed));
            }
        }
        let is_platform =
            |node: Node| task.product.view.timetable.is_some_and(|table| table.platform(node.vertex).is_some());
        for &(node, cost) in self.nodes.iter().filter(|&&(node, cost)| cost < bound && !is_platform(node)) {
            let mut leads_on = false;
            space.expand(node, cost, bound, |head, end, hop| {
                if let Hop::Edge(edge) = hop
                    && can_end_at(&self.origin, head)
                    && passes(task.product.view, hop)
                {
                    cover(edge, 0.0, cost, end);
                    leads_on = true;
                }
            });
            if !leads_on && can_end_at(&self.origin, node) {
                spot(node);
            }
        }
    }

    fn shape(&self, edge: EdgeId, [from, to]: [f32; 2]) -> Vec<Coordinate> {
        let is_forward = self.origin.space.direction() == Direction::Forward;
        Step::shape_of_edge(
            self.origin.task.product.view,
            edge,
            if is_forward { [from, to] } else { [1.0 - to, 1.0 - from] },
        )
    }

    pub(super) fn lines(&self) -> Vec<Vec<Coordinate>> {
        // The farthest of each edge's stretches from one fraction comes first.
        let mut stretches = Vec::new();
        self.cover(
            Cost::INFINITE,
            |edge, [from, to]| stretches.push((edge, from.to_bits(), Reverse(to.to_bits()))),
            |_| {},
        );
        stretches.sort_unstable();
        stretches.dedup_by_key(|&mut (edge, from, _)| (edge, from));
        let shape = |(edge, from, Reverse(to))| self.shape(edge, [from, to].map(f32::from_bits));
        stretches.into_iter().map(shape).filter(|shape| !shape.is_empty()).collect()
    }

    /// The lines for an isochrone. A whole street is drawn once, and a place without a street is a line of one point.
    pub(super) fn drawing(&self, bound: Cost) -> Ragged<usize, Point> {
        let view = self.origin.task.product.view;
        let mut lines = Ragged::default();
        let mut is_drawn = alloc::vec![0u64; view.map.segments.len().div_ceil(64)];
        let mut spots = Vec::new();
        let draw = |edge, stretch| {
            let street = view.graph.subject(edge).filter(|_| stretch == [0.0, 1.0]);
            let Some(segment) = street.map(|directed| DirectedSegment(directed).segment()) else {
                lines.push(self.shape(edge, stretch).into_iter().map(Point::from));
                return;
            };
            let word = &mut is_drawn[segment.index() / 64];
            let bit = 1 << (segment.index() % 64);
            if core::mem::replace(word, *word | bit) & bit == 0 {
                lines.push(view.shape(segment));
            }
        };
        self.cover(bound, draw, |node| spots.extend(view.point_of(node.vertex)));
        spots.into_iter().for_each(|spot| _ = lines.push([spot]));
        lines
    }
}
