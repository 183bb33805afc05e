//! The district, town and regions that something lies in: by its tags, else by boundaries, else by the nearest place.

use super::{
    listing::{Feature, Label, Listing, Standing, Synonyms},
    outline::Outline,
};
use crate::spatial::in_space;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};
use rustc_hash::FxHashMap;
use wayword_engine::geometry::distance;
use wayword_formats::{Bounds, Category, Point, Scale};

/// A kind of place, the metres within which it gives its name to what lies around, and as what.
const REACHES: [(&str, f64, Scale); 7] = [
    ("city", 15_000.0, Scale::Town),
    ("town", 7000.0, Scale::Town),
    ("village", 3000.0, Scale::District),
    ("suburb", 2000.0, Scale::District),
    ("quarter", 1000.0, Scale::District),
    ("hamlet", 800.0, Scale::District),
    ("neighbourhood", 400.0, Scale::District),
];

/// What lies further than this from the map's streets is outside it.
const BEYOND_METERS: f64 = 1000.0;

/// The scale of an `admin_level`.
fn scale_of(level: u8) -> Option<Scale> {
    match level {
        ..=6 => Some(Scale::Region),
        7 | 8 => Some(Scale::Town),
        9 | 10 => Some(Scale::District),
        _ => None,
    }
}

/// Lists each town and district that has a boundary. If it has a node too, the two are merged later.
pub fn list_boundaries(listing: &mut Listing) {
    for boundary in &listing.boundaries {
        let kind = match scale_of(boundary.level) {
            Some(Scale::Town) => "municipality",
            Some(Scale::District) => "district",
            _ => continue,
        };
        let names = Vec::from_iter(listing.labels.get(boundary.label).1.iter().map(String::from));
        let Bounds { min, max } = Bounds::around(boundary.sides.iter().flatten().copied());
        let point = Point { lat: min.lat.midpoint(max.lat), lon: min.lon.midpoint(max.lon) };
        let label =
            listing.labels.push(Label { kind, ..Label::default() }, &Vec::from_iter(names.iter().map(String::as_str)));
        // It ranks just below any node, because a node marks the centre better.
        let standing = Some(Standing { category: Category::Settlement, importance: Standing::STREET.importance });
        listing.features.push(Feature { label, standing, point, ends: [point; 2], is_timetabled: false });
    }
}

struct Territory<'t> {
    names: Synonyms<'t>,
    level: u8,
    outline: Outline,
}

struct Centre<'t> {
    names: Synonyms<'t>,
    point: Point,
}

/// The areas of something, from the narrowest.
pub type Chain<'t> = Vec<(Scale, Synonyms<'t>)>;

pub struct Areas<'t> {
    territories: RTree<GeomWithData<Rectangle<[f64; 2]>, Territory<'t>>>,
    /// A tree for each kind of place in [`REACHES`].
    centres: Vec<RTree<GeomWithData<[f64; 3], Centre<'t>>>>,
    /// The other names of a town that a tag names.
    synonyms: FxHashMap<&'t str, Synonyms<'t>>,
    extent: Option<Bounds>,
}

fn flat(point: Point) -> [f64; 2] {
    [point.lon.into(), point.lat.into()]
}

impl<'t> Areas<'t> {
    pub fn new(listing: &'t Listing) -> Self {
        let territories = listing.boundaries.iter().map(|boundary| {
            let outline = Outline::new(&boundary.sides);
            let rectangle = Rectangle::from_corners(flat(outline.bounds.min), flat(outline.bounds.max));
            let (_, names) = listing.labels.get(boundary.label);
            GeomWithData::new(rectangle, Territory { names, level: boundary.level, outline })
        });
        let territories = territories.filter(|territory| !territory.data.names.usual().is_empty());
        let is_settlement =
            |feature: &&Feature| feature.standing.is_some_and(|own| own.category == Category::Settlement);
        let settlements = listing.features.iter().filter(is_settlement);
        let settlements = Vec::from_iter(settlements.map(|feature| (listing.labels.get(feature.label), feature.point)));
        let centres = REACHES.iter().map(|&(kind, ..)| {
            let of_kind = settlements.iter().filter(|((label, _), _)| label.kind == kind);
            let located =
                of_kind.map(|&((_, names), point)| GeomWithData::new(in_space(point), Centre { names, point }));
            RTree::bulk_load(located.collect())
        });
        let mut synonyms: FxHashMap<&str, Synonyms<'_>> = FxHashMap::default();
        for &((_, names), _) in &settlements {
            let known = synonyms.entry(names.usual()).or_insert(names);
            *known = std::cmp::max_by_key(names, *known, |names| names.iter().count());
        }
        Self {
            territories: RTree::bulk_load(territories.collect()),
            centres: centres.collect(),
            synonyms,
            extent: listing.extent,
        }
    }

