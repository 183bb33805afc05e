//! Bearings in degrees from north, and angles in degrees to the right.

use wayword_engine::{
    geometry::Plane,
    turn::{HEADING_METERS, Hand, Turn},
};
use wayword_formats::Point;

/// Up to this angle a way leads ahead, and up to `WIDE` it still belongs with the ways that do.
pub const NARROW: f64 = 40.0;
pub const WIDE: f64 = 60.0;
/// Two angles that differ by less look alike.
pub const ALIKE: f64 = 25.0;
/// A point that is nearer to a street than this many metres lies on neither side of it.
const BESIDE_METERS: f64 = 5.0;

/// From -180 up to 180, between bearings from 0 to 360.
pub fn angle(from: f64, to: f64) -> f64 {
    match to - from {
        turned @ ..-180.0 => turned + 360.0,
        turned @ 180.0.. => turned - 360.0,
        turned => turned,
    }
}

pub fn reversed(bearing: f64) -> f64 {
    if bearing < 180.0 { bearing + 180.0 } else { bearing - 180.0 }
}

/// The way that a line sets off, measured in a plane at about its latitude. `None` if it has no length.
pub fn bearing(plane: Plane, mut line: impl Iterator<Item = Point>) -> Option<f64> {
    let plane = plane.moved_to(line.next()?);
    let mut ahead = [0.0; 2];
    for point in line {
        ahead = plane.project(point);
        if ahead[0] * ahead[0] + ahead[1] * ahead[1] >= HEADING_METERS * HEADING_METERS {
            break;
        }
    }
    let degrees = f64::from(libm::atan2f(ahead[0] as f32, ahead[1] as f32).to_degrees());
    (ahead != [0.0; 2]).then_some(if degrees < 0.0 { degrees + 360.0 } else { degrees })
}

pub fn hand(angle: f64) -> Hand {
    if angle > 0.0 { Hand::Right } else { Hand::Left }
}

/// An angle as a traveller would call it. Only a way back along the same road is a U-turn, so no angle gives one.
pub fn graded(angle: f64) -> Turn {
    match angle.abs() {
        ..=20.0 => Turn::Straight,
        ..NARROW => Turn::Slight(hand(angle)),
        ..=120.0 => Turn::Plain(hand(angle)),
        _ => Turn::Sharp(hand(angle)),
    }
}

pub fn hand_of(turn: Turn) -> Option<Hand> {
    match turn {
        Turn::Slight(hand) | Turn::Plain(hand) | Turn::Sharp(hand) => Some(hand),
        Turn::Straight | Turn::Back => None,
    }
}

/// On which side a point lies of one who stands at `position`, and faces along a bearing.
pub fn side_of(position: Point, facing: f64, point: Point) -> Option<Hand> {
    let [east, north] = Plane::at(position).project(point);
    let (sine, cosine) = libm::sincos(facing.to_radians());
    let to_the_right = east * cosine - north * sine;
    (to_the_right.abs() >= BESIDE_METERS).then(|| hand(to_the_right))
}
