//! A ride in words.

use super::printing::{clock, count, duration};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{Leg, Ride, Stop, Time};

/// A stop's name and platform. The time is added if `needs_time` is set, or if the stop lies in another time zone.
fn at_stop(stop: Stop<'_>, local: Time, needs_time: bool) -> String {
    let platform = stop.platform.map(|code| format!(", platform {code}")).unwrap_or_default();
    let time = match stop.time_zone {
        Some(zone) => format!(" ({} local time, {zone})", clock(local)),
        None if needs_time => format!(" ({})", clock(local)),
        None => String::new(),
    };
    format!("{}{platform}{time}", stop.name)
}

fn live_lines(ride: Ride<'_>) -> Vec<String> {
    let punctuality = ride.delay().map(|seconds| match (seconds.abs() + 30) / 60 {
        0 => "running on time".into(),
        minutes => format!("running {minutes} min {}", if seconds > 0 { "late" } else { "early" }),
    });
    let mut lines = Vec::from_iter(punctuality);
    lines.extend(ride.is_added().then(|| "an extra trip".into()));
    lines.extend(ride.cancelled().into_iter().map(|time| format!("the {} is cancelled", clock(time))));
    lines.extend(ride.stops().filter(|stop| stop.is_skipped).map(|stop| format!("does not stop at {}", stop.name)));
    for alert in ride.alerts() {
        let effect = alert.effect.replace('_', " ");
        let text = [&alert.header, &alert.description].into_iter().find(|text| !text.is_empty()).unwrap_or(&effect);
        lines.push(format!("alert: {}", Vec::from_iter(text.split_whitespace()).join(" ")));
    }
    lines
}

/// `next` is the following leg.
pub fn lines(leg: &Leg<'_>, ride: Ride<'_>, next: Option<&Leg<'_>>) -> Vec<String> {
    let vehicle = match ride.vehicle() {
        "rail" => "train",
        "air" => "flight",
        "other" => "line",
        vehicle => vehicle,
    };
    let mut calls = ride.stops();
    let stops = count(calls.len() - 1, "stop");
    let time = duration(leg.depart(), leg.cost());
    let is_aboard = ride.stays_seated();
    let verb = if is_aboard { "stay seated as it goes on as" } else { "take" };
    let mut lines = vec![format!("{verb} {vehicle} {} towards {}, {stops}, {time}", ride.line(), ride.headsign())];
    lines.extend(
        calls.next().filter(|_| !is_aboard).map(|stop| format!("board at {}", at_stop(stop, stop.local_depart, false))),
    );
    lines.extend(live_lines(ride));
    let stays_on = next.and_then(Leg::ride).is_some_and(|next| next.stays_seated());
    let verb = if stays_on { "stay on board" } else { "get off" };
    lines.extend(calls.next_back().map(|stop| format!("{verb} at {}", at_stop(stop, stop.local_arrive, true))));
    lines
}

/// Writes a colour as CSS does.
pub fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
