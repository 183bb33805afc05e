//! The intersections of OSRM's steps.

use super::stretches::{Part, Stretch};
use crate::writer::Writer;
use alloc::vec::Vec;
use wayword_directions::{Guide, Lane};
use wayword_engine::turn::Heading;
use wayword_formats::Point;

/// OSRM's classes, each of which is also a tag.
const CLASSES: [&str; 4] = ["toll", "motorway", "ferry", "tunnel"];

pub fn whole(bearing: f64) -> u64 {
    (bearing + 0.5) as u64 % 360
}

/// The bearings on reaching a point of a line, and on leaving it.
pub fn bearings_at(line: &[Point], point: usize) -> [f64; 2] {
    let headings = [Heading::arriving(line[..=point].iter().copied()), Heading::leaving(line[point..].iter().copied())];
    headings.map(|heading| heading.map_or(0.0, Heading::degrees))
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    In,
    Out,
    Other,
}

/// Writes the intersections of one leg.
pub struct Intersections<'i> {
    pub line: &'i [Point],
    /// Each road's bearing, whether it may be entered, and its role.
    roads: Vec<(u64, bool, Role)>,
}

/// A bit for each of `CLASSES`.
fn classes(part: &Part<'_>, guide: &Guide<'_>, at: usize) -> u8 {
    let tags = part.trace.tags(&part.trace.steps[guide.passed()[at].step]);
    tags.iter()
        .filter_map(|tag| CLASSES.iter().position(|class| class == tag))
        .fold(0, |bits, position| bits | 1 << position)
}

fn lane<'w>(json: &'w mut Writer, lane: &Lane) -> &'w mut Writer {
    json.raw(r#"{"indications":"#).list(lane.indications.iter().copied(), Writer::string);
    if let Some(followed) = lane.valid_indication {
        json.raw(r#","valid_indication":"#).string(followed);
    }
    json.raw(r#","valid":"#).flag(lane.valid).raw(r#","active":"#).flag(lane.valid).raw("}")
}

impl<'i> Intersections<'i> {
    pub fn new(line: &'i [Point]) -> Self {
        Self { line, roads: Vec::new() }
    }

    /// Writes the roads that have been gathered, without the closing brace.
    fn open(&mut self, json: &mut Writer, point: usize) {
        let roads = &mut self.roads;
        roads.sort_unstable_by_key(|&(bearing, ..)| bearing);
        json.raw(r#"{"location":"#).position(self.line[point]);
        json.raw(r#","bearings":"#).list(roads.iter(), |json, road| json.whole(road.0));
        json.raw(r#","entry":"#).list(roads.iter(), |json, road| json.flag(road.1));
        for (key, role) in [(r#","in":"#, Role::In), (r#","out":"#, Role::Out)] {
            if let Some(position) = roads.iter().position(|road| road.2 == role) {
                json.raw(key).whole(position as u64);
            }
        }
        roads.clear();
    }

    /// For a place where no other road is known.
    fn add_own_roads(&mut self, kind: &str, [arrival, departure]: [f64; 2]) {
        self.roads.extend((kind != "depart").then(|| (whole(arrival + 180.0), kind == "arrive", Role::In)));
        self.roads.extend((kind != "arrive").then(|| (whole(departure), true, Role::Out)));
    }

    fn add_arms(&mut self, guide: &Guide<'_>, at: usize) {
        let passed = &guide.passed()[at];
        self.roads.push((whole(passed.arrival + 180.0), passed.turns_back, Role::In));
        let role = |is_taken| if is_taken { Role::Out } else { Role::Other };
        self.roads.extend(guide.arms(at).iter().map(|arm| (whole(arm.bearing), arm.is_open, role(arm.is_taken))));
    }

    /// Each place where other roads meet the step's, or where its classes change. The first is that of its manoeuvre.
    pub fn write(
        &mut self,
        json: &mut Writer,
        stretch: &Stretch<'_>,
        part: Option<&Part<'_>>,
        start: usize,
        bearings: [f64; 2],
    ) {
        let Some((part, guide)) =
            part.and_then(|part| Some((part, part.guide.as_ref()?))).filter(|_| !stretch.streets.is_empty())
        else {
            self.add_own_roads(stretch.kind, bearings);
            self.open(json.raw("["), start);
            json.raw("}]");
            return;
        };
        let mut last_classes = None;
        for at in stretch.streets.clone() {
            let own_classes = classes(part, guide, at);
            if last_classes == Some(own_classes) && guide.arms(at).len() < 2 {
                continue;
            }
            let passed = &guide.passed()[at];
            let is_first = last_classes.replace(own_classes).is_none();
            let point = if is_first { start } else { part.first_point + part.trace.steps[passed.step].points.start };
            match guide.arms(at) {
                [] if is_first => self.add_own_roads(stretch.kind, bearings),
                [] => self.add_own_roads("", bearings_at(self.line, point)),
                _ => self.add_arms(guide, at),
            }
            self.open(json.raw(if is_first { "[" } else { "," }), point);
            if own_classes != 0 {
                let names = CLASSES.into_iter().enumerate().filter(|(position, _)| own_classes >> position & 1 == 1);
                json.raw(r#","classes":"#).list(names, |json, (_, name)| json.string(name));
            }
            if !passed.lanes.is_empty() {
                json.raw(r#","lanes":"#).list(&passed.lanes, lane);
            }
            json.raw("}");
        }
        json.raw("]");
    }
}
