//! What a way is called, and what its signs and lane markings say.

use super::{Access, Profile, Tags, access, speed};
use wayword_formats::SpeedLimit;

/// Directions read out no more of a signpost's lines than this.
const MOST_DESTINATIONS: usize = 3;
const DIRECTIONS: [&str; 2] = ["forward", "backward"];
/// For a signpost's numbers, and for its places. The first key that a way has counts.
const SIGNPOST_KEYS: [&[&str]; 2] = [
    &["destination:ref", "destination:int_ref", "destination:ref:to"],
    &["destination", "destination:street", "destination:to", "destination:street:to"],
];
/// Who may use each lane, the most specific first.
const LANE_ACCESS_KEYS: [&str; 4] = ["motorcar:lanes", "motor_vehicle:lanes", "vehicle:lanes", "access:lanes"];
const RESERVED_LANE_KEYS: [&str; 3] = ["psv:lanes", "bus:lanes", "bicycle:lanes"];

/// Each pair is for along the way, and against it.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Signposts {
    /// Such as `A 1 / E 35`.
    pub number: String,
    pub is_nameless: bool,
    pub towards: [String; 2],
    pub exit: String,
    pub lanes: [String; 2],
}

pub fn joined(list: &str, separator: &str) -> String {
    let mut entries = Vec::new();
    for entry in list.split([';', '|']).map(str::trim).filter(|entry| !matches!(*entry, "" | "none")) {
        entries.extend((!entries.contains(&entry)).then_some(entry));
    }
    entries[..entries.len().min(MOST_DESTINATIONS)].join(separator)
}

/// A platform's `ref` is no road number.
fn road_numbers(tags: Tags<'_>) -> &str {
    let is_platform = ["highway", "railway", "public_transport"].iter().any(|key| tags.get(key) == Some("platform"));
    tags.get("ref").filter(|_| !is_platform).unwrap_or("")
}

/// A road without a name goes by its numbers.
pub fn street_name(tags: Tags<'_>) -> Box<str> {
    tags.get("name").map_or_else(|| road_numbers(tags).replace(';', " / ").into(), Box::from)
}

/// The keys of one direction of a way.
#[derive(Clone, Copy)]
struct Directed<'a> {
    tags: Tags<'a>,
    direction: &'static str,
    /// Whether a key without a direction holds.
    takes_plain_keys: bool,
}

impl<'a> Directed<'a> {
    fn get(self, key: &str) -> Option<&'a str> {
        self.tags.get_joined(&[key, self.direction]).or(self.tags.get(key).filter(|_| self.takes_plain_keys))
    }

    /// What all lanes are signposted for. A sign over only some of them is for a junction further on.
    fn on_all_lanes(self, key: &str) -> Option<String> {
        let lanes = Vec::from_iter(self.get(&format!("{key}:lanes"))?.split('|'));
        let is_on_all =
            |entry: &&str| lanes.iter().all(|lane| lane.split(';').any(|other| other.trim() == entry.trim()));
        Some(Vec::from_iter(lanes[0].split(';').filter(is_on_all)).join(";"))
    }

    /// Such as `A 4: Köln, Düren`.
    fn towards(self) -> String {
        let part = |(keys, separator): (&[&str], &str)| {
            let list =
                keys.iter().find_map(|key| self.get(key)).map(String::from).or_else(|| self.on_all_lanes(keys[0]));
            list.map(|list| joined(&list, separator)).filter(|part| !part.is_empty())
        };
        Vec::from_iter(SIGNPOST_KEYS.into_iter().zip([" / ", ", "]).filter_map(part)).join(": ")
    }

    /// The markings of the lanes. One that cars may not use gains the marking `closed`.
    fn lanes(self) -> String {
        let Some(markings) = self.get("turn:lanes").or_else(|| self.get("turn")) else { return String::new() };
        let mut lanes = Vec::from_iter(markings.split('|').map(|lane| lane.replace(' ', "")));
        if lanes.iter().all(|lane| matches!(lane.as_str(), "" | "none")) {
            return String::new();
        }
        let count = lanes.len();
        let fitting =
            |key: &str| self.get(key).map(|list| Vec::from_iter(list.split('|'))).filter(|list| list.len() == count);
        let access = Vec::from_iter(LANE_ACCESS_KEYS.into_iter().filter_map(fitting));
        let reserved = Vec::from_iter(RESERVED_LANE_KEYS.into_iter().filter_map(fitting));
        for (position, lane) in lanes.iter_mut().enumerate() {
            let is_closed = match access.iter().find_map(|lanes| access::value(lanes[position], Profile::Car)) {
                Some(access) => access == Access::No,
                None => reserved.iter().any(|lanes| lanes[position] == "designated"),
            };
            lane.push_str(if is_closed { ";closed" } else { "" });
        }
        // A centre lane, which both directions share, lies on the side to which it turns.
        match self.tags.get("turn:lanes:both_ways") {
            Some("left") => lanes.insert(0, "left".into()),
            Some("right") => lanes.push("right".into()),
            _ => {}
        }
        lanes.join("|")
    }
}

impl Signposts {
    pub fn of(tags: Tags<'_>, is_one_way: bool) -> Option<Box<Self>> {
        let is_sign =
            |key: &str| matches!(key.split(':').next(), Some("ref" | "destination" | "turn")) || key == "junction:ref";
        if !tags.0.iter().any(|(key, _)| is_sign(key)) {
            return None;
        }
        let flow = usize::from(tags.get("oneway") == Some("-1"));
        let sides = [0, 1].map(|side| Directed { tags, direction: DIRECTIONS[side], takes_plain_keys: side == flow });
        // Without a direction, the markings of a two-way street could be either side's.
        let has_one_flow = is_one_way || tags.is_set("oneway");
        let marked =
            |side: Directed<'_>| Directed { takes_plain_keys: side.takes_plain_keys && has_one_flow, ..side }.lanes();
        let number = joined(road_numbers(tags), " / ");
        Some(Box::new(Self {
            is_nameless: tags.get("name").is_none() && !number.is_empty(),
            number,
            towards: sides.map(Directed::towards),
            exit: joined(tags.get("junction:ref").unwrap_or(""), " / "),
            lanes: sides.map(marked),
        }))
    }
}

/// The limit for cars along a way, or against it. One that is only implied by a kind of road differs by country, and is unknown.
pub fn signed_limit(tags: Tags<'_>, side: usize) -> SpeedLimit {
    let Some(text) = speed::posted(tags, side) else { return SpeedLimit::default() };
    let is_mph = speed::is_in_mph(text);
    let kmh = speed::limit(text, None).filter(|_| text.contains(|c: char| c.is_ascii_digit()));
    let speed = match kmh {
        Some(kmh) => (if is_mph { kmh / speed::MILE_KM } else { kmh }).round() as u8,
        None if text == "none" => SpeedLimit::UNLIMITED,
        None => 0,
    };
    SpeedLimit { speed, is_mph: (is_mph && kmh.is_some()).into() }
}
