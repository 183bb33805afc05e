//! The street layers: cut into segments, linked to stops and places, expanded for turns, and joined to each other.

mod components;
mod expand;
mod extras;
mod geometry;
mod joins;
mod layer;
mod link;
mod pieces;
mod plan;
mod pockets;
mod restrictions;
mod roads;
mod split;
mod turns;

pub use extras::Extras;
pub use joins::StopLink;

use super::builder::Builder;
use crate::{
    osm::{Extract, rules::Profile},
    report::Notes,
};
use expand::Expansion;
use layer::StreetLayer;
use link::Links;
use pieces::Streets;
use plan::Plan;
use rayon::prelude::*;
use wayword_formats::{Cost, Layer, Layers, Tree};

/// What the layers of one profile share, as `bike` and `rental` do.
struct ProfileGraph {
    profile: Profile,
    expansion: Expansion,
    snapping_tree: Tree,
}

/// Returns the link of each of the extras' stops. `switch` is the time to change between walking and a vehicle.
pub fn add(
    builder: &mut Builder,
    map: Extract,
    wanted: Layers,
    extras: &Extras<'_>,
    switch: Cost,
    notes: &mut Notes,
) -> Vec<Option<StopLink>> {
    let has_rental = can_rent(&map, wanted, extras);
    let layers = possible_layers(&map, wanted, has_rental);
    let profiles = profiles_of(&layers);
    let to_link = Extras { stations: if has_rental { extras.stations } else { &[] }, ..*extras };

    let mut streets = Streets::cut(map);
    Profile::ALL.into_iter().for_each(|profile| pockets::enclose(&mut streets, profile));
    let junctions = link::add_junctions(&mut streets, &profiles, &to_link);
    let plan = Plan::of(&streets);
    let links = junctions.into_links(&plan);
    let graphs: Vec<ProfileGraph> =
        profiles.par_iter().map(|&profile| expand_profile(&plan, profile, &links)).collect();
    restrictions::report(graphs.iter().flat_map(|graph| &graph.expansion.broken), notes);

    geometry::add_map(builder, &plan);
    builder.roads = layers.contains(&Layer::Car).then(|| roads::of(builder, &plan));
    let added = add_layers(builder, &plan, &layers, &graphs);
    if !added.is_empty() {
        extras.warn_of_swapped_coordinates(builder.map.points.as_slice(), notes);
    }

    joins::switches(builder, &plan, &added, switch);
    joins::visits(builder, &added, &to_link, &links.places, notes);
    joins::stations(builder, &added, to_link.stations, &links.stations, switch, notes);
    let stop_links = joins::stops(&added, &links.stops);
    for graph in graphs {
        // The profiles are in the order of `Layer::SNAPPED`.
        builder.snapping.streets[graph.profile as usize] = graph.snapping_tree;
    }
    stop_links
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

fn expand_profile(plan: &Plan<'_>, profile: Profile, links: &Links) -> ProfileGraph {
    let visited = links.places.iter().filter_map(|links| links[profile as usize]).map(|link| link.site);
    let expansion = Expansion::of(plan, profile, visited);
    let snapping_tree = geometry::snapping_tree(plan, &expansion);
    ProfileGraph { profile, expansion, snapping_tree }
}

fn add_layers<'a>(
    builder: &mut Builder,
    plan: &Plan<'_>,
    layers: &[Layer],
    graphs: &'a [ProfileGraph],
) -> Vec<StreetLayer<'a>> {
    let mut added = Vec::new();
    for graph in graphs {
        for &layer in layers.iter().filter(|&&layer| Profile::of(layer) == graph.profile) {
            added.push(StreetLayer::add(builder, plan, layer, &graph.expansion));
        }
    }
    added
}
