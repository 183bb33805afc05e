//! Snaps a point to the streets, or the stops, at which a pattern can begin or end.

use super::{
    access::Line,
    anchors::{Anchor, Endpoint, Island, Side, Spot},
    crossings::{edges_over, vertices},
    nearest::{self, Projection, SnapFilter, Snapped},
};
use crate::{
    error::Error,
    geometry::Plane,
    location::Coordinate,
    metric::{Node, Product},
    pattern::Automaton,
};
use alloc::{format, vec::Vec};
use wayword_formats::{ClassId, DirectedSegment, Layer, Layers, Point, SegmentId, SiteId};

/// Snaps points for one end of one pattern.
#[derive(Clone, Copy)]
pub struct Snapper<'a> {
    pub product: Product<'a>,
    pub side: Side,
    /// For a place that was found by its name.
    pub approach: Option<&'a crate::location::Approach>,
}

impl<'a> Snapper<'a> {
    pub fn new(product: Product<'a>, side: Side) -> Self {
        Self { product, side, approach: None }
    }

    /// The layers that a route can start, or end, in. A rented bike is taken and left at stations only.
    pub fn layers(self) -> Layers {
        let layers = match self.side {
            Side::Source => self.product.automaton.start_layers,
            Side::Target => self.product.automaton.end_layers,
        };
        layers.without(Layer::Rental)
    }

    /// The layers in which a route's first, or last, letter can lie.
    pub fn layers_of_letters(self) -> Layers {
        match self.side {
            Side::Source => self.product.automaton.first_letters,
            Side::Target => self.product.automaton.last_letters,
        }
    }

    /// Whether a matching route can begin, or end, with an edge of a class.
    pub fn can_use_class(self, class: ClassId) -> bool {
        let automaton = self.product.automaton;
        match self.side {
            Side::Source => automaton.step(Automaton::START, class).is_some(),
            Side::Target => automaton.accepting_states().any(|state| !automaton.step_back(state, class).is_empty()),
        }
    }

    /// Whether a matching route can begin, or end, with some edge along a segment. Turns belong to the edge after them,
    /// so no turn is taken at the source.
    fn can_use_segment(self, layer: Layer, segment: SegmentId) -> bool {
        let is_source = matches!(self.side, Side::Source);
        [false, true].into_iter().any(|reversed| {
            let mut edges = edges_over(self.product, layer, DirectedSegment::along(segment, reversed));
            edges.any(|crossing| (crossing.is_plain || !is_source) && self.can_use_class(crossing.edge.class))
        })
    }

    /// Whether a matching route can begin at a junction, if only with a visit.
    fn can_leave_site(self, layer: Layer, site: SiteId) -> bool {
        let mut can_leave = false;
        for (vertex, _) in vertices(self.product.view, site, Some(layer)).filter(|(_, role)| role.starts()) {
            self.product.arcs_from(Node { vertex, state: Automaton::START }, |_, _, _| can_leave = true);
        }
        can_leave
    }

    fn can_reach_site(self, layer: Layer, site: SiteId) -> bool {
        let view = self.product.view;
        let is_letter = |class| view.alphabet.action(class).is_letter();
        let mut can_reach = false;
        for (vertex, _) in vertices(view, site, Some(layer)) {
            view.graph.for_each_edge_into(vertex, &is_letter, &mut |incoming, passage| {
                let edge = passage.leading_to(vertex);
                let is_closed = || self.product.metric.profile.closes(view, incoming.edge, edge);
                can_reach |= is_letter(edge.class) && self.can_use_class(edge.class) && !is_closed();
            });
        }
        can_reach
    }

    fn spot(self, layer: Layer, projection: Projection) -> Spot {
        if projection.fraction > 0.0 && projection.fraction < 1.0 {
            return Spot::Street(layer, projection);
        }
        let ends = self.product.view.map.segments.at(projection.segment).ends;
        Spot::Site(ends[usize::from(projection.fraction > 0.0)], Some(layer))
    }

    /// Whether a matching route can begin, or end, at a point of a street.
    fn can_use(self, layer: Layer, projection: Projection) -> bool {
        match (self.spot(layer, projection), self.side) {
            (Spot::Site(site, _), Side::Source) => self.can_leave_site(layer, site),
            (Spot::Site(site, _), Side::Target) => self.can_reach_site(layer, site),
            _ => self.can_use_segment(layer, projection.segment),
        }
    }

    /// The nearest point of a layer at which the pattern can begin or end. With none in range it is the nearest of all,
    /// which leads to no route.
    fn project(self, layer: Layer, plane: &Plane) -> Option<Snapped> {
        let view = self.product.view;
        let can_ride = self.product.metric.timetable().is_some();
        let filter = SnapFilter { layer: nearest::tree_of(layer)?, can_ride, is_usable: &|_| true };
        // Most patterns can use the nearest street, and asking that once is quicker than asking of each candidate.
        let nearest = nearest::street(view, plane, filter)?;
        if let Some(own) = self.project_on_own_street(layer, plane, filter, nearest) {
            return Some(own);
        }
        if let Some(beside) = self.project_beside_motorway(layer, plane, filter, nearest) {
            return Some(beside);
        }
        // If no first or last letter lies in this layer, every street in range would be tried in vain.
        if !self.layers_of_letters().has(layer) || self.can_use(layer, nearest.projection) {
            return Some(nearest);
        }
        let is_usable = &|segment| self.can_use_segment(layer, segment);
        nearest::street(view, plane, SnapFilter { is_usable, ..filter }).or(Some(nearest))
    }

