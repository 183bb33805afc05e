//! Which way a car turns at a junction, and what that costs.

use super::plan::Plan;
use wayword_formats::{Cost, DirectedSegment, Point};
use wayword_runtime::internal::Plane;

/// A street's heading is taken over this many metres, past the kinks that mappers leave at junctions.
const HEADING_METERS: f64 = 8.0;
/// The cosines of 40 and 165 degrees.
const STRAIGHT: f64 = 0.766;
const BACK: f64 = -0.966;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Turn {
    /// There was no choice to make, as at a bend or at the start.
    None,
    Straight,
    Left,
    Right,
    Back,
}

/// The unit vector, east and north, in which a course sets off.
pub fn heading(plan: &Plan<'_>, course: DirectedSegment) -> [f64; 2] {
    fn along(mut shape: impl Iterator<Item = Point>) -> [f64; 2] {
        let plane = Plane::at(shape.next().unwrap_or_default());
        let mut heading = [0.0; 2];
        for [east, north] in shape.map(|point| plane.project(point)) {
            let length = (east * east + north * north).sqrt();
            heading = if length > 0.0 { [east / length, north / length] } else { heading };
            if length >= HEADING_METERS {
                break;
            }
        }
        heading
    }
    let shape = plan.shape(course.segment());
    if course.is_reversed() { along(shape.rev()) } else { along(shape) }
}

impl Turn {
    /// `behind` points back along the street that one came by, and `ahead` along the next.
    pub fn between(behind: [f64; 2], ahead: [f64; 2]) -> Self {
        let cosine = -(behind[0] * ahead[0] + behind[1] * ahead[1]);
        let sine = behind[1] * ahead[0] - behind[0] * ahead[1];
        match () {
            () if cosine >= STRAIGHT || (cosine, sine) == (0.0, 0.0) => Self::Straight,
            () if cosine <= BACK => Self::Back,
            () if sine > 0.0 => Self::Left,
            () => Self::Right,
        }
    }

    pub fn tag(self) -> Option<&'static str> {
        match self {
            Self::None | Self::Straight => None,
            Self::Left => Some("left"),
            Self::Right => Some("right"),
            Self::Back => Some("u_turn"),
        }
    }

    /// Left and right cost the same, because a map does not say which side traffic keeps to. Going straight is
    /// free: a charge for each side street would drive routes onto the motorways.
    pub fn cost(self) -> Cost {
        Cost::from_seconds(match self {
            Self::None | Self::Straight => 0,
            Self::Left | Self::Right => 5,
            Self::Back => 20,
        })
    }
}
