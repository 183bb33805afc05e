//! From the sources to one layered graph, with its map, snapping index and timetable.

mod builder;
mod conditions;
mod linking;
mod passages;
mod records;
mod streets;
mod table;
mod transit;

pub use streets::check_size;

use crate::{
    Config, Error, Progress,
    blob::Sections,
    costs::{measure_paces, resized_delays},
    gtfs::Supply,
    osm::rules::{BIKE_KMH, CLASSES, FEATURE_TAGS, WALK_KMH},
    provenance,
    report::Notes,
    sources::Sources,
    spill::Spill,
};
use builder::Builder;
use wayword_engine::{Atlas, View};
use wayword_formats::{
    About, Action, Alphabet, ArchivedTimetableSetup, Attachments, Cost, Delays, Fares, FeedDetails, FeedReports, Feeds,
    Graph, Incoming, KindTerms, Layer, Layers, Map, Owners, Paces, Passages, Plain, RideShapes, Snapping, StreetsShare,
    Timetable, TimetableSetup,
    container::{Entry, Part, Section},
};

/// The kinds of section that depend on the timetable, besides the names, the patterns and their indexes.
const TIMETABLE_SECTIONS: [[u8; 4]; 17] = [
    About::KIND,
    Alphabet::KIND,
    Attachments::KIND,
    Delays::KIND,
    Fares::KIND,
    FeedDetails::KIND,
    FeedReports::KIND,
    Feeds::KIND,
    Graph::KIND,
    Incoming::KIND,
    KindTerms::KIND,
    Owners::KIND,
    Paces::KIND,
    Passages::KIND,
    RideShapes::KIND,
    Timetable::KIND,
    TimetableSetup::KIND,
];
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

/// Opens sections as a blob, and adds their paces.
fn with_paces(parts: Vec<Part<'_>>, spill: &Spill) -> Result<Atlas, Error> {
    let mut paces = Sections::default();
    paces.add(0, &measure_paces(&parts)?)?;
    Sections::open(&[parts, paces.parts()].concat(), spill)
}

/// The network as a blob without indexes.
pub fn assemble(
    sources: Sources,
    config: &Config,
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Atlas, Error> {
    progress.stage("assembling the network", 0);
    let Sources { about, table, map, supply, kinds, places, stations, systems, .. } = sources;
    let mut builder = Builder::new(spill);
    let mut sections = Sections::default();
    if let Some(table) = table {
        let (map, snapping) = table::add(&mut builder, &table);
        let sites = table.nodes.texts().len();
        drop(table);
        sections.store(0, About { facts: builder.facts, ..about }, spill)?;
        sections.store(0, snapping, spill)?;
        sections.store(0, map, spill)?;
        sections.append(builder.finish(sites, None, spill)?);
        return with_paces(sections.parts(), spill);
    }
    let wanted = config.layers()?;
    builder.pool = Some(Default::default());
    builder.facts.cost_scale = 1000;
    builder.facts.walk_speed = (config.walk_speed.unwrap_or(WALK_KMH) * 1e6) as u32;
    builder.conditions.map_date = map.date;
    declare_tags(&mut builder, &kinds.tags);
    if wanted.has(Layer::Walk) {
        builder.facts.footpath = builder.class(Action::Travel(Layer::Walk), &["walk"]);
    }
    let mut first_islet = 0;
    if map.ways.is_empty() {
        sections.add(0, &Snapping::default())?;
        sections.add(0, &Map::default())?;
    } else {
        let points = streets::PointsToLink { places: &places, kinds: &kinds.tags, stations: &stations };
        let (builder, sections, systems) = (&mut builder, &mut sections, &systems[..]);
        first_islet =
            streets::Assembly { builder, sections, config, systems, spill, notes, progress }.add(map, &points)?;
    }
    if builder.facts.layers == Layers::default() && supply.feeds.is_empty() {
        return Err(Error::config("no input has anything for the chosen layers; change --layers or add --osm"));
    }
    sections.store(0, builder.finish_conditions((config.bike_speed.unwrap_or(BIKE_KMH) * 1e6) as u32, notes), spill)?;
    let setup = TimetableSetup {
        streets: builder.streets_share(first_islet),
        min_change: config.min_change.unwrap_or(DEFAULT_SECONDS),
        bbox: config.bbox.iter().collect(),
        feed_inputs: [config.maps().count() as u32; 2],
        allows_rides: wanted.has(Layer::Ride).into(),
        has_default_patterns: config.pattern.is_empty().into(),
    };
    sections.add(0, &setup)?;
    sections.add(0, &About { facts: builder.facts, ..about })?;
    let sites = builder.street_sites();
    sections.append(builder.finish(sites, None, spill)?);
    if supply.feeds.is_empty() {
        return with_paces(sections.parts(), spill);
    }
    let streets = Sections::open(&sections.parts(), spill)?;
    drop(sections);
    with_timetable(&streets.view(), supply, &|_| true, spill, notes, progress)
}

/// What a blob must know to take other timetables.
pub fn timetable_setup<'a>(view: &View<'a>) -> Result<&'a ArchivedTimetableSetup, Error> {
    let cause = match view.section::<TimetableSetup>(0)? {
        Some(setup) if setup.allows_rides == 1 => return Ok(setup),
        Some(_) => "this blob was built without the layer `ride`; build it again with that among --layers".into(),
        None if view.is_table() => "an edge table cannot take a timetable; build a blob from a map or a feed".into(),
        None => format!(
            "this blob has format {}, whose streets are cut at its stops; it must be built again before it can take a new \
             timetable",
            view.directory().version.min(2)
        ),
    };
    Err(Error::config(cause))
}

/// A blob's streets with other feeds. Of the sections that do not depend on those, it has the ones that `keep` selects.
pub fn with_timetable(
    view: &View<'_>,
    supply: Supply,
    keep: &(dyn Fn(&Entry) -> bool + Sync),
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Atlas, Error> {
    progress.stage("assembling the timetable", 0);
    let setup = timetable_setup(view)?;
    let share = StreetsShare::load(&setup.streets);
    let min_change = setup.min_change.to_native();
    let mut builder = Builder::resume(view, share, spill);
    let transit =
        transit::add(&mut builder, (view, share.first_islet), &supply.feeds, Cost::from_seconds(min_change), notes)?;
    let Supply { feeds, inputs, reports, .. } = supply;
    drop(feeds);

    let replaced = setup.feed_inputs.map(|position| position.to_native());
    let mut sections = Sections::default();
    sections.add(0, &About { facts: builder.facts, ..provenance::spliced(view, replaced, &inputs) })?;
    sections.add(
        0,
        &TimetableSetup {
            streets: share,
            min_change,
            bbox: setup.bbox.iter().collect(),
            feed_inputs: [replaced[0], replaced[0] + inputs.len() as u32],
            allows_rides: setup.allows_rides,
            has_default_patterns: setup.has_default_patterns,
        },
    )?;
    sections.add(0, &reports)?;
    let sites = view.map.points.len() + transit.attachments.points.len();
    sections.store(0, transit.attachments, spill)?;
    sections.store(0, transit.feeds, spill)?;
    sections.store(0, transit.details, spill)?;
    sections.store_if_present(transit.fares, spill)?;
    sections.store_if_present(transit.shapes, spill)?;
    if let Some(delays) = view.delays {
        sections.add(0, &resized_delays(delays, builder.edge_id_bound(), builder.class_count()))?;
    }
    sections.append(builder.finish(sites, Some(transit.timetable), spill)?);
    with_paces(sections.after(view, |entry| !TIMETABLE_SECTIONS.contains(&entry.kind) && keep(entry)), spill)
}
