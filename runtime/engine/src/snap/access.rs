//! What lies between a location and the product graph.

use crate::{
    geometry::{Plane, walking_cost},
    metric::Node,
    view::View,
};
use wayword_formats::{Cost, EdgeId, Meters, Point, State, VertexId};

/// A straight walk between a location and the network.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub location: Point,
    pub network: Point,
    pub length: Meters,
    pub cost: Cost,
    /// Whether it spells `walk`, which only a walk to or from a stop can.
    pub is_letter: bool,
    /// What the preferences add to its weight.
    pub extra: Cost,
}

impl Line {
    pub(super) fn new(view: &View<'_>, plane: &Plane, location: Point, network: Point) -> Self {
        let length = Meters::from_f64(plane.between(location, network));
        let cost = walking_cost(length, view.facts.walk_speed);
        Self { location, network, length, cost, is_letter: false, extra: Cost::ZERO }
    }
}

/// A stretch of one street edge.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub edge: EdgeId,
    /// Fractions of the way from its tail to its head.
    pub from: f64,
    pub to: f64,
    pub cost: Cost,
    /// What the preferences add to its weight.
    pub extra: Cost,
}

/// What lies between a location and a node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Access {
    pub line: Option<Line>,
    pub part: Option<Part>,
}

impl Access {
    pub fn line_cost(&self) -> Cost {
        self.line.map_or(Cost::ZERO, |line| line.cost)
    }

    /// The class of the letter that the access spells, if it spells one.
    pub fn letter(&self, view: &View<'_>) -> Option<wayword_formats::ClassId> {
        let walked = self.line.filter(|line| line.is_letter).map(|_| view.facts.footpath);
        self.part.map(|part| view.graph.passage(part.edge).class).or(walked)
    }

    pub fn extra(&self) -> Cost {
        self.line.map_or(Cost::ZERO, |line| line.extra) + self.part.map_or(Cost::ZERO, |part| part.extra)
    }

    /// The cost and the extras, without time-of-day delays.
    pub fn weight(&self) -> Cost {
        self.cost() + self.extra()
    }

    /// The time, without time-of-day delays.
    pub fn cost(&self) -> Cost {
        self.line_cost() + self.part.map_or(Cost::ZERO, |part| part.cost)
    }
}

/// A seed or a goal.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub node: Node,
    /// The least that the access can weigh.
    pub cost: Cost,
    pub access: Access,
}

impl Terminal {
    pub fn new(vertex: VertexId, state: State, line: Option<Line>, part: Option<Part>) -> Self {
        let access = Access { line, part };
        Self { node: Node { vertex, state }, cost: access.weight(), access }
    }

    /// Sorts by node. The few terminals of a plain query need no memory for that.
    pub fn sort(terminals: &mut [Self]) {
        terminals.sort_by_key(|terminal| terminal.node);
    }

    /// A terminal that lies at the node itself, and so costs nothing.
    pub fn at(node: Node) -> Self {
        Self { node, cost: Cost::ZERO, access: Access::default() }
    }
}
