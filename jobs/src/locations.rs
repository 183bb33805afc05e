//! Locations in a table.

use std::path::Path;
use wayword_engine::Location;
use wayword_preprocess::{
    Error,
    tables::{Field, Header, Row, Table},
};

/// Reads the location's field or, if that is blank, the latitude and longitude.
pub(crate) fn location(row: &Row<'_>, [location, lat, lon]: [Field; 3]) -> Result<Location, Error> {
    match row.text(location) {
        "" if lat.is_present() => row.coordinate(lat, lon).map(Location::from),
        _ => row.required(location)?.parse().map_err(|fault| row.error(format!("{} {fault}", location.name))),
    }
}

/// One side of a matrix.
#[derive(Default)]
pub struct Locations {
    pub ids: Vec<String>,
    pub locations: Vec<Location>,
}

impl Locations {
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut table = Table::open(path, Header::with(&[&["id", "lat", "lon"], &["id", "location"]]))?;
        let [id] = table.fields(["id"])?;
        let place = table.fields(["location", "lat", "lon"])?;
        let mut all = Self::default();
        while let Some(row) = table.row()? {
            all.ids.push(row.required(id)?.into());
            all.locations.push(location(&row, place)?);
        }
        Ok(all)
    }
}
