//! MOTIS's modes of public transport, from the route types of GTFS.

use super::parameters::{Parameters, cannot_be};
use std::{collections::BTreeSet, ops::RangeInclusive};
use wayword_answer::requests::Refusal;
use wayword_engine::{Ride, View, itinerary::route_of};
use wayword_formats::{ArchivedFeeds, Feeds};

/// The first range that holds a route type counts.
#[rustfmt::skip]
const MODES: [(&[RangeInclusive<u32>], &str); 13] = [
    (&[101..=101], "HIGHSPEED_RAIL"),
    (&[102..=102], "LONG_DISTANCE"),
    (&[105..=105], "NIGHT_RAIL"),
    (&[109..=109, 300..=399], "SUBURBAN"),
    (&[2..=2, 100..=199], "REGIONAL_RAIL"),
    (&[0..=0, 5..=5, 900..=999], "TRAM"),
    (&[1..=1, 12..=12, 400..=699], "SUBWAY"),
    (&[200..=299], "COACH"),
    (&[3..=3, 11..=11, 700..=899], "BUS"),
    (&[4..=4, 1000..=1099, 1200..=1299], "FERRY"),
    (&[1100..=1199], "AIRPLANE"),
    (&[6..=6, 1300..=1399], "AERIAL_LIFT"),
    (&[7..=7, 1400..=1499], "FUNICULAR"),
];

/// The names that stand for others.
const GROUPS: [(&str, &[&str]); 7] = [
    ("RAIL", &["HIGHSPEED_RAIL", "LONG_DISTANCE", "NIGHT_RAIL", "REGIONAL_RAIL", "SUBURBAN", "SUBWAY"]),
    ("REGIONAL_FAST_RAIL", &["REGIONAL_RAIL"]),
    ("METRO", &["SUBURBAN"]),
    ("AREAL_LIFT", &["AERIAL_LIFT"]),
    ("CABLE_CAR", &["FUNICULAR"]),
    // No blob has these.
    ("ODM", &[]),
    ("RIDE_SHARING", &[]),
];

pub fn feeds<'a>(view: &View<'a>) -> Result<&'a ArchivedFeeds, Refusal> {
    let feeds = view.section::<Feeds>(0)?;
    feeds.ok_or_else(|| Refusal::bad("this blob has no trips with ids; build it with --gtfs and this version"))
}

pub fn of_route_type(kind: u32) -> &'static str {
    MODES.iter().find(|(ranges, _)| ranges.iter().any(|range| range.contains(&kind))).map_or("OTHER", |(_, mode)| mode)
}

pub fn of_ride(feeds: &ArchivedFeeds, ride: &Ride<'_>) -> &'static str {
    route_of(ride).map_or("OTHER", |route| of_route_type(feeds.routes.at(route).kind))
}

pub struct Modes(BTreeSet<&'static str>);

impl Modes {
    /// The default is all of them.
    pub fn read(given: &Parameters, name: &'static str) -> Result<Self, Refusal> {
        let all = || MODES.iter().map(|&(_, mode)| mode).chain(["OTHER"]);
        let mut modes = BTreeSet::new();
        for item in given.list(name).unwrap_or(vec!["TRANSIT"]) {
            match (GROUPS.iter().find(|(group, _)| *group == item), all().find(|&mode| mode == item)) {
                _ if item == "TRANSIT" => modes.extend(all()),
                (Some((_, members)), _) => modes.extend(*members),
                (_, Some(mode)) => modes.extend([mode]),
                _ => return Err(cannot_be(name, item, "give modes of public transport, such as TRANSIT or BUS")),
            }
        }
        Ok(Self(modes))
    }

    pub fn has(&self, mode: &str) -> bool {
        self.0.contains(mode)
    }

    pub fn has_all(&self) -> bool {
        self.0.len() > MODES.len()
    }
}
