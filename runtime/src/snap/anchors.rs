//! From a location to the places in the network that stand for it.

use super::{
    access::Line,
    ids::{node, stop},
    nearest::Projection,
    snapper::Snapper,
};
use crate::{
    error::Error,
    location::{Coordinate, Location},
    metric::Product,
};
use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use wayword_formats::{Layer, Layers, SiteId};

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

#[derive(Clone, Copy)]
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

    /// For each way along its street that a route may take, whether that is reversed.
    pub fn directions(self) -> impl Iterator<Item = bool> {
        [false, true].into_iter().filter(move |&reversed| self.directions[usize::from(reversed)])
    }
}

/// A cut-off part of a layer, to which a location is nearest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Island {
    pub layer: Layer,
    pub number: u32,
    /// Whether this anchor lies on a larger one. The location then has one on each.
    pub is_passed_over: bool,
}

/// Fills `anchors` for one end of a route.
pub fn resolve(product: Product<'_>, end: Endpoint<'_>, side: Side, anchors: &mut Vec<Anchor>) -> Result<(), Error> {
    let view = product.view;
    let snapper = Snapper::new(product, side);
    let unknown = |cause: String| Error::UnknownLocation { location: end.location.to_string(), cause };
    let only_layer = end.is_on_rental.then_some(Layer::Rental);
    let exactly = |site| Anchor::new(Spot::Site(site, only_layer), None);
    let layers = only_layer.map_or_else(|| snapper.layers(), |layer| Layers::default().with(layer));
    anchors.clear();
    match end.location {
        Location::Node(id) => anchors.push(exactly(node(view, id).map_err(unknown)?)),
        Location::Stop(id) => {
            let timetable =
                view.timetable.ok_or_else(|| unknown("this blob has no stops; build it with --gtfs".into()))?;
            let stop = stop(timetable, id).map_err(unknown)?;
            let stops = core::iter::once(stop).chain(timetable.platforms.of(stop).iter());
            anchors.extend(stops.map(|stop| exactly(timetable.stops.at(stop).site)));
            let vehicles = layers.without(Layer::Walk);
            snapper.snap_to_streets(view.map.points.at(timetable.stops.at(stop).site), vehicles, anchors);
        }
        location if location.point().is_some() && !view.has_coordinates() => {
            return Err(unknown("this blob has no coordinates; use node:ID, or build it with --nodes".into()));
        }
        &Location::Point(Coordinate(point)) => return snapper.snap_end(point, layers, end, anchors),
        #[cfg(feature = "queries")]
        Location::Waypoint(waypoint) => return snapper.snap_waypoint(waypoint, layers, end, anchors),
        #[cfg(feature = "names")]
        Location::Name(text) => {
            let place = crate::names::locate(view, text)?.into();
            return resolve(product, Endpoint { location: &place, ..end }, side, anchors);
        }
        #[cfg(feature = "names")]
        Location::Place(place) => {
            anchors.extend(super::ids::platforms(view, place).into_iter().map(exactly));
            if anchors.is_empty() {
                let snapper = Snapper { street: place.street.as_deref(), ..snapper };
                return snapper.snap_end(place.point.0, layers, end, anchors);
            }
            snapper.snap_to_streets(place.point.0, layers.without(Layer::Walk), anchors);
        }
    }
    Ok(())
}
