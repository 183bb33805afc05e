//! Seeds, goals, and the routes that pass no vertex.

use super::{
    access::{Access, Line, Part, Terminal},
    anchors::{self, Anchor, Endpoint, Side, Spot},
    crossings::{Crossing, crossings, vertices},
    nearest::RANGE_METERS,
};
use crate::{
    error::Error,
    geometry::Plane,
    metric::{Node, Product},
    pattern::Automaton,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Layer, State, VertexId};

/// The ends of a query, and the memory for finding them.
#[derive(Default)]
pub struct Ends {
    sources: Vec<Anchor>,
    targets: Vec<Anchor>,
    /// Both sorted by node.
    pub seeds: Vec<Terminal>,
    pub goals: Vec<Terminal>,
    /// Routes that pass no vertex, as the access from the source and that to the target.
    pub direct: Vec<[Access; 2]>,
}

fn share(cost: Cost, fraction: f64) -> Cost {
    Cost((cost.0 as f64 * fraction + 0.5) as u64)
}

fn add(terminals: &mut Vec<Terminal>, vertex: VertexId, state: State, line: Option<Line>, part: Option<Part>) {
    let access = Access { line, part };
    terminals.push(Terminal { node: Node { vertex, state }, cost: access.cost(), access });
}

/// The state after a walk in a straight line, for a pattern that needs that walk to be a letter.
fn after_walking(product: Product<'_>, state: State) -> Option<State> {
    product.automaton.step(state, product.view.facts.footpath.some()?)
}

fn as_letter(line: Option<Line>) -> Option<Line> {
    line.map(|line| Line { is_letter: true, ..line })
}

fn sort(terminals: &mut [Terminal]) {
    crate::sort::by_key(terminals, |terminal| terminal.node);
}

impl Ends {
    pub fn find_seeds(&mut self, product: Product<'_>, from: Endpoint<'_>) -> Result<(), Error> {
        self.seeds.clear();
        anchors::resolve(product, from, Side::Source, &mut self.sources)?;
        self.sources.iter().for_each(|&source| add_seeds(product, source, &mut self.seeds));
        sort(&mut self.seeds);
        Ok(())
    }

    pub fn find_goals(&mut self, product: Product<'_>, to: Endpoint<'_>) -> Result<(), Error> {
        self.goals.clear();
        anchors::resolve(product, to, Side::Target, &mut self.targets)?;
        self.targets.iter().for_each(|&target| add_goals(product, target, &mut self.goals));
        sort(&mut self.goals);
        Ok(())
    }

    pub fn find(&mut self, product: Product<'_>, from: Endpoint<'_>, to: Endpoint<'_>) -> Result<(), Error> {
        self.find_seeds(product, from)?;
        self.find_goals(product, to)?;
        self.direct.clear();
        if from == to && product.automaton.accepts(Automaton::START) {
            self.direct.push(Default::default());
        }
        for source in self.sources.iter().filter(|source| matches!(source.spot, Spot::Street(..))) {
            self.targets.iter().for_each(|target| within_one_street(product, source, target, &mut self.direct));
        }
        if from.location != to.location {
            self.direct.extend(across_the_fields(product, &self.sources, &self.targets));
        }
        Ok(())
    }
}

fn add_seeds(product: Product<'_>, Anchor { spot, line }: Anchor, seeds: &mut Vec<Terminal>) {
    let Product { view, automaton, .. } = product;
    let starts = |site, layer| vertices(view, site, layer).filter(|(_, role)| role.starts());
    match spot {
        Spot::Site(site, layer) => {
            starts(site, layer).for_each(|(vertex, _)| add(seeds, vertex, Automaton::START, line, None))
        }
        // A stop's way in is in the walk layer and its way out in the ride layer.
        Spot::NearbyStop(site) => {
            for (vertex, _) in starts(site, Some(Layer::Walk)) {
                add(seeds, vertex, Automaton::START, line, None);
                if let Some(state) = after_walking(product, Automaton::START) {
                    add(seeds, vertex, state, as_letter(line), None);
                }
            }
        }
        Spot::Street(layer, projection) => {
            for reversed in [false, true] {
                let (mut edges, from) = crossings(product, layer, projection, reversed);
                if let Some(Crossing { id, edge, .. }) = edges.find(|crossing| crossing.is_plain)
                    && let Some(state) = automaton.step(Automaton::START, edge.class)
                {
                    let part = Part { edge: id, from, to: 1.0, cost: edge.cost() - share(edge.cost(), from) };
                    add(seeds, edge.head, state, line, Some(part));
                }
            }
        }
    }
}

