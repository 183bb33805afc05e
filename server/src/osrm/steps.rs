//! OSRM's steps: one for each stretch of a name and a mode. Unlike directions, they leave nothing out, since clients
//! add them up.

use super::polyline::{Geometry, Position};
use serde::Serialize;
use wayword_runtime::{
    Coordinate, Leg, Mode,
    answer::internal::position,
    internal::{Heading, Turn},
};

pub struct Stretch<'r> {
    pub name: &'r str,
    mode: &'static str,
    pub seconds: f64,
    pub meters: f64,
    pub shape: Vec<Coordinate>,
    /// Whether it has got onto the network yet.
    has_letter: bool,
}

/// Sums of costs and lengths, without the noise of floating point.
pub fn rounded(amount: f64) -> f64 {
    (amount * 1e3).round() / 1e3 + 0.0
}

fn leaving(line: &[Coordinate]) -> Option<Heading> {
    Heading::leaving(line.iter().map(|point| point.point()))
}

fn arriving(line: &[Coordinate]) -> Option<Heading> {
    Heading::arriving(line.iter().map(|point| point.point()))
}

fn bearing(heading: Option<Heading>) -> u32 {
    heading.map_or(0, |heading| heading.degrees().round() as u32 % 360)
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

/// A silent step, such as the line to the street, counts with its neighbour, and a wait with its ride.
pub fn stretches<'r>(legs: &[Leg<'r>]) -> Vec<Stretch<'r>> {
    let mut all: Vec<Stretch<'r>> = Vec::new();
    for leg in legs {
        for (number, step) in leg.steps().enumerate() {
            let name = step.name().unwrap_or("");
            let shape = step.shape();
            let seconds = step.cost() + if number == 0 { leg.wait() } else { 0.0 };
            let mode = if step.tags().any(|tag| tag == "ferry") { "ferry" } else { mode(leg) };
            let goes_on = |last: &Stretch<'_>| {
                let turn = Turn::between(arriving(&last.shape), leaving(&shape));
                let is_same_way = if name.is_empty() { turn == Turn::Straight } else { turn != Turn::Back };
                number > 0 && (last.name, last.mode) == (name, mode) && is_same_way
            };
            match all.last_mut() {
                Some(last) if !step.is_letter() || !last.has_letter || goes_on(last) => {
                    if step.is_letter() {
                        last.name = name;
                        last.mode = mode;
                        last.has_letter = true;
                    }
                    last.seconds += seconds;
                    last.meters += step.meters();
                    let end = last.shape.last().copied();
                    last.shape.extend(shape.into_iter().skip_while(|&point| Some(point) == end));
                }
                _ => all.push(Stretch {
                    name,
                    mode,
                    seconds,
                    meters: step.meters(),
                    shape,
                    has_letter: step.is_letter(),
                }),
            }
        }
    }
    all
}

#[derive(Serialize)]
pub struct StepJson<'r> {
    name: &'r str,
    mode: &'static str,
    distance: f64,
    duration: f64,
    weight: f64,
    geometry: Geometry,
    maneuver: Maneuver,
    intersections: [Intersection; 1],
}

#[derive(Serialize)]
struct Maneuver {
    location: Position,
    bearing_before: u32,
    bearing_after: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    modifier: Option<&'static str>,
    r#type: &'static str,
}

/// Only the ways in and out.
#[derive(Serialize)]
struct Intersection {
    bearings: Vec<u32>,
    entry: Vec<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#in: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    out: Option<usize>,
    location: Position,
}

fn step<'r>(
    last: Option<&Stretch<'_>>,
    stretch: &Stretch<'r>,
    is_arrival: bool,
    end: Coordinate,
    scale: Option<f64>,
) -> StepJson<'r> {
    let before = last.and_then(|last| arriving(&last.shape));
    let after = leaving(&stretch.shape);
    let turn = Turn::between(before, after);
    let location = position(stretch.shape.first().copied().unwrap_or(end));
    let kind = match last {
        None => "depart",
        Some(_) if is_arrival => "arrive",
        Some(last) if turn == Turn::Straight && last.mode != stretch.mode => "notification",
        Some(_) if turn == Turn::Straight => "new name",
        Some(last) if last.name == stretch.name && !stretch.name.is_empty() => "continue",
        Some(_) => "turn",
    };
    let behind = (bearing(before) + 180) % 360;
    let ahead = bearing(after);
    let intersection = match kind {
        "depart" => Intersection { bearings: vec![ahead], entry: vec![true], r#in: None, out: Some(0), location },
        "arrive" => Intersection { bearings: vec![behind], entry: vec![true], r#in: Some(0), out: None, location },
        _ => Intersection {
            bearings: vec![behind, ahead],
            entry: vec![false, true],
            r#in: Some(0),
            out: Some(1),
            location,
        },
    };
    let modifier = (last.is_some() && !is_arrival).then(|| turn.name());
    StepJson {
        name: stretch.name,
        mode: stretch.mode,
        distance: rounded(stretch.meters),
        duration: rounded(stretch.seconds),
        weight: rounded(stretch.seconds),
        geometry: Geometry::new(&stretch.shape, scale),
        maneuver: Maneuver { location, bearing_before: bearing(before), bearing_after: ahead, modifier, r#type: kind },
        intersections: [intersection],
    }
}

/// From `depart` to `arrive`, which is at `end`. `scale` is that of the geometries.
pub fn steps<'r>(stretches: &[Stretch<'r>], end: Coordinate, scale: Option<f64>) -> Vec<StepJson<'r>> {
    let (name, mode) = stretches.last().map_or(("", "walking"), |last| (last.name, last.mode));
    let still = Stretch { name, mode, seconds: 0.0, meters: 0.0, shape: vec![end], has_letter: false };
    let all: Vec<_> = stretches.iter().chain(stretches.is_empty().then_some(&still)).chain([&still]).collect();
    let numbered = |number: usize| {
        step(number.checked_sub(1).map(|last| all[last]), all[number], number + 1 == all.len(), end, scale)
    };
    (0..all.len()).map(numbered).collect()
}
