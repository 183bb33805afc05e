//! A ride in words.

use super::{
    audience::Audience,
    printing::{clock, duration},
};
use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use wayword_directions::{
    Wording,
    language::{Messages, fill},
};
use wayword_engine::{Leg, Ride, Stop, Time, itinerary::agency_phone};

/// The vehicles that have a word in each language. Any other goes by its tag.
const VEHICLES: [&str; 8] = ["bus", "tram", "metro", "rail", "ferry", "funicular", "air", "other"];

/// A stop's name and platform. The time is added if `needs_time` is set, or if the stop lies in another time zone.
fn at_stop(stop: Stop<'_>, local: Time, needs_time: bool, messages: &Messages) -> String {
    let platform = stop.platform.map(|code| fill(messages.platform, &[("code", code)])).unwrap_or_default();
    let time = match stop.time_zone {
        Some(zone) => format!(" ({}, {zone})", fill(messages.local_time, &[("time", &clock(local))])),
        None if needs_time => format!(" ({})", clock(local)),
        None => String::new(),
    };
    format!("{}{platform}{time}", stop.name)
}

fn live_lines(ride: Ride<'_>, audience: &Audience) -> Vec<String> {
    let Messages { punctuality: [early, on_time, late], extra_trip, cancelled, skipped, alert: notice, .. } =
        *audience.wording().messages;
    let punctuality = ride.delay().map(|seconds| match (seconds.abs() + 30) / 60 {
        0 => on_time.into(),
        minutes => fill(if seconds > 0 { late } else { early }, &[("minutes", &minutes.to_string())]),
    });
    let mut lines = Vec::from_iter(punctuality);
    lines.extend(ride.is_added().then(|| extra_trip.into()));
    lines.extend(ride.cancelled().into_iter().map(|time| fill(cancelled, &[("time", &clock(time))])));
    lines.extend(ride.stops().filter(|stop| stop.is_skipped).map(|stop| fill(skipped, &[("stop", stop.name)])));
    for alert in audience.alerts(&ride) {
        let effect = alert.effect.replace('_', " ");
        let text = [&alert.header, &alert.description].into_iter().find(|text| !text.is_empty()).unwrap_or(&effect);
        lines.push(fill(notice, &[("text", &Vec::from_iter(text.split_whitespace()).join(" "))]));
    }
    lines
}

/// What to do for a call that is not made unasked. `how` is a stop's `pickup` if `end` is 0, and its `drop_off` if that is 1.
fn arrangement(ride: Ride<'_>, how: &str, end: usize, messages: &Messages) -> String {
    match how {
        "driver" => messages.on_request[end].into(),
        _ => fill(messages.if_booked[end], &[("phone", agency_phone(&ride).unwrap_or(messages.agency))]),
    }
}

/// `next` is the following leg.
pub fn lines(leg: &Leg<'_>, ride: Ride<'_>, next: Option<&Leg<'_>>, audience: &Audience) -> Vec<String> {
    let messages = audience.wording().messages;
    let known = VEHICLES.iter().position(|&vehicle| vehicle == ride.vehicle());
    let line = format!("{} {}", known.map_or(ride.vehicle(), |position| messages.vehicles[position]), ride.line());
    let mut calls = ride.stops();
    let stops = Wording::counted(messages.stops, calls.len() - 1);
    let is_aboard = ride.stays_seated();
    let take = fill(messages.take[usize::from(is_aboard)], &[("line", &line), ("headsign", ride.headsign())]);
    let mut lines = vec![format!("{take}, {stops}, {}", duration(leg.depart(), leg.cost()))];
    if let Some(stop) = calls.next().filter(|_| !is_aboard) {
        lines.push(fill(messages.board, &[("stop", &at_stop(stop, stop.local_depart, false, messages))]));
        lines.extend(stop.pickup.map(|how| arrangement(ride, how, 0, messages)));
    }
    lines.extend(live_lines(ride, audience));
    let stays_on = next.and_then(Leg::ride).is_some_and(|next| next.stays_seated());
    if let Some(stop) = calls.next_back() {
        lines.push(fill(
            messages.alight[usize::from(stays_on)],
            &[("stop", &at_stop(stop, stop.local_arrive, true, messages))],
        ));
        lines.extend(stop.drop_off.filter(|_| !stays_on).map(|how| arrangement(ride, how, 1, messages)));
    }
    lines
}

/// Writes a colour as CSS does.
pub fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
