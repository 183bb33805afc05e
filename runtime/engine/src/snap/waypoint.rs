//! A point as OSRM takes it: the route begins or ends on the street, perhaps in a given direction.

use super::{
    anchors::{Anchor, Endpoint, Island, Side, Spot},
    crossings::crossings,
    nearby::{self, Nearby},
    nearest::RANGE_METERS,
    resolve::resolve,
    snapper::Snapper,
};
use crate::{Coordinate, Error, Location, geometry::Plane, metric::Product, turn::Hand, view::View};
use alloc::{format, string::ToString, vec::Vec};
use wayword_formats::{Layer, Layers, SegmentId};

/// On which side of a two-way street the point must lie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Approach {
    #[default]
    Unrestricted,
    /// The side that traffic keeps to.
    Curb,
    Opposite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Waypoint {
    pub point: Coordinate,
    /// The heading in degrees from north, and by how many it may differ.
    pub bearing: Option<[u16; 2]>,
    pub approach: Approach,
    /// A street within so many metres is taken before one on a larger island that lies further.
    pub radius: Option<u32>,
    /// Inside a street, whether the route runs against its points. This ties the two sides of a via together.
    pub(crate) is_reversed: Option<bool>,
    /// Whether the waypoint snaps to its nearest island rather than a larger one in range. With `None`, each route
    /// decides.
    pub(crate) stays_on_island: Option<bool>,
}

impl Waypoint {
    pub fn at(point: Coordinate) -> Self {
        Self {
            point,
            bearing: None,
            approach: Approach::Unrestricted,
            radius: None,
            is_reversed: None,
            stays_on_island: None,
        }
    }

    pub fn is_directed(&self) -> bool {
        self.bearing.is_some() || self.approach != Approach::Unrestricted
    }
}

/// If all waypoints share an island, they all stay on it, and otherwise none stays on its island. So each waypoint
/// snaps to one place, whatever the route.
pub fn settle_islands(product: Product<'_>, waypoints: &mut [Waypoint]) {
    let mut anchors = Vec::new();
    let mut island = |waypoint: &Waypoint| {
        resolve(product, (&Location::Waypoint(Waypoint::at(waypoint.point))).into(), Side::Source, &mut anchors)
            .ok()?;
        anchors.first()?.island.map(|island| (island.layer, island.number))
    };
    let first = waypoints.first().and_then(&mut island);
    let is_shared = first.is_some() && waypoints.iter().all(|waypoint| island(waypoint) == first);
    let stays = is_shared && product.automaton.suits_an_island();
    waypoints.iter_mut().for_each(|waypoint| waypoint.stays_on_island = Some(stays));
}

/// Where a waypoint meets the network.
#[derive(Clone, Copy)]
pub struct SnappedWaypoint<'a> {
    pub point: Coordinate,
    pub name: &'a str,
    /// The segment and the piece of its shape, where those are asked for.
    pub piece: Option<(SegmentId, usize)>,
}

