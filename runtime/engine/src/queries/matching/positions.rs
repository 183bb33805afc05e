//! The candidates that one fix may stand for, and the likeliest way to each.

use super::Fix;
use crate::{
    geometry::Plane,
    metric::Product,
    pattern::Automaton,
    snap::{Crossing, Part, Terminal, crossings, nearby, nearest::Projection},
};
use alloc::vec::Vec;
use wayword_formats::{Action, Column, Layer, Point, State, ids};

/// Streets are looked for within `DEVIATIONS` standard deviations of a fix, and within `LEAST_RADIUS` metres at least.
const DEVIATIONS: f64 = 4.0;
const LEAST_RADIUS: f64 = 30.0;
const MOST_STREETS: usize = 12;
/// A candidate is dropped if its log-likelihood is this far below the best of its fix.
const BEAM: f64 = 8.0;

/// How a candidate is reached from the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    /// The traveller goes on along one street. A fix that seems to have fallen back a little means a standstill.
    Along,
    /// The traveller turns round in mid-street.
    UTurn,
    /// The traveller takes the best route, which passes a junction.
    Route,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub layer: Layer,
    pub projection: Projection,
    pub is_reversed: bool,
    /// The pattern's state after the letter of its street.
    pub state: State,
    /// The edge along its street that includes no turn, and the fraction of that edge at which it lies.
    pub plain: Crossing,
    pub along: f64,
    /// Where that edge begins and ends.
    pub ends: [Point; 2],
    /// The emission log-likelihood of the fix, and the log-likelihood of the likeliest sequence that ends here.
    pub emission: f64,
    pub score: f64,
    /// The predecessor in that sequence, among the candidates of the previous fix.
    pub parent: usize,
    pub arrival: Move,
    /// How far it lies behind where the traveller has stood still, in metres.
    pub lag: f64,
}

impl Candidate {
    /// The stretch of its street from it to a later fraction.
    pub fn part_to(&self, product: Product<'_>, along: f64) -> Part {
        self.plain.part(product, self.plain, self.along, along)
    }

    /// A lower bound on the length of any route to another candidate.
    pub fn least_meters_to(&self, other: &Self, plane: &Plane) -> f64 {
        let on_own_streets =
            (1.0 - self.along) * self.plain.edge.length().as_f64() + other.along * other.plain.edge.length().as_f64();
        on_own_streets + plane.between(self.ends[1], other.ends[0])
    }

    /// Relaxes the candidate: takes this predecessor if it gives a higher score.
    pub fn offer(&mut self, score: f64, parent: usize, arrival: Move, lag: f64) {
        if score > self.score {
            *self = Self { score, parent, arrival, lag, ..*self };
        }
    }

    pub fn seed(&self, product: Product<'_>) -> Terminal {
        Terminal::new(self.plain.edge.head, self.state, None, Some(self.part_to(product, 1.0)))
    }

    /// A candidate has a goal for each turn into its street, and for each state from which that turn leads to its own
    /// state.
    pub fn goals(&self, product: Product<'_>) -> impl Iterator<Item = Terminal> {
        crossings(product, self.layer, self.projection, self.is_reversed).0.flat_map(move |crossing| {
            let part = crossing.part(product, self.plain, 0.0, self.along);
            let goal = move |&state| Terminal::new(crossing.tail, state, None, Some(part));
            product.automaton.step_back(self.state, crossing.edge.class).iter().map(goal)
        })
    }
}

/// Each layer of a pattern, with the states that a street of it can lead to.
pub struct StreetStates(Vec<(Layer, Vec<State>)>);

impl StreetStates {
    pub fn of(Product { view, automaton, .. }: Product<'_>) -> Self {
        let states_in = |layer| {
            let streets = ids(view.alphabet.actions.len())
                .filter(move |&class| view.alphabet.action(class) == Action::Travel(layer));
            automaton
                .states()
                .filter(|&state| streets.clone().any(|class| !automaton.step_back(state, class).is_empty()))
                .collect()
        };
        Self(automaton.travelled_layers().iter().map(|layer| (layer, states_in(layer))).collect())
    }
}

