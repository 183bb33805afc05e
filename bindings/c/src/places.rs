//! Places by their names.

use crate::{
    arguments::{Out, hand_over, required, string, utf8},
    atlas::Shared,
    status::Status,
    store::{Point, Store},
};
use std::ffi::c_char;
use wayword_runtime::{Coordinate, Location, Place};

#[repr(C)]
struct RawPlace {
    name: *const c_char,
    kind: *const c_char,
    area: *const c_char,
    missing_number: *const c_char,
    location: *const c_char,
    point: Point,
    label: *const c_char,
}

#[repr(C)]
struct RawPlaces {
    count: usize,
    places: *const *const RawPlace,
    store: Store,
}

impl Store {
    fn place(&mut self, place: Place) -> RawPlace {
        RawPlace {
            name: self.text(Some(&place.name)),
            kind: self.text(Some(&place.kind)),
            area: self.text(Some(&place.area)),
            missing_number: self.text(place.missing_number.as_deref()),
            point: place.point.into(),
            label: self.text(Some(&place.label)),
            location: self.text(Some(&Location::from(place).to_string())),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_atlas_find(
    atlas: Option<&Shared>,
    text: *const c_char,
    near_point: Option<&Point>,
    limit: usize,
    places: Out<'_, Option<Box<RawPlaces>>>,
) -> Status {
    hand_over(places, "places", || {
        // SAFETY: the header asks for a C string, which is not kept.
        let text = utf8(required(unsafe { string(text) }, "text")?, "text")?;
        let near = near_point.map(|point| Coordinate::new(point.lat, point.lon)).transpose()?;
        let found = required(atlas, "atlas")?.find(text, near, limit)?;
        let mut store = Store::default();
        let places = Vec::from_iter(found.into_iter().map(|place| store.place(place)));
        Ok(Some(RawPlaces { count: places.len(), places: store.pointers(places), store }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_places_free(places: Option<Box<RawPlaces>>) {
    drop(places);
}
