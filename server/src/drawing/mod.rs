//! The map as the page reads it in `drawing.js`.
//!
//! Numbers are zigzag varints, a text is its length and its UTF-8, and a point is its step from the one before in
//! millionths of a degree.

mod chains;
mod features;

pub use features::Extent;

use features::Stroke;
use wayword_formats::Point;
use wayword_runtime::{Atlas, Coordinate};

/// As much as a browser holds with ease. A larger map loses its minor ways first.
const MAX_POINTS: usize = 4_000_000;
const MAX_SPOTS: usize = 200_000;
const MAJOR_FIRST: [&str; 8] =
    ["motorway", "trunk", "primary", "ride:", "secondary", "tertiary", "unclassified", "residential"];

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    last: [i64; 2],
}

impl Writer {
    fn number(&mut self, number: i64) {
        let mut rest = (number << 1 ^ number >> 63) as u64;
        while rest >= 0x80 {
            self.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.bytes.push(rest as u8);
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as i64);
        self.bytes.extend(text.bytes());
    }

    fn point(&mut self, (lat, lon): (f64, f64)) {
        for (axis, degrees) in [lon, lat].into_iter().enumerate() {
            let millionths = (degrees * 1e6).round() as i64;
            self.number(millionths - self.last[axis]);
            self.last[axis] = millionths;
        }
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.number(items.len() as i64);
        items.iter().for_each(|item| write(self, item));
    }
}

/// Keeps as many of the most important strokes as fit, and says whether that is all of them.
fn thin(strokes: &mut Vec<Stroke<'_>>, most_points: usize) -> bool {
    let rank = |stroke: &Stroke<'_>| MAJOR_FIRST.iter().position(|kind| stroke.kind.starts_with(kind));
    strokes.sort_by_cached_key(|stroke| rank(stroke).unwrap_or(MAJOR_FIRST.len()));
    let mut points = 0;
    strokes.retain(|stroke| {
        points += stroke.points.len();
        points <= most_points
    });
    points <= most_points
}

/// Whether it is whole, the strokes by kind, and the spots.
pub fn map(atlas: &Atlas) -> Vec<u8> {
    let (mut strokes, mut spots) = features::features(atlas);
    let mut out = Writer::default();
    out.number((thin(&mut strokes, MAX_POINTS) && spots.len() <= MAX_SPOTS).into());
    spots.truncate(MAX_SPOTS);
    let strokes = chains::joined(strokes);
    out.list(&strokes.chunk_by(|a, b| a.kind == b.kind).collect::<Vec<_>>(), |out, alike| {
        out.text(&alike[0].kind);
        out.list(alike, |out, stroke| {
            out.text(stroke.name);
            out.list(&stroke.points, |out, &point| out.point(Point::degrees(point)));
        });
    });
    out.list(&spots, |out, spot| {
        out.list(&Vec::from_iter(&spot.kinds), |out, kind| out.text(kind));
        out.text(spot.name);
        out.point(spot.point.degrees());
    });
    out.bytes
}

pub fn dots(points: &[Coordinate]) -> Vec<u8> {
    let mut out = Writer::default();
    out.list(points, |out, point| out.point((point.lat(), point.lon())));
    out.bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_that_is_too_large_keeps_its_major_roads() {
        let stroke = |kind: &str| Stroke { kind: kind.into(), name: "", points: vec![Point::default(); 2] };
        let mut strokes = Vec::from(["footway", "residential", "motorway"].map(stroke));
        assert!(thin(&mut strokes, 6));
        assert!(!thin(&mut strokes, 5));
        assert_eq!(strokes.iter().map(|stroke| &stroke.kind).collect::<Vec<_>>(), ["motorway", "residential"]);
    }
}
