//! Reads OSRM's coordinates and options.

use super::{fault::Fault, polyline};
use crate::{limits::MAX_VIAS, parameters::Parameters, refusal::Refusal};
use axum::http::Uri;
use wayword_runtime::Coordinate;

#[rustfmt::skip]
const OPTIONS: [&str; 15] = [
    "alternatives", "steps", "geometries", "overview", "waypoints", "skip_waypoints", "radiuses", "depart",
    "hints", "generate_hints", "snapping", "annotations", "continue_straight", "bearings", "approaches",
];
/// Options that are taken only with the values that ask for nothing, since others would be ignored.
const IDLE: [(&str, &[&str]); 6] = [
    ("generate_hints", &["true", "false"]),
    ("snapping", &["default", "any"]),
    ("annotations", &["false"]),
    ("continue_straight", &["default", "false"]),
    ("bearings", &[]),
    ("approaches", &["unrestricted"]),
];
const SWITCH: [(&str, bool); 2] = [("false", false), ("true", true)];

#[derive(Clone, Copy, PartialEq)]
pub enum Overview {
    Simplified,
    Full,
    None,
}

pub struct Request {
    pub points: Vec<Coordinate>,
    /// The points at which legs begin and end. Ascending, from the first to the last.
    pub waypoints: Vec<usize>,
    /// How far each point may lie from its street.
    pub radiuses: Vec<f64>,
    pub alternatives: usize,
    pub has_steps: bool,
    pub skips_waypoints: bool,
    /// The scale of polylines, or `None` for GeoJSON.
    pub scale: Option<f64>,
    pub overview: Overview,
}

fn points(text: &str) -> Result<Vec<Coordinate>, Fault> {
    let text = text.strip_suffix(".json").unwrap_or(text);
    let pair = |pair: &str| pair.split_once(',').and_then(|(lon, lat)| Some([lon.parse().ok()?, lat.parse().ok()?]));
    let positions = match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some(("polyline", line)) => polyline::decode(line, 1e5),
        Some(("polyline6", line)) => polyline::decode(line, 1e6),
        _ => text.split(';').map(pair).collect(),
    };
    let remedy = "the coordinates cannot be read; write LON,LAT;LON,LAT, polyline(…) or polyline6(…)";
    let positions = positions.ok_or_else(|| Fault::new("InvalidUrl", remedy))?;
    Refusal::at_most(MAX_VIAS + 2, positions.len(), "coordinates")?;
    if positions.len() < 2 {
        return Err(Fault::new("InvalidOptions", "a route needs at least two coordinates"));
    }
    let point = |[lon, lat]: [f64; 2]| {
        let remedy = |_| format!("{lon},{lat} is not on the globe; write the longitude first");
        Coordinate::new(lat, lon).map_err(|fault| Fault::new("InvalidValue", remedy(fault)))
    };
    positions.into_iter().map(point).collect()
}

/// The first choice is the default.
fn choice<T: Copy>(given: &Parameters, name: &str, choices: &[(&str, T)]) -> Result<T, Fault> {
    let text = given.text(name).unwrap_or(choices[0].0);
    choices.iter().find(|(word, _)| *word == text).map(|&(_, value)| value).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(word, _)| *word).collect();
        Fault::new("InvalidQuery", format!("{name} cannot be {text:?}; use {}", words.join(", ")))
    })
}

fn waypoints(text: Option<&str>, count: usize) -> Option<Vec<usize>> {
    let Some(text) = text else { return Some((0..count).collect()) };
    let numbers: Vec<usize> = text.split(';').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let spans_all = numbers.first() == Some(&0) && numbers.last() == Some(&(count - 1));
    (spans_all && numbers.is_sorted_by(|a, b| a < b)).then_some(numbers)
}

fn radiuses(text: Option<&str>, count: usize) -> Option<Vec<f64>> {
    let Some(text) = text else { return Some(vec![f64::INFINITY; count]) };
    let radius = |text: &str| match text {
        "" | "unlimited" => Some(f64::INFINITY),
        meters => meters.parse().ok().filter(|&meters| meters >= 0.0),
    };
    text.split(';').map(radius).collect::<Option<Vec<_>>>().filter(|all| all.len() == count)
}

impl Request {
    pub fn read(coordinates: &str, address: &Uri) -> Result<(Self, Parameters), Fault> {
        let points = points(coordinates)?;
        let given = Parameters::of(address, &OPTIONS).map_err(|refusal| Fault::new("InvalidQuery", refusal.message))?;
        let invalid = |message: &str| Fault::new("InvalidOptions", message);
        // Without a via there is nowhere to continue straight.
        let is_moot = |name, value| name == "continue_straight" && value == "true" && points.len() == 2;
        for (name, idle) in IDLE {
            let mut values = given.each(name).flat_map(|list| list.split(';'));
            if let Some(value) =
                values.find(|value| !(value.is_empty() || idle.contains(value) || is_moot(name, *value)))
            {
                return Err(invalid(&format!("{name}={value} is not supported; leave it out")));
            }
        }
        let alternatives = match given.text("alternatives").and_then(|text| text.parse().ok()) {
            Some(count) => count,
            None => choice(&given, "alternatives", &SWITCH)?.into(),
        };
        Refusal::at_most(19, alternatives, "alternatives")?;
        let geometries = [("polyline", Some(1e5)), ("polyline6", Some(1e6)), ("geojson", None)];
        let overviews = [("simplified", Overview::Simplified), ("full", Overview::Full), ("false", Overview::None)];
        let request = Self {
            waypoints: waypoints(given.text("waypoints"), points.len())
                .ok_or_else(|| invalid("waypoints must ascend from 0 to the last coordinate's index, such as 0;2"))?,
            radiuses: radiuses(given.text("radiuses"), points.len()).ok_or_else(|| {
                invalid("radiuses must have metres or `unlimited` for each coordinate, such as 50;50")
            })?,
            alternatives,
            has_steps: choice(&given, "steps", &SWITCH)?,
            skips_waypoints: choice(&given, "skip_waypoints", &SWITCH)?,
            scale: choice(&given, "geometries", &geometries)?,
            overview: choice(&given, "overview", &overviews)?,
            points,
        };
        Ok((request, given))
    }
}
