//! The places in the network that stand for a location.

use super::{access::Line, nearest::Projection};
use crate::location::Location;
use wayword_formats::{Layer, SiteId};

/// Where a search starts or ends.
#[derive(Clone, Copy, PartialEq)]
pub struct Endpoint<'a> {
    pub location: &'a Location,
    /// Whether the traveller is on a rented bike there, as only a via allows.
    pub is_on_rental: bool,
}

impl<'a> From<&'a Location> for Endpoint<'a> {
    fn from(location: &'a Location) -> Self {
        Self { location, is_on_rental: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Source,
    Target,
}

#[derive(Clone, Copy)]
pub enum Spot {
    /// A site's vertices, in one layer or in all.
    Site(SiteId, Option<Layer>),
    /// Strictly inside a segment.
    Street(Layer, Projection),
    /// A stop that is walked to or from in a straight line.
    NearbyStop(SiteId),
}

#[derive(Clone, Copy)]
pub struct Anchor {
    pub spot: Spot,
    /// From the location to the spot.
    pub line: Option<Line>,
    pub island: Option<Island>,
    /// Whether a route may run along a street's points there, and against them.
    pub directions: [bool; 2],
}

impl Anchor {
    /// On no island, and in either direction.
    pub fn new(spot: Spot, line: Option<Line>) -> Self {
        Self { spot, line, island: None, directions: [true; 2] }
    }

    /// The directions in which a route may take the anchor's street, with `true` for reversed.
    pub fn directions(self) -> impl Iterator<Item = bool> {
        [false, true].into_iter().filter(move |&reversed| self.directions[usize::from(reversed)])
    }
}

/// A cut-off part of a layer, to which a location is nearest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Island {
    pub layer: Layer,
    pub number: u32,
    /// Whether this anchor skips the island for a larger one. The location then has an anchor on each of the two.
    pub is_passed_over: bool,
}
