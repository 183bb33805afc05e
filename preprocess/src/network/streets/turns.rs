//! Which way a car turns at a junction, and what that costs.

use super::plan::Plan;
use wayword_engine::turn::{Hand, Heading, Turn};
use wayword_formats::{Cost, DirectedSegment};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TurnKind {
    /// There was no choice to make, as at a bend or at the start.
    None,
    Straight,
    Left,
    Right,
    Back,
}

/// The way that a street sets off.
pub fn heading(plan: &Plan<'_>, along: DirectedSegment) -> Option<Heading> {
    let shape = plan.shape(along.segment());
    if along.is_reversed() { Heading::leaving(shape.rev()) } else { Heading::leaving(shape) }
}

impl TurnKind {
    /// Each has its discriminant as its position.
    pub const ALL: [Self; 5] = [Self::None, Self::Straight, Self::Left, Self::Right, Self::Back];

    /// `behind` points back along the street that one came by, and `ahead` along the next.
    pub fn between(behind: Option<Heading>, ahead: Option<Heading>) -> Self {
        match Turn::between(behind.map(Heading::reversed), ahead) {
            Turn::Straight | Turn::Slight(_) => Self::Straight,
            Turn::Plain(Hand::Left) | Turn::Sharp(Hand::Left) => Self::Left,
            Turn::Plain(Hand::Right) | Turn::Sharp(Hand::Right) => Self::Right,
            Turn::Back => Self::Back,
        }
    }

    /// Its number in a derived edge's id. Turns with the same number have the same tag and cost.
    pub fn number(self) -> usize {
        match self {
            Self::None | Self::Straight => 0,
            Self::Left => 1,
            Self::Right => 2,
            Self::Back => 3,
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

    /// A turn away from the side that traffic keeps to crosses the oncoming lane. Going straight is free: a charge for each
    /// side street would drive routes onto the motorways.
    pub fn cost(self, keeps_left: bool) -> Cost {
        let across = if keeps_left { Self::Right } else { Self::Left };
        Cost::from_seconds(match self {
            Self::None | Self::Straight => 0,
            Self::Left | Self::Right if self == across => 7,
            Self::Left | Self::Right => 3,
            Self::Back => 20,
        })
    }
}
