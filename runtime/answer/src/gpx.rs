//! Routes as GPX 1.1: a track for each, a segment for each leg, and a waypoint for each named place and
//! wherever a leg begins.

use super::{
    places::{Taken, told},
    printing::printable,
    text::directions,
};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{Coordinate, Place, Route};

pub const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="wayword" xmlns="http://www.topografix.com/GPX/1/1">"#;

fn element(name: &str, text: &str) -> String {
    // XML has no way to write these two characters.
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    format!("<{name}>{}</{name}>", text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"))
}

/// The schema's longitudes stop short of 180.
fn position(point: Coordinate) -> String {
    format!(r#"lat="{}" lon="{}""#, point.lat(), if point.lon() == 180.0 { -180.0 } else { point.lon() })
}

/// Its lines of text.
pub fn track(name: &str, segments: impl Iterator<Item = Vec<Coordinate>>) -> Vec<String> {
    let mut lines = vec![format!("  <trk>{}", element("name", name))];
    for shape in segments {
        lines.push("    <trkseg>".into());
        lines.extend(shape.into_iter().map(|point| format!("      <trkpt {}/>", position(point))));
        lines.push("    </trkseg>".into());
    }
    lines.push("  </trk>".into());
    lines
}

pub fn gpx(routes: &[Route<'_>], taken: &Taken) -> String {
    let named =
        |(_, place): (_, &Place)| format!("  <wpt {}>{}</wpt>", position(place.point), element("name", &told(place)));
    let mut waypoints = Vec::from_iter(taken.iter().map(named));
    let mut tracks = Vec::new();
    for route in routes {
        tracks.extend(track(&route.outline(), route.legs().map(|leg| leg.shape())));
        for (leg, lines) in route.legs().zip(directions(route)) {
            let shape = leg.shape();
            if let Some((&start, title)) = shape.first().zip(lines.first()) {
                let name = element("name", title);
                let description = element("desc", &lines.join("; "));
                waypoints.push(format!("  <wpt {}>{name}{description}</wpt>", position(start)));
            }
        }
    }
    [vec![OPENING.into()], waypoints, tracks, vec!["</gpx>\n".into()]].concat().join("\n")
}
