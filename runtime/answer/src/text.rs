//! An itinerary for a traveller.

use super::{
    audience::Audience,
    printing::{clock, count, duration, printable},
    rides,
};
use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use wayword_directions::{
    Maneuver, Wording,
    language::{Message, Messages, fill},
    maneuvers,
};
use wayword_engine::{
    Leg, Mode, Route, Step,
    itinerary::{ascent_and_descent, street_of},
};
use wayword_fares::Fare;

/// A shorter walk, such as to the next platform, needs no directions.
const DIRECTED_METERS: f64 = 50.0;

/// The stairs, escalators and lifts among some steps within a station.
fn level_changes<'r>(steps: impl Iterator<Item = Step<'r>>, wording: Wording) -> Vec<String> {
    const TAGS: [&str; 3] = ["escalator", "steps", "elevator"];
    let kind = |step: Step<'_>| TAGS.into_iter().position(|tag| step.tags().any(|own| own == tag));
    let mut kinds = Vec::from_iter(steps.filter_map(kind));
    kinds.dedup();
    kinds.into_iter().map(|kind| wording.messages.level_changes[kind].into()).collect()
}

/// `next` is the following leg.
fn street_lines(leg: &Leg<'_>, maneuvers: &[Maneuver<'_>], next: Option<&Leg<'_>>, wording: Wording) -> Vec<String> {
    let Messages { legs: [walk, cycle, drive], rental: [rent, give_back, nameless], to_stop, .. } = *wording.messages;
    let travel = match leg.mode() {
        Mode::Car => drive,
        Mode::Bike | Mode::Rental => cycle,
        _ => walk,
    };
    let travel = fill(travel, &[("distance", &wording.distance(leg.meters()))]);
    let stop = next.and_then(|next| next.ride()?.stops().next());
    let goal = stop.map(|stop| fill(to_stop, &[("stop", stop.name)])).unwrap_or_default();
    let mut lines = vec![format!("{travel}{goal}, {}", duration(leg.depart(), leg.cost()))];
    let station = |step: Option<Step<'_>>, what: Message| {
        let step = step.filter(|_| leg.mode() == Mode::Rental).filter(|step| !step.is_letter());
        step.map(|step| fill(what, &[("station", step.name().unwrap_or(nameless))]))
    };
    lines.extend(station(leg.steps().next(), rent));
    let is_off_the_streets = |step: &Step<'_>| street_of(step).is_none();
    lines.extend(level_changes(leg.steps().take_while(is_off_the_streets), wording));
    if stop.is_none() || leg.meters() >= DIRECTED_METERS {
        lines.extend(maneuvers.iter().map(|maneuver| wording.direction(maneuver)));
    }
    if let Some(last_street) = leg.steps().rposition(|step| !is_off_the_streets(&step)) {
        lines.extend(level_changes(leg.steps().skip(last_street + 1), wording));
    }
    lines.extend(station(leg.steps().next_back(), give_back));
    lines
}

fn visit_line(leg: &Leg<'_>, wording: Wording) -> String {
    let Messages { visit, unnamed_place, on_foot, hours: [known, unknown], .. } = *wording.messages;
    let kinds: Vec<&str> = leg.steps().flat_map(|step| step.tags()).collect();
    let place = format!("{} ({})", leg.place().unwrap_or(unnamed_place), kinds.join(" "));
    let walk = if leg.meters() < 10.0 {
        String::new()
    } else {
        fill(on_foot, &[("distance", &wording.distance(leg.meters()))])
    };
    let hours = match leg.opening_hours() {
        Some(hours) => fill(known, &[("hours", hours)]),
        None if wayword_engine::itinerary::waits_for_opening(leg) => unknown.into(),
        None => String::new(),
    };
    fill(visit, &[("place", &place)]) + &walk + &hours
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
    let wording = audience.wording();
    let [pass, stay] = wording.messages.via;
    match (leg.ride(), leg.mode()) {
        (Some(ride), _) => rides::lines(leg, ride, next, audience),
        (_, Mode::Edges) => edge_lines(leg),
        (_, Mode::Stay) if leg.cost() == 0.0 => vec![pass.into()],
        (_, Mode::Stay) => vec![format!("{stay}, {}", duration(leg.depart(), leg.cost()))],
        (_, Mode::Visit) => vec![visit_line(leg, wording)],
        _ => street_lines(leg, maneuvers, next, wording),
    }
}

