//! Keeps in a blob, and takes out of it again, all that the names need when only the stops change.

use super::{
    areas::Chain,
    entries::{Address, Draft, Location, distinct_names},
    listing::{Boundary, Feature, Listing, Standing, Synonyms},
};
use wayword_formats::{
    ArchivedGazetteer, ArchivedNameSources, AreaId, Category, Column, EntryId, NameId, NameSources, NamedPoint, Point,
    Ragged, StoredBoundary, SynonymsId, ids,
};

/// The features that a feed's stops are merged with, or get their areas from.
pub fn sources_of(listing: &Listing) -> NameSources {
    let mut sources = NameSources { extent: listing.extent.into_iter().collect(), ..NameSources::default() };
    for feature in listing.features.iter().filter(|feature| !feature.is_timetabled) {
        if let Some(Standing { category: category @ (Category::Stop | Category::Settlement), importance }) =
            feature.standing
        {
            sources.labels.push(listing.labels.text(feature.label));
            sources.features.push(NamedPoint {
                point: feature.point,
                is_stop: (category == Category::Stop).into(),
                importance,
            });
        }
    }
    for boundary in &listing.boundaries {
        let first = sources.lines.len();
        for sides in boundary.sides.chunk_by(|one, next| one[1] == next[0]) {
            sources.lines.push([sides[0][0]].into_iter().chain(sides.iter().map(|side| side[1])));
        }
        sources.labels.push(listing.labels.text(boundary.label));
        sources
            .boundaries
            .push(StoredBoundary { level: boundary.level.into(), lines: (sources.lines.len() - first) as u32 });
    }
    sources
}

/// Undoes [`sources_of`].
pub fn listing_of(sources: &ArchivedNameSources) -> Listing {
    let mut listing = Listing { extent: sources.extent.get(0), ..Listing::default() };
    let mut labels = sources.labels.iter().map(|text| listing.labels.push_text(text));
    for (NamedPoint { point, is_stop, importance }, label) in sources.features.iter().zip(&mut labels) {
        let standing =
            Standing { category: if is_stop == 1 { Category::Stop } else { Category::Settlement }, importance };
        listing.features.push(Feature {
            label,
            standing: Some(standing),
            point,
            ends: [point; 2],
            is_timetabled: false,
        });
    }
    let mut lines = (0..sources.lines.len()).map(|line| sources.lines.of(line));
    for (stored, label) in sources.boundaries.iter().zip(labels) {
        let own = lines.by_ref().take(stored.lines as usize);
        let sides = own.flat_map(|line| line.clone().zip(line.skip(1)).map(<[Point; 2]>::from)).collect();
        listing.boundaries.push(Boundary { label, level: stored.level as u8, sides });
    }
    listing
}

/// A stored gazetteer with its texts spelled out.
pub struct Unpacked<'a> {
    gazetteer: &'a ArchivedGazetteer,
    names: Column<NameId, String>,
    synonyms: Column<SynonymsId, String>,
}

impl<'a> Unpacked<'a> {
    pub fn new(gazetteer: &'a ArchivedGazetteer) -> Self {
        let names: Column<NameId, String> = (0..gazetteer.names.len()).map(|name| gazetteer.names.at(name)).collect();
        let joined =
            |list| Synonyms::join(&Vec::from_iter(gazetteer.synonyms.of(list).map(|name| names[name].as_str())));
        Self { gazetteer, synonyms: ids(gazetteer.synonyms.len()).map(joined).collect(), names }
    }

    pub fn chains(&self) -> Column<AreaId, Chain<'_>> {
        let chain =
            |area| self.gazetteer.chain(area).map(|area| (area.scale, Synonyms::only(&self.synonyms[area.names])));
        ids(self.gazetteer.areas.len()).map(|area| chain(area).collect()).collect()
    }

    /// The drafts of all entries but the stops.
    pub fn drafts<'t>(&'t self, chains: &'t Column<AreaId, Chain<'t>>) -> Vec<Draft<'t>> {
        let gazetteer = self.gazetteer;
        let borne = ids(self.names.len()).flat_map(|name| gazetteer.bearers.of(name).map(move |entry| (entry, name)));
        let names: Ragged<EntryId, NameId> = Ragged::grouped(gazetteer.entries.len(), borne);
        let located = |point, area: AreaId| Location { point, address: Address::Known(&chains[area]) };
        let draft = |id: EntryId| {
            let entry = Some(gazetteer.entries.at(id)).filter(|entry| entry.category != Category::Stop)?;
            let point = gazetteer.points.at(id).0;
            let houses = gazetteer.houses.of(id);
            Some(Draft {
                names: distinct_names(
                    &self.names[entry.name],
                    names[id]
                        .iter()
                        .map(|&name| self.names[name].as_str())
                        .filter(|&name| name != self.synonyms[entry.kind]),
                ),
                kind: &self.synonyms[entry.kind],
                standing: Standing { category: entry.category, importance: entry.importance },
                point,
                location: located(point, entry.area),
                houses: houses
                    .map(|house| (gazetteer.numbers.at(house.number).into(), located(house.point.0, house.area)))
                    .collect(),
            })
        };
        ids(gazetteer.entries.len()).filter_map(draft).collect()
    }
}
