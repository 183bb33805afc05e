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
    /// For each column that was asked for, its number in each row.
    pub amounts: Vec<Vec<f64>>,
}

impl Locations {
    /// `quantities` names the columns of numbers to read.
    pub fn read(path: &Path, quantities: &[&str]) -> Result<Self, Error> {
        let mut table = Table::open(path, Header::with(&[&["id", "lat", "lon"], &["id", "location"]]))?;
        let [id] = table.fields(["id"])?;
        let place = table.fields(["location", "lat", "lon"])?;
        let quantities = quantities.iter().map(|name| table.field_as_typed(name)).collect::<Result<Vec<_>, _>>()?;
        let mut all = Self { amounts: vec![Vec::new(); quantities.len()], ..Self::default() };
        while let Some(row) = table.row()? {
            all.ids.push(row.required(id)?.into());
            all.locations.push(location(&row, place)?);
            for (amounts, &field) in all.amounts.iter_mut().zip(&quantities) {
                amounts.push(
                    row.number(field)?.ok_or_else(|| row.invalid(field, "a number; write one such as 0 or 12.5"))?,
                );
            }
        }
        Ok(all)
    }
}
