//! The street layers: cut into segments, linked to stops and places, expanded for turns, and joined to each other.

mod components;
mod expand;
mod extras;
mod gates;
mod geometry;
mod heights;
mod joins;
mod layer;
mod link;
mod pieces;
mod plan;
mod pockets;
mod restrictions;
mod roads;
mod slopes;
mod split;
mod turns;

pub use extras::Extras;
pub use joins::StopLink;

use super::builder::Builder;
use crate::{
    Error, Progress,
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
use restrictions::Broken;
use std::{path::PathBuf, sync::Arc};
use wayword_formats::{Cost, Layer, Layers};

/// What a build says about its streets.
pub struct Settings<'a> {
    pub layers: Layers,
    /// The time to change between walking and a vehicle.
    pub switch: Cost,
    pub elevation: &'a [PathBuf],
}

/// Returns the link of each of the extras' stops.
pub fn add(
    builder: &mut Builder,
    map: Extract,
    &Settings { layers: wanted, switch, elevation }: &Settings<'_>,
    extras: &Extras<'_>,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Vec<Option<StopLink>>, Error> {
    let has_rental = can_rent(&map, wanted, extras);
    let layers = possible_layers(&map, wanted, has_rental);
    let profiles = profiles_of(&layers);
    let to_link = Extras { stations: if has_rental { extras.stations } else { &[] }, ..*extras };

    let mut streets = Streets::cut(map);
    gates::apply(&mut streets);
    Profile::ALL.into_iter().for_each(|profile| pockets::enclose(&mut streets, profile));
    let junctions = link::add_junctions(&mut streets, &profiles, &to_link);
    let mut plan = Plan::of(&streets);
    if !elevation.is_empty() {
        plan.relief = heights::measure(&plan, elevation, notes, progress)?;
        progress.stage("assembling the layers", 0);
    }
    let links = junctions.into_links(&plan);
    builder.pool.get_or_insert_default().set_segments(plan.lengths.as_slice());
    let mut added = Vec::new();
    let mut broken = Vec::new();
    for &profile in &profiles {
        let own = Vec::from_iter(layers.iter().copied().filter(|&layer| Profile::of(layer) == profile));
        broken.extend(add_profile(builder, &plan, &own, &links, &mut added));
        release_freed();
    }
    restrictions::report(broken.iter(), notes);

    geometry::add_map(builder, &plan);
    builder.signs = (!added.is_empty()).then(|| geometry::signs(builder, &plan));
    builder.roads = layers.contains(&Layer::Car).then(|| roads::of(builder, &plan));
    if !added.is_empty() {
        extras.warn_of_swapped_coordinates(builder.map.points.as_slice(), notes);
    }

    joins::switches(builder, &plan, &added, switch);
    joins::visits(builder, &added, &to_link, &links.places, notes);
    joins::stations(builder, &added, to_link.stations, &links.stations, switch, notes);
    builder.heights = plan.relief.map(|relief| relief.heights);
    Ok(joins::stops(&added, &links.stops))
}

/// What the map has at least, without turns and changes of layer. It is known before any long work.
pub fn fewest_edges(map: &Extract) -> usize {
    let of_way = |way: &Way| {
        let pieces = way.nodes[1..].iter().filter(|&&node| map.nodes[node as usize].is_junction).count();
        pieces * way.rule.usage.iter().flat_map(|usage| usage.access).filter(|&access| access != Access::No).count()
    };
    map.ways.iter().map(of_way).sum()
}

/// A rented bike is reached on foot, at a station.
fn can_rent(map: &Extract, wanted: Layers, extras: &Extras<'_>) -> bool {
    wanted.has(Layer::Rental) && wanted.has(Layer::Walk) && map.serves(Profile::Foot) && !extras.stations.is_empty()
}

/// The wanted layers that the map has streets for.
fn possible_layers(map: &Extract, wanted: Layers, has_rental: bool) -> Vec<Layer> {
    let mut layers = vec![Layer::Walk, Layer::Bike, Layer::Rental, Layer::Car];
    layers.retain(|&layer| wanted.has(layer) && map.serves(Profile::of(layer)));
    layers.retain(|&layer| layer != Layer::Rental || has_rental);
    layers
}

fn profiles_of(layers: &[Layer]) -> Vec<Profile> {
    let is_needed = |&profile: &Profile| layers.iter().any(|&layer| Profile::of(layer) == profile);
    Profile::ALL.into_iter().filter(is_needed).collect()
}

/// Adds the layers that share a profile, as `bike` and `rental` do. Returns the restrictions that it cannot follow.
fn add_profile(
    builder: &mut Builder,
    plan: &Plan<'_>,
    layers: &[Layer],
    links: &Links,
    added: &mut Vec<StreetLayer>,
) -> Vec<Broken> {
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