    /// Nobody stops on a motorway to walk to a place beside it.
    fn project_beside_motorway(
        self,
        layer: Layer,
        plane: &Plane,
        any: SnapFilter<'_>,
        nearest: Snapped,
    ) -> Option<Snapped> {
        let view = self.product.view;
        let is_motorway = |segment| {
            let flows = view.graph.flows(layer, DirectedSegment::along(segment, false));
            flows.is_some_and(|(class, _)| view.alphabet.tags_of(class).any(|tag| tag == "motorway"))
        };
        self.approach.filter(|approach| {
            approach.shuns_motorways && layer == Layer::Car && is_motorway(nearest.projection.segment)
        })?;
        let is_usable = &|segment| !is_motorway(segment) && self.can_use_segment(layer, segment);
        nearest::street(view, plane, SnapFilter { is_usable, ..any })
    }

    /// A house on a corner is reached by the street of its address, unless the pattern cannot use that anywhere near.
    fn project_on_own_street(
        self,
        layer: Layer,
        plane: &Plane,
        any: SnapFilter<'_>,
        nearest: Snapped,
    ) -> Option<Snapped> {
        const MOST_FURTHER_METERS: f64 = 100.0;
        let name = self.approach?.street.as_ref()?.as_bytes();
        let map = self.product.view.map;
        let is_usable =
            &|segment| map.texts.bytes(map.segments.at(segment).name) == name && self.can_use_segment(layer, segment);
        let own = nearest::street(self.product.view, plane, SnapFilter { is_usable, ..any })?;
        let meters = |snapped: Snapped| libm::sqrt(plane.squared_distance(snapped.projection.point));
        let is_sound = own.is_on_mainland && self.can_use(layer, own.projection);
        (is_sound && meters(own) <= meters(nearest) + MOST_FURTHER_METERS).then_some(own)
    }

    /// Returns the layers that have a street in range.
    pub fn snap_to_streets(self, point: Point, layers: Layers, anchors: &mut Vec<Anchor>) -> Layers {
        let plane = Plane::at(point);
        let mut reached = Layers::default();
        for layer in layers.iter() {
            let Some(Snapped { projection, island, nearer, .. }) = self.project(layer, &plane) else { continue };
            let anchor = |projection: Projection, is_passed_over| Anchor {
                spot: self.spot(layer, projection),
                line: Some(Line::new(self.product.view, &plane, point, projection.point)),
                island: island.map(|number| Island { layer, number, is_passed_over }),
                directions: [true; 2],
            };
            anchors.push(anchor(projection, nearer.is_some()));
            anchors.extend(nearer.map(|nearer| anchor(nearer, false)));
            reached = reached.with(layer);
        }
        reached
    }

    fn snap(self, point: Point, layers: Layers, anchors: &mut Vec<Anchor>) {
        let view = self.product.view;
        let plane = Plane::at(point);
        if view.is_table() {
            let mut best: Option<(f64, SiteId)> = None;
            nearest::sites(view, &plane, |site, squared| {
                best = best.filter(|&best| best < (squared, site)).or(Some((squared, site)));
            });
            anchors.extend(best.map(|(_, site)| Anchor::new(Spot::Site(site, None), None)));
            return;
        }
        let on_streets = self.snap_to_streets(point, layers, anchors);
        if !on_streets.has(Layer::Walk) && (layers.has(Layer::Walk) || layers.has(Layer::Ride)) {
            nearest::sites(view, &plane, |site, _| {
                let line = Some(Line::new(view, &plane, point, view.point(site)));
                anchors.push(Anchor::new(Spot::NearbyStop(site), line));
            });
        }
    }

    pub fn snap_end(
        self,
        point: Point,
        layers: Layers,
        end: Endpoint<'_>,
        anchors: &mut Vec<Anchor>,
    ) -> Result<(), Error> {
        // A pattern that can start nowhere has no route, but a point off the map is still an error.
        let all = self.product.view.facts.layers.without(Layer::Rental);
        let layers = if layers == Layers::default() { all } else { layers };
        self.snap(point, layers, anchors);
        if anchors.is_empty() && !end.is_on_rental { Err(self.off_the_map(point, layers)) } else { Ok(()) }
    }

    fn off_the_map(self, point: Point, layers: Layers) -> Error {
        let view = self.product.view;
        let names: Vec<&str> = Layer::SNAPPED.into_iter().filter(|&layer| layers.has(layer)).map(Layer::name).collect();
        let wanted = match () {
            () if view.is_table() => "node".into(),
            () if names.is_empty() || view.map.segments.is_empty() => "stop".into(),
            () => format!("street for {}", names.join(" or ")),
        };
        let (lat, lon) = point.degrees();
        let mut swapped = Vec::new();
        if let Some(other) = Point::from_degrees(lon, lat) {
            self.snap(other, layers, &mut swapped);
        }
        let remedy = match view.extent().map(|bounds| (bounds.min.degrees(), bounds.max.degrees())) {
            _ if !swapped.is_empty() => format!("latitude and longitude look swapped: try {lon},{lat}"),
            Some(((south, west), (north, east))) => {
                format!("choose a nearer point: the map lies between {south:.3},{west:.3} and {north:.3},{east:.3}")
            }
            None => "this blob has none".into(),
        };
        Error::OffTheMap { point: Coordinate(point), wanted, remedy }
    }
}
