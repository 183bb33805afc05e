//! The street layers: cut into segments, linked to stops and places, expanded for turns, and joined to each other.

mod components;
mod expand;
mod gates;
mod geometry;
mod heights;
mod joins;
mod layer;
mod link;
mod pieces;
mod plan;
mod pockets;
mod points_to_link;
mod restrictions;
mod roads;
mod slopes;
mod split;
mod turns;

pub use joins::StopLink;
pub use points_to_link::PointsToLink;

use super::builder::Builder;
use crate::{
    Config, Error, Progress,
    memory::release_freed,
    osm::{
        Extract, Way,
        rules::{Access, Profile},
    },
    report::Notes,
};
use components::Islands;
use expand::Expansion;
use layer::StreetLayer;
use link::Links;
use pieces::Streets;
use plan::Plan;
use restrictions::SkippedRestriction;
use std::sync::Arc;
use wayword_formats::Layer;

/// Adds the street layers, and returns the link of each stop in `points`.
pub fn add(
    builder: &mut Builder,
    map: Extract,
    config: &Config,
    points: &PointsToLink<'_>,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Vec<Option<StopLink>>, Error> {
    let wanted = config.layers()?;
    let switch = super::seconds_or_default(config.switch_time);
    // A rented bike is reached on foot, at a station.
    let has_rental = wanted.has(Layer::Rental)
        && wanted.has(Layer::Walk)
        && map.serves(Profile::Foot)
        && !points.stations.is_empty();
    let mut layers = vec![Layer::Walk, Layer::Bike, Layer::Rental, Layer::Car];
    layers.retain(|&layer| wanted.has(layer) && map.serves(Profile::of(layer)));
    layers.retain(|&layer| layer != Layer::Rental || has_rental);
    let mut profiles = Vec::from_iter(layers.iter().map(|&layer| Profile::of(layer)));
    profiles.dedup();
    let to_link = PointsToLink { stations: if has_rental { points.stations } else { &[] }, ..*points };

    let mut streets = Streets::cut(map);
    gates::apply(&mut streets);
    Profile::ALL.into_iter().for_each(|profile| pockets::enclose(&mut streets, profile));
    let junctions = link::add_junctions(&mut streets, &profiles, &to_link);
    let mut plan = Plan::of(&streets);
    if !config.elevation.is_empty() {
        plan.heights = heights::measure(&plan, &config.elevation, notes, progress)?;
        progress.stage("assembling the layers", 0);
    }
    let links = Links::new(&plan, &to_link, junctions);
    builder.pool.get_or_insert_default().set_segments(plan.lengths.as_slice());
    let mut added = Vec::new();
    let mut broken = Vec::new();
    for &profile in &profiles {
        let own = Vec::from_iter(layers.iter().copied().filter(|&layer| Profile::of(layer) == profile));
        broken.extend(add_profile(builder, &plan, &own, &links, &mut added));
        release_freed();
    }
    restrictions::report(broken, notes);

    geometry::add_map(builder, &plan);
    builder.signs = (!added.is_empty()).then(|| geometry::signs(builder, &plan));
    builder.roads = layers.contains(&Layer::Car).then(|| roads::of(builder, &plan));
    if !added.is_empty() {
        points.warn_of_swapped_coordinates(builder.map.points.as_slice(), notes);
    }

    joins::switches(builder, &plan, &added, switch);
    joins::visits(builder, &added, &to_link, &links.places, notes);
    joins::stations(builder, &added, to_link.stations, &links.stations, switch, notes);
    builder.heights = plan.heights;
    Ok(joins::stops(&added, &links.stops))
}

/// A lower bound on the number of edges, without turns and changes of layer. It is known before any long work.
pub fn fewest_edges(map: &Extract) -> usize {
    let of_way = |way: &Way| {
        let pieces = way.nodes[1..].iter().filter(|&&node| map.nodes[node as usize].is_junction).count();
        pieces * way.rule.usage.iter().flat_map(|usage| usage.access).filter(|&access| access != Access::No).count()
    };
    map.ways.iter().map(of_way).sum()
}

/// Adds the layers that share a profile, as `bike` and `rental` do. Returns the restrictions that it cannot follow.
fn add_profile(
    builder: &mut Builder,
    plan: &Plan<'_>,
    layers: &[Layer],
    links: &Links,
    added: &mut Vec<StreetLayer>,
) -> Vec<SkippedRestriction> {
    let profile = Profile::of(layers[0]);
    let visited = links.places.iter().filter_map(|links| links[profile as usize]).map(|link| link.site);
    let expansion = Expansion::of(plan, profile, visited);
    let islands = Islands::of(plan, &expansion);
    let stops = links.stops.iter().filter_map(|links| links[profile as usize]).map(|link| link.site);
    // The profiles are in the order of `Layer::SNAPPED`.
    builder.snapping.streets[profile as usize] = geometry::snapping_tree(plan, &islands);
    builder.islands.layers[profile as usize].segments = geometry::cut_off(plan, &islands, stops);
    drop(islands);
    let vertices = Arc::new(expansion.vertices);
    added.extend(layers.iter().map(|&layer| StreetLayer::add(builder, plan, layer, vertices.clone(), &expansion.arcs)));
    expansion.broken
}
