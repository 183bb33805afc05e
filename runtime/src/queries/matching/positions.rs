//! The positions that one fix may stand for, and the likeliest way to each.

use super::Fix;
use crate::{
    geometry::Plane,
    metric::{Node, Product},
    pattern::Automaton,
    snap::{Access, Crossing, Part, Terminal, crossings, nearby, nearest::Projection},
};
use alloc::vec::Vec;
use wayword_formats::{Layer, State};

/// Streets are looked for within so many standard deviations, but no less than so many metres.
const DEVIATIONS: f64 = 4.0;
const LEAST_RADIUS: f64 = 30.0;
const MOST_STREETS: usize = 12;
/// A position is dropped whose log-likelihood is so far below the best of its fix.
const BEAM: f64 = 8.0;

/// How a position is reached from the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// On along one street. A fix that seems to have fallen back a little has stood still.
    Along,
    /// Back along one street.
    TurnRound,
    /// By the best route.
    Route,
}

#[derive(Clone, Copy)]
pub struct Position {
    pub layer: Layer,
    pub projection: Projection,
    pub is_reversed: bool,
    /// After the letter of its street.
    pub state: State,
    /// The edge along its street that includes no turn, and how far along that it lies.
    pub plain: Crossing,
    pub along: f64,
    /// The log-likelihood of its fix, and that of the whole way to it.
    pub emission: f64,
    pub score: f64,
    /// Among the positions of the fix before.
    pub parent: usize,
    pub arrival: Move,
}

impl Position {
    /// The stretch of its street from it to a later fraction.
    pub fn part_to(&self, product: Product<'_>, along: f64) -> Part {
        self.plain.part(product, self.plain, self.along, along)
    }

    pub fn seed(&self, product: Product<'_>) -> Terminal {
        let access = Access { line: None, part: Some(self.part_to(product, 1.0)) };
        Terminal { node: Node { vertex: self.plain.edge.head, state: self.state }, cost: access.weight(), access }
    }

    /// One for each turn into its street, and each state from which that leads to its own.
    pub fn goals(&self, product: Product<'_>) -> impl Iterator<Item = Terminal> {
        crossings(product, self.layer, self.projection, self.is_reversed).0.flat_map(move |crossing| {
            let access = Access { line: None, part: Some(crossing.part(product, self.plain, 0.0, self.along)) };
            let goal =
                move |&state| Terminal { node: Node { vertex: crossing.tail, state }, cost: access.weight(), access };
            product.automaton.step_back(self.state, crossing.edge.class).iter().map(goal)
        })
    }
}

/// A fix with its positions.
pub struct Column {
    pub number: usize,
    pub fix: Fix,
    pub positions: Vec<Position>,
}

impl Column {
    /// `None` if no street is near. No position has been reached yet.
    pub fn new(product: Product<'_>, fixes: &[Fix], number: usize) -> Option<Self> {
        let fix = fixes[number];
        let plane = Plane::at(fix.point.0);
        let radius = LEAST_RADIUS.max(DEVIATIONS * fix.deviation());
        let mut positions = Vec::new();
        for layer in product.automaton.travelled_layers().iter() {
            for near in nearby::streets(product.view, &plane, layer, (MOST_STREETS, radius), &|_| true) {
                let deviations = near.meters / fix.deviation();
                for is_reversed in
                    [false, true].into_iter().filter(|&reversed| near.heads_within(fix.bearing, reversed))
                {
                    let (edges, along) = crossings(product, layer, near.projection, is_reversed);
                    let edges = Vec::from_iter(edges);
                    let Some(&plain) = edges.iter().find(|crossing| crossing.is_plain) else { continue };
                    let is_entered = |&state: &State| {
                        edges.iter().any(|crossing| !product.automaton.step_back(state, crossing.edge.class).is_empty())
                    };
                    positions.extend(product.automaton.states().filter(is_entered).map(|state| Position {
                        layer,
                        projection: near.projection,
                        is_reversed,
                        state,
                        plain,
                        along,
                        emission: -deviations * deviations / 2.0,
                        score: f64::NEG_INFINITY,
                        parent: 0,
                        arrival: Move::Route,
                    }));
                }
            }
        }
        (!positions.is_empty()).then_some(Self { number, fix, positions })
    }

    /// With the positions at which the pattern can begin.
    pub fn into_start(mut self, product: Product<'_>) -> Option<Self> {
        for position in self.positions.iter_mut().filter(|position| position.layer != Layer::Rental) {
            if product.automaton.step(Automaton::START, position.plain.edge.class) == Some(position.state) {
                position.score = position.emission;
            }
        }
        self.pruned(product)
    }

    /// Keeps the positions that have been reached and are about as likely as the best in their state of the pattern, the likeliest
    /// first. `None` if there are none.
    pub fn pruned(mut self, product: Product<'_>) -> Option<Self> {
        let mut best = alloc::vec![f64::NEG_INFINITY; product.automaton.states().count()];
        self.positions.sort_by(|one, other| other.score.total_cmp(&one.score));
        self.positions.retain(|position| {
            let best = &mut best[usize::from(position.state.0)];
            *best = best.max(position.score);
            position.score > *best - BEAM
        });
        (!self.positions.is_empty()).then_some(self)
    }

    pub fn likeliest_end(&self, product: Product<'_>) -> Option<usize> {
        self.positions
            .iter()
            .position(|position| product.automaton.accepts(position.state) && position.layer != Layer::Rental)
    }

    pub fn street_count(&self) -> usize {
        let mut streets = Vec::from_iter(self.positions.iter().map(|position| position.projection.segment));
        streets.sort_unstable();
        streets.dedup();
        streets.len()
    }
}
