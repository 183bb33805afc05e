//! The street layers: cut into segments, linked to stops and places, expanded for turns, and joined to each other.

mod components;
mod expand;
mod joins;
mod link;
mod plan;
mod restrictions;
mod roads;
mod turns;

use super::{
    builder::{Builder, Passage},
    spatial,
};
use crate::{
    osm::{Extract, rules::Profile},
    places::Place,
    report::Notes,
};
use expand::Expansion;
use plan::{Plan, Streets};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wayword_formats::{
    Action, Cost, Id, Layer, Layers, Leaf, Meters, Point, Ragged, Role, Segment, SiteId, Texts, Tree, VertexId,
};
use wayword_runtime::internal::distance;

/// What stands beside the streets and must be linked to them.
pub struct Extras<'a> {
    /// `None` for a stop that needs no link.
    pub stops: &'a [Option<Point>],
    pub places: &'a [Place],
    pub kinds: &'a [String],
    pub stations: &'a [Place],
}

/// The way from something to its nearest street of one profile.
#[derive(Clone, Copy)]
struct Link {
    site: SiteId,
    length: Meters,
}

/// The same for a stop, with the walk layer's vertices there.
pub struct StopLink {
    pub length: Meters,
    pub entry: VertexId,
    pub arrivals: Vec<VertexId>,
}

/// An expansion that has been added to the graph as a layer.
struct Laid<'a> {
    layer: Layer,
    expansion: &'a Expansion,
    first: u32,
}

impl Laid<'_> {
    fn vertex(&self, own: u32) -> VertexId {
        VertexId(self.first + own)
    }

    /// Where a stretch in this layer begins.
    fn entry(&self, site: SiteId) -> Option<VertexId> {
        self.expansion.entry(site).map(|own| self.vertex(own))
    }

    fn vertices(&self, site: SiteId) -> impl Iterator<Item = VertexId> + Clone {
        self.expansion.states.span(site).map(|own| self.vertex(own as u32))
    }
}

/// Returns the link of each of the extras' stops.
pub fn add(
    builder: &mut Builder,
    map: Extract,
    wanted: Layers,
    extras: &Extras<'_>,
    switch: Cost,
    notes: &mut Notes,
) -> Vec<Option<StopLink>> {
    let rents = wanted.has(Layer::Rental)
        && wanted.has(Layer::Walk)
        && map.serves(Profile::Foot)
        && !extras.stations.is_empty();
    let street_layers = [Layer::Walk, Layer::Bike, Layer::Rental, Layer::Car].into_iter();
    let layers: Vec<Layer> = street_layers
        .filter(|&l| wanted.has(l) && map.serves(Profile::of(l)) && (l != Layer::Rental || rents))
        .collect();
    let profiles =
        Profile::ALL.map(|profile| layers.iter().any(|&layer| Profile::of(layer) == profile).then_some(profile));
    let mut streets = Streets::cut(map);
    let stations = if rents { extras.stations } else { &[] };
    let stops = extras.stops.iter().map(|&stop| stop.map(|point| (point, [true, false, false])));
    let beside = extras
        .places
        .iter()
        .map(|p| (p.point, [true; 3]))
        .chain(stations.iter().map(|s| (s.point, [true, true, false])));
    let requests: Vec<_> = stops.chain(beside.map(Some)).collect();
    let linked = link::split_streets(&mut streets, profiles, &requests);

    let plan = Plan::of(&streets);
    let link = |point: Point, node: u32| Link {
        site: plan.site_of(node),
        length: Meters::from_f64(distance(point, streets.map.nodes[node as usize].point)),
    };
    let links: Vec<[Option<Link>; 3]> = requests
        .iter()
        .zip(&linked)
        .map(|(request, nodes)| nodes.map(|node| Some(link((*request)?.0, node?))))
        .collect();
    let (stop_links, rest) = links.split_at(extras.stops.len());
    let (place_links, station_links) = rest.split_at(extras.places.len());
    let expansions: Vec<Option<(Expansion, Tree)>> = profiles
        .par_iter()
        .map(|&profile| {
            let visited = place_links.iter().filter_map(|links| Some(links[profile? as usize]?.site));
            let expansion = Expansion::of(&plan, profile?, visited);
            let tree = snapping_tree(&plan, &components::reach(&plan, &expansion));
            Some((expansion, tree))
        })
        .collect();
    restrictions::report(expansions.iter().flatten().flat_map(|(expansion, _)| &expansion.broken), notes);

    add_map(builder, &plan);
    builder.roads = layers.contains(&Layer::Car).then(|| roads::of(builder, &plan));
    let expansion = |layer| expansions[Profile::of(layer) as usize].as_ref().map(|(expansion, _)| expansion);
    let laid: Vec<Laid<'_>> =
        layers.iter().filter_map(|&layer| Some(lay(builder, &plan, layer, expansion(layer)?))).collect();
    if !laid.is_empty() {
        joins::hint_at_swaps(builder, extras, notes);
    }
    joins::switches(builder, &plan, &laid, switch);
    joins::visits(builder, &laid, extras, place_links, notes);
    joins::stations(builder, &laid, stations, station_links, switch, notes);
    let walk = laid.iter().find(|laid| laid.layer == Layer::Walk);
    let stop_link = |links: &[Option<Link>; 3]| {
        let walk = walk?;
        let Link { site, length } = links[Profile::Foot as usize]?;
        Some(StopLink { length, entry: walk.entry(site)?, arrivals: walk.vertices(site).collect() })
    };
    let stop_links = stop_links.iter().map(stop_link).collect();
    for (at, (_, tree)) in expansions.into_iter().enumerate().filter_map(|(at, built)| Some((at, built?))) {
        builder.snapping.streets[at] = tree;
    }
    stop_links
}

