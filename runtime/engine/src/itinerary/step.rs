//! One step of a route, and its names and shape.

use super::{Movement, Ride, StepData};
use crate::{
    Coordinate, Location, Time,
    geometry::Plane,
    view::{View, stop_location},
};
use alloc::vec::Vec;
use wayword_formats::{Action, ClassId, DirectedSegment, EdgeId, Place, PlaceId, Point, SiteId};

/// An edge or a part of one, a ride, a visit, or something silent that takes time.
#[derive(Clone, Copy)]
pub struct Step<'r> {
    pub(crate) view: &'r View<'r>,
    pub(super) depart: Option<Time>,
    pub(super) data: &'r StepData,
}

/// What else the writers of answers need to know of a step.
pub struct Details<'r> {
    pub class: Option<ClassId>,
    pub is_letter: bool,
    pub name: Option<&'r str>,
    /// The node ids of the step's two ends. Only a whole street edge has them.
    pub node_ids: [Option<crate::node_ids::NodeId<'r>>; 2],
}

enum Subject {
    Street(DirectedSegment),
    Place(Place),
    Nothing,
}

impl<'r> Step<'r> {
    /// Its cost, with that of the turn into it.
    pub fn cost(&self) -> f64 {
        self.view.shown(self.data.end - self.data.start)
    }

    /// When it starts, rounded down to the second.
    pub fn depart(&self) -> Option<Time> {
        super::time_after(self.view, self.depart, self.data.start, 0)
    }

    /// Its length.
    pub fn meters(&self) -> f64 {
        self.data.length.as_f64()
    }

    /// Whether it is a letter of the word that the pattern matched.
    pub fn is_letter(&self) -> bool {
        self.class().is_some_and(|class| self.view.alphabet.action(class).is_letter())
    }

    /// Its tags. A silent step has none.
    pub fn tags(&self) -> impl Iterator<Item = &'r str> + Clone + use<'r> {
        let alphabet = self.view.alphabet;
        self.class()
            .filter(|&class| alphabet.action(class).is_letter())
            .into_iter()
            .flat_map(|class| alphabet.tags_of(class))
    }

    /// The name of its street, place, rental station or line.
    pub fn name(&self) -> Option<&'r str> {
        let map = self.view.map;
        let name = match (self.ride(), self.subject()) {
            (Some(ride), _) => ride.line(),
            (_, Subject::Street(directed)) => map.texts.at(map.segments.at(directed.segment()).name),
            (_, Subject::Place(place)) => map.texts.at(place.name),
            (_, Subject::Nothing) => "",
        };
        (!name.is_empty()).then_some(name)
    }

    /// Where it starts: a node or a stop, or else a point.
    pub fn from(&self) -> Location {
        self.end(0)
    }

    /// Where it ends.
    pub fn to(&self) -> Location {
        self.end(1)
    }

    /// Its line on the map.
    pub fn shape(&self) -> Vec<Coordinate> {
        super::shape_of(core::iter::once(*self))
    }

    pub(crate) fn shape_of_edge(view: &View<'_>, edge: EdgeId, stretch: [f32; 2]) -> Vec<Coordinate> {
        let (start, end, length) = Default::default();
        let (edge, stretch) = view
            .graph
            .part(edge)
            .map_or((edge, stretch), |(edge, [from, to])| (edge, stretch.map(|share| from + share * (to - from))));
        Step { view, depart: None, data: &StepData { movement: Movement::Edge(edge, stretch), start, end, length } }
            .shape()
    }

    /// The subject of a whole edge, which is a street if the edge travels.
    pub(super) fn whole_street(&self) -> Option<DirectedSegment> {
        let Movement::Edge(id, [0.0, 1.0]) = self.data.movement else { return None };
        self.view.graph.subject(id).map(DirectedSegment)
    }

    fn ride(&self) -> Option<Ride<'r>> {
        let Movement::Ride(run) = self.data.movement else { return None };
        Ride::new(self.view, run, None)
    }

    fn class(&self) -> Option<ClassId> {
        match self.data.movement {
            Movement::Edge(id, _) => Some(self.view.graph.passage(id).class),
            Movement::Line(_, is_letter) => is_letter.then_some(self.view.facts.footpath),
            Movement::Stay => None,
            Movement::Ride(run) => self.view.class_of(run),
        }
    }

    fn subject(&self) -> Subject {
        let Movement::Edge(id, _) = self.data.movement else { return Subject::Nothing };
        match (self.view.graph.subject(id), self.view.alphabet.action(self.view.graph.passage(id).class)) {
            (None, _) => Subject::Nothing,
            (Some(directed), Action::Travel(_)) => Subject::Street(DirectedSegment(directed)),
            (Some(place), _) => Subject::Place(self.view.map.places.at(PlaceId(place))),
        }
    }

    fn sites(&self, id: EdgeId) -> [SiteId; 2] {
        // Finding an edge's tail takes a search.
        if let Subject::Street(directed) = self.subject() {
            let [first, last] = self.view.map.segments.at(directed.segment()).ends;
            return if directed.is_reversed() { [last, first] } else { [first, last] };
        }
        let graph = &self.view.graph;
        [graph.tail_site(id), graph.site(graph.edge(id).head)]
    }

    /// `side` is 0 for the start and 1 for the end.
    fn end(&self, side: usize) -> Location {
        if let Some(ride @ Ride { timetable, run, .. }) = self.ride() {
            let position = if side == 0 { run.board } else { run.alight };
            return stop_location(timetable, ride.stop_id(position));
        }
        if let Movement::Edge(id, stretch) = self.data.movement
            && stretch[side] == side as f32
        {
            return self.view.location_of(self.sites(id)[side]);
        }
        let shape = self.shape();
        let point = if side == 0 { shape.first() } else { shape.last() };
        Location::Point(point.copied().unwrap_or(Coordinate(Point::default())))
    }

    pub(super) fn trace(&self, points: &mut Vec<Point>) {
        match (self.data.movement, self.subject()) {
            (Movement::Line(ends, _), _) => points.extend(ends),
            (Movement::Stay, _) => {}
            (Movement::Ride(_), _) => {
                if let Some(ride) = self.ride() {
                    ride.trace(points);
                }
            }
            (Movement::Edge(_, stretch), Subject::Street(directed)) => {
                let first = points.len();
                points.extend(self.view.shape(directed.segment()));
                if directed.is_reversed() {
                    points[first..].reverse();
                }
                if stretch != [0.0, 1.0] {
                    let whole = points.split_off(first);
                    cut(&whole, stretch.map(f64::from), points);
                }
            }
            (Movement::Edge(id, stretch), subject) => {
                let [from, to] = self.sites(id).map(|site| self.view.graph.point(site));
                let place = if let Subject::Place(place) = subject { Some(place.point) } else { None };
                let to = from.zip(to).map(|(from, to)| Plane::interpolate(from, to, stretch[1].into()));
                points.extend([from, place, to].into_iter().flatten());
            }
        }
    }
}

