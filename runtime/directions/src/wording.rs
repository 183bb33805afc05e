//! A manoeuvre and a distance in words.

use crate::{
    angles::hand_of,
    decision::Kind,
    language::{Message, Messages, fill},
    maneuvers::{Maneuver, NOTES},
};
use alloc::{
    borrow::Cow,
    format,
    string::{String, ToString},
    vec::Vec,
};
use wayword_engine::turn::{Hand, Turn};

pub const FOOT_METERS: f64 = 0.3048;
pub const MILE_METERS: f64 = 1609.344;

/// The classes that are called alike where a way has no name. Any other is a path.
const NAMELESS: [&[&str]; 13] = [
    &["motorway"],
    &["trunk", "primary", "secondary", "tertiary", "unclassified", "road", "busway"],
    &["residential", "living_street"],
    &["service"],
    &["pedestrian", "footway"],
    &["cycleway"],
    &["steps"],
    &["elevator"],
    &["ferry"],
    &["track"],
    &["platform"],
    &["corridor"],
    &["path"],
];

/// A language and its units.
#[derive(Clone, Copy)]
pub struct Wording {
    pub messages: &'static Messages,
    pub is_imperial: bool,
}

/// Chooses among messages for left, straight on and right.
pub fn by_side(messages: [Message; 3], side: Option<Hand>) -> Message {
    match side {
        Some(Hand::Left) => messages[0],
        None => messages[1],
        Some(Hand::Right) => messages[2],
    }
}

impl Wording {
    /// Rounded to a tenth.
    fn tenths(self, number: f64) -> String {
        let tenths = libm::rint(10.0 * number) as u64;
        format!("{}{}{}", tenths / 10, self.messages.decimal_mark, tenths % 10)
    }

    pub fn distance(self, meters: f64) -> String {
        match self.is_imperial {
            true if meters < 0.1 * MILE_METERS => self.height(meters),
            true => self.tenths(meters / MILE_METERS) + " mi",
            false if meters < 995.0 => self.height(meters),
            false => self.tenths(meters / 1000.0) + " km",
        }
    }

    pub fn height(self, meters: f64) -> String {
        let (unit, symbol) = if self.is_imperial { (FOOT_METERS, "ft") } else { (1.0, "m") };
        format!("{} {symbol}", libm::rint(meters / unit) as u64)
    }

    /// Rounded as a navigator would say it.
    pub fn spoken_distance(self, meters: f64) -> String {
        let [small, large] = if self.is_imperial { [FOOT_METERS, MILE_METERS] } else { [1.0, 1000.0] };
        let units = &self.messages.spoken_units[3 * usize::from(self.is_imperial)..];
        let rounded = |number: f64, step: f64| step * libm::round(number / step).max(1.0);
        let few = rounded(meters / small, if meters / small < 100.0 { 10.0 } else { 50.0 });
        let many = rounded(meters / large, if meters < 3.0 * large { 0.1 } else { 1.0 });
        let (message, number) = match libm::round(10.0 * many) as u64 {
            _ if few < 1000.0 => (units[0], (few as u64).to_string()),
            10 => (units[1], String::new()),
            tenths if tenths % 10 == 0 => (units[2], (tenths / 10).to_string()),
            _ => (units[2], self.tenths(many)),
        };
        fill(message, &[("number", &number)])
    }

    /// Chooses between the messages for one and for several.
    pub fn counted(messages: [Message; 2], count: usize) -> String {
        fill(messages[usize::from(count != 1)], &[("number", &count.to_string())])
    }

