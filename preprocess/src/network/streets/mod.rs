//! The street layers: cut into segments, linked to places, expanded for turns, and joined to each other.

mod admission;
mod components;
mod derive;
mod expand;
mod gates;
mod geometry;
mod heights;
mod joins;
mod junctions;
mod layer;
mod link;
mod pieces;
mod places;
mod plan;
mod pockets;
mod restrictions;
mod roads;
mod sidewalks;
mod signs;
mod slopes;
mod split;
mod turns;

pub use link::PointsToLink;

use super::{builder::Builder, linking::warn_of_swapped_coordinates};
use crate::{
    Config, Error, Progress,
    blob::Sections,
    memory::release_freed,
    osm::{Extract, Way, rules::Profile},
    pool::Pool,
    report::Notes,
    spill::Spill,
};
use components::{Islands, SegmentIslands};
use derive::{Derivation, StreetGraphBuilder};
use expand::Expansion;
use layer::StreetLayer;
use link::{Links, Projection};
use pieces::Streets;
use places::Linked;
use plan::Plan;
use rayon::prelude::*;
use wayword_formats::{Bounds, Layer, Map, RentalStations};

/// An overlay of all nodes keeps its arcs in one array of at most 4 GiB, and a car's take about 35 bytes a segment.
const MAX_SEGMENTS_WITH_WHOLE_OVERLAYS: usize = 120_000_000;

type ProfileIslands = Vec<(Profile, Islands)>;

/// Makes the streets' own sections, and gives the builder what is listed.
pub struct Assembly<'a> {
    pub builder: &'a mut Builder,
    pub sections: &'a mut Sections,
    pub config: &'a Config,
    pub systems: &'a [crate::gbfs::System],
    pub spill: &'a Spill,
    pub notes: &'a mut Notes,
    pub progress: &'a dyn Progress,
}

fn layers_of(map: &Extract, config: &Config, has_stations: bool) -> Result<Vec<Layer>, Error> {
    let wanted = config.layers()?;
    let mut layers = vec![Layer::Walk, Layer::Bike, Layer::Rental, Layer::Car];
    layers.retain(|&layer| wanted.has(layer) && map.serves(Profile::of(layer)));
    // A rented bike is reached on foot, at a station.
    let has_rental = layers.contains(&Layer::Walk) && has_stations;
    layers.retain(|&layer| layer != Layer::Rental || has_rental);
    Ok(layers)
}

/// Refuses a map that no blob can hold, before any long work.
pub fn check_size(map: &Extract, config: &Config, has_stations: bool) -> Result<(), Error> {
    let is_junction = &map.nodes.is_junction;
    let pieces = |way: &Way| way.nodes[1..].iter().filter(|&&node| is_junction[node as usize]).count();
    let segments = map.ways.iter().map(pieces).sum();
    let sites = is_junction.iter().filter(|&&is_junction| is_junction).count();
    let layers = layers_of(map, config, has_stations)?;
    let switch_sites = if layers.len() > 1 && layers.contains(&Layer::Walk) { sites } else { 0 };
    derive::first_edges(layers.into_iter(), segments, switch_sites)?;
    if segments > MAX_SEGMENTS_WITH_WHOLE_OVERLAYS && config.indexes()?.overlay && !config.compact {
        return Err(Error::limit(format!(
            "the map has {segments} segments, past the limit of {MAX_SEGMENTS_WITH_WHOLE_OVERLAYS} for whole overlays; \
             add --compact, or cut it with --bbox"
        )));
    }
    Ok(())
}