impl Snapper<'_> {
    /// Whether the pattern and the waypoint allow travel along the order of a street's points, and against it.
    fn directions(self, waypoint: &Waypoint, layer: Layer, near: &Nearby) -> [bool; 2] {
        let is_open = [false, true].map(|reversed| {
            crossings(self.product, layer, near.projection, reversed)
                .0
                .any(|crossing| self.can_use_class(crossing.edge.class))
        });
        [false, true].map(|reversed| {
            let is_at_the_curb = |side: Hand| (side == self.product.view.traffic_side()) != reversed;
            let lies_right = match (waypoint.approach, near.side) {
                (Approach::Unrestricted, _) | (_, None) => true,
                (approach, Some(side)) => is_open != [true; 2] || is_at_the_curb(side) == (approach == Approach::Curb),
            };
            is_open[usize::from(reversed)] && near.heads_within(waypoint.bearing, reversed) && lies_right
        })
    }

    fn streets_for(self, waypoint: &Waypoint, layer: Layer, count: usize, takes_islands: bool) -> Vec<Nearby> {
        let is_usable = &|near: &Nearby| {
            (takes_islands || !near.is_cut_off) && self.directions(waypoint, layer, near) != [false; 2]
        };
        nearby::streets(self.product.view, &Plane::at(waypoint.point.0), layer, (count, RANGE_METERS), is_usable)
    }

    fn snap_directed(self, waypoint: &Waypoint, layers: Layers, anchors: &mut Vec<Anchor>) {
        for layer in layers.iter() {
            let nearest = |takes_islands| self.streets_for(waypoint, layer, 1, takes_islands).pop();
            let is_near = |near: &Nearby| waypoint.radius.is_none_or(|most| near.meters <= most.into());
            if let Some(near) =
                nearest(waypoint.stays_on_island == Some(true)).filter(is_near).or_else(|| nearest(true))
            {
                let directions = self.directions(waypoint, layer, &near);
                anchors.push(Anchor { directions, ..Anchor::new(Spot::Street(layer, near.projection), None) });
            }
        }
    }

    pub(super) fn snap_waypoint(
        self,
        waypoint: &Waypoint,
        layers: Layers,
        end: Endpoint<'_>,
        anchors: &mut Vec<Anchor>,
    ) -> Result<(), Error> {
        // The way to a street is free here, so a drive must not begin on some footpath that happens to be near.
        let with_letters = Layers::from_iter(layers.iter().filter(|&layer| self.layers_of_letters().has(layer)));
        let layers = if with_letters == Layers::default() { layers } else { with_letters };
        self.snap_end(waypoint.point.0, layers, end, anchors)?;
        if waypoint.is_directed() && !self.product.view.map.segments.is_empty() {
            anchors.clear();
            self.snap_directed(waypoint, layers, anchors);
            // A part of a pattern may be unable to use any street here, which only means that the via is passed in another.
            let heads_that_way =
                &|near: &Nearby| [false, true].iter().any(|&way| near.heads_within(waypoint.bearing, way));
            let plane = Plane::at(waypoint.point.0);
            let is_possible = |layer| {
                !nearby::streets(self.product.view, &plane, layer, (1, RANGE_METERS), heads_that_way).is_empty()
            };
            if anchors.is_empty()
                && !end.is_on_rental
                && layers.iter().next().is_some()
                && !layers.iter().any(is_possible)
            {
                let cause =
                    format!("no street within {RANGE_METERS} m can be taken in that direction; widen its bearing");
                return Err(Error::UnknownLocation { location: waypoint.point.to_string(), cause });
            }
        }
        let is_near = |anchor: &Anchor| {
            anchor.line.zip(waypoint.radius).is_some_and(|(line, most)| line.length.as_f64() <= most.into())
        };
        if anchors.iter().any(is_near) {
            anchors.retain(is_near);
        }
        if let Some(stays) = waypoint.stays_on_island {
            let islands = Vec::from_iter(
                anchors.iter().filter_map(|anchor| anchor.island).filter(|island| island.is_passed_over),
            );
            let has_choice = |own: Island| islands.iter().any(|other| other.layer == own.layer);
            anchors.retain(|anchor| anchor.island.is_none_or(|own| !has_choice(own) || own.is_passed_over != stays));
            anchors.iter_mut().for_each(|anchor| anchor.island = None);
        }
        // The walk to a stop that has no street is a part of the journey.
        for anchor in anchors.iter_mut().filter(|anchor| !matches!(anchor.spot, Spot::NearbyStop(_))) {
            anchor.line = None;
            if let Some(reversed) = waypoint.is_reversed {
                anchor.directions[usize::from(!reversed)] = false;
            }
        }
        Ok(())
    }
}

impl<'a> SnappedWaypoint<'a> {
    /// Where a route under some pattern would begin, or end.
    pub(crate) fn of(view: &View<'a>, product: Product<'_>, waypoint: Waypoint, side: Side) -> Result<Self, Error> {
        let mut anchors = Vec::new();
        resolve(product, (&Location::Waypoint(waypoint)).into(), side, &mut anchors)?;
        let (point, segment) = match anchors.first().map(|anchor| anchor.spot) {
            Some(Spot::Street(_, projection)) => (projection.point, Some(projection.segment)),
            Some(Spot::Site(site, layer)) => {
                let point = view.point(site);
                let street = |layer| nearby::streets(view, &Plane::at(point), layer, (1, 1.0), &|_| true).pop();
                (point, layer.and_then(street).map(|near| near.projection.segment))
            }
            _ => (waypoint.point.0, None),
        };
        Ok(Self {
            point: Coordinate(point),
            name: segment.map_or("", |segment| view.street_name(segment)),
            piece: None,
        })
    }

    /// Up to `count` streets on which a route from the waypoint could begin, the nearest first.
    pub(crate) fn nearest(view: &View<'a>, product: Product<'_>, waypoint: Waypoint, count: usize) -> Vec<Self> {
        let snapper = Snapper::new(product, Side::Source);
        let mut streets = Vec::from_iter(
            snapper.layers().iter().flat_map(|layer| snapper.streets_for(&waypoint, layer, count, true)),
        );
        streets.sort_by(|one, other| {
            one.meters.total_cmp(&other.meters).then(one.projection.segment.cmp(&other.projection.segment))
        });
        streets.dedup_by_key(|near| near.projection.segment);
        let snapped = |Nearby { projection, piece, .. }| Self {
            point: Coordinate(projection.point),
            name: view.street_name(projection.segment),
            piece: Some((projection.segment, piece)),
        };
        streets.into_iter().take(count).map(snapped).collect()
    }
}
