//! What a navigator shows during a step, about the manoeuvre at its end.

use super::stretches::{Stretch, Stretches};
use crate::{json::thousandths, writer::Writer};
use wayword_directions::{Lane, Wording};

/// Writes a text and its components, without the closing brace.
fn open_content(json: &mut Writer, text: &str, exit_number: Option<&str>) {
    json.raw(r#"{"text":"#).string(text).raw(r#","components":["#);
    if let Some(number) = exit_number {
        json.raw(r#"{"type":"exit-number","text":"#).string(number).raw("},");
    }
    json.raw(r#"{"type":"text","text":"#).string(text).raw("}]");
}

fn lane<'w>(json: &'w mut Writer, lane: &Lane) -> &'w mut Writer {
    json.raw(r#"{"type":"lane","text":"","directions":"#).list(lane.indications.iter().copied(), Writer::string);
    if let Some(followed) = lane.valid_indication {
        json.raw(r#","active_direction":"#).string(followed);
    }
    json.raw(r#","active":"#).flag(lane.valid).raw("}")
}

fn lanes_of<'s>(stretches: &'s Stretches<'_>, stretch: &Stretch<'_>) -> &'s [Lane] {
    let guide = stretches.parts.get(stretch.part).and_then(|part| part.guide.as_ref());
    guide.zip(stretch.streets.clone().next()).map_or(&[], |(guide, at)| &guide.passed()[at].lanes)
}

pub fn write(json: &mut Writer, stretches: &Stretches<'_>, position: usize, wording: Wording, driving_side: &str) {
    json.list(stretches.all.get(position + 1), |json, next| {
        // A ramp is known by its signpost.
        let signpost = next.towards.filter(|_| next.title.is_empty());
        let text = if next.kind == "arrive" { wording.messages.destination } else { signpost.unwrap_or(&next.way) };
        json.raw(r#"{"distanceAlongGeometry":"#).number(thousandths(stretches.all[position].meters));
        open_content(json.raw(r#","primary":"#), text, next.exit_number);
        json.raw(r#","type":"#).string(next.kind).raw(r#","modifier":"#).string(next.modifier.unwrap_or("straight"));
        if let Some(degrees) = next.degrees {
            json.raw(r#","degrees":"#).whole(degrees as u64).raw(r#","driving_side":"#).string(driving_side);
        }
        json.raw("}");
        if let Some(places) = next.towards.filter(|_| signpost.is_none()) {
            open_content(json.raw(r#","secondary":"#), places, None);
            json.raw("}");
        }
        let lanes = lanes_of(stretches, next);
        if !lanes.is_empty() {
            json.raw(r#","sub":{"text":"","components":"#).list(lanes, lane).raw("}");
        }
        json.raw("}")
    });
}
