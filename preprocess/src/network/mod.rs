//! From the sources to one layered graph, with its map, snapping index and timetable.

mod builder;
mod edge_log;
mod passages;
mod streets;
mod table;
mod transit;

use crate::{
    Config, Error, Progress,
    blob::Sections,
    osm::rules::{CLASSES, FEATURE_TAGS, WALK_KMH},
    report::Notes,
    sources::Sources,
    spill::Spill,
};
use builder::Builder;
use wayword_formats::{Action, Cost, Layer, RentalStations};

const DEFAULT_SECONDS: u32 = 60;
const TURN_TAGS: [&str; 3] = ["left", "right", "u_turn"];

fn seconds_or_default(setting: Option<u32>) -> Cost {
    Cost::from_seconds(setting.unwrap_or(DEFAULT_SECONDS))
}

/// A pattern may name any built-in tag or kind of place, even one that no edge of this network has.
fn declare_tags(builder: &mut Builder, place_kinds: &[String]) {
    let layers = Layer::ALL.into_iter().filter(|&layer| layer != Layer::Table).map(Layer::name);
    let of_streets = CLASSES.iter().map(|class| class.tag).chain(FEATURE_TAGS.map(|(tag, _)| tag)).chain(TURN_TAGS);
    let vehicles = crate::gtfs::VEHICLE_TAGS.iter().flat_map(|(_, tags)| tags.iter().copied());
    for tag in layers.chain(of_streets).chain(vehicles).chain(transit::TRIP_TAGS) {
        builder.tag(tag);
    }
    for kind in place_kinds {
        builder.tag(kind);
    }
}

pub fn assemble(
    sources: Sources,
    config: &Config,
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Sections, Error> {
    progress.stage("assembling the network", 0);
    let Sources { about, table, map, feeds, kinds, places, stations, systems, .. } = sources;
    let mut builder = Builder::new(spill);
    if let Some(table) = table {
        table::add(&mut builder, &table);
        return builder.finish(about, None, spill);
    }
    let wanted = config.layers()?;
    builder.pool = Some(Default::default());
    builder.facts.cost_scale = 1000;
    builder.keeps_left = config.keeps_left()?;
    builder.facts.walk_speed = (config.walk_speed.unwrap_or(WALK_KMH) * 1e6) as u32;
    declare_tags(&mut builder, &kinds.tags);
    if wanted.has(Layer::Walk) {
        builder.facts.footpath = builder.class(Action::Travel(Layer::Walk), &["walk"]);
    }

    builder::check_edge_count(streets::fewest_edges(&map))?;
    let mut stops = transit::Stops::of(&feeds);
    let pathways = transit::Pathways::lay(&feeds, &mut stops);
    let points = streets::PointsToLink {
        stops: &stops.points_to_link(),
        places: &places,
        kinds: &kinds.tags,
        stations: &stations,
    };
    let links = streets::add(&mut builder, map, config, &points, notes, progress)?;
    let transit = (!feeds.is_empty()).then(|| {
        transit::add(&mut builder, &feeds, &stops, &pathways, &links, seconds_or_default(config.min_change), notes)
    });
    let transit = transit.transpose()?;
    if builder.facts.layers.iter().next().is_none() {
        return Err(Error::config("no input has anything for the chosen layers; change --layers or add --osm"));
    }
    let (timetable, described) = transit.map(|transit| (transit.timetable, (transit.feeds, transit.shapes))).unzip();
    let rental_stations = RentalStations {
        labels: systems.iter().collect(),
        ids: std::mem::take(&mut builder.rental_ids).into(),
        stations: std::mem::take(&mut builder.rental_stations),
    };
    let mut sections = builder.finish(about, timetable, spill)?;
    if let Some((feeds, shapes)) = described {
        sections.store(0, feeds, spill)?;
        sections.store_if_present(shapes, spill)?;
    }
    if !rental_stations.stations.is_empty() {
        sections.store(0, rental_stations, spill)?;
    }
    Ok(sections)
}
