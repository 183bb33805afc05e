//! `trips.txt`.

use super::{Call, Files, Header, Keyed, Route, Service, code};
use crate::{Error, report::Notes};

#[derive(Default, PartialEq)]
pub struct Trip {
    pub id: String,
    pub route: usize,
    pub service: usize,
    pub headsign: String,
    pub block: String,
    pub shape: String,
    pub direction: Option<u8>,
    pub takes_wheelchairs: bool,
    pub takes_bicycles: bool,
    /// At least two, or none if the trip is left out.
    pub calls: Vec<Call>,
    /// The `shape_dist_traveled` of each call, or NaN. Empty without a shape, or if no call has one.
    pub travelled: Vec<f32>,
    /// Seconds from its start to the first of `calls`: 0 unless earlier ones were left out, and `None` if one of those
    /// could not be read.
    pub lead: Option<u32>,
    /// When each run leaves the first of `calls`, if it runs by `frequencies.txt`.
    pub runs: Vec<u32>,
    /// Whether its own row was rejected. Its id stays known, so that its calls are not reported again.
    pub is_rejected: bool,
}

pub(super) fn read(
    files: &mut Files,
    routes: &Keyed<Route>,
    services: &Keyed<Service>,
    notes: &mut Notes,
) -> Result<Keyed<Trip>, Error> {
    let mut table = files.required("trips.txt", Header::with(&[&["route_id", "service_id", "trip_id"]]))?;
    let [id, route, service, headsign, block, wheelchair, bikes] = table.fields([
        "trip_id",
        "route_id",
        "service_id",
        "trip_headsign",
        "block_id",
        "wheelchair_accessible",
        "bikes_allowed",
    ])?;
    let [shape, direction] = table.fields(["shape_id", "direction_id"])?;
    let mut trips = Keyed::new();
    while let Some(row) = table.row()? {
        let known = routes.follow(&row, route, notes)?.zip(services.follow(&row, service, notes)?);
        let (route, service) = known.unwrap_or_default();
        let trip = Trip {
            id: row.text(id).into(),
            route,
            service,
            headsign: row.text(headsign).into(),
            block: row.text(block).into(),
            shape: row.text(shape).into(),
            direction: row.text(direction).parse().ok(),
            takes_wheelchairs: code(&row, wheelchair, 2, notes)? == 1,
            takes_bicycles: code(&row, bikes, 2, notes)? == 1,
            is_rejected: known.is_none(),
            ..Trip::default()
        };
        trips.insert(&row, id, trip, notes)?;
    }
    Ok(trips)
}
