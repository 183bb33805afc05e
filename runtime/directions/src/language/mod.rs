//! The words of directions. Each language is one file of messages.

mod de;
mod en;
mod es;
mod fr;
mod it;
mod pt;

use alloc::string::String;

/// A text with a `{name}` for each value that [`fill`] puts in.
pub type Message = &'static str;

static ALL: [&Messages; 6] = [&en::MESSAGES, &de::MESSAGES, &es::MESSAGES, &fr::MESSAGES, &it::MESSAGES, &pt::MESSAGES];

#[derive(Debug)]
pub struct Messages {
    pub tag: Message,
    pub decimal_mark: Message,
    /// Clockwise from north.
    pub compass: [Message; 8],
    pub depart: Message,
    /// From sharp left to sharp right, and last the U-turn.
    pub turns: [Message; 8],
    pub end_of_road: Message,
    /// Each array of three is for left, straight on and right.
    pub forks: [Message; 3],
    pub on_ramps: [Message; 3],
    pub off_ramps: [Message; 3],
    /// Without a number, and with one.
    pub exits: [Message; 2],
    pub merges: [Message; 3],
    pub roundabout: Message,
    /// The last is for all further numbers.
    pub ordinals: [Message; 7],
    pub enter_roundabout: Message,
    pub leave_roundabout: Message,
    pub board_ferry: Message,
    pub onto: Message,
    pub towards: Message,
    /// In the order of `NAMELESS` in `wording.rs`, and then a slip road and a square.
    pub nameless: [Message; 15],
    /// In the order of a manoeuvre's notes.
    pub notes: [Message; 6],
    /// What is spoken.
    pub arrivals: [Message; 3],
    pub arrived: [Message; 3],
    pub destination: Message,
    pub ahead: Message,
    pub then: Message,
    pub go_on: Message,
    /// For metres and kilometres, and then for feet and miles: the small unit, one of the large, and any other number of it.
    pub spoken_units: [Message; 6],
    /// On foot, by bike and by car.
    pub legs: [Message; 3],
    pub to_stop: Message,
    /// Renting, returning, and a station without a name.
    pub rental: [Message; 3],
    pub level_changes: [Message; 3],
    pub visit: Message,
    pub unnamed_place: Message,
    pub on_foot: Message,
    /// Known, and unknown.
    pub hours: [Message; 2],
    /// Without a stay, and with one.
    pub via: [Message; 2],
    pub wait: Message,
    pub arrive: Message,
    pub fare: Message,
    pub times: Message,
    pub hills: Message,
    pub already_there: Message,
    /// Of a choice, and of a plan's journey.
    pub titles: [Message; 2],
    pub ends: [Message; 3],
    /// One, and several.
    pub rides: [Message; 2],
    pub stops: [Message; 2],
    /// In the order of `VEHICLES` in the answer's `rides.rs`.
    pub vehicles: [Message; 8],
    /// For boarding, and for staying seated.
    pub take: [Message; 2],
    pub board: Message,
    /// For getting off, and for staying seated.
    pub alight: [Message; 2],
    pub platform: Message,
    pub local_time: Message,
    pub punctuality: [Message; 3],
    pub extra_trip: Message,
    pub cancelled: Message,
    pub skipped: Message,
    pub alert: Message,
    /// For being picked up, and for being set down.
    pub on_request: [Message; 2],
    pub if_booked: [Message; 2],
    pub agency: Message,
}

impl Messages {
    /// A region falls back to its language, and any other language to English.
    pub fn of(tag: &str) -> &'static Self {
        let language = tag.split('-').next().unwrap_or("");
        ALL.into_iter().find(|messages| messages.tag.eq_ignore_ascii_case(language)).unwrap_or(ALL[0])
    }
}

/// A value is copied as it is, even if it has braces.
pub fn fill(message: Message, values: &[(&str, &str)]) -> String {
    let mut parts = message.split(['{', '}']);
    let mut text = String::with_capacity(2 * message.len() + 16);
    while let Some(literal) = parts.next() {
        text.push_str(literal);
        let value = parts.next().and_then(|wanted| values.iter().find(|(name, _)| *name == wanted));
        text.push_str(value.map_or("", |(_, value)| value));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, vec::Vec};

    #[test]
    fn each_message_has_the_values_of_the_english_one() {
        let values = |messages: &Messages| {
            let listing = format!("{messages:#?}");
            let names = |line: &str| {
                let mut names = Vec::from_iter(line.split(['{', '}']).skip(1).step_by(2).map(String::from));
                names.sort();
                names
            };
            Vec::from_iter(listing.lines().map(names))
        };
        ALL.iter().for_each(|messages| assert_eq!(values(messages), values(ALL[0]), "{}", messages.tag));
    }
}
