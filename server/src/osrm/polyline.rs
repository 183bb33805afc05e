//! Encoded polylines, and lines made simpler for an overview.

use serde::Serialize;
use wayword_runtime::{
    Coordinate,
    answer::internal::position,
    internal::{self, Plane},
};

/// Longitude and latitude.
pub type Position = [f64; 2];

/// A line in the form that a request has asked for.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Geometry {
    Polyline(String),
    GeoJson { r#type: &'static str, coordinates: Vec<Position> },
}

impl Geometry {
    /// `scale` is that of a polyline, or `None` for GeoJSON.
    pub fn new(line: &[Coordinate], scale: Option<f64>) -> Self {
        // A line has two positions even if it goes nowhere.
        let line = if let [only] = line { &[*only; 2] } else { line };
        let coordinates: Vec<Position> = line.iter().copied().map(position).collect();
        match scale {
            Some(scale) => Self::Polyline(encode(&coordinates, scale)),
            None => Self::GeoJson { r#type: "LineString", coordinates },
        }
    }
}

/// `scale` is 1e5 or 1e6.
fn encode(line: &[Position], scale: f64) -> String {
    let mut text = String::new();
    let mut last = [0i64; 2];
    for (position, axis) in line.iter().flat_map(|position| [(position, 1), (position, 0)]) {
        let fixed = (position[axis] * scale).round() as i64;
        let step = fixed - std::mem::replace(&mut last[axis], fixed);
        let mut rest = step << 1 ^ step >> 63;
        while rest >= 32 {
            text.push(char::from((rest & 31 | 32) as u8 + 63));
            rest >>= 5;
        }
        text.push(char::from(rest as u8 + 63));
    }
    text
}

pub fn decode(text: &str, scale: f64) -> Option<Vec<Position>> {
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

/// To within about a pixel when the whole line fills a screen.
pub fn simplified(line: &[Coordinate]) -> Vec<Coordinate> {
    let points = Vec::from_iter(line.iter().map(|position| position.point()));
    let plane = Plane::of_map(points.iter().copied());
    let extent = points.iter().map(|&point| plane.project(point)).map(|[x, y]| x.hypot(y)).fold(0.0, f64::max);
    internal::simplified(&points, extent / 1000.0).into_iter().map(Coordinate::of_point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_example_of_the_format_goes_both_ways() {
        let line = [[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]];
        let text = "_p~iF~ps|U_ulLnnqC_mqNvxq`@";
        assert_eq!((encode(&line, 1e5).as_str(), decode(text, 1e5)), (text, Some(line.into())));
    }

    #[test]
    fn a_polyline_that_is_cut_short_or_runs_on_is_refused() {
        for text in ["_p~iF", "_p~iF~ps|", "~~~~~~~~~~~~~~~~~~??", "1,2"] {
            assert_eq!(decode(text, 1e5), None, "{text}");
        }
    }

    #[test]
    fn simplifying_keeps_corners_and_dead_ends() {
        let line = [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [1.0, 2.0], [1.0, 1.0]];
        let line = line.map(|[lon, lat]| Coordinate::new(lat, lon).unwrap());
        assert_eq!(simplified(&line), [0, 2, 3, 4].map(|kept| line[kept]));
    }
}