fn snapping_tree(
    plan: &Plan<'_>,
    reach: &wayword_formats::Column<wayword_formats::SegmentId, components::Reach>,
) -> Tree {
    let usable =
        reach.entries().filter(|&(segment, &reach)| reach != components::Reach::Closed && !plan.is_ferry(segment));
    let items = usable.map(|(segment, &reach)| {
        let leaf = Leaf { id: segment.0, is_islet: reach == components::Reach::Islet };
        (leaf, spatial::bounds_of(&plan.shape(segment).collect::<Vec<_>>()))
    });
    spatial::pack(items.collect())
}

fn add_map(builder: &mut Builder, plan: &Plan<'_>) {
    let nodes = plan.sites.as_slice().iter().map(|&node| plan.streets.map.nodes[node as usize]);
    builder.map.points = nodes.clone().map(|node| node.point).collect();
    builder.map.nodes =
        nodes.map(|node| node.id.map(|id| id.to_string()).unwrap_or_default()).collect::<Texts<_>>().into();
    builder.map.shapes = plan.segment_ids().map(|segment| plan.shape(segment)).collect::<Ragged<_, _>>();
    for segment in plan.segment_ids() {
        let name = builder.texts.add(&plan.rule(segment).name);
        builder.map.segments.push(Segment { ends: plan.ends[segment], name });
    }
}

fn lay<'a>(builder: &mut Builder, plan: &Plan<'_>, layer: Layer, expansion: &'a Expansion) -> Laid<'a> {
    let laid = Laid { layer, expansion, first: builder.vertex_count() as u32 };
    // A rented bike is taken and left at stations only.
    let is_own = layer != Layer::Rental;
    for (own, (site, _)) in expansion.states.entries().enumerate() {
        builder.vertex(site, Role::new(layer, is_own && expansion.entry(site) == Some(own as u32), is_own));
    }
    let mut classes = FxHashMap::default();
    for arc in &expansion.arcs {
        let segment = arc.course.segment();
        let profile = Profile::of(layer);
        let rule = plan.rule(segment);
        let flags = [plan.has_toll(segment, profile), rule.tunnel, rule.bridge, rule.unpaved];
        let class = *classes.entry((rule.class, flags, arc.turn)).or_insert_with(|| {
            let flagged = ["toll", "tunnel", "bridge", "unpaved"].into_iter().zip(flags).filter(|&(_, is_set)| is_set);
            let tags =
                [layer.name(), rule.class()].into_iter().chain(flagged.map(|(tag, _)| tag)).chain(arc.turn.tag());
            builder.class(Action::Travel(layer), &tags.collect::<Vec<_>>())
        });
        let cost = plan.cost(arc.course, profile) + arc.turn.cost();
        let passage = Passage { class, cost, length: plan.lengths[segment], subject: arc.course.index() as u32 };
        builder.edge(laid.vertex(arc.tail), laid.vertex(arc.head), passage);
    }
    laid
}
