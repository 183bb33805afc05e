//! Builds the index of names: merges what the inputs list into entries, finds their areas, and packs them.

mod areas;
mod clusters;
mod entries;
mod gazetteer;
mod listing;
mod outline;
mod postcodes;
mod stored;
mod streets;

pub use listing::{Boundary, Feature, Label, LabelId, Labels, Listing, Standing, kind_of_stop};

use crate::{
    Config, Error, Progress,
    blob::Sections,
    gtfs::{Feed, StopKind},
    places::{Kinds, Place},
    report::Notes,
    spill::Spill,
};
use areas::Areas;
use listing::{STOP_KINDS, rank_of_vehicle};
use wayword_engine::{View, geometry::distance};
use wayword_formats::{Category, Gazetteer, NameSources};

impl Listing {
    /// Adds places from a table, and rental stations, which have no kind.
    pub fn add_places<'p>(&mut self, places: impl Iterator<Item = &'p Place>, kinds: &Kinds) {
        for place in places {
            let kind = place.kinds.first().map_or("bicycle_rental", |&kind| kinds.tags[kind].trim_start_matches('@'));
            self.add(&[&place.name], kind, Standing::SHOP, place.point, false);
        }
    }

    /// Adds the stops at which a trip calls. A station stands for its platforms, which may be called just `1` and `2`.
    pub fn add_stops(&mut self, feeds: &[Feed]) {
        for feed in feeds {
            let station = |stop: usize| feed.stops[stop].parent.unwrap_or(stop);
            // For each station, the rank of its foremost vehicle.
            let mut ranks: Vec<Option<usize>> = vec![None; feed.stops.len()];
            for trip in &feed.trips {
                let own = rank_of_vehicle(feed.routes[trip.route].vehicle[0]);
                for call in &trip.calls {
                    let rank = &mut ranks[station(call.stop as usize)];
                    *rank = Some(rank.map_or(own, |known| known.min(own)));
                }
            }
            let mut names = Vec::from_iter(feed.stops.iter().map(|stop| vec![stop.name.as_str()]));
            for (position, stop) in feed.stops.iter().enumerate() {
                names[station(position)].extend(Some(stop.code.as_str()).filter(|code| !code.is_empty()));
                names[position].extend(stop.translations.iter().map(String::as_str));
            }
            for ((stop, rank), names) in
                feed.stops.iter().zip(ranks).zip(names).filter(|((stop, _), _)| stop.has_position)
            {
                let Some(rank) = rank else { continue };
                let kind = STOP_KINDS[rank].1[usize::from(stop.kind == StopKind::Station)];
                self.add(&names, kind, Standing::STOP, stop.point, true);
            }
        }
    }

    /// An airport is reached at its terminal, since the middle of the airfield may be far from any street.
    fn move_airports_to_terminals(&mut self) {
        const MOST_METERS: f64 = 3500.0;
        let of_kind = |kind: &str| {
            let is_one = |&position: &usize| {
                self.features[position].standing.is_some()
                    && self.labels.get(self.features[position].label).0.kind == kind
            };
            Vec::from_iter((0..self.features.len()).filter(is_one))
        };
        let [airports, terminals] = ["aerodrome", "terminal"].map(of_kind);
        for airport in airports {
            let middle = self.features[airport].point;
            let terminals = terminals.iter().map(|&terminal| &self.features[terminal]);
            let own = terminals.filter(|terminal| distance(terminal.point, middle) <= MOST_METERS);
            // One with a name is for passengers.
            let rank = |terminal: &&Feature| {
                (self.labels.get(terminal.label).1.usual() == "terminal", distance(terminal.point, middle) as u64)
            };
            self.features[airport].point = own.min_by_key(rank).map_or(middle, |terminal| terminal.point);
        }
    }
}

/// Builds the gazetteer. There is none for a table, or with `--no-names`.
pub fn sections(
    mut listing: Listing,
    config: &Config,
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Sections, Error> {
    let mut sections = Sections::default();
    if config.no_names || config.is_table() {
        return Ok(sections);
    }
    progress.stage("indexing the names", 0);
    areas::list_boundaries(&mut listing);
    listing.move_airports_to_terminals();
    let gazetteer = {
        let areas = Areas::new(&listing);
        let mut drafts = streets::drafts(&listing, &areas);
        drafts.extend(entries::drafts(&listing, |_| true));
        drafts.extend(postcodes::drafts(&listing));
        gazetteer::pack(drafts, &listing.labels, &areas)
    };
    sections.store(0, stored::sources_of(&listing), spill)?;
    drop(listing);
    notes.read(format!(
        "names: {} addresses, {} streets and places",
        gazetteer.houses.items.len(),
        gazetteer.entries.len()
    ));
    sections.store(0, gazetteer, spill)?;
    Ok(sections)
}

pub fn stops_of(feeds: &[Feed]) -> Listing {
    let mut listing = Listing::default();
    listing.add_stops(feeds);
    listing
}

/// A blob's gazetteer with the stops of other feeds in place of its own.
pub fn with_other_stops(view: &View<'_>, stops: Listing, spill: &Spill) -> Result<Sections, Error> {
    let mut sections = Sections::default();
    let (Some(old), Some(sources)) = (view.section::<Gazetteer>(0)?, view.section::<NameSources>(0)?) else {
        return Ok(sections);
    };
    let mut listing = stored::listing_of(sources);
    sections.add(0, &stored::sources_of(&listing))?;
    let start = listing.labels.append(&stops.labels);
    for mut stop in stops.features {
        stop.label.move_past(start);
        listing.features.push(stop);
    }
    let old = stored::Unpacked::new(old);
    let chains = old.chains();
    let mut drafts = old.drafts(&chains);
    drafts.extend(entries::drafts(&listing, |category| category == Category::Stop));
    sections.store(0, gazetteer::pack(drafts, &listing.labels, &Areas::new(&listing)), spill)?;
    Ok(sections)
}
