//! From a location of any kind to its anchors.

use super::{
    anchors::{Anchor, Endpoint, Side, Spot},
    ids::{node, stop},
    nearest::{self, SnapFilter},
    snapper::Snapper,
};
use crate::{
    error::Error,
    geometry::Plane,
    location::{Coordinate, Location},
    metric::Product,
    view::View,
};
use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use wayword_formats::{Layer, Layers};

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
            snapper.snap_to_streets(view.point(timetable.stops.at(stop).site), vehicles, anchors);
        }
        location if location.point().is_some() && !view.has_coordinates() => {
            return Err(unknown("this blob has no coordinates; use node:ID, or build it with --nodes".into()));
        }
        &Location::Point(Coordinate(point)) => return snapper.snap_end(point, layers, end, anchors),
        Location::Waypoint(waypoint) => return snapper.snap_waypoint(waypoint, layers, end, anchors),
        Location::Name(_) => return Err(unknown("this program cannot look names up; write LAT,LON or an id".into())),
        Location::Place(place) => {
            anchors.extend(super::ids::platforms(view, place).into_iter().map(exactly));
            if anchors.is_empty() {
                let snapper = Snapper { approach: Some(&place.approach), ..snapper };
                return snapper.snap_end(place.point.0, layers, end, anchors);
            }
            snapper.snap_to_streets(place.point.0, layers.without(Layer::Walk), anchors);
        }
    }
    Ok(())
}

/// Whether a location of a blob with streets has none in range.
pub fn is_off_the_streets(view: &View<'_>, location: &Location) -> bool {
    let point = match (location, view.timetable) {
        (Location::Stop(id), Some(timetable)) => {
            stop(timetable, id).ok().map(|stop| view.point(timetable.stops.at(stop).site))
        }
        (Location::Place(place), _) => Some(place.point.0),
        _ => location.point().map(Into::into),
    };
    let Some(plane) = point.filter(|_| !view.map.segments.is_empty()).map(Plane::at) else { return false };
    let filter = |layer| SnapFilter { layer, can_ride: false, is_usable: &|_| true };
    view.facts
        .layers
        .iter()
        .filter_map(nearest::tree_of)
        .all(|layer| nearest::street(view, &plane, filter(layer)).is_none())
}
