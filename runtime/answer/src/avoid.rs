//! Reads an area to avoid from GeoJSON.

use alloc::{format, string::String, vec::Vec};
use serde_json::Value;
use wayword_engine::{Error, error::bad_option, profile::Area};
use wayword_formats::Point;

type Polygon = Vec<Vec<Point>>;

/// `place` is the value's path in the document, for messages.
fn list<'v>(value: &'v Value, place: &str) -> Result<&'v [Value], String> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| format!("{place} is no list"))
}

fn ring(value: &Value, place: &str) -> Result<Vec<Point>, String> {
    let point = |position: &Value| {
        let point = position[1].as_f64().zip(position[0].as_f64()).and_then(|(lat, lon)| Point::from_degrees(lat, lon));
        point.ok_or_else(|| format!("{place} has a position that is not [longitude, latitude] in degrees"))
    };
    let points: Vec<Point> = list(value, place)?.iter().map(point).collect::<Result<_, _>>()?;
    if points.len() < 3 { Err(format!("{place} has a ring of fewer than three positions")) } else { Ok(points) }
}

fn polygon(value: &Value, place: &str) -> Result<Polygon, String> {
    list(value, place)?.iter().map(|positions| ring(positions, place)).collect()
}

fn collect(object: &Value, place: &str, polygons: &mut Vec<Polygon>) -> Result<(), String> {
    let mut members = |key: &str| {
        let mut numbered = list(&object[key], &format!("{place}.{key}"))?.iter().enumerate();
        numbered.try_for_each(|(number, member)| collect(member, &format!("{place}.{key}[{number}]"), polygons))
    };
    let coordinates = format!("{place}.coordinates");
    match object["type"].as_str() {
        Some("FeatureCollection") => members("features")?,
        Some("GeometryCollection") => members("geometries")?,
        Some("Feature") if object.get("geometry").is_some_and(Value::is_null) => {}
        Some("Feature") => collect(&object["geometry"], &format!("{place}.geometry"), polygons)?,
        Some("Polygon") => polygons.push(polygon(&object["coordinates"], &coordinates)?),
        Some("MultiPolygon") => {
            for rings in list(&object["coordinates"], &coordinates)? {
                polygons.push(polygon(rings, &coordinates)?);
            }
        }
        Some(other) => return Err(format!("{place} has the type {other:?}, and not Polygon or MultiPolygon")),
        None => return Err(format!("{place} has no type")),
    }
    Ok(())
}

pub fn parse(text: &str) -> Result<Area, Error> {
    let mut polygons = Vec::new();
    let document = serde_json::from_str(text).map_err(|cause| format!("{cause}"));
    document.and_then(|document| collect(&document, "$", &mut polygons)).map_err(|cause| {
        bad_option(format!("the area to avoid cannot be read: {cause}; give GeoJSON polygons, alone or in features"))
    })?;
    Ok(Area::new(&polygons))
}
