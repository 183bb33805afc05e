//! Routes and isochrones as GeoJSON (RFC 7946).

use super::{
    audience::Audience,
    freshness::Freshness,
    isochrone::isochrone,
    json::{Shown, compact, position},
    places::place_text,
    rides::hex,
    text::directions,
};
use alloc::{string::String, vec, vec::Vec};
use serde::Serialize;
use wayword_engine::{Coordinate, Error, Place, Route, Time, error::bad_query};
use wayword_formats::{Point, Ragged};

type Position = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<P> {
    properties: P,
    geometry: Option<Geometry>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<P> {
    features: Vec<Feature<P>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    live: Option<Freshness>,
}

/// The properties are not nested, because the tables of a GIS need flat ones.
#[derive(Serialize)]
struct LegProperties<'r> {
    mode: &'static str,
    cost: f64,
    wait: f64,
    meters: f64,
    ascent: Option<f64>,
    descent: Option<f64>,
    depart: Option<Shown<Time>>,
    arrive: Option<Shown<Time>>,
    choice: usize,
    vehicle: Option<&'r str>,
    line: Option<&'r str>,
    trip_id: Option<String>,
    agency: Option<&'r str>,
    color: Option<String>,
    directions: String,
}

#[derive(Serialize)]
struct IsochroneProperties<'p> {
    within: f64,
    pattern: &'p str,
    /// The place that the origin's name was resolved to.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
}

/// Fails if the blob has no coordinates, which GeoJSON and GPX need.
pub fn need_coordinates(has_coordinates: bool) -> Result<(), Error> {
    let cause = "the blob has no coordinates to draw; build it with --nodes, or choose another format";
    if has_coordinates { Ok(()) } else { Err(bad_query(cause)) }
}

/// Cuts a line at the antimeridian, because a piece that crossed it would be drawn around the globe.
fn pieces(shape: &[Coordinate]) -> Vec<Vec<[f64; 2]>> {
    let mut pieces: Vec<Vec<[f64; 2]>> = Vec::new();
    let mut piece: Vec<[f64; 2]> = Vec::new();
    for [lon, lat] in shape.iter().copied().map(position) {
        if let Some(&[last_lon, last_lat]) = piece.last().filter(|last| (lon - last[0]).abs() > 180.0) {
            let edge = 180f64.copysign(last_lon);
            let across = lon + 2.0 * edge - last_lon;
            let share = if across == 0.0 { 0.0 } else { (edge - last_lon) / across };
            let crossing = last_lat + share * (lat - last_lat);
            piece.push([edge, crossing]);
            pieces.push(core::mem::replace(&mut piece, vec![[-edge, crossing]]));
        }
        piece.push([lon, lat]);
    }
    pieces.push(piece);
    pieces
}

/// A shape without points has no geometry.
fn line(shape: &[Coordinate]) -> Option<Geometry> {
    let mut pieces = pieces(shape);
    match shape {
        [] => None,
        &[point] => Some(Geometry::Point(position(point))),
        _ if pieces.len() == 1 => pieces.pop().map(Geometry::LineString),
        _ => Some(Geometry::MultiLineString(pieces)),
    }
}

/// Writes one line with its properties as a feature.
pub fn feature(shape: &[Coordinate], properties: impl Serialize) -> String {
    compact(&Feature { properties, geometry: line(shape) })
}

/// Writes a collection with one feature for each leg.
pub fn legs(routes: &[Route<'_>], live: Option<Freshness>, audience: &Audience) -> String {
    let mut features = Vec::new();
    for (choice, route) in (1..).zip(routes) {
        for (leg, lines) in route.legs().zip(directions(route, audience)) {
            let properties = LegProperties {
                mode: leg.mode().name(),
                cost: leg.cost(),
                wait: leg.wait(),
                meters: leg.meters(),
                ascent: leg.ascent(),
                descent: leg.descent(),
                depart: leg.depart().map(Shown),
                arrive: leg.arrive().map(Shown),
                choice,
                vehicle: leg.ride().map(|ride| ride.vehicle()),
                line: leg.ride().map(|ride| ride.line()),
                trip_id: leg.ride().and_then(|ride| ride.trip_id()),
                agency: leg.ride().and_then(|ride| ride.agency()),
                color: leg.ride().and_then(|ride| ride.color()).map(hex),
                directions: lines.join("; "),
            };
            features.push(Feature { properties, geometry: line(&leg.shape()) });
        }
    }
    compact(&FeatureCollection { features, live, warnings: Vec::new() })
}

/// Writes a collection with one feature for each limit, given the lines that are reached within that limit.
pub fn isochrones(
    drawings: impl Iterator<Item = (f64, Ragged<usize, Point>)>,
    pattern: &str,
    place: Option<Place>,
    live: Option<Freshness>,
    warnings: Vec<String>,
) -> String {
    let feature = |(within, lines)| Feature {
        properties: IsochroneProperties { within, pattern, place: place.as_ref().map(place_text) },
        geometry: Some(Geometry::MultiPolygon(isochrone(&lines))),
    };
    compact(&FeatureCollection { features: drawings.map(feature).collect(), live, warnings })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_at_the_antimeridian() {
        let shape = [(10.0, 179.0), (14.0, -177.0)].map(|(lat, lon)| Coordinate::new(lat, lon).unwrap());
        assert_eq!(pieces(&shape), [[[179.0, 10.0], [180.0, 11.0]], [[-180.0, 11.0], [-177.0, 14.0]]]);
    }
}