    /// The boundaries around a point, the narrowest first.
    fn territories_at(&self, point: Point) -> Chain<'t> {
        let around = self.territories.locate_all_at_point(flat(point)).map(|found| &found.data);
        let mut around = Vec::from_iter(around.filter(|territory| territory.outline.contains(point)));
        around.sort_by_key(|territory| (std::cmp::Reverse(territory.level), territory.names.usual()));
        around.iter().filter_map(|territory| Some((scale_of(territory.level)?, territory.names))).collect()
    }

    /// The town whose boundary lies around a point.
    pub fn municipality(&self, point: Point) -> Option<Synonyms<'t>> {
        first_of(&self.territories_at(point), Scale::Town)
    }

    /// The place that is nearest in proportion to its reach, and the metres to it.
    fn nearest(&self, point: Point, wanted: Scale) -> Option<(&Centre<'t>, f64)> {
        // Beyond the map, a nearer place may well be missing.
        let clamped = |Bounds { min, max }| Point {
            lat: point.lat.clamp(min.lat, max.lat),
            lon: point.lon.clamp(min.lon, max.lon),
        };
        if self.extent.is_some_and(|extent| distance(clamped(extent), point) > BEYOND_METERS) {
            return None;
        }
        let here = in_space(point);
        let kinds = self.centres.iter().zip(REACHES).filter(|(_, (.., scale))| *scale == wanted);
        let reached = kinds.filter_map(|(centres, (_, reach, _))| {
            let (centre, squared) = centres.nearest_neighbor_with_distance_2(here)?;
            Some((squared.sqrt() / reach, (&centre.data, squared.sqrt()))).filter(|&(share, _)| share <= 1.0)
        });
        reached.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, nearest)| nearest)
    }

    fn tagged(&self, name: &'t str) -> Option<Synonyms<'t>> {
        (!name.is_empty()).then(|| self.synonyms.get(name).copied().unwrap_or(Synonyms::only(name)))
    }

    /// The areas around a point, of the scale `narrowest` and wider.
    pub fn chain(&self, point: Point, label: Label<'t>, narrowest: Scale) -> Chain<'t> {
        let territories = self.territories_at(point);
        let municipality = first_of(&territories, Scale::Town);
        let nearest_town = self.nearest(point, Scale::Town);
        let town = self.tagged(label.town).or(municipality).or(nearest_town.map(|(centre, _)| centre.names));
        let nearest_district = || {
            let (centre, meters) = self.nearest(point, Scale::District)?;
            let is_own = self.municipality(centre.point) == municipality
                && nearest_town.is_none_or(|(_, to_town)| meters < to_town);
            is_own.then_some(centre.names)
        };
        let district =
            self.tagged(label.district).or(first_of(&territories, Scale::District)).or_else(nearest_district);
        let plain = |text: &'t str| (!text.is_empty()).then(|| Synonyms::only(text));
        let local = [
            (Scale::Street, plain(label.street)),
            (Scale::Postcode, plain(label.postcode)),
            (Scale::District, district.filter(|district| town.is_none_or(|town| town.usual() != district.usual()))),
            (Scale::Town, town.map(|town| self.synonyms.get(town.usual()).copied().unwrap_or(town))),
        ];
        let local = local.into_iter().filter_map(|(scale, names)| Some((scale, names?)));
        let regions = territories.iter().copied().filter(|&(scale, _)| scale == Scale::Region);
        local.chain(regions).filter(|&(scale, _)| scale >= narrowest).collect()
    }
}

fn first_of<'t>(chain: &Chain<'t>, wanted: Scale) -> Option<Synonyms<'t>> {
    chain.iter().find(|&&(scale, _)| scale == wanted).map(|&(_, names)| names)
}