/// One time step of the hidden Markov model: a fix and its candidates.
pub struct TimeStep {
    pub number: usize,
    pub fix: Fix,
    pub candidates: Vec<Candidate>,
}

impl TimeStep {
    /// `None` if no street is near. No candidate has been reached yet.
    pub fn new(product: Product<'_>, street_states: &StreetStates, fix: Fix, number: usize) -> Option<Self> {
        let Product { view, automaton, .. } = product;
        let plane = Plane::at(fix.point.0);
        let radius = LEAST_RADIUS.max(DEVIATIONS * fix.deviation());
        let mut candidates = Vec::new();
        for &(layer, ref states) in &street_states.0 {
            for near in nearby::streets(view, &plane, layer, (MOST_STREETS, radius), &|_| true) {
                let deviations = near.meters / fix.deviation();
                for is_reversed in
                    [false, true].into_iter().filter(|&reversed| near.heads_within(fix.bearing, reversed))
                {
                    let (edges, along) = crossings(product, layer, near.projection, is_reversed);
                    let Some(plain) = edges.clone().find(|crossing| crossing.is_plain) else { continue };
                    let sites = view.map.segments.at(near.projection.segment).ends;
                    let ends =
                        [is_reversed, !is_reversed].map(|is_last| view.map.points.at(sites[usize::from(is_last)]));
                    let is_entered = |&state: &State| {
                        edges.clone().any(|turn| !automaton.step_back(state, turn.edge.class).is_empty())
                    };
                    candidates.extend(states.iter().copied().filter(is_entered).map(|state| Candidate {
                        layer,
                        projection: near.projection,
                        is_reversed,
                        state,
                        plain,
                        along,
                        ends,
                        emission: -deviations * deviations / 2.0,
                        score: f64::NEG_INFINITY,
                        parent: 0,
                        arrival: Move::Route,
                        lag: 0.0,
                    }));
                }
            }
        }
        (!candidates.is_empty()).then_some(Self { number, fix, candidates })
    }

    /// Makes this the first step, by keeping the candidates at which the pattern can begin.
    pub fn into_start(mut self, product: Product<'_>) -> Option<Self> {
        for candidate in self.candidates.iter_mut().filter(|candidate| candidate.layer != Layer::Rental) {
            if product.automaton.step(Automaton::START, candidate.plain.edge.class) == Some(candidate.state) {
                candidate.score = candidate.emission;
            }
        }
        self.pruned(product)
    }

    /// Keeps the candidates that have been reached and are about as likely as the best in their state of the pattern, the likeliest
    /// first. `None` if there are none.
    pub fn pruned(mut self, product: Product<'_>) -> Option<Self> {
        let floors = self.floors(product);
        self.candidates.retain(|candidate| candidate.score > floors[candidate.state]);
        self.candidates.sort_by(|one, other| other.score.total_cmp(&one.score));
        (!self.candidates.is_empty()).then_some(self)
    }

    /// For each state of the pattern, the score that a candidate must pass to be kept.
    pub fn floors(&self, product: Product<'_>) -> Column<State, f64> {
        let mut floors = Column::filled(f64::NEG_INFINITY, product.automaton.state_count());
        for candidate in &self.candidates {
            floors[candidate.state] = f64::max(floors[candidate.state], candidate.score - BEAM);
        }
        floors
    }

    pub fn likeliest_end(&self, product: Product<'_>) -> Option<usize> {
        self.candidates
            .iter()
            .position(|candidate| product.automaton.accepts(candidate.state) && candidate.layer != Layer::Rental)
    }

    pub fn street_count(&self) -> usize {
        let mut streets = Vec::from_iter(self.candidates.iter().map(|candidate| candidate.projection.segment));
        streets.sort_unstable();
        streets.dedup();
        streets.len()
    }
}
