//! MOTIS's modes, profiles, speeds and change times as patterns.

use super::{
    modes::{self, Modes},
    parameters::{Parameters, cannot_be, place},
};
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};
use wayword_answer::requests::Refusal;
use wayword_engine::{Location, View};
use wayword_formats::{FeedDetails, Layer, TimetableSetup};

/// A pattern with more changes has too many states, and no journey needs them.
const MOST_COUNTED_TRANSFERS: u32 = 12;
/// The parameters of a lorry, with the setting of each and its most.
const LORRY: [(&str, &str, f64); 5] = [
    ("vehicleHeight", "height", 10.0),
    ("vehicleWidth", "width", 10.0),
    ("vehicleLength", "length", 100.0),
    ("vehicleWeight", "weight", 200.0),
    ("vehicleTopSpeed", "top_speed", 400.0),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Before,
    After,
    Direct,
}

/// All that a request says of how it travels.
pub struct Travel {
    /// Any number of edges on foot.
    walk: &'static str,
    /// One ride, or `None` if no route of the blob is allowed.
    ride: Option<String>,
    max_transfers: Option<u32>,
    /// The ways to the first ride, and from the last.
    ends: [String; 2],
    ends_cycle: bool,
    /// How long those may take, if the request says.
    pub longest_ends: [Option<Duration>; 2],
    pub longest_walk: Option<Duration>,
    walk_speed: Option<String>,
    bike_speed: Option<String>,
    change: Option<String>,
    lorry: Vec<String>,
}

fn quoted(name: &str) -> String {
    format!("route=\"{}\"", name.replace('\\', r"\\").replace('"', "\\\""))
}

/// The tests that let through just the rides of some modes. A vehicle that has routes of both kinds lists the allowed ones.
fn ride_tests(view: &View<'_>, allowed: &Modes) -> Result<Vec<String>, Refusal> {
    let (Some(timetable), false) = (view.timetable, allowed.has_all()) else {
        return Ok(Vec::from_iter(view.timetable.map(|_| "ride".into())));
    };
    let mut names = BTreeMap::<&str, [BTreeSet<&str>; 2]>::new();
    for route in modes::feeds(view)?.routes.iter() {
        let vehicle = view.alphabet.tags_of(route.class).nth(1).unwrap_or("ride");
        let is_allowed = allowed.has(modes::of_route_type(route.kind));
        names.entry(vehicle).or_default()[usize::from(is_allowed)].insert(timetable.texts.at(route.name));
    }
    let mut tests = Vec::new();
    for (vehicle, [barred, allowed]) in names.into_iter().filter(|(_, [_, allowed])| !allowed.is_empty()) {
        if let Some(name) = barred.intersection(&allowed).next() {
            let cause =
                format!("transitModes parts two {vehicle} routes that are both named {name:?}; allow both or neither");
            return Err(Refusal::bad(cause));
        }
        let routes = Vec::from_iter(allowed.into_iter().map(quoted)).join("|");
        tests.push(if barred.is_empty() { format!("ride, {vehicle}") } else { format!("ride, {vehicle}, {routes}") });
    }
    Ok(tests)
}

/// `change` is the least time for a change, so an additional time is added to the blob's own.
fn change(view: &View<'_>, given: &Parameters) -> Result<Option<String>, Refusal> {
    let least = given.number("minTransferTime", 0.0..=600.0)?.unwrap_or(0.0);
    let additional = given.number("additionalTransferTime", 0.0..=600.0)?.unwrap_or(0.0);
    let built = view.section::<TimetableSetup>(0)?.map_or(0, |setup| setup.min_change.to_native());
    let seconds = (60.0 * least).max(built.into()) + 60.0 * additional;
    Ok((seconds > built.into()).then(|| format!("change={seconds:.0}s")))
}

fn refuse_reservations(view: &View<'_>, given: &Parameters) -> Result<(), Refusal> {
    let details = view.section::<FeedDetails>(0)?.filter(|_| given.text("noCompulsoryReservation") == Some("true"));
    if details
        .is_some_and(|details| details.arrangements.items.iter().any(|call| call.names().contains(&Some("phone"))))
    {
        return Err(cannot_be("noCompulsoryReservation", "true", "wayword tells of a booking, but cannot avoid it"));
    }
    given.flag("noCompulsoryReservation", false).map(drop)
}

/// A rented vehicle is always a bike.
fn refuse_other_rentals(given: &Parameters) -> Result<(), Refusal> {
    for name in ["directRentalFormFactors", "preTransitRentalFormFactors", "postTransitRentalFormFactors"] {
        if let Some(forms) = given.list(name).filter(|forms| !forms.is_empty() && !forms.contains(&"BICYCLE")) {
            return Err(cannot_be(name, &forms.join(","), "wayword rents only BICYCLE"));
        }
    }
    Ok(())
}