impl Assembly<'_> {
    /// Returns the number of the walk layer's first islet.
    pub fn add(&mut self, map: Extract, points: &PointsToLink<'_>) -> Result<u32, Error> {
        let layers = layers_of(&map, self.config, !points.stations.is_empty())?;
        let mut profiles = Vec::from_iter(layers.iter().map(|&layer| Profile::of(layer)));
        profiles.dedup();
        let stations = if layers.contains(&Layer::Rental) { points.stations } else { &[] };
        let to_link = PointsToLink { stations, ..*points };

        let mut streets = Streets::cut(map, self.spill)?;
        release_freed();
        gates::apply(&mut streets);
        profiles.iter().for_each(|&profile| pockets::enclose(&mut streets, profile));
        let (islands, projections) = self.find_links(&mut streets, &profiles, &to_link)?;
        let junctions = link::add_junctions(&mut streets, &projections, &to_link);
        let mut plan = Plan::of(&streets);
        release_freed();
        if !self.config.elevation.is_empty() {
            plan.heights = heights::measure(&plan, &self.config.elevation, self.notes, self.progress)?;
        }
        let bounds = Bounds::around(plan.points());
        for (what, places) in [("places", points.places), ("rental stations", points.stations)] {
            warn_of_swapped_coordinates(what, places.iter().map(|place| place.point), bounds, self.notes);
        }
        let linked = self.lay_out(&plan, &islands, &to_link, Links::new(&plan, &to_link, junctions))?;
        let graph = self.add_layers(&plan, &layers, &linked)?;

        let Plan { leaving, heights, .. } = { plan };
        drop(streets);
        release_freed();
        self.sections.store_if_present(heights, self.spill)?;
        let graph = graph.finish(leaving)?;
        self.builder.follow_streets(graph.leaving.len(), graph.first_edges[5]);
        self.sections.store(0, graph, self.spill)?;
        Ok(islands.iter().find(|(profile, _)| *profile == Profile::Foot).map_or(0, |(_, walk)| walk.first_islet))
    }

    /// Projects the points onto the streets. It also gives each piece its islands, which cutting it does not change.
    fn find_links(
        &self,
        streets: &mut Streets,
        profiles: &[Profile],
        points: &PointsToLink<'_>,
    ) -> Result<(ProfileIslands, Vec<Projection>), Error> {
        self.progress.stage("finding the islands", profiles.len() as u64);
        let plan = Plan::of(streets);
        let mut found = Vec::new();
        // The car's layer takes as much memory as the other two together.
        for together in profiles.chunk_by(|_, &next| next != Profile::Car) {
            release_freed();
            let of_profile = |&profile: &Profile| {
                let islands =
                    SegmentIslands::of(&plan, profile, &Expansion::of(&plan, profile, &[], None, self.spill)?);
                self.progress.advance(1);
                Ok(islands)
            };
            found.extend(together.par_iter().map(of_profile).collect::<Result<Vec<_>, Error>>()?);
        }
        self.progress.stage("linking the places", 0);
        let projections = link::project(&plan, &found, points);
        let Plan { pieces, .. } = { plan };
        for SegmentIslands { profile, numbers, .. } in &found {
            for (segment, &island) in numbers.entries() {
                streets.pieces[pieces[segment] as usize].islands[*profile as usize] = island;
            }
        }
        Ok((found.into_iter().map(|found| (found.profile, found.islands)).collect(), projections))
    }

    /// Stores where things are and what they are called. Each section is spilled to disk before the next is made.
    fn lay_out<'p>(
        &mut self,
        plan: &Plan<'_>,
        islands: &[(Profile, Islands)],
        points: &PointsToLink<'p>,
        links: Links,
    ) -> Result<Linked<'p>, Error> {
        self.progress.stage("laying out the map", 0);
        let Self { sections, spill, config, .. } = self;
        sections.store(0, geometry::snapping(plan, islands, config.compact), spill)?;
        sections.store(0, geometry::cut_off(plan, islands), spill)?;
        // Traffic files name streets by OSM ids, so a compact blob has them only while it is built.
        if !config.compact || config.traffic.is_some() {
            sections.store(0, geometry::osm_ids(plan), spill)?;
            let has_cars = islands.iter().any(|&(profile, _)| profile == Profile::Car);
            sections.store_if_present(has_cars.then(|| roads::of(self.builder, plan)), spill)?;
        }
        let mut texts = Pool::default();
        let (signs, guidance) = signs::of(plan, &mut texts, config.keeps_left()?, self.notes);
        sections.store(0, signs, spill)?;
        sections.store(0, guidance, spill)?;
        let map = geometry::map(plan, &mut texts);
        let mut linked = Linked::new(points, links, &mut texts, self.notes);
        linked.places.iter().for_each(|place| self.builder.conditions.add_hours(place.hours));
        sections.store(0, Map { places: std::mem::take(&mut linked.stored), texts: texts.texts, ..map }, spill)?;
        sections.store_if_present(places::other_vehicles(self.systems), spill)?;
        let labels = self.systems.iter().map(|system| &system.label).collect();
        let listed = RentalStations { labels, ..std::mem::take(&mut linked.listed) };
        sections.store_if_present((!listed.stations.is_empty()).then_some(listed), spill)?;
        Ok(linked)
    }

    fn add_layers(
        &mut self,
        plan: &Plan<'_>,
        layers: &[Layer],
        linked: &Linked<'_>,
    ) -> Result<StreetGraphBuilder, Error> {
        self.progress.stage("assembling the layers", layers.len() as u64);
        let keeps_left = self.config.keeps_left()?;
        let builder = &mut *self.builder;
        builder.pool.get_or_insert_default().set_segments(plan.lengths.as_slice());
        let mut graph = StreetGraphBuilder::default();
        let mut added = Vec::new();
        let mut broken = Vec::new();
        // The car's layer is the largest, so it comes while nothing else is held. `bike` and `rental` share a profile.
        for alike in layers.chunk_by(|&one, &other| Profile::of(one) == Profile::of(other)).rev() {
            let profile = Profile::of(alike[0]);
            let visited = linked.places.iter().filter_map(|place| place.links[profile as usize]);
            let visited = Vec::from_iter(visited.map(|link| link.site));
            let expansion = Expansion::of(plan, profile, &visited, Some(&mut builder.conditions), self.spill)?;
            release_freed();
            let derivation = Derivation::of(plan, profile, &expansion);
            for &layer in alike {
                let (own, kinds) =
                    StreetLayer::new(builder, plan, (layer, keeps_left), &expansion, &derivation.exceptions);
                graph.add_layer(layer, kinds);
                added.push(own);
                self.progress.advance(1);
            }
            graph.add_profile(profile, derivation);
            broken.extend({ expansion }.broken);
            release_freed();
        }
        restrictions::report(broken, self.notes);
        added.sort_by_key(|own| own.layer);
        added.iter_mut().for_each(|own| own.add_to(builder, plan));
        let switch = super::seconds_or_default(self.config.switch_time);
        joins::switches(builder, plan, &added, &mut graph, switch);
        joins::visits(builder, &added, &linked.places);
        joins::stations(builder, &added, &linked.stations, switch);
        Ok(graph)
    }
}
