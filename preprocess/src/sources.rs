//! Reads every input of a build into plain values.

use crate::{
    Config, Error, Progress, elevation, gbfs,
    gtfs::Supply,
    names::Listing,
    osm::{self, Extract},
    places::{Kinds, Place},
    provenance::record,
    report::Notes,
    tables::TableGraph,
};
use std::{fs, path::PathBuf};
use wayword_formats::{About, Layer};

pub struct Sources {
    /// It lists the inputs but for the feeds. The facts are filled in later.
    pub about: About,
    pub table: Option<TableGraph>,
    pub map: Extract,
    pub supply: Supply,
    pub kinds: Kinds,
    pub places: Vec<Place>,
    pub stations: Vec<Place>,
    pub systems: Vec<gbfs::System>,
    pub names: Listing,
}

impl Sources {
    pub fn read(config: &Config, notes: &mut Notes, progress: &dyn Progress) -> Result<Self, Error> {
        let kinds = Kinds::new(&config.place)?;
        let layers = config.layers()?;
        let files: Vec<PathBuf> = config.inputs_but_feeds().chain(kinds.files()).cloned().collect();
        let feed_paths = if layers.has(Layer::Ride) { &config.gtfs[..] } else { &[] };
        let policy = config.feed_policy()?;
        for path in files.iter().chain(&config.traffic).chain(&config.delays) {
            fs::metadata(path).map_err(|cause| Error::unreadable(path, &cause))?;
        }
        // A wrong file is found before any long work.
        let lacks_a_feed = feed_paths.iter().any(|path| !path.exists());
        let supply = lacks_a_feed.then(|| policy.supply(feed_paths, notes, progress)).transpose()?;
        for path in &config.elevation {
            elevation::read(path, &[])?;
        }
        if config.is_table() {
            progress.stage("reading the edges", 0);
        }
        let table = TableGraph::read(config, notes)?;
        let bbox = config.bbox()?;
        let mut map = match &Vec::from_iter(config.maps().map(PathBuf::as_path))[..] {
            [] => Extract::default(),
            paths => osm::read(paths, &osm::Wanted::new(config, &kinds)?, bbox, notes, progress)?,
        };
        match (osm::keeps_left(&map), config.keeps_left()?) {
            (Some(true), false) => {
                notes.warn("the map's roundabouts run clockwise, so cars keep to the left; add --drive-on left".into())
            }
            (Some(false), true) => notes.warn(
                "the map's roundabouts run anticlockwise, so cars keep to the right; leave out --drive-on left".into(),
            ),
            _ => {}
        }
        crate::network::check_size(&map, config, !map.stations.is_empty() || !config.gbfs.is_empty())?;
        let supply = supply.map_or_else(|| policy.supply(feed_paths, notes, progress), Ok)?;
        for path in &config.gtfs[feed_paths.len()..] {
            notes.warn(format!("{} is not used, because --layers leaves out `ride`", path.display()));
        }
        let mut places = std::mem::take(&mut map.places);
        let mut stations = std::mem::take(&mut map.stations);
        let mapped_places = places.len();
        let mapped_stations = stations.len();
        places.extend(kinds.read_tables(notes)?);
        let systems = gbfs::read(&config.gbfs, &mut stations, notes)?;
        gbfs::share_listings(&mut stations);
        let mut names = std::mem::take(&mut map.names);
        let is_inside = |place: &&Place| bbox.is_none_or(|bbox| bbox.contains(place.point));
        names.add_places(places[mapped_places..].iter().chain(&stations[mapped_stations..]).filter(is_inside), &kinds);
        names.add_stops(&supply.feeds);
        if let Some(bbox) = bbox {
            places.retain(|place| bbox.contains(place.point));
            stations.retain(|station| bbox.contains(station.point));
        }
        let mut about = About::default();
        files.iter().try_for_each(|path| record(&mut about, path))?;
        Ok(Self { about, table, map, supply, kinds, places, stations, systems, names })
    }
}
