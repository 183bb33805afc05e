//! Turns the stretches around a journey's rides back into edges.

use super::{
    network::Network,
    ties::{Stage, Ties},
};
use crate::{
    engine::Stats,
    error::Error,
    index::cch::CchQuery,
    metric::Node,
    search::{Hop, Path, Task},
    snap::{Access, Terminal},
};
use alloc::vec::Vec;
use wayword_formats::{Action, Cost, EdgeId, VertexId};

#[derive(Default)]
pub struct Legs {
    cch: CchQuery,
    leg: Path,
    /// The nodes from which a platform is entered, and the edge from each.
    doors: Vec<Terminal>,
    boardings: Vec<(VertexId, EdgeId)>,
}

fn terminal(node: Node) -> Terminal {
    Terminal { node, cost: Cost::ZERO, access: Access::default() }
}

/// The most that a stretch may cost, as a bound.
fn at_most(walking: u32) -> Cost {
    Cost(u64::from(walking) + 1)
}

/// A route of at most one edge, as most changes are. The overlay may lack its vertices. Returns where it ends.
fn short_leg(network: Network<'_>, task: &Task<'_>, leg: &mut Path) -> Option<VertexId> {
    let mut end = None;
    for seed in task.first {
        let mut arrive = |node: Node, cost: Cost, edge: Option<EdgeId>| {
            let is_reached = |goal: &&Terminal| network.is_same(goal.node, node) && cost + goal.cost < task.bound;
            if let Some(goal) = task.last.iter().find(is_reached).filter(|_| end.is_none()) {
                leg.source = seed.access;
                leg.target = goal.access;
                leg.hops.clear();
                leg.hops.extend(edge.map(Hop::Edge));
                end = Some(node.vertex);
            }
        };
        arrive(seed.node, seed.cost, None);
        task.product.arcs_from(seed.node, |id, edge, head| arrive(head, seed.cost + edge.cost(), Some(id)));
    }
    end
}

/// Finds a route below the task's bound, and returns where it ends.
fn connect(network: Network<'_>, task: &Task<'_>, cch: &mut CchQuery, leg: &mut Path) -> Result<VertexId, Error> {
    if let Some(end) = short_leg(network, task, leg) {
        return Ok(end);
    }
    cch.run_in(network.overlay, network.overlay_state(), task, &mut Stats::default())?;
    cch.path(network.overlay, task, leg)?;
    match leg.hops.last() {
        Some(&Hop::Edge(last)) => Ok(task.product.edge(last).head),
        _ => Err(Error::damaged()),
    }
}

impl Legs {
    fn find_doors(&mut self, network: Network<'_>, task: &Task<'_>, stage: &Stage, is_first: bool) {
        let product = task.product;
        let platform = network.node(stage.platform);
        self.doors.clear();
        self.boardings.clear();
        for incoming in product.view.incoming.edges.of(platform.vertex) {
            let edge = product.edge(incoming.edge);
            let is_for_first = product.view.alphabet.action(edge.class) == Action::FirstBoarding;
            if is_for_first == is_first && edge.weight <= stage.change {
                let states = match network.words {
                    Some(_) => core::slice::from_ref(&platform.state),
                    None => product.automaton.step_back(platform.state, edge.class),
                };
                self.doors.extend(states.iter().map(|&state| terminal(Node { vertex: incoming.tail, state })));
                self.boardings.push((incoming.tail, incoming.edge));
            }
        }
    }

    /// The path of the journey that `ties` has chosen.
    pub fn unpack(&mut self, network: Network<'_>, task: &Task<'_>, ties: &Ties, path: &mut Path) -> Result<(), Error> {
        path.hops.clear();
        let mut exit = None;
        for stage in &ties.stages {
            self.find_doors(network, task, stage, exit.is_none());
            let first = exit.as_ref().map_or(task.first, core::slice::from_ref);
            let to_platform = Task { first, last: &self.doors, bound: at_most(stage.walking), ..*task };
            let door = connect(network, &to_platform, &mut self.cch, &mut self.leg)?;
            let &(_, boarding) = self.boardings.iter().find(|&&(tail, _)| tail == door).ok_or_else(Error::damaged)?;
            if exit.is_none() {
                path.source = self.leg.source;
            }
            path.hops.append(&mut self.leg.hops);
            path.hops.extend([Hop::Edge(boarding), Hop::Ride(stage.ride)]);
            exit = Some(terminal(network.node(stage.exit)));
        }
        let to_target = Task { first: exit.as_slice(), bound: at_most(ties.egress), ..*task };
        connect(network, &to_target, &mut self.cch, &mut self.leg)?;
        path.hops.append(&mut self.leg.hops);
        path.target = self.leg.target;
        Ok(())
    }
}
