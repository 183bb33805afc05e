//! Which way a route turns. The builder's tags, directions and OSRM's manoeuvres all come from here.

use crate::geometry::Plane;
use wayword_formats::Point;

/// A heading is taken over this many metres, past the kinks that mappers leave at junctions.
pub const HEADING_METERS: f64 = 8.0;
/// The cosines of 20, 40, 140 and 165 degrees.
const SLIGHT: f64 = 0.940;
const PLAIN: f64 = 0.766;
const SHARP: f64 = -0.766;
const BACK: f64 = -0.966;

/// A direction of travel, as a unit vector.
#[derive(Clone, Copy)]
pub struct Heading {
    east: f64,
    north: f64,
}

impl Heading {
    /// The way that a line sets off. `None` if it has no length.
    pub fn leaving(mut shape: impl Iterator<Item = Point>) -> Option<Self> {
        let plane = Plane::at(shape.next()?);
        let mut heading = None;
        for [east, north] in shape.map(|point| plane.project(point)) {
            let length = libm::sqrt(east * east + north * north);
            if length > 0.0 {
                heading = Some(Self { east: east / length, north: north / length });
            }
            if length >= HEADING_METERS {
                break;
            }
        }
        heading
    }

    /// The way that a line runs at its end.
    pub fn arriving(shape: impl DoubleEndedIterator<Item = Point>) -> Option<Self> {
        Self::leaving(shape.rev()).map(Self::reversed)
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        Self { east: -self.east, north: -self.north }
    }

    /// The degrees by which one turns into another, to the right if positive.
    pub fn angle_to(self, next: Self) -> f64 {
        let cosine = self.east * next.east + self.north * next.north;
        libm::atan2(self.north * next.east - self.east * next.north, cosine).to_degrees()
    }

    /// Clockwise from north, from 0 up to 360.
    pub fn degrees(self) -> f64 {
        (libm::atan2(self.east, self.north).to_degrees() + 360.0) % 360.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hand {
    Left,
    Right,
}

impl Hand {
    pub fn name(self) -> &'static str {
        if self == Self::Left { "left" } else { "right" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Straight,
    /// Too little to be tagged as a turn.
    Slight(Hand),
    Plain(Hand),
    Sharp(Hand),
    Back,
}

impl Turn {
    /// Straight on, where either heading is not known.
    pub fn between(before: Option<Heading>, after: Option<Heading>) -> Self {
        let Some((before, after)) = before.zip(after) else { return Self::Straight };
        let cosine = before.east * after.east + before.north * after.north;
        let sine = before.east * after.north - before.north * after.east;
        let hand = if sine > 0.0 { Hand::Left } else { Hand::Right };
        match cosine {
            SLIGHT.. => Self::Straight,
            PLAIN.. => Self::Slight(hand),
            SHARP.. => Self::Plain(hand),
            ..=BACK => Self::Back,
            _ => Self::Sharp(hand),
        }
    }

    /// As OSRM's modifiers have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Straight => "straight",
            Self::Slight(Hand::Left) => "slight left",
            Self::Slight(Hand::Right) => "slight right",
            Self::Plain(Hand::Left) => "left",
            Self::Plain(Hand::Right) => "right",
            Self::Sharp(Hand::Left) => "sharp left",
            Self::Sharp(Hand::Right) => "sharp right",
            Self::Back => "uturn",
        }
    }

    /// Whether a traveller would say that they keep straight on.
    pub fn is_ahead(self) -> bool {
        matches!(self, Self::Straight | Self::Slight(_))
    }
}

#[cfg(test)]
mod tests {
    use super::{Hand::*, *};

    #[test]
    fn turns_are_graded_by_their_angle_to_either_hand() {
        let towards = |degrees: f64| {
            Some(Heading { east: libm::sin(degrees.to_radians()), north: libm::cos(degrees.to_radians()) })
        };
        let turns = [10.0, 30.0, -90.0, 150.0, -170.0].map(|angle| Turn::between(towards(70.0), towards(70.0 + angle)));
        assert_eq!(turns, [Turn::Straight, Turn::Slight(Right), Turn::Plain(Left), Turn::Sharp(Right), Turn::Back]);
    }
}
