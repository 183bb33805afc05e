//! Builds the index of names: merges what the inputs list into entries, finds their areas, and packs them.

mod areas;
mod clusters;
mod entries;
mod gazetteer;
mod listing;
mod outline;
mod stored;
mod streets;

pub use listing::{Boundary, Feature, Label, LabelId, Labels, Listing, Standing};

use crate::{
    Config, Error, Progress,
    blob::Sections,
    gtfs::{Feed, StopKind},
    places::{Kinds, Place},
    report::Notes,
    spill::Spill,
};
use areas::Areas;
use wayword_engine::View;
use wayword_formats::{Category, Gazetteer, NameSources};

impl Listing {
    /// Adds places from a table, and rental stations, which have no kind.
    pub fn add_places<'p>(&mut self, places: impl Iterator<Item = &'p Place>, kinds: &Kinds) {
        for place in places {
            let kind = place.kinds.first().map_or("bicycle_rental", |&kind| kinds.tags[kind].trim_start_matches('@'));
            self.add(&place.name, kind, Standing::SHOP, place.point, false);
        }
    }

    /// Adds the stops at which a trip calls. A station stands for its platforms, which may be called just `1` and `2`.
    pub fn add_stops(&mut self, feeds: &[Feed]) {
        for feed in feeds {
            let mut is_served = vec![false; feed.stops.len()];
            for call in feed.trips.iter().flat_map(|trip| &trip.calls) {
                let stop = call.stop as usize;
                is_served[feed.stops[stop].parent.unwrap_or(stop)] = true;
            }
            for (stop, _) in
                feed.stops.iter().zip(is_served).filter(|(stop, is_served)| *is_served && stop.has_position)
            {
                let kind = if stop.kind == StopKind::Station { "station" } else { "stop" };
                self.add(&stop.name, kind, Standing::STOP, stop.point, true);
            }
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
    let gazetteer = {
        let areas = Areas::new(&listing);
        let mut drafts = streets::drafts(&listing, &areas);
        drafts.extend(entries::drafts(&listing, |_| true));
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
