//! A manoeuvre in English.

use super::{junction::Kind, maneuvers::Maneuver};
use alloc::{borrow::Cow, format, string::String, vec::Vec};
use wayword_engine::turn::{Hand, Turn};

const COMPASS: [&str; 8] = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"];
/// What to call a way that has no name, where "a" and its class would not do.
const NAMELESS: [(&[&str], &str); 9] = [
    (&["motorway"], "the motorway"),
    (&["trunk", "primary", "secondary", "tertiary", "unclassified"], "a road"),
    (&["residential", "living_street"], "a side street"),
    (&["service"], "a service road"),
    (&["pedestrian", "footway"], "a footpath"),
    (&["cycleway"], "a cycle path"),
    (&["steps"], "the steps"),
    (&["elevator"], "the lift"),
    (&["ferry"], "the ferry"),
];

/// The street's name and numbers, or else what kind of way it is.
fn title<'r>(maneuver: &Maneuver<'r>) -> Cow<'r, str> {
    let Maneuver { name, number, road_class: class, how, .. } = *maneuver;
    match (name, number) {
        (Some(name), Some(number)) if !name.contains(number) => format!("{name} ({number})").into(),
        (Some(name), _) => name.into(),
        _ if how.is_link => "the slip road".into(),
        _ if how.is_square && class == "pedestrian" => "a square".into(),
        _ => match NAMELESS.iter().find(|(classes, _)| classes.contains(&class)) {
            Some(&(_, title)) => title.into(),
            None => format!("a {class}").into(),
        },
    }
}

fn ordinal(number: u32) -> String {
    let ending = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{ending}")
}

fn hand(turn: Turn) -> &'static str {
    match turn {
        Turn::Slight(Hand::Left) | Turn::Plain(Hand::Left) | Turn::Sharp(Hand::Left) => "left",
        _ => "right",
    }
}

fn turning(turn: Turn, way: &str) -> String {
    match turn {
        Turn::Straight => format!("go on to {way}"),
        Turn::Slight(_) => format!("bear {} onto {way}", hand(turn)),
        Turn::Back => format!("turn back on {way}"),
        _ => format!("turn {} onto {way}", turn.name()),
    }
}

/// The instruction for a manoeuvre, without its distance.
pub fn words(maneuver: &Maneuver<'_>) -> String {
    let way = title(maneuver);
    let turn = maneuver.how.turn;
    let onto_any_name = || maneuver.name.map(|_| format!(" onto {way}")).unwrap_or_default();
    let mut words = match (maneuver.how.kind, maneuver.exit) {
        _ if maneuver.road_class == "ferry" => format!("board {way}"),
        (Kind::Depart, _) => {
            format!("head {} on {way}", COMPASS[libm::round(maneuver.bearing / 45.0) as usize % COMPASS.len()])
        }
        (Kind::Turn | Kind::Ferry | Kind::Notification, _) => turning(turn, &way),
        (Kind::EndOfRoad, _) => format!("at the end of the road, {}", turning(turn, &way)),
        (Kind::Fork, _) if turn == Turn::Straight => format!("keep to the middle onto {way}"),
        (Kind::Fork, _) => format!("keep {} onto {way}", hand(turn)),
        (Kind::OnRamp, _) if turn == Turn::Straight => format!("take the ramp{}", onto_any_name()),
        (Kind::OnRamp, _) => format!("take the ramp on the {}{}", hand(turn), onto_any_name()),
        (Kind::OffRamp, _) => format!("take the exit on the {}{}", hand(turn), onto_any_name()),
        (Kind::Merge, _) => format!("merge {} onto {way}", hand(turn)),
        (Kind::Roundabout, Some(exit)) => format!("at the roundabout, take the {} exit onto {way}", ordinal(exit)),
        (Kind::ExitRoundabout, _) => format!("leave the roundabout onto {way}"),
        (Kind::Roundabout, None) => "enter the roundabout".into(),
    };
    if let Some(towards) = maneuver.towards {
        words.extend([" towards ", towards]);
    }
    let notes = Vec::from_iter(maneuver.notes.iter().copied().filter(|note| !way.to_lowercase().contains(note)));
    if !notes.is_empty() {
        words.extend([" (", &notes.join(", "), ")"]);
    }
    words
}
