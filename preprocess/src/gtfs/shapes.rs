//! `shapes.txt`, in any order of rows. A fault here changes no journey's times, so it never stops a build.

use super::{Files, Header, Keyed, Trip};
use crate::{Error, report::Notes, tables::Row};
use rustc_hash::FxHashMap;
use wayword_formats::Point;

pub struct Shape {
    pub points: Vec<Point>,
    /// The `shape_dist_traveled` of each point, or NaN.
    pub travelled: Vec<f32>,
}

/// Each shape that a trip names, by its id.
pub type Shapes = FxHashMap<String, Shape>;

/// A point's sequence number, its position and its distance.
type NumberedPoint = (u32, Point, f32);
type Numbered = FxHashMap<String, Vec<NumberedPoint>>;

fn read_points(files: &mut Files, shapes: &mut Numbered, notes: &mut Notes) -> Result<(), Error> {
    const COLUMNS: [&str; 4] = ["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"];
    let Some(mut table) = files.optional("shapes.txt", Header::with(&[&COLUMNS]))? else { return Ok(()) };
    let [id, lat, lon, sequence] = table.fields(COLUMNS)?;
    let [travelled] = table.fields(["shape_dist_traveled"])?;
    let values = |row: &Row<'_>| -> Result<NumberedPoint, Error> {
        row.check_shape()?;
        let unnumbered = || row.invalid(sequence, "a whole number; number a shape's points in order");
        Ok((row.whole(sequence)?.ok_or_else(unnumbered)?, row.point(lat, lon)?, super::travelled(row, travelled)))
    };
    while let Some(row) = table.any_row()? {
        match (shapes.get_mut(row.text(id)), values(&row)) {
            (_, Err(fault)) => notes.skip("points of shapes that cannot be read", || fault.to_string()),
            (Some(points), Ok(point)) => points.push(point),
            (None, Ok(_)) => {}
        }
    }
    Ok(())
}

pub(super) fn read(files: &mut Files, trips: &Keyed<Trip>, notes: &mut Notes) -> Shapes {
    let shaped = || trips.rows.iter().filter(|trip| !trip.shape.is_empty() && !trip.calls.is_empty());
    let mut shapes: Numbered = shaped().map(|trip| (trip.shape.clone(), Vec::new())).collect();
    if shapes.is_empty() {
        return Shapes::default();
    }
    if let Err(fault) = read_points(files, &mut shapes, notes) {
        notes.warn(format!("rides are drawn straight from stop to stop: {fault}"));
        return Shapes::default();
    }
    shapes.retain(|_, points| points.len() >= 2);
    for trip in shaped().filter(|trip| !shapes.contains_key(&trip.shape)) {
        notes.skip("shapes that the feed lacks", || format!("shape {:?} of trip {:?}", trip.shape, trip.id));
    }
    let in_order = |mut points: Vec<NumberedPoint>| {
        points.sort_by_key(|&(sequence, ..)| sequence);
        let (points, travelled) = points.into_iter().map(|(_, point, travelled)| (point, travelled)).unzip();
        Shape { points, travelled }
    };
    shapes.into_iter().map(|(id, points)| (id, in_order(points))).collect()
}
