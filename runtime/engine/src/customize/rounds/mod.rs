//! The core that RAPTOR walks on before, between and after its rides.

mod core_graph;
mod landmarks;
mod layout;
mod routes;
mod rules;
mod stage;

use crate::{
    customize::{DOWN, Hierarchy, ProductGraph, UP, ranks_of},
    metric::{Node, Product},
    pattern::Automaton,
    threads::Threads,
};
use alloc::{collections::BTreeMap, vec::Vec};
use core_graph::{Core, Stretch};
use routes::Routes;
use stage::{Costs, Door, Stage, relax};
use wayword_formats::{Action, CoreId, Cost, Feeds, Id, OverlayView, Rank, Ranks, Rounds, State};

/// A pattern with rides, and a hierarchy of its product graph without the rides.
pub struct Streets<'a> {
    pub product: Product<'a>,
    /// The product graph with its rides.
    pub whole: &'a ProductGraph,
    pub hierarchy: &'a Hierarchy,
    /// What is stored of the hierarchy, in the same order. Links lead only from that part.
    pub overlay: OverlayView<'a>,
    /// The state of the overlay's nodes, if it is the shared overlay for walking and not the pattern's own.
    pub walk_state: Option<State>,
    pub threads: Threads,
}

/// Finds where the platforms and exits meet the overlay.
struct Doors<'a> {
    streets: &'a Streets<'a>,
    routes: &'a Routes,
    ranks: Ranks,
}

impl Doors<'_> {
    fn rank(&self, node: Node) -> Option<Rank> {
        self.ranks.find(node.vertex, self.streets.walk_state.unwrap_or(node.state))
    }

    fn of_platforms(&self, boarding: Action) -> Vec<Door> {
        let product = self.streets.product;
        let mut doors = Vec::new();
        for (number, &platform) in self.routes.platforms.iter().enumerate() {
            let mut by_change: BTreeMap<Cost, Costs> = BTreeMap::new();
            product.arcs_into(platform, |_, edge, tail| {
                if let Some(rank) = self.rank(tail).filter(|_| product.view.alphabet.action(edge.class) == boarding) {
                    by_change.entry(edge.cost()).or_default().insert(rank, Cost::ZERO);
                }
            });
            let stop = CoreId::new(number);
            doors.extend(by_change.into_iter().map(|(change, seeds)| Door { stop, change, seeds }));
        }
        doors
    }

    fn of_exits(&self) -> Vec<Door> {
        let door = |(stop, exit)| {
            let mut seeds = Costs::new();
            self.streets.product.arcs_from(exit, |_, edge, head| {
                if let Some(rank) = self.rank(head).filter(|_| self.routes.platform(head).is_none()) {
                    relax(&mut seeds, rank, edge.cost());
                }
            });
            Door { stop, change: Cost::ZERO, seeds }
        };
        self.routes.numbered_exits().map(door).collect()
    }

    /// The changes of at most one edge on foot. The overlay for walking lacks some of their vertices.
    fn add_short_changes(&self, stretches: &mut Vec<Stretch>) {
        let product = self.streets.product;
        for (tail, exit) in self.routes.numbered_exits() {
            let mut board_from = |node, walking| {
                product.arcs_from(node, |_, edge, platform| {
                    if let Some(head) =
                        self.routes.platform(platform).filter(|_| walking <= self.streets.longest_walk())
                    {
                        stretches.push(Stretch { tail, head, walking, change: edge.cost() });
                    }
                });
            };
            board_from(exit, Cost::ZERO);
            product.arcs_from(exit, |_, edge, gate| board_from(gate, edge.cost()));
        }
    }
}

impl Streets<'_> {
    /// The state after a walk from `state`. `None` unless the overlay is the shared one for walking.
    fn walking_after(&self, state: State) -> Option<State> {
        self.walk_state.and(self.product.automaton.step(state, self.product.view.facts.footpath.some()?))
    }

    fn longest_walk(&self) -> Cost {
        self.product.metric.longest_walk().map_or(Cost::INFINITE, |longest| Cost(longest.into()))
    }

    fn core(&self, routes: &Routes) -> Option<Core> {
        let doors = Doors { streets: self, routes, ranks: ranks_of(&self.hierarchy.tree.graph.nodes) };
        let mut core = Core::new(&routes.platforms, &routes.exits);

        let first_platforms = doors.of_platforms(Action::FirstBoarding);
        let exits = doors.of_exits();
        let next_platforms = doors.of_platforms(Action::NextBoarding);
        let first_doors = [&[], &first_platforms[..]];
        let next_doors = [&exits[..], &next_platforms[..]];

        // In a pattern's own overlay, the two stages lie in different states.
        let model = if self.walk_state.is_some() { next_doors } else { first_doors };
        let before_rides = self.walking_after(Automaton::START);
        core.access = Stage::add_to(&mut core, self, first_doors, model, before_rides)?.links(DOWN);
        core.first_onward = core.nodes.len();

        let after_rides = routes.exits.first().and_then(|exit| self.walking_after(exit.state));
        core.egress = Stage::add_to(&mut core, self, next_doors, next_doors, after_rides)?.links(UP);
        doors.add_short_changes(&mut core.stretches);
        Some(core)
    }

    /// `None` if a core cannot keep the feed's rules for changes, or the limit on walks.
    pub fn rounds(&self) -> Option<Rounds> {
        let view = self.product.view;
        let timetable = view.timetable?;
        let mut routes = Routes::new(self.product, self.whole, timetable);
        if let Ok(Some(feeds)) = view.section::<Feeds>(0) {
            routes.add_spare_nodes(self.product, timetable, feeds, self.walk_state.is_some());
        }
        let after_rides = routes.exits.iter().map(|exit| exit.state);
        if !timetable.change_rules.is_empty() && rules::can_be_lifted(self.product, after_rides) {
            return None;
        }
        let mut core = rules::obey(self.core(&routes)?, timetable)?;
        let stored = |node: &Node| self.overlay.ranks.find(node.vertex, node.state).unwrap_or(Rank::NONE);
        core.keep_links(&self.hierarchy.tree.graph.nodes.iter().map(stored).collect());
        let rounds = layout::lay_out(&mut core, routes, timetable);
        let (unit, landmarks) = landmarks::of_core(view, self.whole, core.nodes.into_iter(), self.threads);
        Some(Rounds { landmarks, unit, ..rounds })
    }
}