fn add_goals(product: Product<'_>, Anchor { spot, line }: Anchor, goals: &mut Vec<Terminal>) {
    let Product { view, automaton, .. } = product;
    let mut arrive = |site, layer, line, matches: &dyn Fn(State) -> bool| {
        for (vertex, _) in vertices(view, site, layer).filter(|(_, role)| role.ends()) {
            automaton.states().filter(|&state| matches(state)).for_each(|state| add(goals, vertex, state, line, None));
        }
    };
    match spot {
        Spot::Site(site, layer) => arrive(site, layer, line, &|state| automaton.accepts(state)),
        Spot::NearbyStop(site) => {
            arrive(site, Some(Layer::Ride), line, &|state| automaton.accepts(state));
            let by_walking = |state| after_walking(product, state).is_some_and(|state| automaton.accepts(state));
            arrive(site, Some(Layer::Ride), as_letter(line), &|state| !automaton.accepts(state) && by_walking(state));
        }
        Spot::Street(layer, projection) => {
            for reversed in [false, true] {
                let (edges, to) = crossings(product, layer, projection, reversed);
                let Some(travel) = edges.clone().find(|c| c.is_plain).map(|c| c.edge.cost()) else { continue };
                for Crossing { tail, id, edge, .. } in edges {
                    let part = Part { edge: id, from: 0.0, to, cost: edge.cost() - (travel - share(travel, to)) };
                    for &state in automaton.accepting_states().flat_map(|state| automaton.step_back(state, edge.class))
                    {
                        add(goals, tail, state, line, Some(part));
                    }
                }
            }
        }
    }
}

fn within_one_street(product: Product<'_>, source: &Anchor, target: &Anchor, direct: &mut Vec<[Access; 2]>) {
    let automaton = product.automaton;
    let (Spot::Street(layer, start), Spot::Street(end_layer, end)) = (source.spot, target.spot) else { return };
    if (layer, start.segment) != (end_layer, end.segment) {
        return;
    }
    let mut add = |part| direct.push([Access { line: source.line, part }, Access { line: target.line, part: None }]);
    if start.fraction == end.fraction {
        if automaton.accepts(Automaton::START) {
            add(None);
        }
        return;
    }
    let reversed = end.fraction < start.fraction;
    let (mut edges, from) = crossings(product, layer, start, reversed);
    if let Some(Crossing { id, edge, .. }) = edges.find(|crossing| crossing.is_plain)
        && automaton.step(Automaton::START, edge.class).is_some_and(|state| automaton.accepts(state))
    {
        let to = if reversed { 1.0 - end.fraction } else { end.fraction };
        add(Some(Part { edge: id, from, to, cost: share(edge.cost(), to) - share(edge.cost(), from) }));
    }
}

/// Two points in range of each other, with no street for either, need no stop to walk between them.
fn across_the_fields(product: Product<'_>, sources: &[Anchor], targets: &[Anchor]) -> Option<[Access; 2]> {
    let point = |anchors: &[Anchor]| anchors.iter().find(|anchor| matches!(anchor.spot, Spot::NearbyStop(_)))?.line;
    let from = point(sources)?.location;
    let to = point(targets)?.location;
    let line = Line::new(product.view, &Plane::at(from), from, to);
    let matches = product.automaton.accepts(after_walking(product, Automaton::START)?);
    (matches && line.length.as_f64() <= RANGE_METERS)
        .then(|| [Access { line: as_letter(Some(line)), part: None }, Access::default()])
}
