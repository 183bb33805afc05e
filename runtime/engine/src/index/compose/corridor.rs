//! A heap search that drops every label which is too late to stay within a corridor.
//!
//! How late a node may be reached is composed backwards from the corridor's platforms and from the goals. Waiting for a ride
//! takes up slack, so those times are not a consistent potential, and serve only as a filter.

use super::{
    composition::{Composition, Scope},
    outer_legs::ComposedLegs,
};
use crate::{
    direction::Direction,
    engine::Stats,
    index::raptor::Corridor,
    metric::{Node, Product},
    search::{Dijkstra, Failure, Forward, Hop, Path, Potential, Space, Task, Unguided, first_broken_rule},
    snap::Terminal,
};
use alloc::vec::Vec;
use core::cell::RefCell;
use wayword_formats::{Cost, Layer};

struct WithinCorridor<'a> {
    product: Product<'a>,
    space: &'a Forward<'a>,
    corridor: &'a Corridor,
    leads: RefCell<Composition<'a>>,
}

impl WithinCorridor<'_> {
    fn lead(&self, node: Node) -> Option<Cost> {
        let view = self.product.view;
        if view.graph.roles.at(node.vertex).layer() != Layer::Ride {
            return self.leads.borrow_mut().estimate(node);
        }
        match view.timetable?.platform(node.vertex) {
            Some(_) => self.corridor.leads.get(&node.vertex).copied(),
            // The next street or platform decides.
            None => Some(Cost::ZERO),
        }
    }
}

impl Space for WithinCorridor<'_> {
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        self.space.expand(node, cost, bound, |head, cost, hop| {
            if self.lead(head).is_some_and(|lead| cost + lead <= self.corridor.span) {
                reach(head, cost, hop);
            }
        });
    }

    fn open(&self, first: &Terminal) -> Cost {
        self.space.open(first)
    }

    fn close(&self, last: &Terminal, cost: Cost) -> Cost {
        self.space.close(last, cost)
    }
}

/// The task's goals, and the nodes from which a corridor's platforms are entered.
fn doors_and_goals(task: &Task<'_>, corridor: &Corridor) -> Vec<Terminal> {
    let mut terminals = task.last.to_vec();
    for (&vertex, &lead) in &corridor.leads {
        for state in task.product.automaton.states() {
            task.product.arcs_into(Node { vertex, state }, |_, edge, door| {
                terminals.push(Terminal { cost: lead + edge.cost(), ..Terminal::at(door) });
            });
        }
    }
    terminals.sort_by_key(|terminal| terminal.node);
    terminals
}

impl ComposedLegs<'_> {
    /// The best route of the pattern itself that stays within a corridor.
    pub fn search_within(
        &self,
        corridor: &Corridor,
        space: &Forward<'_>,
        path: &mut Path,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Failure> {
        let task = Task { bound: corridor.span + Cost(1), ..self.task };
        let last = doors_and_goals(&task, corridor);
        let to_doors = Task { last: &last, ..task };
        let leads = Composition::new(&self.composer, &to_doors, Direction::Backward, Scope::Everything, stats)?;
        let confined = WithinCorridor { product: task.product, space, corridor, leads: RefCell::new(leads) };
        let mut search = task.pool.lease::<Dijkstra>();
        let Some(arrival) = search.run(&task, &confined, &mut Unguided, &Unguided, stats)? else { return Ok(None) };
        search.path(&task, arrival, path);
        // The heap search does not know the rules for changes.
        if first_broken_rule(task.product.view, path).is_some() { Err(Failure::GaveUp) } else { Ok(Some(arrival.cost)) }
    }
}
