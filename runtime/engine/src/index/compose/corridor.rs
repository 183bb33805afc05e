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
    index::raptor::Corridor,
    metric::Node,
    search::{Adjusted, Dijkstra, Failure, Forward, Output, Potential, Task, Unguided, first_broken_rule},
    snap::Terminal,
    view::View,
};
use alloc::vec::Vec;
use core::cell::RefCell;
use wayword_formats::{Cost, Layer};

/// How long before the corridor's end one must be at a node. `on_streets` tells that outside the rides.
fn lead(view: &View<'_>, corridor: &Corridor, on_streets: &mut Composition<'_>, node: Node) -> Option<Cost> {
    if view.graph.layer(node.vertex) != Layer::Ride {
        return on_streets.estimate(node);
    }
    match view.timetable?.platform(node.vertex) {
        Some(_) => corridor.leads.get(&node.vertex).copied(),
        // The next street or platform decides.
        None => Some(Cost::ZERO),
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
    Terminal::sort(&mut terminals);
    terminals
}

impl ComposedLegs<'_> {
    /// The best route of the pattern itself that stays within a corridor.
    pub fn search_within(
        &self,
        corridor: &Corridor,
        space: &Forward<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<Cost>, Failure> {
        let task = Task { bound: corridor.span + Cost(1), ..self.task };
        let last = doors_and_goals(&task, corridor);
        let to_doors = Task { last: &last, ..task };
        let leads = Composition::new(&self.composer, &to_doors, Direction::Backward, Scope::Everything, out.stats)?;
        let leads = RefCell::new(leads);
        let view = task.product.view;
        let adjust = |_, head, _, cost| {
            (cost + lead(view, corridor, &mut leads.borrow_mut(), head)? <= corridor.span).then_some(cost)
        };
        let confined = Adjusted { space, adjust };
        let mut search = task.pool.lease::<Dijkstra>();
        let Some(arrival) = search.run(&task, &confined, &mut Unguided, &Unguided, out.stats)? else { return Ok(None) };
        search.path(&task, arrival, out.path);
        // The heap search does not know the rules for changes.
        if first_broken_rule(view, out.path).is_some() { Err(Failure::GaveUp) } else { Ok(Some(arrival.cost)) }
    }
}
