//! OSRM's steps: one for each manoeuvre, change of name and ride. Clients add up their figures, so the steps must cover
//! the whole leg.

use super::{RouteLeg, Style, figures, polyline::Encoding};
use crate::writer::Writer;
use alloc::vec::Vec;
use core::ops::Range;
use wayword_directions::{Maneuver, Trace, maneuvers_of_trace};
use wayword_engine::{
    Leg, Mode,
    itinerary::{route_view, street_of},
    turn::{Hand, Heading, Turn},
};
use wayword_formats::Point;

#[derive(Clone, Default)]
struct Stretch<'r> {
    kind: &'static str,
    /// `None` means that the modifier is derived from the headings.
    modifier: Option<&'static str>,
    exit: Option<u32>,
    name: &'r str,
    number: Option<&'r str>,
    towards: Option<&'r str>,
    mode: &'static str,
    meters: f64,
    seconds: f64,
    /// Its range in the leg's line.
    points: Range<usize>,
}

#[derive(Default)]
struct Stretches<'r> {
    all: Vec<Stretch<'r>>,
    line: Vec<Point>,
}

fn mode(leg: &Leg<'_>) -> &'static str {
    match (leg.mode(), leg.ride().map(|ride| ride.vehicle())) {
        (_, Some("ferry")) => "ferry",
        (_, Some(_)) => "train",
        (Mode::Car | Mode::Edges, _) => "driving",
        (Mode::Bike | Mode::Rental, _) => "cycling",
        _ => "walking",
    }
}

impl<'r> Stretches<'r> {
    /// `first_point` is where the trace's points begin in the line.
    fn push(&mut self, stretch: Stretch<'r>, trace: &Trace<'r>, steps: Range<usize>, first_point: usize) {
        let along = &trace.steps[steps];
        self.all.push(Stretch {
            meters: along.iter().map(|traced| traced.step.meters()).sum(),
            seconds: along.iter().map(|traced| traced.step.cost()).sum(),
            points: first_point + along[0].points.start..first_point + along[along.len() - 1].points.end,
            ..stretch
        });
    }

    /// Adds a stretch for each name along a manoeuvre. Directions ignore a mere change of name, but an OSRM step has
    /// only one name.
    fn add_maneuver(&mut self, maneuver: &Maneuver<'r>, mode: &'static str, trace: &Trace<'r>, first_point: usize) {
        let keeps_name = self.all.last().is_some_and(|last| Some(last.name) == maneuver.name);
        let mut stretch = Stretch {
            kind: match maneuver.kind {
                "depart" | "ferry" => "notification",
                "turn" if keeps_name => "continue",
                kind => kind,
            },
            modifier: maneuver.modifier,
            exit: maneuver.exit,
            name: maneuver.name.unwrap_or(""),
            number: maneuver.number,
            towards: maneuver.towards,
            mode: if maneuver.road_class == "ferry" { "ferry" } else { mode },
            ..Stretch::default()
        };
        let mut start = maneuver.steps.start;
        let name_of =
            |step: usize| trace.steps[step].details.name.filter(|_| street_of(&trace.steps[step].step).is_some());
        // The steps of a roundabout, or of the first of two close turns, come before the street that the manoeuvre
        // names.
        for step in maneuver.steps.clone().skip_while(|&step| name_of(step) != maneuver.name).skip(1) {
            if let Some(name) = name_of(step).filter(|&name| name != stretch.name) {
                let renamed = Stretch { kind: "new name", name, mode: stretch.mode, ..Stretch::default() };
                self.push(core::mem::replace(&mut stretch, renamed), trace, start..step, first_point);
                start = step;
            }
        }
        self.push(stretch, trace, start..maneuver.steps.end, first_point);
    }

    fn add_leg(&mut self, leg: &Leg<'r>) {
        let trace = Trace::of(leg);
        let is_joined = !trace.points.is_empty() && self.line.last() == trace.points.first();
        let first_point = self.line.len() - usize::from(is_joined);
        self.line.extend(&trace.points[usize::from(is_joined)..]);
        let first = self.all.len();
        let maneuvers = maneuvers_of_trace(&trace);
        maneuvers.iter().for_each(|maneuver| self.add_maneuver(maneuver, mode(leg), &trace, first_point));
        if maneuvers.is_empty() {
            let name = trace.steps.iter().find_map(|traced| traced.details.name).unwrap_or("");
            self.push(
                Stretch { kind: "notification", name, mode: mode(leg), ..Stretch::default() },
                &trace,
                0..trace.steps.len(),
                first_point,
            );
        }
        self.all[first].seconds += leg.wait();
        // A ride's shape may begin beside the stop that was walked to.
        self.all[first].points.start = first_point.saturating_sub(usize::from(!is_joined));
    }

    fn of(leg: &'r RouteLeg<'_>, still_mode: &'static str) -> Self {
        let mut stretches = Self::default();
        leg.route.legs().for_each(|leg| stretches.add_leg(&leg));
        let Self { all, line } = &mut stretches;
        if line.is_empty() {
            line.push(leg.end.point.into());
        }
        let (name, mode) = all.last().map_or((leg.end.name, still_mode), |last| (last.name, last.mode));
        let still = Stretch { kind: "arrive", name, mode, points: line.len() - 1..line.len(), ..Stretch::default() };
        if all.is_empty() {
            all.push(still.clone());
        }
        all[0].kind = "depart";
        all.push(still);
        stretches
    }

    /// The names of the two streets that are followed for the longest distance, in the order of travel.
    fn summary(&self) -> Vec<&'r str> {
        let mut names: Vec<(&str, f64)> = Vec::new();
        for stretch in self.all.iter().filter(|stretch| !stretch.name.is_empty()) {
            match names.iter_mut().find(|(name, _)| *name == stretch.name) {
                Some((_, meters)) => *meters += stretch.meters,
                None => names.push((stretch.name, stretch.meters)),
            }
        }
        let is_major = |length: f64| names.iter().filter(|(_, meters)| *meters > length).count() < 2;
        names.iter().filter(|(_, meters)| is_major(*meters)).map(|(name, _)| *name).take(2).collect()
    }
}