/// Appends the part of a shape between two fractions of its length.
fn cut(shape: &[Point], fractions: [f64; 2], points: &mut Vec<Point>) {
    let plane = Plane::at(shape[0]);
    let pieces = shape.windows(2).map(|pair| (pair[0], pair[1], plane.between(pair[0], pair[1])));
    let total: f64 = pieces.clone().map(|(_, _, length)| length).sum();
    let [from, to] = fractions.map(|fraction| fraction * total);
    let mut done = 0.0;
    for (a, b, length) in pieces {
        if done + length >= from && done <= to {
            let at = |distance: f64| if length > 0.0 { ((distance - done) / length).clamp(0.0, 1.0) } else { 0.0 };
            points.extend([from, to].map(|distance| Plane::interpolate(a, b, at(distance))));
        }
        done += length;
    }
}

/// The ends of the whole edge that a step runs along, if it follows an edge.
pub fn whole_edge(step: &Step<'_>) -> Option<[Location; 2]> {
    let Movement::Edge(id, _) = step.data.movement else { return None };
    Some(step.sites(id).map(|site| step.view.location_of(site)))
}

/// Also fills `shape`, which must be empty. For a whole street edge, it reads each array once, and the name and the ids only if
/// `names_streets` is set.
pub fn details_of<'r>(step: &Step<'r>, shape: &mut Vec<Point>, names_streets: bool) -> Details<'r> {
    let View { map, alphabet, .. } = step.view;
    let class = step.class();
    let action = class.map(|class| alphabet.action(class));
    let is_letter = action.is_some_and(Action::is_letter);
    let Some(directed) = step.whole_street().filter(|_| matches!(action, Some(Action::Travel(_)))) else {
        step.trace(shape);
        return Details { class, is_letter, name: step.name(), node_ids: [None; 2] };
    };
    let mut segment = map.segments.at(directed.segment());
    shape.extend(step.view.shape(directed.segment()));
    if directed.is_reversed() {
        segment.ends.reverse();
        shape.reverse();
    }
    if !names_streets {
        return Details { class, is_letter, name: None, node_ids: [None; 2] };
    }
    let name = Some(map.texts.at(segment.name)).filter(|name| !name.is_empty());
    Details { class, is_letter, name, node_ids: segment.ends.map(|site| step.view.node_id(site)) }
}

/// For a step along a street: its edge, the street, and the fractions of the edge between which it runs.
pub fn street_of(step: &Step<'_>) -> Option<(EdgeId, DirectedSegment, [f32; 2])> {
    match (step.data.movement, step.subject()) {
        (Movement::Edge(id, stretch), Subject::Street(directed)) => Some((id, directed, stretch)),
        _ => None,
    }
}
