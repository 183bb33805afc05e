//! Distances and bearings between nearby positions, where the earth counts as flat.

use wayword_runtime::Coordinate;

/// Longitude and latitude.
pub type Position = [f64; 2];

const METERS_PER_DEGREE: f64 = 111_195.0;
/// A bearing looks this far along the way, past the kinks at a junction.
const SIGHT_METERS: f64 = 8.0;

pub fn position(point: Coordinate) -> Position {
    [point.lon(), point.lat()]
}

/// From one position to another, in metres east and north.
pub fn offset(from: Position, to: Position) -> [f64; 2] {
    let east = ((to[0] - from[0] + 540.0) % 360.0 - 180.0) * from[1].to_radians().cos();
    [east, to[1] - from[1]].map(|degrees| degrees * METERS_PER_DEGREE)
}

/// The way that a line sets out, from -180 to 180 degrees clockwise from north.
pub fn bearing(mut line: impl Iterator<Item = Position>) -> Option<f64> {
    let start = line.next()?;
    let mut bearing = None;
    for [east, north] in line.map(|position| offset(start, position)) {
        bearing = Some(east.atan2(north).to_degrees());
        if east.hypot(north) >= SIGHT_METERS {
            break;
        }
    }
    bearing
}
