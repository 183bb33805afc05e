//! Speeds, speed limits and ferry durations.

use super::{
    Profile, Rule, Tags, Travellers,
    classes::{Class, is_shuttle_train},
    conditional::{Condition, exceptions},
};
use std::sync::Arc;
use wayword_formats::Gait;

/// How much of the limit free-flowing traffic averages, by class.
const SHARES_OF_LIMIT: [(&[&str], f32); 2] =
    [(&["motorway"], 0.85), (&["trunk", "primary", "secondary", "tertiary"], 0.9)];
/// Parked cars and giving way slow the other classes down.
const SHARE_ON_SIDE_STREETS: f32 = 0.8;
const SHARE_ON_LINKS: f32 = 0.6;
const FOOT_SHARE_ON_STEPS: f32 = 0.5;
const BIKE_SHARE_UNPAVED: f32 = 0.7;
const UNPAVED_KMH: f32 = 30.0;
const PARKING_KMH: f32 = 8.0;
const SHUTTLE_TRAIN_KMH: f32 = 50.0;

/// What a surface lets a car do at most.
const SURFACE_KMH: [(&[&str], f32); 3] = [
    (&["compacted", "fine_gravel"], 50.0),
    (&["sett", "cobblestone", "unhewn_cobblestone"], 25.0),
    (&["grass", "mud", "sand", "rock", "snow", "ice"], 12.0),
];

/// Limits that are named and not numbered, by the part after the country.
const ZONE_KMH: [(&str, f32); 12] = [
    ("walk", 7.0),
    ("living_street", 10.0),
    ("bicycle_road", 30.0),
    ("cyclestreet", 30.0),
    ("urban", 50.0),
    ("nsl_restricted", 48.0),
    ("rural", 90.0),
    ("nsl_single", 96.0),
    ("trunk", 100.0),
    ("expressway", 110.0),
    ("nsl_dual", 112.0),
    ("motorway", 120.0),
];

/// `maxspeed=none` counts as the highest limit that roads of the class commonly have. On a side street it only
/// says that there is no sign.
const UNLIMITED_KMH: [(&[&str], f32); 2] =
    [(&["motorway", "trunk"], 150.0), (&["primary", "secondary", "tertiary"], 100.0)];
/// A ramp's bends slow traffic down where no sign does.
const UNLIMITED_KMH_ON_LINKS: f32 = 100.0;

/// In these countries a numbered zone, such as `GB:zone20`, is in mph without saying so.
const COUNTRIES_IN_MPH: [&str; 3] = ["GB:", "UK:", "US:"];
pub const MILE_KM: f32 = 1.609_344;
const UNITS: [(&[&str], f32); 3] = [(&["", "km/h", "kmh", "kph"], 1.0), (&["mph"], MILE_KM), (&["knots"], 1.852)];

pub struct Road<'a> {
    pub row: &'a Class,
    pub is_link: bool,
    pub unpaved: bool,
    /// Whether cyclists must dismount.
    pub is_pushed: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Speed {
    /// The most that anybody goes at any time, on the flat.
    pub kmh: f32,
    /// What lowers that for some vehicles or at some times.
    pub varying: Option<Arc<Rule>>,
}

impl From<f32> for Speed {
    fn from(kmh: f32) -> Self {
        Self { kmh, varying: None }
    }
}

/// The value in the row that lists `name`.
fn look_up(table: &[(&[&str], f32)], name: &str) -> Option<f32> {
    table.iter().find(|(names, _)| names.contains(&name)).map(|&(_, value)| value)
}

pub fn is_in_mph(text: &str) -> bool {
    text.ends_with("mph") || COUNTRIES_IN_MPH.iter().any(|country| text.starts_with(country))
}

