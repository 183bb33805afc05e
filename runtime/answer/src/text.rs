//! An itinerary for a traveller.

use super::{
    audience::Audience,
    printing::{clock, count, duration, printable},
    rides,
};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_directions::{Maneuver, maneuvers, words};
use wayword_engine::{
    Leg, Mode, Route, Step,
    itinerary::{ascent_and_descent, street_of},
};
use wayword_fares::Fare;

/// A shorter walk, such as to the next platform, needs no directions.
const DIRECTED_METERS: f64 = 50.0;

fn distance(meters: f64) -> String {
    let rounded = |unit: f64| libm::rint(meters / unit) as u64;
    if meters < 995.0 {
        format!("{} m", rounded(1.0))
    } else {
        format!("{}.{} km", rounded(100.0) / 10, rounded(100.0) % 10)
    }
}

fn direction(maneuver: &Maneuver<'_>) -> String {
    format!("{}, {}", words(maneuver), distance(maneuver.meters))
}

/// The stairs, escalators and lifts among some steps within a station.
fn level_changes<'r>(steps: impl Iterator<Item = Step<'r>>) -> Vec<String> {
    const NAMES: [(&str, &str); 3] = [("escalator", "escalator"), ("steps", "stairs"), ("elevator", "lift")];
    let name = |step: Step<'_>| NAMES.into_iter().find(|(tag, _)| step.tags().any(|own| own == *tag));
    let mut names = Vec::from_iter(steps.filter_map(name));
    names.dedup();
    names.into_iter().map(|(_, name)| format!("take the {name}")).collect()
}

/// `next` is the following leg.
fn street_lines(leg: &Leg<'_>, maneuvers: &[Maneuver<'_>], verb: &str, next: Option<&Leg<'_>>) -> Vec<String> {
    let stop = next.and_then(|next| next.ride()?.stops().next());
    let goal = stop.map(|stop| format!(" to {}", stop.name)).unwrap_or_default();
    let mut lines = vec![format!("{verb} {}{goal}, {}", distance(leg.meters()), duration(leg.depart(), leg.cost()))];
    let station = |step: Option<Step<'_>>, what: &str| {
        let step = step.filter(|_| leg.mode() == Mode::Rental).filter(|step| !step.is_letter());
        step.map(|step| format!("{what} at {}", step.name().unwrap_or("a rental station")))
    };
    lines.extend(station(leg.steps().next(), "rent a bike"));
    let is_off_the_streets = |step: &Step<'_>| street_of(step).is_none();
    lines.extend(level_changes(leg.steps().take_while(is_off_the_streets)));
    if stop.is_none() || leg.meters() >= DIRECTED_METERS {
        lines.extend(maneuvers.iter().map(direction));
    }
    if let Some(last_street) = leg.steps().rposition(|step| !is_off_the_streets(&step)) {
        lines.extend(level_changes(leg.steps().skip(last_street + 1)));
    }
    lines.extend(station(leg.steps().next_back(), "return it"));
    lines
}

fn visit_line(leg: &Leg<'_>) -> String {
    let name = leg.place().unwrap_or("an unnamed place");
    let walk = if leg.meters() < 10.0 { String::new() } else { format!(", {} on foot", distance(leg.meters())) };
    let kinds: Vec<&str> = leg.steps().flat_map(|step| step.tags()).collect();
    let hours = match leg.opening_hours() {
        Some(hours) => format!("; hours: {hours}"),
        None if wayword_engine::itinerary::waits_for_opening(leg) => "; hours unknown".into(),
        None => String::new(),
    };
    format!("visit {name} ({}){walk}{hours}", kinds.join(" "))
}

