//! The distances from one end of a query, stretch after stretch.

use super::{bases::Composer, street_graph::StreetGraph, switches::Switches};
use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    index::cch_potential::CchPotential,
    metric::Node,
    prepared::Stretch,
    search::{Dijkstra, Limits, Potential, StraightLine, Task},
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Id, Joint, Joints, Layer, Rank, SiteId};

/// The distance of a node outside the overlays is followed over this many arcs. The rest counts as 0.
const LOOKAHEAD: u32 = 3;
/// How many places and switches a probe of effort 1 takes in each stretch.
const PROBED_PLACES: usize = 3;
const PROBED_SWITCHES: usize = 24;

/// Which joints to take.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// A few promising joints, multiplied by this effort. A distance is then that of some route, and may be too great.
    Probe(usize),
    /// Those that a route below the task's bound could pass.
    Bounded,
    /// Every joint, since rides lie beyond.
    Everything,
}

#[derive(Default)]
pub(super) struct Part<'a> {
    /// `None` until the stretch has a source in its overlay.
    pub potential: Option<CchPotential<'a>>,
    /// The sources from which the graph itself may be searched.
    sources: Vec<(Node, Cost)>,
    /// Where its overlay lacks cells, what the search from those sources has reached.
    pub in_cells: Vec<(Node, Cost)>,
}

pub struct Composition<'a> {
    composer: Composer<'a>,
    /// Distances are measured from this task's `first`.
    task: Task<'a>,
    graph: StreetGraph<'a>,
    scope: Scope,
    parts: Vec<Part<'a>>,
}

impl<'a> Composition<'a> {
    /// From the task's seeds, or backwards from its goals.
    pub fn new(
        composer: &Composer<'a>,
        task: &Task<'a>,
        direction: Direction,
        scope: Scope,
        stats: &mut Stats,
    ) -> Result<Self, Error> {
        debug_assert!(direction == Direction::Backward || scope == Scope::Everything);
        let count = composer.stretches.list.len();
        let mut composition = Self {
            composer: composer.clone(),
            task: if direction == Direction::Forward { *task } else { task.reversed() },
            graph: StreetGraph { product: task.product, direction },
            scope,
            parts: (0..count).map(|_| Part::default()).collect(),
        };
        for terminal in composition.task.first {
            composition.add_source(terminal.node, terminal.cost);
        }
        for step in 0..count {
            composition.complete(if direction == Direction::Forward { step } else { count - 1 - step }, stats)?;
        }
        Ok(composition)
    }