pub fn directions(route: &Route<'_>, audience: &Audience) -> Vec<Vec<String>> {
    let legs: Vec<Leg<'_>> = route.legs().collect();
    (0..legs.len()).map(|at| leg_lines(&legs[at], &maneuvers(&legs[at]), legs.get(at + 1), audience)).collect()
}

fn headline(route: &Route<'_>, wording: Wording) -> String {
    let messages = wording.messages;
    let distance = wording.distance(route.meters());
    let total: String = match route.legs().next().map(|leg| leg.mode()) {
        None => messages.already_there.into(),
        Some(Mode::Edges) if route.meters() == 0.0 => format!("Cost {}", route.cost()),
        Some(Mode::Edges) => format!("Cost {}, {distance}", route.cost()),
        Some(_) => format!("{}, {distance}", duration(route.depart(), route.cost())),
    };
    let hills = ascent_and_descent(route).map(|climb| climb.map(|meters| wording.height(meters)));
    let hills = hills.map(|[up, down]| fill(messages.hills, &[("up", &up), ("down", &down)]));
    let total = total + &hills.unwrap_or_default();
    let Some((depart, arrive)) = route.depart().zip(route.arrive()) else { return total };
    let day = if arrive.date() == depart.date() { String::new() } else { format!("{} ", arrive.date()) };
    let depart = format!("{} {}", depart.date(), clock(depart));
    format!("{total}; {}", fill(messages.times, &[("depart", &depart), ("arrive", &(day + &clock(arrive)))]))
}

fn fare_line(fare: &Fare, messages: &Messages) -> String {
    let tickets = fare.tickets.iter().map(|ticket| ticket.name.as_deref().unwrap_or(&ticket.id));
    let amount = fare.amount.replace('.', messages.decimal_mark);
    fill(messages.fare, &[("price", &format!("{amount} {} ({})", fare.currency, Vec::from_iter(tickets).join(" + ")))])
}

/// Writes one route, with a line for each instruction.
pub fn text(route: &Route<'_>, audience: &Audience) -> String {
    let wording = audience.wording();
    let messages = wording.messages;
    let mut lines = vec![headline(route, wording)];
    let margin = if route.depart().is_some() { 7 } else { 0 };
    let mut free_since = route.depart();
    for (leg, instructions) in route.legs().zip(directions(route, audience)) {
        let waiting_since = core::mem::replace(&mut free_since, leg.arrive());
        if leg.wait() >= 1.0 {
            let time = duration(waiting_since, libm::floor(leg.wait()));
            lines.push(format!("  {:margin$}{}", "", fill(messages.wait, &[("time", &time)])));
        }
        for (number, line) in instructions.iter().enumerate() {
            let time = leg.depart().filter(|_| number == 0).map(clock).unwrap_or_default();
            let indent = if number == 0 || leg.mode() == Mode::Edges { "" } else { "  " };
            lines.push(format!("  {time:margin$}{indent}{line}"));
        }
    }
    let arrival = route.arrive().filter(|_| route.legs().len() > 0);
    lines.extend(arrival.map(|time| format!("  {:margin$}{}", clock(time), messages.arrive)));
    lines.extend(audience.fare(route).map(|fare| format!("  {:margin$}{}", "", fare_line(&fare, messages))));
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

/// Writes a single route without a title, and several routes under numbered titles.
pub fn choices(routes: &[Route<'_>], title: Message, audience: &Audience) -> String {
    let titled = |(number, route): (u32, &Route<'_>)| {
        let rides = match route.rides() {
            0 => String::new(),
            rides => format!(", {}", Wording::counted(audience.wording().messages.rides, rides)),
        };
        let title = fill(title, &[("number", &number.to_string()), ("count", &routes.len().to_string())]);
        format!("{title}{rides}: {}", text(route, audience))
    };
    if let [only] = routes {
        text(only, audience)
    } else {
        (1..).zip(routes).map(titled).collect::<Vec<_>>().join("\n")
    }
}
