//! Routes as GPX 1.1: a track for each, a segment for each leg, and a waypoint for each named place and
//! wherever a leg begins. In a blob with heights, the points along streets have them.

use super::{
    audience::Audience,
    places::{Resolved, place_text},
    printing::element,
    text::directions,
};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{
    Coordinate, Leg, Place, Route,
    geometry::{Plane, distance},
    itinerary::height_profile,
};

pub const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="wayword" xmlns="http://www.topografix.com/GPX/1/1">"#;

/// Positions along a leg that are fewer metres apart count as the same.
const TOLERANCE_METERS: f64 = 0.5;

/// A point of a track, and its metres above the sea if they are known.
type TrackPoint = (Coordinate, Option<f64>);

/// GPX's schema excludes the longitude 180.
fn position(point: Coordinate) -> String {
    format!(r#"lat="{}" lon="{}""#, point.lat(), if point.lon() == 180.0 { -180.0 } else { point.lon() })
}

/// Interpolates a profile at some metres along its leg. Beyond its ends, the nearest height holds.
fn height_at(profile: &[(f64, Option<f64>)], along: f64) -> Option<f64> {
    let next = profile.partition_point(|&(meters, _)| meters < along - TOLERANCE_METERS);
    let (to, after) = *profile.get(next).or(profile.last())?;
    if next == 0 || to <= along + TOLERANCE_METERS {
        return after;
    }
    let (from, before) = profile[next - 1];
    Some(before? + (after? - before?) * (along - from) / (to - from))
}

/// The shape of the legs, with an extra point for each sample of their height profiles, so that a straight street keeps
/// its hills.
pub fn track_points<'r>(legs: impl IntoIterator<Item = Leg<'r>>) -> Vec<TrackPoint> {
    let mut points = Vec::new();
    for leg in legs {
        let profile = height_profile(&leg).unwrap_or_default();
        let mut start = 0.0;
        for step in leg.steps() {
            let shape = step.shape();
            let lengths = shape.windows(2).map(|pair| distance(pair[0].into(), pair[1].into()));
            let scale = step.meters() / lengths.clone().sum::<f64>();
            let mut from = start;
            points.extend(shape.first().map(|&point| (point, height_at(&profile, from))));
            for (pair, length) in shape.windows(2).zip(lengths) {
                let to = from + scale * length;
                let next = profile.partition_point(|&(along, _)| along <= from + TOLERANCE_METERS);
                for &(along, height) in profile[next..].iter().take_while(|(along, _)| *along < to - TOLERANCE_METERS) {
                    let point = Plane::interpolate(pair[0].into(), pair[1].into(), (along - from) / (to - from));
                    points.push((point.into(), height));
                }
                points.push((pair[1], height_at(&profile, to)));
                from = to;
            }
            start += step.meters();
        }
    }
    points.dedup_by_key(|(point, _)| *point);
    points
}

/// Writes a track, as lines of text.
pub fn track(name: &str, segments: impl Iterator<Item = Vec<TrackPoint>>) -> Vec<String> {
    let mut lines = vec![format!("  <trk>{}", element("name", name))];
    for points in segments {
        lines.push("    <trkseg>".into());
        lines.extend(points.into_iter().map(|(point, height)| match height {
            Some(meters) => format!("      <trkpt {}><ele>{meters:.1}</ele></trkpt>", position(point)),
            None => format!("      <trkpt {}/>", position(point)),
        }));
        lines.push("    </trkseg>".into());
    }
    lines.push("  </trk>".into());
    lines
}

pub fn gpx(routes: &[Route<'_>], resolved: &Resolved, audience: &Audience) -> String {
    let named = |(_, place): (_, &Place)| {
        format!("  <wpt {}>{}</wpt>", position(place.point), element("name", &place_text(place)))
    };
    let mut waypoints = Vec::from_iter(resolved.iter().map(named));
    let mut tracks = Vec::new();
    for route in routes {
        tracks.extend(track(&route.outline(), route.legs().map(|leg| track_points([leg]))));
        for (leg, lines) in route.legs().zip(directions(route, audience)) {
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