    fn stretch(&self, number: usize) -> &'a Stretch {
        &self.composer.stretches.list[number]
    }

    fn covers(&self, number: usize) -> bool {
        self.scope == Scope::Everything || !self.stretch(number).is_before_vehicle
    }

    fn lacks_cells(&self, number: usize) -> bool {
        self.composer.bases[number].is_some_and(|base| base.overlay.lacks_cells())
    }

    /// Whether the composition covers a node. The node's distance may still be infinite.
    pub fn knows(&self, node: Node) -> bool {
        self.covers(self.composer.stretch_of(node))
    }

    /// Walking reaches so little within a bound that a heap search finds its switches sooner than a sweep.
    fn needs_heap_search(&self, number: usize) -> bool {
        let switches = &self.stretch(number).ways_out[self.graph.direction as usize].switches;
        self.scope != Scope::Everything && switches.iter().any(|&(_, beyond)| self.covers(beyond))
    }

    fn add_source(&mut self, node: Node, cost: Cost) {
        let number = self.composer.stretch_of(node);
        if cost >= self.task.bound || !self.stretch(number).is_live || !self.covers(number) {
            return;
        }
        let rank = self.composer.rank(number, node.vertex);
        if let Some(rank) = rank {
            self.add_ranked_source(number, rank, cost);
        }
        if rank.is_none() || self.needs_heap_search(number) {
            self.parts[number].sources.push((node, cost));
        }
    }

    #[inline]
    fn add_ranked_source(&mut self, number: usize, rank: Rank, cost: Cost) {
        let Some(base) = &self.composer.bases[number] else { return };
        let fresh = || CchPotential::new(base.overlay, self.graph.direction, self.task.pool);
        self.parts[number].potential.get_or_insert_with(fresh).add_source(rank, cost);
    }

    /// Lower bounds on the cost from the task's first terminals, and on the cost to its last.
    fn straight_lines(&self, number: usize) -> [StraightLine<'a>; 2] {
        let direction = self.graph.direction;
        [(self.task.first, direction.opposite()), (self.task.last, direction)].map(|(terminals, towards)| {
            let speed = self.stretch(number).ways_out[towards as usize].speed;
            match self.scope {
                Scope::Everything => StraightLine::new(self.task.product, &[], 0.0),
                _ => StraightLine::new(self.task.product, terminals, speed),
            }
        })
    }

    /// Computes the distances of a stretch whose sources are all known, and passes its joints on as sources of later ones.
    fn complete(&mut self, number: usize, stats: &mut Stats) -> Result<(), Error> {
        if self.parts[number].sources.is_empty() && self.parts[number].potential.is_none() {
            return Ok(());
        }
        let stretch = self.stretch(number);
        let ways = &stretch.ways_out[self.graph.direction as usize];
        let needs_heap_search = self.needs_heap_search(number);
        let has_joints = !ways.places.is_empty() || !ways.switches.is_empty();
        let needs_entries = if stretch.base.is_some() { self.scope == Scope::Everything } else { has_joints };
        if self.lacks_cells(number) {
            // The sources lie in cells, and only a search leads from them to the overlay.
            let sources = self.parts[number].sources.clone();
            self.search_graph(number, false, stats)?;
            self.parts[number].sources = sources;
        }
        if needs_heap_search || needs_entries && !self.lacks_cells(number) {
            self.search_graph(number, needs_heap_search, stats)?;
        }
        if let Some(potential) = &mut self.parts[number].potential {
            potential.climb();
            stats.touched += potential.search_space().len() as u64;
        }
        if stretch.base.is_some() && !needs_heap_search && !ways.places.is_empty() {
            self.cross_at_places(number);
        }
        if self.scope == Scope::Everything && !ways.switches.is_empty() {
            self.cross_everywhere(number);
        }
        Ok(())
    }

    /// Searches the graph from a stretch's sources, and takes every joint that it meets. Unless `everywhere` is set, the
    /// search stops at the nodes of the overlay.
    fn search_graph(&mut self, number: usize, everywhere: bool, stats: &mut Stats) -> Result<(), Error> {
        let composer = self.composer.clone();
        let Self { task, graph, .. } = *self;
        let [_, mut onward] = self.straight_lines(number);
        let mut potential = onward;
        let mut tree = task.pool.lease::<Dijkstra>();
        let mut search = tree.start(&Task { first: &[], ..task }, &graph, &mut potential, stats);
        for (node, cost) in core::mem::take(&mut self.parts[number].sources) {
            search.add_source(node, cost);
        }
        let keeps_reached = self.scope == Scope::Everything && self.lacks_cells(number);
        let mut joints_left = if let Scope::Probe(effort) = self.scope { effort * PROBED_SWITCHES } else { usize::MAX };
        while let Some(settled) = search.next_below(task.bound)?.filter(|_| joints_left > 0) {
            if keeps_reached {
                self.parts[number].in_cells.push((settled.node, settled.cost));
            }
            if !everywhere && let Some(rank) = composer.rank(number, settled.node.vertex) {
                self.add_ranked_source(number, rank, settled.cost);
                continue;
            }
            search.relax_if(settled, task.bound, |next, cost, _| {
                let beyond = composer.stretch_of(next);
                if beyond != number && self.stretch(beyond).is_live {
                    self.add_joint(next, cost, &mut onward);
                    joints_left = joints_left.saturating_sub(1);
                }
                beyond == number
            });
        }
        Ok(())
    }

    fn add_joint(&mut self, beyond: Node, cost: Cost, onward: &mut StraightLine<'_>) {
        if onward.estimate(beyond).is_some_and(|rest| cost + rest < self.task.bound) {
            self.add_source(beyond, cost);
        }
    }

    /// The sites of a stretch's places that are in scope.
    fn places(&self, number: usize, [back, onward]: &[StraightLine<'_>; 2]) -> Vec<(Cost, SiteId)> {
        let stretch = self.stretch(number);
        let bound = self.task.bound;
        let mut sites = Vec::new();
        let Some(lists) = self.composer.joints.map(|joints| &joints.sites) else { return sites };
        for &class in &stretch.ways_out[self.graph.direction as usize].places {
            let mut span = lists.span(Joints::list(class, stretch.layer));
            let end = span.end;
            while !span.is_empty() {
                let middle = span.start.midpoint(span.end);
                let point = lists.items.at(middle).point;
                let is_too_far_south = back.bound_southwards(point) + onward.bound_southwards(point) >= bound;
                span = if is_too_far_south { middle + 1..span.end } else { span.start..middle };
            }
            for Joint { site, point } in lists.items.range(span.start..end) {
                let least = back.bound(point) + onward.bound(point);
                if least < bound {
                    sites.push((least, site));
                } else if back.bound_northwards(point) + onward.bound_northwards(point) >= bound {
                    break;
                }
            }
        }
        if let Scope::Probe(effort) = self.scope
            && sites.len() > effort * PROBED_PLACES
        {
            sites.select_nth_unstable(effort * PROBED_PLACES);
            sites.truncate(effort * PROBED_PLACES);
        }
        sites
    }

    fn cross_at_places(&mut self, number: usize) {
        let composer = self.composer.clone();
        let Self { task, graph, .. } = *self;
        let view = task.product.view;
        let stretch = self.stretch(number);
        let straight_lines = self.straight_lines(number);
        let [_, mut onward] = straight_lines;
        for (_, site) in self.places(number, &straight_lines) {
            let vertices = view.graph.vertices_at(site);
            for vertex in vertices.filter(|&vertex| view.graph.layer(vertex) == stretch.layer) {
                for node in stretch.states.iter().map(|&state| Node { vertex, state }) {
                    let mut distance = None;
                    graph.arcs(node, |_, edge, next| {
                        if composer.stretch_of(next) != number
                            && let Some(cost) = *distance.get_or_insert_with(|| self.close_distance(node))
                        {
                            self.add_joint(next, cost + edge.cost(), &mut onward);
                        }
                    });
                }
            }
        }
    }

    fn cross_everywhere(&mut self, number: usize) {
        let composer = self.composer.clone();
        let Self { task, graph: StreetGraph { direction, .. }, .. } = *self;
        let Some((potential, here)) = self.parts[number].potential.as_mut().zip(composer.bases[number].as_ref()) else {
            return;
        };
        let mut distances = task.pool.lease::<Vec<Cost>>();
        potential.sweep(&mut distances);
        let mut switches = task.pool.lease::<Switches>();
        for &(class, beyond) in &self.stretch(number).ways_out[direction as usize].switches {
            // A vehicle is left to walk on, and taken to ride it, so a stretch without streets has no use for a switch.
            let Some(there) = &composer.bases[beyond] else { continue };
            for switch in switches.between(task.product.view, class, direction, [here, there]) {
                let cost = distances[switch.ranks[direction as usize].index()] + Cost(switch.weight.into());
                if cost < task.bound {
                    self.add_ranked_source(beyond, switch.ranks[direction.opposite() as usize], cost);
                }
            }
        }
    }

    #[inline]
    fn distance(&mut self, node: Node, lookahead: u32) -> Option<Cost> {
        let number = self.composer.stretch_of(node);
        match self.composer.rank(number, node.vertex) {
            Some(rank) => self.parts[number].potential.as_mut()?.distance(rank),
            None if !self.stretch(number).is_live => None,
            // A search takes such a cell as far as it improves, which is quicker than measuring each of its nodes.
            None if self.lacks_cells(number) => Some(Cost::ZERO),
            None => self.distance_outside(node, lookahead),
        }
    }

    /// Like `distance`, but a node in a cell is measured, by way of the overlay. The joints that a source reaches without
    /// the overlay have been taken by the search from it.
    fn close_distance(&mut self, node: Node) -> Option<Cost> {
        let number = self.composer.stretch_of(node);
        if !self.lacks_cells(number) {
            return self.distance(node, LOOKAHEAD);
        }
        let Self { composer, task, graph, parts, .. } = self;
        let potential = parts[number].potential.as_mut()?;
        let reversed = StreetGraph { direction: graph.direction.opposite(), ..*graph };
        let mut tree = task.pool.lease::<Dijkstra>();
        let mut unguided = StraightLine::new(task.product, &[], 0.0);
        let mut stats = Stats::default();
        let mut search =
            tree.start(&Task { first: &[], limits: Limits::NONE, ..*task }, &reversed, &mut unguided, &mut stats);
        search.add_source(node, Cost::ZERO);
        let mut least = task.bound;
        while let Ok(Some(settled)) = search.next_below(least) {
            match composer.rank(number, settled.node.vertex) {
                Some(rank) => least = potential.distance(rank).map_or(least, |rest| least.min(settled.cost + rest)),
                None => search.relax_if(settled, least, |next, _, _| composer.stretch_of(next) == number),
            }
        }
        (least < task.bound).then_some(least)
    }

    fn distance_outside(&mut self, node: Node, lookahead: u32) -> Option<Cost> {
        let Some(lookahead) = lookahead.checked_sub(1) else { return Some(Cost::ZERO) };
        let mut least = self.task.reversed().finishes(node).map(|terminal| terminal.cost).min();
        let reversed = StreetGraph { direction: self.graph.direction.opposite(), ..self.graph };
        reversed.arcs(node, |_, edge, next| {
            let through = self.distance(next, lookahead).map(|rest| rest + edge.cost());
            least = least.into_iter().chain(through).min();
        });
        least
    }

    /// The least distance of the task's last terminals. The composition must cover them all.
    pub fn least(&mut self) -> Option<Cost> {
        let last = self.task.last;
        last.iter().filter_map(|terminal| Some(self.close_distance(terminal.node)? + terminal.cost)).min()
    }

    /// The walking stretches that `is_wanted` accepts.
    pub(super) fn on_foot(&self, is_wanted: impl Fn(&Stretch) -> bool) -> impl Iterator<Item = &Part<'a>> {
        let parts = self.composer.stretches.list.iter().zip(&self.parts);
        parts.filter(move |(stretch, _)| stretch.layer == Layer::Walk && is_wanted(stretch)).map(|(_, part)| part)
    }
}

impl Potential for Composition<'_> {
    /// The composition must cover the node.
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        self.distance(node, LOOKAHEAD)
    }
}
