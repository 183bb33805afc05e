//! OSRM's steps: one for each stretch of a name and a mode. Unlike directions, they leave nothing out, since clients
//! add them up.

use crate::plane::{self, Position, position};
use serde_json::{Value, json};
use wayword_runtime::{Leg, Mode};

pub struct Stretch<'r> {
    pub name: &'r str,
    mode: &'static str,
    pub seconds: f64,
    pub meters: f64,
    pub shape: Vec<Position>,
    /// Whether it has got onto the network yet.
    has_letter: bool,
}

/// Sums of costs and lengths, without the noise of floating point.
pub fn rounded(amount: f64) -> f64 {
    (amount * 1e3).round() / 1e3 + 0.0
}

fn bearing<'a>(line: impl Iterator<Item = &'a Position>) -> Option<i32> {
    plane::bearing(line.copied()).map(|degrees| (degrees.round() as i32).rem_euclid(360))
}

fn bearing_at_end(line: &[Position]) -> Option<i32> {
    bearing(line.iter().rev()).map(|back| (back + 180) % 360)
}

fn modifier(before: Option<i32>, after: Option<i32>) -> &'static str {
    match before.zip(after).map_or(0, |(before, after)| (after - before).rem_euclid(360)) {
        20..60 => "slight right",
        60..140 => "right",
        140..170 => "sharp right",
        170..=190 => "uturn",
        191..=220 => "sharp left",
        221..=300 => "left",
        301..=340 => "slight left",
        _ => "straight",
    }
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
            let shape = Vec::from_iter(step.shape().into_iter().map(position));
            let seconds = step.cost() + if number == 0 { leg.wait() } else { 0.0 };
            let mode = if step.tags().any(|tag| tag == "ferry") { "ferry" } else { mode(leg) };
            let goes_on = |last: &Stretch<'_>| {
                let turn = modifier(bearing_at_end(&last.shape), bearing(shape.iter()));
                let is_same_way = if name.is_empty() { turn == "straight" } else { turn != "uturn" };
                number > 0 && (last.name, last.mode) == (name, mode) && is_same_way
            };
            match all.last_mut() {
                Some(last) if !step.is_letter() || !last.has_letter || goes_on(last) => {
                    if step.is_letter() {
                        last.name = name;
                        last.mode = mode;
                        last.has_letter = true;
                    }
                    last.seconds = last.seconds + seconds;
                    last.meters = last.meters + step.meters();
                    let end = last.shape.last().copied();
                    last.shape.extend(shape.into_iter().skip_while(|&position| Some(position) == end));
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

/// From `depart` to `arrive`, which is at `end`.
pub fn steps(stretches: &[Stretch<'_>], end: Position, geometry: impl Fn(&[Position]) -> Value) -> Vec<Value> {
    let (name, mode) = stretches.last().map_or(("", "walking"), |last| (last.name, last.mode));
    let still = Stretch { name, mode, seconds: 0.0, meters: 0.0, shape: vec![end], has_letter: false };
    let all: Vec<_> = stretches.iter().chain(stretches.is_empty().then_some(&still)).chain([&still]).collect();
    let step = |(number, own): (usize, &&Stretch<'_>)| {
        let last = number.checked_sub(1).map(|last| all[last]);
        let before = last.and_then(|last| bearing_at_end(&last.shape));
        let after = bearing(own.shape.iter());
        let location = own.shape.first().unwrap_or(&end);
        let turn = modifier(before, after);
        let behind = (before.unwrap_or(0) + 180) % 360;
        let ahead = after.unwrap_or(0);
        let mut maneuver = json!({"location": location, "bearing_before": before.unwrap_or(0), "bearing_after": ahead});
        let (kind, mut crossing) = match last {
            None => ("depart", json!({"bearings": [ahead], "entry": [true], "out": 0})),
            Some(_) if number + 1 == all.len() => ("arrive", json!({"bearings": [behind], "entry": [true], "in": 0})),
            Some(last) => {
                maneuver["modifier"] = turn.into();
                let kind = match turn {
                    "straight" if last.mode != own.mode => "notification",
                    "straight" => "new name",
                    _ if last.name == own.name && !own.name.is_empty() => "continue",
                    _ => "turn",
                };
                (kind, json!({"bearings": [behind, ahead], "entry": [false, true], "in": 0, "out": 1}))
            }
        };
        maneuver["type"] = kind.into();
        crossing["location"] = json!(location);
        json!({
            "name": own.name,
            "mode": own.mode,
            "distance": rounded(own.meters),
            "duration": rounded(own.seconds),
            "weight": rounded(own.seconds),
            "geometry": geometry(&own.shape),
            "maneuver": maneuver,
            "intersections": [crossing],
        })
    };
    all.iter().enumerate().map(step).collect()
}
