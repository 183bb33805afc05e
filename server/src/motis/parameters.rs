//! Reads MOTIS's parameters, and refuses by name each one that would change an answer and has not been read.

use crate::edition::Edition;
use std::{cell::RefCell, collections::BTreeSet, ops::RangeInclusive};
use wayword_answer::{
    Options, Question, Service,
    requests::{Host, Refusal, parameters::Pairs},
};
use wayword_engine::{Coordinate, Location};

/// These say how MOTIS searches, or what it has no need to do here.
#[rustfmt::skip]
const WITHOUT_EFFECT: [&str; 7] = [
    "algorithm", "timeout", "useRoutedTransfers", "fastestDirectFactor", "fastestSlowDirectFactor", "passengers", "luggage",
];

/// These are taken only at the value that asks for nothing.
const NEUTRAL: [(&str, &str); 14] = [
    ("elevationCosts", "NONE"),
    ("ignoreDirectRentalReturnConstraints", "false"),
    ("ignorePostTransitRentalReturnConstraints", "false"),
    ("ignorePreTransitRentalReturnConstraints", "false"),
    ("maxMatchingDistance", "250"),
    ("numLegAlternatives", "0"),
    ("realtimeMode", "REALTIME"),
    ("requireCarTransport", "false"),
    ("slowDirect", "false"),
    ("timetableView", "true"),
    ("transferTimeFactor", "1"),
    ("vehicleHazmat", "false"),
    ("vehicleHazmatWater", "false"),
    ("withScheduledSkippedStops", "false"),
];

pub struct Parameters {
    pairs: Pairs,
    read: RefCell<BTreeSet<&'static str>>,
}

pub fn cannot_be(name: &str, value: &str, remedy: &str) -> Refusal {
    Refusal::bad(format!("{name} cannot be {value:?}; {remedy}"))
}

impl Parameters {
    pub fn new(pairs: Pairs) -> Self {
        Self { pairs, read: RefCell::default() }
    }

    fn each(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.read.borrow_mut().insert(name);
        self.pairs.iter().filter(move |(given, _)| given == name).map(|(_, value)| value.as_str())
    }

    /// `None` if it is missing or empty.
    pub fn text(&self, name: &'static str) -> Option<&str> {
        self.each(name).last().filter(|text| !text.is_empty())
    }

    pub fn required(&self, name: &'static str) -> Result<&str, Refusal> {
        self.text(name).ok_or_else(|| Refusal::bad(format!("{name} is missing; give it")))
    }

    /// A list repeats its name, or has commas. An empty value is an empty list.
    pub fn list(&self, name: &'static str) -> Option<Vec<&str>> {
        let mut values = self.each(name).peekable();
        values.peek()?;
        Some(values.flat_map(|value| value.split(',')).filter(|item| !item.is_empty()).collect())
    }

    pub fn flag(&self, name: &'static str, default: bool) -> Result<bool, Refusal> {
        self.text(name)
            .map_or(Ok(default), |text| text.parse().map_err(|_| cannot_be(name, text, "write true or false")))
    }

    pub fn number(&self, name: &'static str, range: RangeInclusive<f64>) -> Result<Option<f64>, Refusal> {
        let remedy = || format!("write a number from {} to {}", range.start(), range.end());
        let read = |text: &str| {
            text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| cannot_be(name, text, &remedy()))
        };
        self.text(name).map(read).transpose()
    }

    pub fn whole(&self, name: &'static str, range: RangeInclusive<u32>) -> Result<Option<u32>, Refusal> {
        Ok(self.number(name, f64::from(*range.start())..=f64::from(*range.end()))?.map(|number| number as u32))
    }

    pub fn position(&self, name: &'static str) -> Result<Option<Coordinate>, Refusal> {
        let read = |text| match place(text) {
            Location::Point(point) => Ok(point),
            _ => Err(cannot_be(name, text, "write a latitude and a longitude, such as 45.4642,9.19")),
        };
        self.text(name).map(read).transpose()
    }

    /// The first of the languages that are asked for.
    pub fn language(&self) -> Option<&str> {
        self.list("language")?.first().copied()
    }

    /// Call it once all that the service follows has been read.
    pub fn refuse_the_rest(&self) -> Result<(), Refusal> {
        let read = self.read.borrow();
        for (name, value) in
            self.pairs.iter().filter(|(name, value)| !read.contains(name.as_str()) && !value.is_empty())
        {
            let is_same = |neutral: &str| {
                neutral == value || value.parse::<f64>().is_ok_and(|number| neutral.parse() == Ok(number))
            };
            match NEUTRAL.iter().find(|(known, _)| known == name) {
                Some((_, neutral)) if is_same(neutral) => {}
                Some((_, neutral)) => return Err(cannot_be(name, value, &format!("wayword follows only {neutral}"))),
                None if WITHOUT_EFFECT.contains(&name.as_str()) => {}
                None => {
                    return Err(Refusal::bad(format!(
                        "wayword cannot follow the parameter {name:?} here; leave it out"
                    )));
                }
            }
        }
        Ok(())
    }

    /// A question with the request's time and language, and some options of wayword's own.
    pub fn question(
        &self,
        edition: &Edition,
        service: Service,
        mut options: Vec<(&str, String)>,
    ) -> Result<Question, Refusal> {
        let now = edition.now();
        let time = self.text("time").map(String::from);
        if self.flag("arriveBy", false)? {
            options.push(("arrive-by", time.unwrap_or_else(|| super::places::utc(now))));
        } else {
            options.extend(time.map(|time| ("depart", time)));
        }
        let mut options = Options::parse(service, options)?;
        options.audience.language = self.language().unwrap_or_default().into();
        edition.caps().limit(&mut options, 1);
        let pattern = edition.pattern(&options.pattern)?;
        Ok(Question::with_pattern(&edition.atlas, options, now, pattern)?)
    }
}

/// `LAT,LON`, perhaps with a level, or else a stop's id.
pub fn place(text: &str) -> Location {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    let point = match numbers.as_deref() {
        Ok([lat, lon] | [lat, lon, _]) => Coordinate::new(*lat, *lon).ok(),
        _ => None,
    };
    point.map_or_else(|| Location::Stop(text.into()), Location::Point)
}
