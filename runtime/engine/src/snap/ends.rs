//! Seeds, goals, and the routes that pass no vertex.

use super::{
    access::{Access, Line, Terminal},
    anchors::{Anchor, Endpoint, Island, Side, Spot},
    crossings::{Crossing, attachments, crossings, vertices},
    nearest::RANGE_METERS,
    resolve::resolve,
};
use crate::{error::Error, geometry::Plane, metric::Product, pattern::Automaton};
use alloc::vec::Vec;
use wayword_formats::{Layer, State};

/// The ends of a query, and the memory for finding them.
#[derive(Default)]
pub struct Ends {
    sources: Vec<Anchor>,
    targets: Vec<Anchor>,
    /// The seeds and the goals are sorted by node.
    pub seeds: Vec<Terminal>,
    pub goals: Vec<Terminal>,
    /// Routes that pass no vertex, as the access from the source and that to the target.
    pub direct: Vec<[Access; 2]>,
}

/// The state after a walk in a straight line, for a pattern that needs that walk to be a letter.
fn after_walking(product: Product<'_>, state: State) -> Option<State> {
    product.automaton.step(state, product.view.facts.footpath.some()?)
}

fn as_letter(product: Product<'_>, line: Option<Line>) -> Option<Line> {
    let Product { view, metric, .. } = product;
    line.map(|line| Line {
        is_letter: true,
        extra: metric.profile.extra(view, view.facts.footpath, || line.cost),
        ..line
    })
}

impl Ends {
    pub fn find_seeds(&mut self, product: Product<'_>, from: Endpoint<'_>) -> Result<(), Error> {
        resolve(product, from, Side::Source, &mut self.sources)?;
        self.list_seeds(product);
        Ok(())
    }

    pub fn find_goals(&mut self, product: Product<'_>, to: Endpoint<'_>) -> Result<(), Error> {
        resolve(product, to, Side::Target, &mut self.targets)?;
        self.list_goals(product);
        Ok(())
    }

    pub fn find_side(&mut self, product: Product<'_>, end: Endpoint<'_>, side: Side) -> Result<(), Error> {
        if matches!(side, Side::Source) { self.find_seeds(product, end) } else { self.find_goals(product, end) }
    }

    pub fn terminals(&self, side: Side) -> &[Terminal] {
        if matches!(side, Side::Source) { &self.seeds } else { &self.goals }
    }

    /// The islands that the source, or the target, lies nearest to.
    pub fn islands(&self, side: Side) -> Vec<Island> {
        let anchors = if matches!(side, Side::Source) { &self.sources } else { &self.targets };
        anchors.iter().filter_map(|anchor| anchor.island).collect()
    }

    fn list_seeds(&mut self, product: Product<'_>) {
        self.seeds.clear();
        self.sources.iter().for_each(|&source| add_seeds(product, source, &mut self.seeds));
        Terminal::sort(&mut self.seeds);
    }

    fn list_goals(&mut self, product: Product<'_>) {
        self.goals.clear();
        self.targets.iter().for_each(|&target| add_goals(product, target, &mut self.goals));
        Terminal::sort(&mut self.goals);
    }

    /// If both ends lie on one island, the route stays there. A pattern that needs more than one layer's streets may
    /// not match on the island, so it keeps its anchors elsewhere too.
    fn stay_on_shared_island(&mut self, product: Product<'_>) {
        let island = |anchors: &[Anchor]| anchors.iter().find_map(|anchor| anchor.island).map(|island| island.number);
        let is_shared = island(&self.sources).is_some_and(|number| island(&self.targets) == Some(number));
        if is_shared && product.automaton.suits_an_island() {
            for anchors in [&mut self.sources, &mut self.targets] {
                anchors.retain(|anchor| anchor.island.is_none_or(|island| !island.is_passed_over));
            }
        }
    }

