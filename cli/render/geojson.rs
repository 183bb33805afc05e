//! Routes and isochrones as GeoJSON (RFC 7946).

use super::{isochrone::isochrone, json::leg_figures, text::directions};
use crate::plane::position;
use serde_json::{Value, json};
use wayword_runtime::{Coordinate, Error, Pattern, Query, Route, Router};

/// The line in pieces that do not cross the antimeridian, which would draw them around the globe.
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
            pieces.push(std::mem::replace(&mut piece, vec![[-edge, crossing]]));
        }
        piece.push([lon, lat]);
    }
    pieces.push(piece);
    pieces
}

/// A shape without points has no geometry.
pub fn feature(shape: &[Coordinate], properties: Value) -> Value {
    let geometry = match (shape, &pieces(shape)[..]) {
        ([], _) => Value::Null,
        (&[point], _) => json!({"type": "Point", "coordinates": position(point)}),
        (_, [line]) => json!({"type": "LineString", "coordinates": line}),
        (_, lines) => json!({"type": "MultiLineString", "coordinates": lines}),
    };
    json!({"type": "Feature", "properties": properties, "geometry": geometry})
}

fn collection(features: Vec<Value>) -> Value {
    json!({"type": "FeatureCollection", "features": features})
}

/// One feature for each leg. Its properties are flat, as the tables of a GIS need them.
pub fn geojson(routes: &[Route<'_>]) -> Value {
    let legs = (1..).zip(routes).flat_map(|(choice, route): (u32, _)| {
        route.legs().zip(directions(route)).map(move |(leg, lines)| {
            let mut properties = leg_figures(&leg);
            let ride = leg.ride();
            properties["choice"] = choice.into();
            properties["vehicle"] = ride.map(|ride| ride.vehicle()).into();
            properties["line"] = ride.map(|ride| ride.line()).into();
            properties["directions"] = lines.join("; ").into();
            feature(&leg.shape(), properties)
        })
    });
    collection(legs.collect())
}

/// One feature for each limit, the widest first so that it covers none of the others.
pub fn isochrones(
    router: &mut Router<'_>,
    query: &Query<'_>,
    pattern: &Pattern,
    limits: &[f64],
) -> Result<Value, Error> {
    let mut limits = limits.to_vec();
    limits.sort_by(|a, b| b.total_cmp(a));
    let features = limits.into_iter().map(|within| {
        let geometry = json!({"type": "MultiPolygon", "coordinates": isochrone(&router.reach(query, within)?)});
        let properties = json!({"within": within, "pattern": pattern.expression()});
        Ok(json!({"type": "Feature", "properties": properties, "geometry": geometry}))
    });
    features.collect::<Result<_, _>>().map(collection)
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
