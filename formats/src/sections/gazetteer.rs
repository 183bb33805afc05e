//! The index of names: an inverted index from words to names, and from names to what bears them.
//!
//! A name is stored once however many places bear it, and an address is only a number and a position under its street.

use crate::{
    AreaId, Column, EntryId, Framed, Lexicon, NameId, NumberId, Point, Ragged, SortedTexts, SynonymsId, Tree, WordId,
    packed::fields,
};
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize)]
pub struct Gazetteer {
    /// Folded, and sorted by their bytes.
    pub words: Lexicon<WordId>,
    /// For each word, the names of entries that contain it: short names first, and then the important ones.
    #[rkyv(with = Framed)]
    pub postings: Ragged<WordId, NameId>,
    /// A name's position here is its `NameId`.
    pub names: SortedTexts,
    #[rkyv(with = Framed)]
    pub name_words: Ragged<NameId, WordId>,
    #[rkyv(with = Framed)]
    pub bearers: Ragged<NameId, EntryId>,
    /// Sorted along a Hilbert curve.
    #[rkyv(with = Framed)]
    pub entries: Column<EntryId, Entry>,
    #[rkyv(with = Framed)]
    pub points: Column<EntryId, Rounded>,
    /// The houses of each street, sorted by number.
    #[rkyv(with = Framed)]
    pub houses: Ragged<EntryId, House>,
    /// As the data spells them, and sorted by their folded words.
    pub numbers: Lexicon<NumberId>,
    /// An area comes after its parent. The first area is `AreaId::WORLD`.
    #[rkyv(with = Framed)]
    pub areas: Column<AreaId, Area>,
    #[rkyv(with = Framed)]
    pub synonyms: Ragged<SynonymsId, NameId>,
    /// The entries, where a street's box is that of its houses. A street without any is left out.
    pub tree: Tree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    Street,
    /// A town or a district.
    Settlement,
    Stop,
    /// A shop, an amenity or a sight.
    Venue,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The usual name. The entry may also be among the bearers of other names.
    pub name: NameId,
    /// Such as `street`, `village` or `pharmacy`.
    pub kind: SynonymsId,
    pub area: AreaId,
    pub category: Category,
    pub importance: u8,
}

fields!(Entry:
    |entry| [entry.name.0, entry.kind.0, entry.area.0, entry.category as u32 | u32::from(entry.importance) << 2],
    |[name, kind, area, bits]| Self {
        name: NameId(name),
        kind: SynonymsId(kind),
        area: AreaId(area),
        category: [Category::Street, Category::Settlement, Category::Stop, Category::Venue][bits as usize % 4],
        importance: (bits >> 2) as u8,
    }
);

/// A position that is stored in millionths of a degree.
#[derive(Clone, Copy, Debug)]
pub struct Rounded(pub Point);

impl Rounded {
    /// The point that a reader gets back.
    pub fn as_read(self) -> Point {
        let [lat, lon] = self.stored();
        Self::load(lat, lon).0
    }

    fn stored(self) -> [u32; 2] {
        [self.0.lat, self.0.lon].map(|units| (units + 5).div_euclid(10) as u32)
    }

    fn load(lat: u32, lon: u32) -> Self {
        Self(Point { lat: (lat as i32).wrapping_mul(10), lon: (lon as i32).wrapping_mul(10) })
    }
}

fields!(Rounded: |point| [point.stored()[0], point.stored()[1]], |[lat, lon]| Self::load(lat, lon));

#[derive(Clone, Copy, Debug)]
pub struct House {
    pub number: NumberId,
    pub point: Rounded,
    /// A house has its own area, because a long street leads through several.
    pub area: AreaId,
}

fields!(House:
    |house| [house.number.0, house.point.stored()[0], house.point.stored()[1], house.area.0],
    |[number, lat, lon, area]| Self { number: NumberId(number), point: Rounded::load(lat, lon), area: AreaId(area) }
);

/// From the narrowest to the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scale {
    /// The street in a shop's address.
    Street,
    Postcode,
    District,
    Town,
    /// A county, a state or a country.
    Region,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Area {
    pub names: SynonymsId,
    pub parent: AreaId,
    pub scale: Scale,
}

impl AreaId {
    /// Ends each chain. It packs better than `NONE`.
    pub const WORLD: Self = Self(0);
}

fields!(Area:
    |area| [area.names.0, area.parent.0, area.scale as u32],
    |[names, parent, scale]| Self {
        names: SynonymsId(names),
        parent: AreaId(parent),
        scale: [Scale::Street, Scale::Postcode, Scale::District, Scale::Town, Scale::Region][scale.min(4) as usize],
    }
);

impl ArchivedGazetteer {
    /// An area and those around it, the narrowest first.
    pub fn chain(&self, first: AreaId) -> impl Iterator<Item = Area> + Clone {
        let parent = |&id: &AreaId| Some(self.areas.at(id).parent).filter(|&parent| parent < id);
        core::iter::successors(Some(first), parent).take_while(|&id| id != AreaId::WORLD).map(|id| self.areas.at(id))
    }
}
