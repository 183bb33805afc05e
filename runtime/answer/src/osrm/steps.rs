//! Writes OSRM's steps.

use super::{
    RouteLeg, Style, banner, figures,
    intersections::{Intersections, bearings_at, whole},
    stretches::{Stretch, Stretches},
    voice::{Voice, sentence},
};
use crate::writer::Writer;
use alloc::vec::Vec;
use wayword_directions::by_side;
use wayword_engine::{
    itinerary::route_view,
    turn::{Heading, Turn},
};
use wayword_formats::Point;

/// Writes a field with a list of numbers or places, unless it is empty. wayword parts numbers with slashes, and OSRM otherwise.
fn signed(json: &mut Writer, key: &str, text: &str, separator: &str) {
    for (position, part) in text.split(" / ").enumerate().filter(|_| !text.is_empty()) {
        json.raw(if position == 0 { key } else { separator }).escaped(part);
    }
    json.raw(if text.is_empty() { "" } else { "\"" });
}

fn write_signs(json: &mut Writer, stretch: &Stretch<'_>) {
    json.raw(r#","name":"#).string(stretch.name);
    signed(json, r#","ref":""#, stretch.number, "; ");
    signed(json, r#","destinations":""#, stretch.towards.unwrap_or(""), ", ");
    signed(json, r#","exits":""#, stretch.exit_number.unwrap_or(""), "; ");
    if let Some(name) = stretch.rotary_name {
        json.raw(r#","rotary_name":"#).string(name);
    }
}

impl Stretches<'_> {
    /// The bearings before and after a step's manoeuvre.
    fn bearings(&self, stretch: &Stretch<'_>, start: usize) -> [f64; 2] {
        let guide = self.parts.get(stretch.part).and_then(|part| part.guide.as_ref());
        let at = stretch.streets.start;
        match guide.filter(|guide| !stretch.streets.is_empty() && !guide.arms(at).is_empty()) {
            Some(guide) => [guide.passed()[at].arrival, guide.passed()[at].departure],
            None => bearings_at(&self.line, start),
        }
    }

    fn write_maneuver(
        &self,
        json: &mut Writer,
        stretch: &Stretch<'_>,
        start: usize,
        bearings: [f64; 2],
        style: &Style,
    ) {
        json.raw(r#","maneuver":{"type":"#).string(stretch.kind).raw(r#","location":"#).position(self.line[start]);
        json.raw(r#","bearing_before":"#)
            .whole(whole(bearings[0]))
            .raw(r#","bearing_after":"#)
            .whole(whole(bearings[1]));
        let by_shape = || {
            let [before, after] = [&self.line[..=start], &self.line[start..]].map(|points| points.iter().copied());
            Turn::between(Heading::arriving(before), Heading::leaving(after)).name()
        };
        if let Some(modifier) = stretch.modifier.or_else(|| (stretch.kind == "notification").then(by_shape)) {
            json.raw(r#","modifier":"#).string(modifier);
        }
        if let Some(exit) = stretch.exit {
            json.raw(r#","exit":"#).whole(exit.into());
        }
        if let Some(audience) = &style.audience {
            let arrived = by_side(audience.wording().messages.arrived, self.side);
            json.raw(r#","instruction":"#).string(&sentence(if stretch.instruction.is_empty() {
                arrived
            } else {
                &stretch.instruction
            }));
        }
        json.raw("}");
    }
}

/// Writes a leg's `summary` and `steps`, and returns its line.
pub fn write(json: &mut Writer, leg: &RouteLeg<'_>, style: &Style) -> Vec<Point> {
    let stretches = Stretches::of(leg, style);
    let Stretches { all, parts, line, .. } = &stretches;
    let driving_side = route_view(&leg.route).traffic_side().name();
    let mut intersections = Intersections::new(line);
    json.raw(r#","summary":"#).string(&stretches.summary().join(", "));
    json.raw(r#","steps":"#).list(all.iter().enumerate(), |json, (position, stretch)| {
        let start = stretch.points.start.min(line.len() - 1);
        let bearings = stretches.bearings(stretch, start);
        write_signs(figures(json.raw("{"), stretch.meters, stretch.seconds), stretch);
        json.raw(r#","mode":"#).string(stretch.mode).raw(r#","driving_side":"#).string(driving_side);
        style.encoding.write(json.raw(r#","geometry":"#), &line[start..stretch.points.end.max(start + 1)]);
        stretches.write_maneuver(json, stretch, start, bearings, style);
        if let Some(wording) = style.audience.as_ref().map(|audience| audience.wording()) {
            if style.has_voice {
                Voice { wording, side: stretches.side }.write(json.raw(r#","voiceInstructions":"#), &all[position..]);
            }
            if style.has_banners {
                banner::write(json.raw(r#","bannerInstructions":"#), &stretches, position, wording, driving_side);
            }
        }
        intersections.write(json.raw(r#","intersections":"#), stretch, parts.get(stretch.part), start, bearings);
        json.raw("}")
    });
    stretches.line
}
