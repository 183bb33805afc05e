//! A ride in words.

use super::{
    audience::Audience,
    printing::{clock, count, duration},
};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{Leg, Ride, Stop, Time, itinerary::agency_phone};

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

fn live_lines(ride: Ride<'_>, audience: &Audience) -> Vec<String> {
    let punctuality = ride.delay().map(|seconds| match (seconds.abs() + 30) / 60 {
        0 => "running on time".into(),
        minutes => format!("running {minutes} min {}", if seconds > 0 { "late" } else { "early" }),
    });
    let mut lines = Vec::from_iter(punctuality);
    lines.extend(ride.is_added().then(|| "an extra trip".into()));
    lines.extend(ride.cancelled().into_iter().map(|time| format!("the {} is cancelled", clock(time))));
    lines.extend(ride.stops().filter(|stop| stop.is_skipped).map(|stop| format!("does not stop at {}", stop.name)));
    for alert in audience.alerts(&ride) {
        let effect = alert.effect.replace('_', " ");
        let text = [&alert.header, &alert.description].into_iter().find(|text| !text.is_empty()).unwrap_or(&effect);
        lines.push(format!("alert: {}", Vec::from_iter(text.split_whitespace()).join(" ")));
    }
    lines
}

/// What to do for a call that is not made unasked. `how` is a stop's `pickup` or `drop_off`.
fn arrangement(ride: Ride<'_>, how: &str, call: &str, request: &str) -> String {
    match (how, agency_phone(&ride)) {
        ("driver", _) => format!("it {call} only on request: {request}"),
        (_, Some(number)) => format!("it {call} only if booked: phone {number} in advance"),
        (_, None) => format!("it {call} only if booked: phone the agency in advance"),
    }
}

/// `next` is the following leg.
pub fn lines(leg: &Leg<'_>, ride: Ride<'_>, next: Option<&Leg<'_>>, audience: &Audience) -> Vec<String> {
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
    if let Some(stop) = calls.next().filter(|_| !is_aboard) {
        lines.push(format!("board at {}", at_stop(stop, stop.local_depart, false)));
        lines.extend(stop.pickup.map(|how| arrangement(ride, how, "picks up here", "signal to the driver")));
    }
    lines.extend(live_lines(ride, audience));
    let stays_on = next.and_then(Leg::ride).is_some_and(|next| next.stays_seated());
    let verb = if stays_on { "stay on board" } else { "get off" };
    if let Some(stop) = calls.next_back() {
        lines.push(format!("{verb} at {}", at_stop(stop, stop.local_arrive, true)));
        let drop_off = stop.drop_off.filter(|_| !stays_on);
        lines.extend(drop_off.map(|how| arrangement(ride, how, "sets down there", "tell the driver in time")));
    }
    lines
}

/// Writes a colour as CSS does.
pub fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