impl Travel {
    pub fn read(view: &View<'_>, given: &Parameters) -> Result<Self, Refusal> {
        refuse_reservations(view, given)?;
        refuse_other_rentals(given)?;
        let (walk, wheelchair) = match given.text("pedestrianProfile").unwrap_or("FOOT") {
            "FOOT" => ("[walk]*", ""),
            "WHEELCHAIR" => ("[walk, !steps, !rough]*", ", wheelchair"),
            other => return Err(cannot_be("pedestrianProfile", other, "write FOOT or WHEELCHAIR")),
        };
        let bicycle = if given.flag("requireBikeTransport", false)? { ", bicycle" } else { "" };
        let tests = ride_tests(view, &Modes::read(given, "transitModes")?)?;
        let rides = Vec::from_iter(tests.iter().map(|test| format!("[{test}{wheelchair}{bicycle}]")));
        let speed = |name, setting: &str| {
            Ok::<_, Refusal>(given.number(name, 0.15..=27.0)?.map(|speed| format!("{setting}={:.3}", 3.6 * speed)))
        };
        let seconds =
            |name| Ok::<_, Refusal>(given.whole(name, 0..=86_400)?.map(|seconds| Duration::from_secs(seconds.into())));
        let mut lorry = vec!["lorry=yes".into()];
        for (name, setting, most) in LORRY {
            lorry.extend(given.number(name, 0.5..=most)?.map(|value| format!("{setting}={value}")));
        }
        let mut travel = Self {
            walk,
            ride: (!rides.is_empty()).then(|| format!("({})", rides.join(" | "))),
            max_transfers: given.whole("maxTransfers", 0..=u32::MAX)?.filter(|&most| most <= MOST_COUNTED_TRANSFERS),
            ends: Default::default(),
            ends_cycle: false,
            longest_walk: None,
            longest_ends: [seconds("maxPreTransitTime")?, seconds("maxPostTransitTime")?],
            walk_speed: speed("pedestrianSpeed", "walk_speed")?,
            bike_speed: speed("cyclingSpeed", "bike_speed")?,
            change: change(view, given)?,
            lorry,
        };
        travel.read_end(view, given, "preTransitModes", Part::Before)?;
        travel.read_end(view, given, "postTransitModes", Part::After)?;
        Ok(travel)
    }

    /// As in MOTIS, a vehicle may be used for a quarter of an hour unless the request says otherwise.
    fn read_end(&mut self, view: &View<'_>, given: &Parameters, name: &'static str, part: Part) -> Result<(), Refusal> {
        let own_place = given.text(if part == Part::After { "toPlace" } else { "fromPlace" }).map(place);
        // MOTIS applies the modes only at a position.
        let is_at_stop = matches!(own_place, Some(Location::Stop(_)));
        let modes = given.list(name).filter(|modes| !modes.is_empty() && !is_at_stop).unwrap_or(vec!["WALK"]);
        let ways: Vec<String> = modes.iter().map(|mode| self.street(name, mode, part)).collect::<Result<_, _>>()?;
        let end = usize::from(part == Part::After);
        self.ends[end] = format!("({})", ways.join(" | "));
        self.ends_cycle |= modes.iter().any(|mode| cycles(view, mode));
        if modes != ["WALK"] {
            self.longest_ends[end].get_or_insert(Duration::from_secs(15 * 60));
        }
        Ok(())
    }

    fn street(&self, name: &str, mode: &str, part: Part) -> Result<String, Refusal> {
        let walk = self.walk;
        let vehicle = match mode {
            "WALK" => return Ok(walk.into()),
            "RENTAL" => return Ok(format!("{walk} [rental]+ {walk}")),
            "CAR_PARKING" if part != Part::After => return Ok(format!("[car]* [@parking] {walk}")),
            "BIKE" => "[bike]*",
            "CAR" | "CAR_DROPOFF" => "[car]*",
            "HGV" if part == Part::Direct => "[car]*",
            _ => {
                return Err(cannot_be(
                    name,
                    mode,
                    "use WALK, BIKE, RENTAL, CAR or, before the first ride, CAR_PARKING",
                ));
            }
        };
        Ok(match part {
            Part::Before => format!("{vehicle} {walk}"),
            Part::After => format!("{walk} {vehicle}"),
            Part::Direct => vehicle.into(),
        })
    }

    /// The pattern of one of `directModes`.
    pub fn direct(&self, view: &View<'_>, mode: &str) -> Result<String, Refusal> {
        let settings = match mode {
            "HGV" => self.lorry.iter().collect(),
            "CAR" | "CAR_DROPOFF" => Vec::new(),
            _ => self.walk_speed.iter().chain(self.bike_speed.iter().filter(|_| cycles(view, mode))).collect(),
        };
        Ok(with_settings(self.street("directModes", mode, Part::Direct)?, settings))
    }

    /// The pattern of the journeys with rides, and of walking all the way if that is to compete with them.
    pub fn transit(&self, or_walk: bool) -> Option<String> {
        let Self { walk, ends: [before, after], .. } = self;
        let ride = self.ride.as_ref()?;
        let changes = self.max_transfers.map_or("*".into(), |most| format!("{{,{most}}}"));
        let rides = format!("{before} {ride} ({walk} {ride}){changes} {after}");
        let bike_speed = self.bike_speed.iter().filter(|_| self.ends_cycle);
        let longest_walk = self.longest_walk.map(|longest| format!("longest_walk={}s", longest.as_secs()));
        let settings = self.walk_speed.iter().chain(bike_speed).chain(&self.change).chain(&longest_walk).collect();
        Some(with_settings(if or_walk { format!("{rides} | {walk}") } else { rides }, settings))
    }
}

fn cycles(view: &View<'_>, mode: &str) -> bool {
    mode == "BIKE" && view.facts.layers.has(Layer::Bike) || mode == "RENTAL" && view.facts.layers.has(Layer::Rental)
}

fn with_settings(language: String, settings: Vec<&String>) -> String {
    let separators = ["; "].into_iter().chain(std::iter::repeat(", "));
    settings.into_iter().zip(separators).fold(language, |pattern, (setting, separator)| pattern + separator + setting)
}
