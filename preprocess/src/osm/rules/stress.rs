//! The level of traffic stress for cyclists, from 1 to 4 (Mekuria, Furth and Nixon, 2012). A map lacks most of what that
//! method asks for, so the table follows the estimate that Conveyal published for r5.

use super::{Tags, speed::posted_limit};

/// 25 mph, with room for rounding.
const SLOW_KMH: f32 = 40.5;
const FEW_LANES: u32 = 3;

#[derive(Clone, Copy)]
enum Limit {
    Any,
    Slow,
    Unknown,
}

#[derive(Clone, Copy)]
enum Lanes {
    Any,
    Few,
    FewOrUnknown,
}

/// What a cyclist has beside the cars, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    None,
    Lane,
    /// A track of its own, or a way without cars.
    Apart,
}

const ANY: &[&str] = &[];
const SIDE_STREETS: &[&str] = &["residential", "living_street", "service", "track", "ferry"];
const MINOR_ROADS: &[&str] = &["tertiary", "unclassified", "road"];

/// The first row that fits gives the level, and with none it is 4.
#[rustfmt::skip]
const LEVELS: [(&[&str], Room, Limit, Lanes, u8); 7] = [
    // class       at least     limit           lanes                level
    (ANY,          Room::Apart, Limit::Any,     Lanes::Any,          1),
    (SIDE_STREETS, Room::None,  Limit::Any,     Lanes::Any,          1),
    (ANY,          Room::None,  Limit::Slow,    Lanes::FewOrUnknown, 2),
    (MINOR_ROADS,  Room::None,  Limit::Unknown, Lanes::Few,          2),
    (MINOR_ROADS,  Room::Lane,  Limit::Any,     Lanes::Any,          2),
    (MINOR_ROADS,  Room::None,  Limit::Any,     Lanes::Any,          3),
    (ANY,          Room::Lane,  Limit::Any,     Lanes::Any,          3),
];

fn room(tags: Tags<'_>, has_cars: bool) -> Room {
    let of_key = |key| match tags.get(key) {
        Some("track" | "opposite_track") => Room::Apart,
        Some("lane" | "opposite_lane") => Room::Lane,
        _ => Room::None,
    };
    let beside = ["cycleway", "cycleway:both", "cycleway:left", "cycleway:right"].map(of_key);
    if has_cars { beside.into_iter().max().unwrap_or(Room::None) } else { Room::Apart }
}

/// A way's own `lts` tag comes first. `has_cars` is whether cars may drive through.
pub fn level(tags: Tags<'_>, class: &str, has_cars: bool) -> u8 {
    let stated = tags.get("lts").and_then(|level| level.parse().ok()).filter(|level| (1..=4).contains(level));
    let room = room(tags, has_cars);
    let kmh = || posted_limit(tags, 0).into_iter().chain(posted_limit(tags, 1)).reduce(f32::max);
    let count = || tags.get("lanes").and_then(|lanes| lanes.parse::<u32>().ok());
    let fits = |&&(classes, least, limit, lanes, _): &&(&[&str], Room, Limit, Lanes, u8)| {
        let fits_limit = || match limit {
            Limit::Any => true,
            Limit::Slow => kmh().is_some_and(|kmh| kmh <= SLOW_KMH),
            Limit::Unknown => kmh().is_none(),
        };
        let fits_lanes = || match lanes {
            Lanes::Any => true,
            Lanes::Few => count().is_some_and(|count| count <= FEW_LANES),
            Lanes::FewOrUnknown => count().is_none_or(|count| count <= FEW_LANES),
        };
        (classes.is_empty() || classes.contains(&class)) && room >= least && fits_limit() && fits_lanes()
    };
    stated.or_else(|| LEVELS.iter().find(fits).map(|row| row.4)).unwrap_or(4)
}