    /// The street's name and numbers, or else what kind of way it is.
    pub fn way<'r>(self, maneuver: &Maneuver<'r>) -> Cow<'r, str> {
        let Maneuver { name, number, road_class: class, how, .. } = *maneuver;
        let [classes @ .., slip_road, square] = self.messages.nameless;
        match (name, number) {
            (Some(name), Some(number)) if !name.contains(number) => format!("{name} ({number})").into(),
            (Some(name), _) => name.into(),
            _ if how.is_link => slip_road.into(),
            _ if how.is_square && class == "pedestrian" => square.into(),
            _ => classes[NAMELESS.iter().position(|classes| classes.contains(&class)).unwrap_or(NAMELESS.len() - 1)]
                .into(),
        }
    }

    fn turning(self, turn: Turn, way: &str) -> String {
        let position = match turn {
            Turn::Sharp(Hand::Left) => 0,
            Turn::Plain(Hand::Left) => 1,
            Turn::Slight(Hand::Left) => 2,
            Turn::Straight => 3,
            Turn::Slight(Hand::Right) => 4,
            Turn::Plain(Hand::Right) => 5,
            Turn::Sharp(Hand::Right) => 6,
            Turn::Back => 7,
        };
        fill(self.messages.turns[position], &[("way", way)])
    }

    fn roundabout(self, maneuver: &Maneuver<'_>, exit: u32, way: &str) -> String {
        let ordinals = self.messages.ordinals;
        let nth = fill(ordinals[(exit as usize).min(ordinals.len()) - 1], &[("number", &exit.to_string())]);
        let name = maneuver.roundabout_name.map(|name| format!(" {name}")).unwrap_or_default();
        fill(self.messages.roundabout, &[("name", &name), ("nth", &nth), ("way", way)])
    }

    /// What to do, without notes or a distance.
    pub fn instruction(self, maneuver: &Maneuver<'_>) -> String {
        let messages = self.messages;
        let way = self.way(maneuver);
        let with_way = |message| fill(message, &[("way", &way)]);
        let turn = maneuver.how.turn;
        let side = hand_of(turn);
        let onto_any_name = || maneuver.name.map(|_| with_way(messages.onto)).unwrap_or_default();
        let mut words = match (maneuver.how.kind, maneuver.exit) {
            _ if maneuver.road_class == "ferry" => with_way(messages.board_ferry),
            (Kind::Depart, _) => {
                let compass = messages.compass[libm::round(maneuver.bearing / 45.0) as usize % messages.compass.len()];
                fill(messages.depart, &[("compass", compass), ("way", &way)])
            }
            (Kind::EndOfRoad, _) => fill(messages.end_of_road, &[("turn", &self.turning(turn, &way))]),
            (Kind::OffRamp, _) => {
                let exit = messages.exits[usize::from(maneuver.exit_number.is_some())];
                let exit = fill(exit, &[("number", maneuver.exit_number.unwrap_or(""))]);
                fill(by_side(messages.off_ramps, side), &[("exit", &exit)]) + &onto_any_name()
            }
            (Kind::OnRamp, _) => String::from(by_side(messages.on_ramps, side)) + &onto_any_name(),
            (Kind::Fork, _) => with_way(by_side(messages.forks, side)),
            (Kind::Merge, _) => with_way(by_side(messages.merges, side)),
            (Kind::Roundabout, Some(exit)) => self.roundabout(maneuver, exit, &way),
            (Kind::Roundabout, None) => messages.enter_roundabout.into(),
            (Kind::ExitRoundabout, _) => with_way(messages.leave_roundabout),
            _ => self.turning(turn, &way),
        };
        words.extend(maneuver.towards.map(|places| fill(messages.towards, &[("places", places)])));
        words
    }

    /// A line of directions.
    pub fn direction(self, maneuver: &Maneuver<'_>) -> String {
        let mut line = self.instruction(maneuver);
        let notes = NOTES.iter().zip(self.messages.notes).filter(|(note, _)| maneuver.notes.contains(note));
        let is_news = |word: &Message| !self.way(maneuver).to_lowercase().contains(&word.to_lowercase());
        let notes = Vec::from_iter(notes.map(|(_, word)| word).filter(is_news));
        if !notes.is_empty() {
            line.extend([" (", &notes.join(", "), ")"]);
        }
        line + ", " + &self.distance(maneuver.meters)
    }
}
