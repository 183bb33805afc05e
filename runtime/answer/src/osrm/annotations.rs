//! OSRM's annotations: a leg's OSM nodes, and the figures of each straight piece between two.

use super::RouteLeg;
use crate::{
    json::{tenths, thousandths},
    writer::Writer,
};
use alloc::vec::Vec;
use wayword_engine::{
    Step, View,
    geometry::Plane,
    itinerary::{route_view, street_of},
};
use wayword_formats::{Action, Cost, DirectedSegment, EdgeId, Point, SpeedLimit};

#[derive(Clone, Copy, PartialEq)]
pub enum Annotation {
    Nodes,
    Distance,
    Duration,
    Weight,
    Speed,
    Datasources,
    Maxspeed,
}

impl Annotation {
    pub const ALL: [Self; 7] =
        [Self::Nodes, Self::Distance, Self::Duration, Self::Weight, Self::Speed, Self::Datasources, Self::Maxspeed];

    pub fn name(self) -> &'static str {
        ["nodes", "distance", "duration", "weight", "speed", "datasources", "maxspeed"][self as usize]
    }
}

/// A point of the line, and the piece that leads to it.
#[derive(Clone, Copy)]
struct Corner {
    point: Point,
    /// The OSM node, or 0 if it is unknown. Where a leg ends between two nodes, this is the node beyond the end.
    osm_id: i64,
    meters: f64,
    seconds: f64,
    street: Option<DirectedSegment>,
}

pub struct Pieces(Vec<Corner>);

/// The turn cost in a step's edge. The cheapest edge along the same street has no turn cost, so this is the difference
/// to that edge.
fn turn_seconds(view: &View<'_>, edge: EdgeId, directed: DirectedSegment) -> f64 {
    let taken = view.graph.edge(edge);
    let action = view.alphabet.action(taken.class);
    let site = view.map.segments.at(directed.segment()).ends[usize::from(directed.is_reversed())];
    let leaving = view.graph.vertices_at(site).flat_map(|tail| view.graph.edges_from(tail));
    let along = leaving
        .filter(|&(id, edge)| view.graph.subject(id) == Some(directed.0) && view.alphabet.action(edge.class) == action);
    let plain = along.map(|(_, edge)| edge.cost()).min().filter(|_| matches!(action, Action::Travel(_)));
    view.shown(plain.map_or(Cost::ZERO, |plain| taken.cost() - plain))
}

/// The corners of a step along a street, with their lengths on the flat map.
fn along_street(view: &View<'_>, directed: DirectedSegment, stretch: [f32; 2]) -> Vec<Corner> {
    let mut points = Vec::from_iter(view.shape(directed.segment()).zip(view.osm_ids_along(directed.segment())));
    if directed.is_reversed() {
        points.reverse();
    }
    let plane = Plane::at(points[0].0);
    let pieces = points.windows(2).map(|ends| (ends[0], ends[1], plane.between(ends[0].0, ends[1].0)));
    let total: f64 = pieces.clone().map(|(.., length)| length).sum();
    let [from, to] = stretch.map(|fraction| f64::from(fraction) * total);
    let mut corners = Vec::new();
    let mut done = 0.0;
    for (start, end, length) in pieces {
        let [first, last] = [from, to].map(|meters| (meters - done).clamp(0.0, length));
        let corner = |offset: f64, osm_id, meters| Corner {
            point: Plane::interpolate(start.0, end.0, offset / length),
            osm_id,
            meters,
            seconds: 0.0,
            street: Some(directed),
        };
        if first < last {
            if corners.is_empty() {
                corners.push(corner(first, start.1, 0.0));
            }
            corners.push(corner(last, end.1, last - first));
        }
        done += length;
    }
    corners
}

fn off_the_streets(step: &Step<'_>) -> Vec<Corner> {
    let shape = step.shape();
    let corner = |(number, &point): (usize, &wayword_engine::Coordinate)| {
        let meters = Plane::at(point.into()).between(shape[number.saturating_sub(1)].into(), point.into());
        Corner { point: point.into(), osm_id: 0, meters, seconds: 0.0, street: None }
    };
    shape.iter().enumerate().map(corner).collect()
}

