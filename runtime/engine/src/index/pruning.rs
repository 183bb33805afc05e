//! Bit-vectors and shortest-path containers as edge filters (Barrett et al. 2006, sections 2.2.2 and 2.2.3).
//!
//! Both were computed on this pattern's product graph with every tie kept, so every best route to any one goal passes
//! each of them, and both together.

use crate::{
    metric::Node,
    search::{EdgeFilter, Lease, Task},
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedContainers, ArchivedFlags, ArchivedRanks, EdgeId, Id, Point, Region};

/// The entry of each edge that leaves a node. `None` for a seed that no edge enters, and so has no entries.
#[inline]
fn entries(view: &View<'_>, slots: &ArchivedRanks, tail: Node) -> impl Fn(EdgeId) -> Option<usize> {
    let first = slots.find(tail.vertex, tail.state);
    let edges = view.graph.edge_ids_from(tail.vertex);
    move |edge| Some(first?.index() + edges.position_of(edge))
}

pub struct FlagFilter<'a> {
    view: &'a View<'a>,
    flags: &'a ArchivedFlags,
    /// The goals' regions, and within each their parts.
    coarse: u64,
    fine: [u32; Region::COARSE],
}

impl<'a> FlagFilter<'a> {
    pub fn new(flags: &'a ArchivedFlags, task: &Task<'a>) -> Self {
        let view = task.product.view;
        let mut filter = Self { view, flags, coarse: 0, fine: [0; Region::COARSE] };
        for goal in task.last {
            let region = flags.regions.at(view.graph.site(goal.node.vertex));
            filter.fine[usize::from(region.coarse)] |= 1 << region.fine;
            filter.coarse |= 1 << region.coarse;
        }
        filter
    }
}

impl EdgeFilter for FlagFilter<'_> {
    #[inline]
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool {
        let region = self.flags.regions.at(self.view.graph.site(tail.vertex));
        let entry = entries(self.view, &self.flags.slots, tail);
        let fine = self.fine[usize::from(region.coarse)];
        move |edge| {
            let Some(slot) = entry(edge) else { return true };
            self.flags.coarse.at(slot) & self.coarse != 0 || fine != 0 && self.flags.fine.at(slot) & fine != 0
        }
    }
}

pub struct ContainerFilter<'a> {
    view: &'a View<'a>,
    containers: &'a ArchivedContainers,
    goals: Lease<'a, Vec<Point>>,
}

impl<'a> ContainerFilter<'a> {
    pub fn new(containers: &'a ArchivedContainers, task: &Task<'a>) -> Self {
        let mut goals = task.pool.lease::<Vec<Point>>();
        let view = task.product.view;
        goals.clear();
        goals.extend(task.last.iter().filter_map(|goal| view.point_of(goal.node.vertex)));
        goals.dedup();
        Self { view, containers, goals }
    }
}

impl EdgeFilter for ContainerFilter<'_> {
    #[inline]
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool {
        let entry = entries(self.view, &self.containers.slots, tail);
        move |edge| {
            let container = entry(edge).map(|entry| self.containers.boxes.at(entry));
            container.is_none_or(|container| self.goals.iter().any(|&goal| container.contains(goal)))
        }
    }
}

impl<A: EdgeFilter, B: EdgeFilter> EdgeFilter for (A, B) {
    #[inline]
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool {
        let first = self.0.at(tail);
        let second = self.1.at(tail);
        move |edge| first(edge) && second(edge)
    }
}

impl<F: EdgeFilter> EdgeFilter for Option<F> {
    #[inline]
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool {
        let allows = self.as_ref().map(|filter| filter.at(tail));
        move |edge| allows.as_ref().is_none_or(|allows| allows(edge))
    }
}
