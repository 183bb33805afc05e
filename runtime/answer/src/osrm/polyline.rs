//! Lines as OSRM gives them: encoded polylines or GeoJSON, and made simpler for an overview.

use crate::writer::Writer;
use alloc::{string::String, vec::Vec};
use wayword_engine::geometry::{self, Plane};
use wayword_formats::Point;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    /// An encoded polyline with that many decimals.
    Polyline(u32),
    GeoJson,
}

pub fn encode(line: impl Iterator<Item = Point>, decimals: u32) -> String {
    let unit = 10i64.pow(7 - decimals);
    let mut text = String::with_capacity(6 * line.size_hint().0);
    let mut last = [0i64; 2];
    for point in line {
        for (units, last) in [point.lat, point.lon].into_iter().zip(&mut last) {
            let fixed = (i64::from(units) + i64::from(units.signum()) * unit / 2) / unit;
            let step = fixed - core::mem::replace(last, fixed);
            let mut rest = step << 1 ^ step >> 63;
            while rest >= 32 {
                text.push(char::from((rest & 31 | 32) as u8 + 63));
                rest >>= 5;
            }
            text.push(char::from(rest as u8 + 63));
        }
    }
    text
}

impl Encoding {
    pub(super) fn write<'w>(self, json: &'w mut Writer, line: &[Point]) -> &'w mut Writer {
        // A line has two positions even if it goes nowhere.
        let points = line.iter().chain(line.first().filter(|_| line.len() == 1)).copied();
        match self {
            Self::Polyline(decimals) => json.string(&encode(points, decimals)),
            Self::GeoJson => json.raw(r#"{"type":"LineString","coordinates":"#).list(points, Writer::position).raw("}"),
        }
    }
}

/// Returns the longitude and the latitude of each point.
pub fn decode_polyline(text: &str, scale: f64) -> Option<Vec<[f64; 2]>> {
    let mut bytes = text.bytes();
    let mut line = Vec::new();
    let mut here = [0i64; 2];
    while bytes.len() > 0 {
        for axis in [1, 0] {
            let mut step = 0i64;
            for shift in (0..).step_by(5) {
                let bits = bytes.next()?.checked_sub(63).filter(|&bits| bits < 64 && shift <= 30)?;
                step |= i64::from(bits & 31) << shift;
                if bits < 32 {
                    break;
                }
            }
            here[axis] += step >> 1 ^ -(step & 1);
        }
        line.push(here.map(|fixed| fixed as f64 / scale));
    }
    Some(line)
}

/// Joins successive lines, and simplifies them to within about a pixel when the whole fills a screen. The ends of each
/// line are kept.
pub(super) fn simplified(lines: &[Vec<Point>]) -> Vec<Point> {
    let points = lines.iter().flatten().copied();
    let plane = Plane::of_map(points.clone());
    let extent = libm::sqrt(points.map(|point| plane.squared_distance(point)).fold(0.0, f64::max));
    let mut whole = Vec::from_iter(lines.iter().flat_map(|line| geometry::simplified(line, extent / 1000.0)));
    whole.dedup();
    whole
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(line: &[[f64; 2]]) -> Vec<Point> {
        line.iter().map(|&[lon, lat]| Point::from_degrees(lat, lon).unwrap()).collect()
    }

    #[test]
    fn the_usual_example_of_the_format_goes_both_ways() {
        let line = [[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]];
        let text = "_p~iF~ps|U_ulLnnqC_mqNvxq`@";
        assert_eq!(
            (encode(points(&line).into_iter(), 5).as_str(), decode_polyline(text, 1e5)),
            (text, Some(line.into()))
        );
    }

    #[test]
    fn a_polyline_that_is_cut_short_or_runs_on_is_refused() {
        for text in ["_p~iF", "_p~iF~ps|", "~~~~~~~~~~~~~~~~~~??", "1,2"] {
            assert_eq!(decode_polyline(text, 1e5), None, "{text}");
        }
    }

    #[test]
    fn simplifying_keeps_corners_and_dead_ends() {
        let line = points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.0, 2.0], [1.0, 1.0]]);
        assert_eq!(simplified(core::slice::from_ref(&line)), [0, 2, 3, 4].map(|kept| line[kept]));
    }
}