/// In km/h, from a number with its unit or from a zone. `signals` and the unknown give no limit.
fn single_limit(text: &str) -> Option<f32> {
    let zone = text.rsplit(':').next()?.trim();
    if let Some(&(_, kmh)) = ZONE_KMH.iter().find(|&&(name, _)| name == zone) {
        return Some(kmh);
    }
    let amount = zone.strip_prefix("zone").unwrap_or(zone);
    let digits = amount.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(amount.len());
    let (number, unit) = amount.split_at(digits);
    let unit = match unit.trim() {
        "" if is_in_mph(text) => "mph",
        unit => unit,
    };
    Some(number.parse::<f32>().ok()? * look_up(&UNITS, unit)?)
}

/// In km/h, the lowest of a list. `unlimited` stands in for `none` if the list has no real limit.
pub fn limit(text: &str, unlimited: Option<f32>) -> Option<f32> {
    let mut entries = text.split([';', '|']).map(str::trim);
    let lowest = entries.clone().filter_map(single_limit).filter(|kmh| (1.0..=200.0).contains(kmh)).reduce(f32::min);
    lowest.or(unlimited.filter(|_| entries.any(|entry| entry == "none")))
}

/// The speed where the map says nothing of a limit.
fn usual_kmh(tags: Tags<'_>, road: &Road<'_>) -> f32 {
    match tags.get("service") {
        Some("parking_aisle" | "driveway" | "drive-through") => PARKING_KMH,
        _ if road.is_link => road.row.car_kmh * SHARE_ON_LINKS,
        _ => road.row.car_kmh,
    }
}

/// The limit in km/h that is posted in one direction.
pub fn posted_limit(tags: Tags<'_>, side: usize) -> Option<f32> {
    limit(posted(tags, side)?, Some(UNLIMITED_KMH_ON_LINKS))
}

pub fn posted(tags: Tags<'_>, side: usize) -> Option<&str> {
    let directed = ["maxspeed:forward", "maxspeed:backward"][side];
    [directed, "maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed"]
        .into_iter()
        .find_map(|key| tags.get(key))
}

fn car(tags: Tags<'_>, road: &Road<'_>, side: usize) -> Speed {
    let share = look_up(&SHARES_OF_LIMIT, road.row.tag).unwrap_or(SHARE_ON_SIDE_STREETS);
    let unlimited = look_up(&UNLIMITED_KMH, road.row.tag);
    let unlimited = unlimited.map(|kmh| if road.is_link { kmh.min(UNLIMITED_KMH_ON_LINKS) } else { kmh });
    let under_limit = |text| limit(text, unlimited).map(|kmh| kmh * share);
    let posted = posted(tags, side).and_then(under_limit);
    let free_flow = posted.unwrap_or_else(|| usual_kmh(tags, road));
    let on_surface = tags.get("surface").and_then(|surface| look_up(&SURFACE_KMH, surface));
    let on_surface = on_surface.or(road.unpaved.then_some(UNPAVED_KMH)).unwrap_or(f32::INFINITY);
    if !tags.has_subkeys("maxspeed") {
        return free_flow.min(on_surface).into();
    }

    let value = |kmh: f32| (kmh * 1e3).round() as u32;
    // Where no limit is posted, a limit at some hours makes nobody quicker then.
    let most = if posted.is_some() { f32::INFINITY } else { free_flow };
    let read = |text| {
        let lifted = || under_limit(text).unwrap_or_else(|| usual_kmh(tags, road)).max(free_flow);
        if text == "none" { Some(lifted()) } else { under_limit(text) }.map(|kmh| value(kmh.min(most)))
    };
    let timed = |key: &[&str]| {
        let for_all = exceptions(tags, key).into_iter().filter(|exception| !exception.is_for_destinations);
        for_all.filter_map(|exception| Some((exception.condition, read(exception.value)?)))
    };
    let direction = ["forward", "backward"][side];
    let for_all =
        timed(&["maxspeed", direction]).chain(timed(&["maxspeed"])).chain([(Condition::ALWAYS, value(free_flow))]);
    let directed = ["maxspeed", "hgv", direction];
    let for_lorries = [&directed[..], &directed[..2]].into_iter().flat_map(|key| {
        timed(key).chain(tags.get_joined(key).and_then(read).map(|speed| (Condition::of_key(key), speed)))
    });
    let rule = Rule::default().with_list(for_all).with_list(for_lorries);
    let [worst, best] = rule.range();
    let kmh = if best == value(free_flow) { free_flow } else { best as f32 / 1e3 }.min(on_surface);
    Speed { kmh, varying: (worst < value(kmh)).then(|| rule.into()) }
}