/// Rounds to six places, and drops trailing zeros.
fn decimal(number: f64) -> String {
    let millionths = libm::round(number * 1e6) as u64;
    let text = format!("{}.{:06}", millionths / 1_000_000, millionths % 1_000_000);
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// A table's edges, with each run of equal tags on one line.
fn edge_lines(leg: &Leg<'_>) -> Vec<String> {
    let steps: Vec<_> = leg.steps().collect();
    let runs = steps.chunk_by(|a, b| a.tags().eq(b.tags())).map(|run| {
        let from = run[0].from();
        let to = run[run.len() - 1].to();
        let tags = run[0].tags().collect::<Vec<_>>().join(" ");
        let cost = decimal(run.iter().map(|step| step.cost()).sum());
        format!("{from} to {to}: {} [{tags}], cost {cost}", count(run.len(), "edge"))
    });
    runs.collect()
}

pub fn leg_lines(
    leg: &Leg<'_>,
    maneuvers: &[Maneuver<'_>],
    next: Option<&Leg<'_>>,
    audience: &Audience,
) -> Vec<String> {
    match (leg.ride(), leg.mode()) {
        (Some(ride), _) => rides::lines(leg, ride, next, audience),
        (_, Mode::Edges) => edge_lines(leg),
        (_, Mode::Stay) if leg.cost() == 0.0 => vec!["pass the via".into()],
        (_, Mode::Stay) => vec![format!("stay at the via, {}", duration(leg.depart(), leg.cost()))],
        (_, Mode::Visit) => vec![visit_line(leg)],
        (_, Mode::Car) => street_lines(leg, maneuvers, "drive", next),
        (_, Mode::Bike | Mode::Rental) => street_lines(leg, maneuvers, "cycle", next),
        (_, mode) => street_lines(leg, maneuvers, mode.name(), next),
    }
}

pub fn directions(route: &Route<'_>, audience: &Audience) -> Vec<Vec<String>> {
    let legs: Vec<Leg<'_>> = route.legs().collect();
    (0..legs.len()).map(|at| leg_lines(&legs[at], &maneuvers(&legs[at]), legs.get(at + 1), audience)).collect()
}

fn headline(route: &Route<'_>) -> String {
    let total: String = match route.legs().next().map(|leg| leg.mode()) {
        None => "Already there: cost 0".into(),
        Some(Mode::Edges) if route.meters() == 0.0 => format!("Cost {}", route.cost()),
        Some(Mode::Edges) => format!("Cost {}, {}", route.cost(), distance(route.meters())),
        Some(_) => format!("{}, {}", duration(route.depart(), route.cost()), distance(route.meters())),
    };
    let hills = ascent_and_descent(route).map(|[ascent, descent]| format!(", {ascent:.0} m up, {descent:.0} m down"));
    let total = total + &hills.unwrap_or_default();
    let Some((depart, arrive)) = route.depart().zip(route.arrive()) else { return total };
    let day = if arrive.date() == depart.date() { String::new() } else { format!("{} ", arrive.date()) };
    format!("{total}; leave {} {}, arrive {day}{}", depart.date(), clock(depart), clock(arrive))
}

fn fare_line(fare: &Fare) -> String {
    let tickets = fare.tickets.iter().map(|ticket| ticket.name.as_deref().unwrap_or(&ticket.id));
    format!("fare {} {} ({})", fare.amount, fare.currency, Vec::from_iter(tickets).join(" + "))
}

/// Writes one route, with a line for each instruction.
pub fn text(route: &Route<'_>, audience: &Audience) -> String {
    let mut lines = vec![headline(route)];
    let margin = if route.depart().is_some() { 7 } else { 0 };
    let mut free_since = route.depart();
    for (leg, instructions) in route.legs().zip(directions(route, audience)) {
        let waiting_since = core::mem::replace(&mut free_since, leg.arrive());
        if leg.wait() >= 1.0 {
            lines.push(format!("  {:margin$}wait {}", "", duration(waiting_since, libm::floor(leg.wait()))));
        }
        for (number, line) in instructions.iter().enumerate() {
            let time = leg.depart().filter(|_| number == 0).map(clock).unwrap_or_default();
            let indent = if number == 0 || leg.mode() == Mode::Edges { "" } else { "  " };
            lines.push(format!("  {time:margin$}{indent}{line}"));
        }
    }
    let arrival = route.arrive().filter(|_| route.legs().len() > 0);
    lines.extend(arrival.map(|time| format!("  {:margin$}arrive", clock(time))));
    lines.extend(audience.fare(route).map(|fare| format!("  {:margin$}{}", "", fare_line(&fare))));
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

/// Writes a single route without a title, and several routes under numbered titles.
pub fn choices(routes: &[Route<'_>], title: &str, audience: &Audience) -> String {
    let titled = |(number, route): (u32, &Route<'_>)| {
        let rides = match route.rides() {
            0 => String::new(),
            rides => format!(", {}", count(rides, "ride")),
        };
        format!("{title} {number} of {}{rides}: {}", routes.len(), text(route, audience))
    };
    if let [only] = routes {
        text(only, audience)
    } else {
        (1..).zip(routes).map(titled).collect::<Vec<_>>().join("\n")
    }
}
