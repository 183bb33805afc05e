//! Turns the stretches around a journey's rides back into edges.

use super::{ties::Stage, transit_core::TransitCore};
use crate::{
    engine::Stats,
    error::{Error, damaged},
    index::{ComposedLegs, cch::CchQuery},
    metric::Node,
    search::{Failure, Hop, Output, Path, Task},
    snap::Terminal,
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

/// The exclusive bound for a stretch that costs at most `walking`.
fn at_most(walking: u32) -> Cost {
    Cost(u64::from(walking) + 1)
}

/// Finds a route of at most one edge, as most changes are, and returns its end. The overlay may lack its vertices.
fn short_leg(core: TransitCore<'_>, task: &Task<'_>, leg: &mut Path) -> Option<VertexId> {
    let mut end = None;
    for seed in task.first {
        let mut arrive = |node: Node, cost: Cost, edge: Option<EdgeId>| {
            let is_reached = |goal: &&Terminal| core.is_same(goal.node, node) && cost + goal.cost < task.bound;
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
fn connect(core: TransitCore<'_>, task: &Task<'_>, cch: &mut CchQuery, leg: &mut Path) -> Result<VertexId, Error> {
    if let Some(end) = short_leg(core, task, leg) {
        return Ok(end);
    }
    cch.run_in(core.overlay, core.overlay_state(), task, &mut Stats::default())?;
    cch.path(core.overlay, task, leg)?;
    match leg.hops.last() {
        Some(&Hop::Edge(last)) => Ok(task.product.edge(last).head),
        _ => Err(damaged()),
    }
}

impl Legs {
    fn find_doors(&mut self, core: TransitCore<'_>, task: &Task<'_>, stage: &Stage, is_first: bool) {
        let product = task.product;
        let platform = core.node(stage.platform);
        self.doors.clear();
        self.boardings.clear();
        product.view.graph.for_each_edge_into(platform.vertex, &|_| true, &mut |incoming, _| {
            let edge = product.edge(incoming.edge);
            let is_for_first = product.view.alphabet.action(edge.class) == Action::FirstBoarding;
            if is_for_first == is_first && edge.weight <= stage.change {
                let states = match core.words {
                    Some(_) => core::slice::from_ref(&platform.state),
                    None => product.automaton.step_back(platform.state, edge.class),
                };
                self.doors.extend(states.iter().map(|&state| Terminal::at(Node { vertex: incoming.tail, state })));
                self.boardings.push((incoming.tail, incoming.edge));
            }
        });
    }

    /// The path of a journey, from its stages and the time of the walk after them.
    pub fn unpack(
        &mut self,
        core: TransitCore<'_>,
        task: &Task<'_>,
        (stages, egress): (&[Stage], u32),
        mut outer: Option<&mut ComposedLegs<'_>>,
        Output { path, stats }: &mut Output<'_>,
    ) -> Result<(), Failure> {
        path.hops.clear();
        let mut exit = None;
        for stage in stages {
            self.find_doors(core, task, stage, exit.is_none());
            let first = exit.as_ref().map_or(task.first, core::slice::from_ref);
            let to_platform = Task { first, last: &self.doors, bound: at_most(stage.walking), ..*task };
            let door = match outer.as_mut().filter(|_| exit.is_none()) {
                Some(outer) => {
                    outer.access(&self.doors, to_platform.bound, &mut Output { path: &mut self.leg, stats })?
                }
                None => connect(core, &to_platform, &mut self.cch, &mut self.leg)?,
            };
            let &(_, boarding) = self.boardings.iter().find(|&&(tail, _)| tail == door).ok_or_else(damaged)?;
            if exit.is_none() {
                path.source = self.leg.source;
            }
            path.hops.append(&mut self.leg.hops);
            path.hops.extend([Hop::Edge(boarding), Hop::Ride(stage.ride)]);
            exit = Some(Terminal::at(core.node(stage.exit)));
        }
        let to_target = Task { first: exit.as_slice(), bound: at_most(egress), ..*task };
        match outer.zip(exit) {
            Some((outer, exit)) => {
                outer.egress(path, exit.node.vertex, to_target.bound, &mut Output { path: &mut self.leg, stats })?
            }
            None => {
                connect(core, &to_target, &mut self.cch, &mut self.leg)?;
            }
        }
        path.hops.append(&mut self.leg.hops);
        path.target = self.leg.target;
        Ok(())
    }
}
