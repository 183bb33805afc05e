//! A heap search that drops every label which is too late to stay within a corridor.
//!
//! How late a node may be reached is composed backwards from the corridor's platforms and from the goals. Waiting for a ride
//! takes up slack, so that is no consistent potential, and serves as a filter alone.

use super::{
    bases::Composer,
    composition::{Composition, Scope},
};
use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    index::raptor::Corridor,
    metric::{Node, Product},
    search::{Dijkstra, Forward, Hop, Path, Potential, Space, Task, Unguided},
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

pub fn search(
    composer: &Composer<'_>,
    task: &Task<'_>,
    corridor: &Corridor,
    space: &Forward<'_>,
    path: &mut Path,
    stats: &mut Stats,
) -> Result<Option<Cost>, Error> {
    let task = Task { bound: corridor.span + Cost(1), ..*task };
    let last = doors_and_goals(&task, corridor);
    let leads =
        Composition::new(composer, &Task { last: &last, ..task }, Direction::Backward, Scope::Everything, stats)?;
    let confined = WithinCorridor { product: task.product, space, corridor, leads: RefCell::new(leads) };
    let mut search = task.pool.lease::<Dijkstra>();
    let arrival = search.run(&task, &confined, &mut Unguided, &Unguided, stats)?;
    Ok(arrival.map(|arrival| {
        search.path(&task, arrival, path);
        arrival.cost
    }))
}