fn bearing(heading: Option<Heading>) -> u64 {
    heading.map_or(0, |heading| libm::round(heading.degrees()) as u64 % 360)
}

/// A step has one intersection, which lists only the incoming and the outgoing way.
fn write_step<'w>(
    json: &'w mut Writer,
    stretch: &Stretch<'_>,
    line: &[Point],
    encoding: Encoding,
    side: &str,
) -> &'w mut Writer {
    let start = stretch.points.start.min(line.len() - 1);
    let shape = &line[start..stretch.points.end.max(start + 1)];
    let before = Heading::arriving(line[..=start].iter().copied());
    let after = Heading::leaving(shape.iter().copied());
    let [came, goes] = [before, after].map(bearing);
    let behind = (came + 180) % 360;

    figures(json.raw("{"), stretch.meters, stretch.seconds).raw(r#","name":"#).string(stretch.name);
    if let Some(number) = stretch.number {
        json.raw(r#","ref":"#).string(number);
    }
    if let Some(towards) = stretch.towards {
        json.raw(r#","destinations":"#).string(towards);
    }
    json.raw(r#","mode":"#).string(stretch.mode);
    json.raw(r#","driving_side":"#).string(side);
    encoding.write(json.raw(r#","geometry":"#), shape);
    json.raw(r#","maneuver":{"type":"#).string(stretch.kind);
    json.raw(r#","location":"#).position(shape[0]);
    json.raw(r#","bearing_before":"#).whole(came).raw(r#","bearing_after":"#).whole(goes);
    if !matches!(stretch.kind, "depart" | "arrive") {
        json.raw(r#","modifier":"#).string(stretch.modifier.unwrap_or_else(|| Turn::between(before, after).name()));
    }
    if let Some(exit) = stretch.exit {
        json.raw(r#","exit":"#).whole(exit.into());
    }
    json.raw(r#"},"intersections":[{"location":"#).position(shape[0]).raw(r#","bearings":["#);
    match stretch.kind {
        "depart" => json.whole(goes).raw(r#"],"entry":[true],"out":0}]}"#),
        "arrive" => json.whole(behind).raw(r#"],"entry":[true],"in":0}]}"#),
        _ => json.whole(behind).raw(",").whole(goes).raw(r#"],"entry":[false,true],"in":0,"out":1}]}"#),
    }
}

/// Writes a leg's `summary` and `steps`, and returns its line.
pub fn write(json: &mut Writer, leg: &RouteLeg<'_>, style: &Style) -> Vec<Point> {
    let stretches = Stretches::of(leg, style.still_mode);
    let side = if route_view(&leg.route).traffic_side() == Hand::Left { "left" } else { "right" };
    json.raw(r#","summary":"#).string(&stretches.summary().join(", "));
    json.raw(r#","steps":"#)
        .list(&stretches.all, |json, stretch| write_step(json, stretch, &stretches.line, style.encoding, side));
    stretches.line
}