fn speed_limit(json: &mut Writer, limit: SpeedLimit) -> &mut Writer {
    let unit = if limit.is_mph == 1 { "mph" } else { "km/h" };
    match limit.speed {
        0 => json.raw(r#"{"unknown":true}"#),
        SpeedLimit::UNLIMITED => json.raw(r#"{"none":true}"#),
        speed => json.raw(r#"{"speed":"#).whole(speed.into()).raw(r#","unit":"#).string(unit).raw("}"),
    }
}

impl Pieces {
    pub fn of(leg: &RouteLeg<'_>) -> Self {
        let mut all: Vec<Corner> = Vec::new();
        let view = route_view(&leg.route);
        // The previous street, if it ended at a point that was made to attach a stop or a place, and is no OSM node.
        let mut before_link: Option<DirectedSegment> = None;
        for step in leg.route.legs().flat_map(|leg| leg.steps()) {
            let street = street_of(&step);
            let mut corners = street
                .map_or_else(|| off_the_streets(&step), |(_, directed, stretch)| along_street(view, directed, stretch));
            let seconds = step.cost() - street.map_or(0.0, |(edge, directed, _)| turn_seconds(view, edge, directed));
            let drawn: f64 = corners.iter().map(|corner| corner.meters).sum();
            for corner in corners.iter_mut().filter(|_| drawn > 0.0) {
                corner.seconds = seconds.max(0.0) * corner.meters / drawn;
                corner.meters *= step.meters() / drawn;
            }
            let goes_on =
                before_link.zip(street).is_some_and(|(before, (_, directed, _))| directed != before.opposite());
            if let Some(next) = corners.get_mut(1).filter(|_| goes_on && all.len() > 1)
                && let Some(link) = all.pop()
            {
                next.meters += link.meters;
                next.seconds += link.seconds;
            }
            let is_joined = !all.is_empty();
            all.extend(corners.into_iter().skip(is_joined.into()));
            before_link = street.map(|(_, directed, _)| directed).filter(|directed| {
                let head = view.map.segments.at(directed.segment()).ends[usize::from(!directed.is_reversed())];
                view.node_id(head).is_none()
            });
        }
        let still = all.first().copied().unwrap_or(Corner {
            point: leg.end.point.into(),
            osm_id: 0,
            meters: 0.0,
            seconds: 0.0,
            street: None,
        });
        all.resize(all.len().max(2), still);
        Self(all)
    }

    pub fn line(&self) -> Vec<Point> {
        self.0.iter().map(|corner| corner.point).collect()
    }

    pub fn write(&self, json: &mut Writer, view: &View<'_>, wanted: &[Annotation]) {
        let pieces = self.0[1..].iter().map(|corner| [corner.meters, corner.seconds].map(thousandths));
        for (number, &annotation) in wanted.iter().enumerate() {
            json.raw(if number == 0 { "{" } else { "," }).string(annotation.name()).raw(":");
            match annotation {
                Annotation::Nodes => json.list(&self.0, |json, corner| json.signed(corner.osm_id)),
                Annotation::Distance => json.list(pieces.clone(), |json, [meters, _]| json.number(meters)),
                Annotation::Duration | Annotation::Weight => {
                    json.list(pieces.clone(), |json, [_, seconds]| json.number(seconds))
                }
                Annotation::Speed => json.list(pieces.clone(), |json, [meters, seconds]| {
                    json.number(if seconds > 0.0 { tenths(meters / seconds) } else { 0.0 })
                }),
                Annotation::Maxspeed => json.list(&self.0[1..], |json, corner| {
                    speed_limit(
                        json,
                        corner.street.map(|street| wayword_directions::speed_limit(view, street)).unwrap_or_default(),
                    )
                }),
                Annotation::Datasources => json
                    .list(pieces.clone(), |json, _| json.raw("0"))
                    .raw(r#","metadata":{"datasource_names":["wayword"]}"#),
            };
        }
        json.raw("}");
    }
}