    pub fn find(&mut self, product: Product<'_>, from: Endpoint<'_>, to: Endpoint<'_>) -> Result<(), Error> {
        resolve(product, from, Side::Source, &mut self.sources)?;
        resolve(product, to, Side::Target, &mut self.targets)?;
        self.stay_on_shared_island(product);
        self.list_seeds(product);
        self.list_goals(product);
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

fn add_seeds(product: Product<'_>, anchor @ Anchor { spot, line, .. }: Anchor, seeds: &mut Vec<Terminal>) {
    let Product { view, automaton, .. } = product;
    let starts = |site, layer| vertices(view, site, layer).filter(|(_, role)| role.starts());
    match spot {
        Spot::Site(site, layer) => {
            seeds.extend(starts(site, layer).map(|(vertex, _)| Terminal::new(vertex, Automaton::START, line, None)))
        }
        // A stop's way in is in the walk layer and its way out in the ride layer.
        Spot::NearbyStop(site) => {
            for (vertex, _) in starts(site, Some(Layer::Walk)) {
                seeds.push(Terminal::new(vertex, Automaton::START, line, None));
                if let Some(state) = after_walking(product, Automaton::START) {
                    seeds.push(Terminal::new(vertex, state, as_letter(product, line), None));
                }
            }
        }
        Spot::Street(layer, projection) => {
            for reversed in anchor.directions() {
                let (edges, from) = crossings(product, layer, projection, reversed);
                for plain @ Crossing { edge, .. } in edges.take_while(|crossing| crossing.is_plain) {
                    let Some(state) = automaton.step(Automaton::START, edge.class) else { continue };
                    let stops = attachments(view, layer, projection.segment);
                    let on_the_way = stops.map(|stop| (stop.inward, f64::from(stop.along(reversed))));
                    for (vertex, to) in on_the_way.filter(|&(_, to)| from <= to).chain([(edge.head, 1.0)]) {
                        seeds.push(Terminal::new(vertex, state, line, Some(plain.part(product, plain, from, to))));
                    }
                }
            }
        }
    }
}

fn add_goals(product: Product<'_>, anchor @ Anchor { spot, line, .. }: Anchor, goals: &mut Vec<Terminal>) {
    let Product { view, automaton, .. } = product;
    let mut arrive = |site, layer, line, matches: &dyn Fn(State) -> bool| {
        for (vertex, _) in vertices(view, site, layer).filter(|(_, role)| role.ends()) {
            let states = automaton.states().filter(|&state| matches(state));
            goals.extend(states.map(|state| Terminal::new(vertex, state, line, None)));
        }
    };
    match spot {
        Spot::Site(site, layer) => arrive(site, layer, line, &|state| automaton.accepts(state)),
        Spot::NearbyStop(site) => {
            // An entrance has no vertex in the ride layer.
            let way_out = vertices(view, site, Some(Layer::Ride)).next().map(|_| Layer::Ride);
            arrive(site, way_out, line, &|state| automaton.accepts(state));
            let by_walking = |state| after_walking(product, state).is_some_and(|state| automaton.accepts(state));
            arrive(site, way_out, as_letter(product, line), &|state| !automaton.accepts(state) && by_walking(state));
        }
        Spot::Street(layer, projection) => {
            for reversed in anchor.directions() {
                let (edges, to) = crossings(product, layer, projection, reversed);
                let Some(plain) = edges.clone().find(|crossing| crossing.is_plain) else { continue };
                let stops = attachments(view, layer, projection.segment);
                let on_the_way =
                    stops.map(|stop| (Crossing { tail: stop.outward, ..plain }, f64::from(stop.along(reversed))));
                for (crossing, from) in
                    edges.map(|crossing| (crossing, 0.0)).chain(on_the_way.filter(|&(_, from)| from <= to))
                {
                    let Crossing { tail, edge, .. } = crossing;
                    let part = crossing.part(product, plain, from, to);
                    let states = automaton.accepting_states().flat_map(|state| automaton.step_back(state, edge.class));
                    goals.extend(states.map(|&state| Terminal::new(tail, state, line, Some(part))));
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
    let is_open = |reversed: bool| source.directions[usize::from(reversed)] && target.directions[usize::from(reversed)];
    if start.fraction == end.fraction {
        if automaton.accepts(Automaton::START) && (is_open(false) || is_open(true)) {
            add(None);
        }
        return;
    }
    let reversed = end.fraction < start.fraction;
    let (mut edges, from) = crossings(product, layer, start, reversed);
    if let Some(plain @ Crossing { edge, .. }) = edges.find(|crossing| crossing.is_plain)
        && is_open(reversed)
        && automaton.step(Automaton::START, edge.class).is_some_and(|state| automaton.accepts(state))
    {
        let to = if reversed { 1.0 - end.fraction } else { end.fraction };
        add(Some(plain.part(product, plain, from, to)));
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
        .then(|| [Access { line: as_letter(product, Some(line)), part: None }, Access::default()])
}
