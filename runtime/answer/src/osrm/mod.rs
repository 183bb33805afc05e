//! Routes and waypoints as the result objects of OSRM's HTTP API.

mod annotations;
mod banner;
mod intersections;
mod polyline;
mod steps;
mod stretches;
mod voice;

pub use annotations::Annotation;
pub use polyline::{Encoding, decode_polyline, encode as encode_polyline};

use super::{Audience, json::thousandths, writer::Writer};
use alloc::vec::Vec;
use annotations::Pieces;
use wayword_engine::{
    Coordinate, Route, Router,
    geometry::Plane,
    itinerary::{route_view, street_of},
    snap::SnappedWaypoint,
};
use wayword_formats::Point;

#[derive(Clone, Copy, PartialEq)]
pub enum Overview {
    Simplified,
    Full,
    ByLegs,
    None,
}

/// The options of a request that decide how each route is written.
pub struct Style {
    pub has_steps: bool,
    pub encoding: Encoding,
    pub overview: Overview,
    pub annotations: Vec<Annotation>,
    pub has_voice: bool,
    pub has_banners: bool,
    /// `None` if the steps need no words.
    pub audience: Option<Audience>,
    /// The mode of a leg of no length.
    pub still_mode: &'static str,
}

/// The route from one waypoint to the next.
pub struct RouteLeg<'a> {
    pub route: Route<'a>,
    /// The waypoint at its end. A route of no length has no other position.
    pub end: SnappedWaypoint<'a>,
    /// The coordinates that were asked for at its start and at its end.
    pub given: [Coordinate; 2],
}

fn figures(json: &mut Writer, meters: f64, seconds: f64) -> &mut Writer {
    let seconds = thousandths(seconds);
    json.raw(r#""distance":"#).number(thousandths(meters));
    json.raw(r#","duration":"#).number(seconds);
    json.raw(r#","weight":"#).number(seconds)
}

impl Style {
    /// Writes a leg, and returns its line if the overview needs it.
    fn write_leg(&self, json: &mut Writer, leg: &RouteLeg<'_>) -> Vec<Point> {
        figures(json.raw("{"), leg.route.meters(), leg.route.cost());
        let mut line = match self.has_steps {
            true => steps::write(json, leg, self),
            false => {
                json.raw(r#","summary":"","steps":[]"#);
                Vec::new()
            }
        };
        if !self.annotations.is_empty() {
            let pieces = Pieces::of(leg);
            pieces.write(json.raw(r#","annotation":"#), route_view(&leg.route), &self.annotations);
            line = pieces.line();
        } else if !self.has_steps && self.overview != Overview::None {
            line = leg.route.shape().into_iter().map(Point::from).collect();
        }
        if line.is_empty() {
            line.push(leg.end.point.into());
        }
        if self.overview == Overview::ByLegs {
            self.encoding.write(json.raw(r#","geometry":"#), &line);
        }
        json.raw("}");
        line
    }

    /// Writes the fields of a route, without its braces.
    pub fn write_route<'w>(&self, json: &'w mut Writer, legs: &[RouteLeg<'_>]) -> &'w mut Writer {
        let mut lines = Vec::with_capacity(legs.len());
        figures(json, legs.iter().map(|leg| leg.route.meters()).sum(), legs.iter().map(|leg| leg.route.cost()).sum());
        if let Some(audience) = self.audience.as_ref().filter(|_| self.has_voice) {
            json.raw(r#","voiceLocale":"#).string(audience.wording().messages.tag);
        }
        json.raw(r#","weight_name":"duration","legs":"#).list(legs, |json, leg| {
            lines.push(self.write_leg(json, leg));
            json
        });
        let line = match self.overview {
            Overview::ByLegs | Overview::None => return json,
            Overview::Simplified => polyline::simplified(&lines),
            // Annotations have one value for each piece of a leg's line, so only the first point of a later leg is
            // dropped.
            Overview::Full => {
                lines.iter().enumerate().flat_map(|(number, line)| &line[usize::from(number > 0)..]).copied().collect()
            }
        };
        self.encoding.write(json.raw(r#","geometry":"#), &line)
    }
}

/// The point at which a route first meets the network, or last if `is_last` is set.
pub fn waypoint_at_end<'a>(route: &Route<'a>, is_last: bool) -> Option<SnappedWaypoint<'a>> {
    let mut letters = route.legs().flat_map(|leg| leg.steps()).filter(|step| step.is_letter());
    let step = if is_last { letters.next_back() } else { letters.next() }?;
    let shape = step.shape();
    let point = *if is_last { shape.last() } else { shape.first() }?;
    let map = route_view(route).map;
    let name = street_of(&step).map_or("", |(_, directed, _)| map.texts.at(map.segments.at(directed.segment()).name));
    Some(SnappedWaypoint { point, name, piece: None })
}

/// Writes a waypoint's fields, without its braces.
pub fn write_waypoint<'w>(json: &'w mut Writer, snapped: &SnappedWaypoint<'_>, given: Coordinate) -> &'w mut Writer {
    json.raw(r#""name":"#).string(snapped.name).raw(r#","location":"#).position(snapped.point.into());
    json.raw(r#","distance":"#).number(meters_from(snapped, given)).raw(r#","hint":"""#)
}

pub fn meters_from(snapped: &SnappedWaypoint<'_>, given: Coordinate) -> f64 {
    thousandths(libm::sqrt(Plane::at(given.into()).squared_distance(snapped.point.into())))
}

/// The OSM nodes on either side of a snapped waypoint, or 0 where they are unknown.
pub fn nodes_around(snapped: &SnappedWaypoint<'_>, router: &Router<'_>) -> [i64; 2] {
    let Some((segment, piece)) = snapped.piece else { return [0; 2] };
    let ids = router.view.osm_ids_along(segment);
    [ids[piece], ids[piece + 1]]
}