pub fn of_way(tags: Tags<'_>, profile: Profile, road: &Road<'_>, side: usize, travellers: Travellers) -> Speed {
    let Travellers { walk_kmh, bike_kmh, .. } = travellers;
    Speed::from(match (profile, road.row.tag) {
        (_, "ferry") if is_shuttle_train(tags) => SHUTTLE_TRAIN_KMH,
        (_, "ferry") | (Profile::Bike, "steps") => road.row.car_kmh,
        (Profile::Car, _) => return car(tags, road, side),
        (Profile::Foot, "steps") => walk_kmh * FOOT_SHARE_ON_STEPS,
        (Profile::Foot, _) => walk_kmh,
        (Profile::Bike, _) if road.is_pushed => walk_kmh.min(bike_kmh),
        (Profile::Bike, _) if road.unpaved => bike_kmh * BIKE_SHARE_UNPAVED,
        (Profile::Bike, _) => bike_kmh,
    })
}

/// The setting that the speed of [`of_way`] follows.
pub fn gait(profile: Profile, class: &str, is_pushed: bool) -> Gait {
    match (profile, class) {
        (_, "ferry") | (Profile::Bike, "steps") => Gait::Fixed,
        (Profile::Car, _) => Gait::Driving,
        (Profile::Foot, _) => Gait::Walking,
        (Profile::Bike, _) if is_pushed => Gait::Pushing,
        (Profile::Bike, _) => Gait::Cycling,
    }
}

/// In seconds, from `MM`, `HH:MM`, `HH:MM:SS`, ISO 8601's `PT1H30M` or `1 h 30 min`.
pub fn duration(text: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let seconds = match text.split(':').map(number).collect::<Option<Vec<f64>>>().as_deref() {
        Some([minutes]) => minutes * 60.0,
        Some([hours, minutes]) => hours * 3600.0 + minutes * 60.0,
        Some([hours, minutes, seconds]) => hours * 3600.0 + minutes * 60.0 + seconds,
        _ => {
            let text = text.to_ascii_lowercase();
            let is_digit = |c: char| c.is_ascii_digit() || c == '.';
            let mut rest = text.trim_start_matches(['p', 't']);
            let mut total = 0.0;
            while !rest.is_empty() {
                let (amount, after) = rest.split_at(rest.find(|c| !is_digit(c))?);
                let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
                let units = [('d', 86_400.0), ('h', 3600.0), ('m', 60.0), ('s', 1.0)];
                total += number(amount)? * units.into_iter().find(|&(letter, _)| unit.trim().starts_with(letter))?.1;
                rest = after;
            }
            total
        }
    };
    (1.0..=30.0 * 86_400.0).contains(&seconds).then_some(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_in_every_spelling() {
        let kmh = |text| limit(text, None).map(f32::round);
        assert_eq!(["50", "50 km/h", "31 mph", "31mph", "DE:urban", "70;50"].map(kmh), [Some(50.0); 6]);
        assert_eq!(["DE:zone30", "DE:zone:30", "DE:30"].map(kmh), [Some(30.0); 3]);
        assert_eq!(["GB:zone20", "20 mph"].map(kmh), [Some(32.0); 2]);
        assert_eq!(["none", "signals", "0", "fast", ""].map(kmh), [None; 5]);
    }

    #[test]
    fn durations_are_read_in_every_spelling() {
        assert_eq!(
            ["90", "01:30", "1:30:00", "PT1H30M", "PT90M", "1 h 30 min", "1.5 hours"].map(duration),
            [Some(5400.0); 7]
        );
        assert_eq!(duration("P1DT2H"), Some(93_600.0));
        assert_eq!(["", "0", "soon", "1:2:3:4", "-5"].map(duration), [None; 5]);
    }
}
