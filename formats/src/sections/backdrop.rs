//! What a map shows behind its streets. No query reads it.

use crate::{Column, Framed, Point, Ragged, TextId, Texts, packed::fields};
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Backdrop {
    /// Sorted by their sort, and then along a Hilbert curve. The holes of an area come right after it.
    #[rkyv(with = Framed)]
    pub figures: Column<usize, Figure>,
    /// For each figure, a ring that repeats no point, a line, or one point.
    #[rkyv(with = Framed)]
    pub shapes: Ragged<usize, Coarse>,
    pub texts: Texts<TextId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Figure {
    /// A position in [`SORTS`].
    pub sort: u32,
    pub is_hole: bool,
    pub name: TextId,
}

fields!(Figure:
    |figure| [figure.sort << 1 | u32::from(figure.is_hole), figure.name.0],
    |[bits, name]| Self { sort: bits >> 1, is_hole: bits & 1 == 1, name: TextId(name) }
);

/// A position that is stored to about a metre.
#[derive(Clone, Copy, Debug)]
pub struct Coarse(pub Point);

const COARSE_UNITS: i32 = 100;

impl Coarse {
    pub fn stored(self) -> [u32; 2] {
        [self.0.lat, self.0.lon].map(|units| (units + COARSE_UNITS / 2).div_euclid(COARSE_UNITS) as u32)
    }
}

fields!(Coarse:
    |point| [point.stored()[0], point.stored()[1]],
    |[lat, lon]| Self(Point { lat: (lat as i32).wrapping_mul(COARSE_UNITS), lon: (lon as i32).wrapping_mul(COARSE_UNITS) })
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Area,
    Line,
    Point,
}

/// A sort of figure, with the layer and the class that it has in a tile.
#[derive(Clone, Copy, Debug)]
pub struct Sort {
    pub layer: &'static str,
    pub class: &'static str,
    pub form: Form,
}

const fn sort(layer: &'static str, class: &'static str, form: Form) -> Sort {
    Sort { layer, class, form }
}

/// Blobs hold positions in this list, so it only grows at its end.
pub const SORTS: [Sort; 19] = [
    sort("water", "sea", Form::Area),
    sort("water", "water", Form::Area),
    sort("water", "river", Form::Line),
    sort("water", "stream", Form::Line),
    sort("green", "forest", Form::Area),
    sort("green", "park", Form::Area),
    sort("green", "cemetery", Form::Area),
    sort("green", "grass", Form::Area),
    sort("rail", "rail", Form::Line),
    sort("rail", "light_rail", Form::Line),
    sort("rail", "tram", Form::Line),
    sort("places", "city", Form::Point),
    sort("places", "town", Form::Point),
    sort("places", "village", Form::Point),
    sort("places", "suburb", Form::Point),
    sort("places", "quarter", Form::Point),
    sort("places", "neighbourhood", Form::Point),
    sort("places", "hamlet", Form::Point),
    sort("places", "station", Form::Point),
];
