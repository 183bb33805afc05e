//! Every option of a query: its name, its help and its parser.
//!
//! A row of [`SPECS`] gives an option to the command, to HTTP with its OpenAPI description, and to Python.

use super::{
    duration,
    specs::{Kind, Service},
};
use crate::{Atlas, Engine, Error, Location, Pattern};
use alloc::{format, string::String, vec::Vec};
use core::{str::FromStr, time::Duration};

/// The place in `stay` that stands for every via.
const EVERY_VIA: &str = "via";

/// All that goes into a compiled pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "not an API")]
pub struct Recipe {
    pattern: Option<String>,
    modes: Option<String>,
    max_left_turns: Option<u32>,
    visit: Vec<String>,
    /// Each with its kind of place.
    stays: Vec<(String, Duration)>,
}

#[allow(missing_docs, reason = "not an API")]
impl Recipe {
    pub fn names_a_pattern(&self) -> bool {
        self.pattern.is_some() || self.modes.is_some()
    }

    /// The same visits, stays and turns on another pattern.
    #[must_use]
    pub fn with_pattern(&self, text: &str) -> Self {
        Self { pattern: Some(text.into()), modes: None, ..self.clone() }
    }

    pub fn compile(&self, atlas: &Atlas) -> Result<Pattern, Error> {
        let mut pattern = match (&self.pattern, &self.modes) {
            (Some(text), _) => atlas.pattern(text),
            (_, Some(letters)) => atlas.modes(letters),
            _ => atlas.default_pattern(),
        }?;
        if let Some(turns) = self.max_left_turns {
            pattern = pattern.with_max_left_turns(atlas, turns)?;
        }
        if !self.visit.is_empty() {
            pattern = pattern.with_visits(atlas, &Vec::from_iter(self.visit.iter().map(String::as_str)))?;
        }
        self.stays.iter().try_fold(pattern, |pattern, (kind, stay)| pattern.with_stay(atlas, kind, *stay))
    }
}

/// A query's options, checked as far as that can be done without a blob.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub(super) recipe: Recipe,
    pub(super) depart: Option<String>,
    pub(super) arrive_by: Option<String>,
    pub(super) horizon: Option<Duration>,
    pub(super) window: Option<Duration>,
    pub(super) alternatives: Option<usize>,
    pub(super) within: Vec<String>,
    pub(super) via: Vec<Location>,
    /// Each with its via's number from 1, or none for every via.
    via_stays: Vec<(Option<usize>, Duration)>,
    pub(super) max_meters: Option<f64>,
    pub(super) max_walk: Option<f64>,
    pub(super) max_shared: Option<u32>,
    pub(super) epsilon: f64,
    pub(super) simple: bool,
    pub(super) grammar: Option<String>,
    pub(super) engine: Engine,
    pub(super) overdo: f64,
    pub(super) max_work: Option<u64>,
    /// In MiB.
    pub(super) max_memory: Option<u32>,
}

/// Why a value cannot be read.
enum Fault {
    Remedy(&'static str),
    Whole(Error),
}

impl From<&'static str> for Fault {
    fn from(remedy: &'static str) -> Self {
        Self::Remedy(remedy)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Whole(error)
    }
}

/// One option.
#[allow(missing_docs, reason = "not an API")]
pub struct Spec {
    pub name: &'static str,
    /// What stands for its value in help.
    pub placeholder: &'static str,
    pub kind: Kind,
    pub services: &'static [Service],
    /// Whether only the owner of the machine may set it, so that a server does not take it from a request.
    pub is_local: bool,
    pub help: &'static str,
    /// Works on the sample town, with no other option. Empty if none does.
    pub example: &'static str,
    excludes: Option<&'static str>,
    read: fn(&mut Options, &str) -> Result<(), Fault>,
}

const ALL: &[Service] = &[Service::Route, Service::Batch, Service::Matrix, Service::Reach];
const TRIPS: &[Service] = &[Service::Route, Service::Batch];

/// The fields that most options leave as they are.
const USUAL: Spec = Spec {
    name: "",
    placeholder: "",
    kind: Kind::Text,
    services: ALL,
    is_local: false,
    help: "",
    example: "",
    excludes: None,
    read: |_, _| Ok(()),
};

static SPECS: &[Spec] = &[
    Spec {
        name: "pattern",
        placeholder: "PATTERN",
        help: "A declared pattern's name, or an expression [default: the first declared]",
        example: "ride{1,2}",
        read: |options, text| set(&mut options.recipe.pattern, text.into()),
        ..USUAL
    },
    Spec {
        name: "modes",
        placeholder: "LETTERS",
        help: "TRANSIMS's form of a pattern, such as wcw: w walk, i bike, c car, b bus, r rail, t any ride, or a table's tags",
        example: "wcw",
        excludes: Some("pattern"),
        read: |options, text| set(&mut options.recipe.modes, text.into()),
        ..USUAL
    },
    Spec {
        name: "depart",
        placeholder: "TIME",
        kind: Kind::Time,
        help: "When to leave, in the data's local time: 08:10 or 2026-06-01T08:10 [default: now]",
        example: "08:10",
        read: |options, text| set(&mut options.depart, text.into()),
        ..USUAL
    },
    Spec {
        name: "arrive-by",
        placeholder: "TIME",
        kind: Kind::Time,
        services: TRIPS,
        help: "Find the latest departure that arrives by then",
        example: "09:00",
        excludes: Some("depart"),
        read: |options, text| set(&mut options.arrive_by, text.into()),
        ..USUAL
    },
    Spec {
        name: "horizon",
        placeholder: "DURATION",
        kind: Kind::Duration,
        help: "The longest that a journey with rides may take, such as 90m or 2h [default: 24h]",
        example: "2h",
        read: |options, text| set(&mut options.horizon, duration::parse(text)?),
        ..USUAL
    },
    Spec {
        name: "window",
        placeholder: "DURATION",
        kind: Kind::Duration,
        services: &[Service::Route],
        help: "Give every departure worth taking for this long, such as 1h",
        example: "30m",
        read: |options, text| set(&mut options.window, duration::parse(text)?),
        ..USUAL
    },
    Spec {
        name: "alternatives",
        placeholder: "N",
        kind: Kind::Count,
        services: &[Service::Route],
        help: "Give up to this many sensibly different routes; at most 20",
        example: "2",
        excludes: Some("window"),
        read: |options, text| {
            let count = text.parse().ok().filter(|&count| count > 0);
            set(
                &mut options.alternatives,
                count.ok_or("write a whole number, 1 or more, which counts the best route too")?,
            )
        },
        ..USUAL
    },
    Spec {
        name: "within",
        placeholder: "COST",
        kind: Kind::List,
        services: &[Service::Reach],
        help: "A duration such as 30m, or on a table a cost. It repeats, for one isochrone each",
        example: "10m",
        read: |options, text| extend(&mut options.within, text),
        ..USUAL
    },
    Spec {
        name: "via",
        placeholder: "LOCATION",
        kind: Kind::Locations,
        services: TRIPS,
        help: "Pass this location on the way; repeats, in order",
        example: "54.7160,2.0200",
        read: |options, text| {
            options.via.push(text.parse()?);
            Ok(())
        },
        ..USUAL
    },
    Spec {
        name: "visit",
        placeholder: "KIND,…",
        kind: Kind::List,
        help: "Visit a place of each of these kinds, in the best order; up to 6",
        example: "pharmacy",
        read: |options, text| extend(&mut options.recipe.visit, text),
        ..USUAL
    },
    Spec {
        name: "stay",
        placeholder: "WHERE=DURATION",
        kind: Kind::Stays,
        help: "Stay at each visit of a kind, at every via, or at the via of that number: pharmacy=10m, via=5m, 2=1h; repeats",
        example: "pharmacy=10m",
        read: read_stay,
        ..USUAL
    },
    Spec {
        name: "max-left-turns",
        placeholder: "K",
        kind: Kind::Count,
        help: "Turn left at most this often",
        example: "2",
        read: |options, text| set(&mut options.recipe.max_left_turns, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "max-meters",
        placeholder: "METERS",
        kind: Kind::Number,
        services: TRIPS,
        help: "The cheapest route that is no longer than this",
        example: "5000",
        read: |options, text| set(&mut options.max_meters, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "max-walk",
        placeholder: "METERS",
        kind: Kind::Number,
        services: TRIPS,
        help: "The cheapest route that walks no more than this",
        example: "1200",
        read: |options, text| set(&mut options.max_walk, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "max-shared",
        placeholder: "K",
        kind: Kind::Count,
        services: TRIPS,
        help: "The cheapest route that takes at most this many edges of the best one",
        example: "5",
        read: |options, text| set(&mut options.max_shared, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "epsilon",
        placeholder: "E",
        kind: Kind::Number,
        services: TRIPS,
        help: "Keep those budgets exactly, but accept up to 1 + E times the best cost [default: 0]",
        read: |options, text| replace(&mut options.epsilon, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "simple",
        kind: Kind::Flag,
        services: TRIPS,
        help: "Pass no vertex twice",
        example: "true",
        read: |options, text| replace(&mut options.simple, text.parse().or(Err("write true or false"))?),
        ..USUAL
    },
    Spec {
        name: "grammar",
        placeholder: "FILE",
        kind: Kind::File,
        services: TRIPS,
        is_local: true,
        help: "A context-free grammar that the route must match too, in lines such as `S -> a S b | ()`",
        read: |options, text| set(&mut options.grammar, text.into()),
        ..USUAL
    },
    Spec {
        name: "engine",
        placeholder: "ENGINE",
        kind: Kind::Engine,
        services: TRIPS,
        help: "The search to use; all give the same cost [default: auto]",
        example: "dijkstra",
        read: |options, text| replace(&mut options.engine, text.parse()?),
        ..USUAL
    },
    Spec {
        name: "overdo",
        placeholder: "F",
        kind: Kind::Number,
        services: TRIPS,
        help: "Bias `astar` towards the target: faster, and at most 1 + F times the best cost [default: 0]",
        example: "0.15",
        read: |options, text| {
            let overdo = amount(text).ok().filter(|&overdo| overdo <= 1000.0);
            replace(&mut options.overdo, overdo.ok_or("write a number from 0 to 1000, such as 0.15")?)
        },
        ..USUAL
    },
    Spec {
        name: "max-work",
        placeholder: "STEPS",
        kind: Kind::Count,
        is_local: true,
        help: "Give up with an error after this many steps [default: 5000000 for budgets, grammars and simple paths]",
        read: |options, text| set(&mut options.max_work, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "max-memory",
        placeholder: "MIB",
        kind: Kind::Count,
        is_local: true,
        help: "Give up with an error once a search holds this much memory [default: 2048]",
        read: |options, text| set(&mut options.max_memory, whole(text)?),
        ..USUAL
    },
];

/// The options that a service takes, or all of them.
pub fn specs(service: Option<Service>) -> impl Iterator<Item = &'static Spec> + Clone {
    SPECS.iter().filter(move |spec| service.is_none_or(|service| spec.services.contains(&service)))
}

fn replace<T>(field: &mut T, value: T) -> Result<(), Fault> {
    *field = value;
    Ok(())
}

fn set<T>(field: &mut Option<T>, value: T) -> Result<(), Fault> {
    replace(field, Some(value))
}

fn extend(list: &mut Vec<String>, text: &str) -> Result<(), Fault> {
    list.extend(text.split(',').map(String::from));
    Ok(())
}

fn whole<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().or(Err("write a whole number from 0 up, and not too large"))
}

fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|amount| (0.0..=1e12).contains(amount)).ok_or("write a number from 0 up")
}

fn read_stay(options: &mut Options, text: &str) -> Result<(), Fault> {
    let (place, time) = text.split_once('=').ok_or("write where and how long, such as pharmacy=10m or via=5m")?;
    let stay = duration::parse(time)?;
    match place.trim() {
        EVERY_VIA => options.via_stays.push((None, stay)),
        place => match place.parse() {
            Ok(number) => options.via_stays.push((Some(number), stay)),
            Err(_) => options.recipe.stays.push((place.into(), stay)),
        },
    }
    Ok(())
}

/// A value in a message. Quotes show where one ends that is empty or has spaces.
pub(super) fn cannot_be(name: &str, text: &str, remedy: &str) -> Error {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_graphic());
    let value = if is_plain { text.into() } else { format!("{text:?}") };
    Error::Option { message: format!("{name} cannot be {value}; {remedy}") }
}

impl Options {
    /// Reads options by the names of the command's flags, with each value as the command takes it. A `grammar` is its
    /// text, and a flag without a value is `true` or `false`.
    ///
    /// A name may be spelled `max-walk`, `--max-walk` or `max_walk`, and errors spell it the same way.
    pub fn parse<N: AsRef<str>, V: AsRef<str>>(
        service: Service,
        pairs: impl IntoIterator<Item = (N, V)>,
    ) -> Result<Self, Error> {
        let mut options = Self::default();
        let mut given: Vec<(&Spec, N)> = Vec::new();
        for (name, text) in pairs {
            let spec = options.read(service, name.as_ref(), text.as_ref())?;
            for (earlier, earlier_name) in &given {
                check_together([spec, earlier], [name.as_ref(), earlier_name.as_ref()])?;
            }
            if !given.iter().any(|(earlier, _)| earlier.name == spec.name) {
                given.push((spec, name));
            }
        }
        options.check_complete(service).map_err(|message| Error::Option { message })?;
        Ok(options)
    }

    fn read(&mut self, service: Service, name: &str, text: &str) -> Result<&'static Spec, Error> {
        let usual_name = name.trim_start_matches("--").replace('_', "-");
        let Some(spec) = specs(None).find(|spec| spec.name == usual_name) else {
            let known: Vec<&str> = specs(Some(service)).map(|spec| spec.name).collect();
            return Err(Error::Option { message: format!("{name:?} is not an option; use {}", known.join(", ")) });
        };
        // A value that asks for nothing, such as the engine `auto`, suits any service.
        let before = (!spec.services.contains(&service)).then(|| self.clone());
        (spec.read)(self, text).map_err(|fault| match fault {
            Fault::Remedy(remedy) => cannot_be(name, text, remedy),
            Fault::Whole(error) => error,
        })?;
        if before.is_some_and(|before| before != *self) {
            return Err(Error::Option { message: format!("{} takes no {name}; leave it out", service.noun()) });
        }
        Ok(spec)
    }

    fn check_complete(&self, service: Service) -> Result<(), String> {
        if service == Service::Reach && self.within.is_empty() {
            return Err("within is missing; give a duration such as 30m, or on a table a cost".into());
        }
        let mut numbers = self.via_stays.iter().map(|(number, _)| number.unwrap_or(1));
        match numbers.find(|number| !(1..=self.via.len()).contains(number)) {
            Some(number) => Err(format!("the stay at via {number} has no via to stay at; add one, and count from 1")),
            None => Ok(()),
        }
    }

    /// `number` counts from 1.
    pub(super) fn stay_at_via(&self, number: usize) -> Duration {
        let stay = |wanted| self.via_stays.iter().rfind(|(via, _)| *via == wanted).map(|&(_, stay)| stay);
        stay(Some(number)).or(stay(None)).unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }
}

/// `names` are as the user has spelled them.
fn check_together([later, earlier]: [&Spec; 2], names: [&str; 2]) -> Result<(), Error> {
    let [later_name, earlier_name] = names;
    let message = if later.name == earlier.name && !later.kind.repeats() {
        format!("{later_name} is given more than once; give one")
    } else if later.excludes == Some(earlier.name) {
        format!("both {earlier_name} and {later_name} are given; leave one out")
    } else if earlier.excludes == Some(later.name) {
        format!("both {later_name} and {earlier_name} are given; leave one out")
    } else {
        return Ok(());
    };
    Err(Error::Option { message })
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    fn refusal(service: Service, pairs: &[(&str, &str)]) -> String {
        Options::parse(service, pairs.iter().copied()).unwrap_err().to_string()
    }

    #[test]
    fn an_option_has_three_spellings_and_its_errors_keep_the_users() {
        let parsed =
            ["max-walk", "--max-walk", "max_walk"].map(|name| Options::parse(Service::Route, [(name, "5")]).unwrap());
        assert!(parsed.iter().all(|options| options.max_walk == Some(5.0)));
        assert_eq!(refusal(Service::Route, &[("max_walk", "-1")]), "max_walk cannot be -1; write a number from 0 up");
    }

    #[test]
    fn options_that_exclude_each_other_are_refused_in_either_order() {
        for pairs in [[("depart", "8:00"), ("arrive-by", "9:00")], [("arrive-by", "9:00"), ("depart", "8:00")]] {
            assert_eq!(refusal(Service::Route, &pairs), "both depart and arrive-by are given; leave one out");
        }
    }

    #[test]
    fn another_services_option_is_refused_unless_it_asks_for_nothing() {
        assert_eq!(refusal(Service::Matrix, &[("engine", "dijkstra")]), "a matrix takes no engine; leave it out");
        assert_eq!(Options::parse(Service::Matrix, [("engine", "auto")]).unwrap(), Options::default());
    }

    #[test]
    fn a_numbered_stay_comes_before_one_for_every_via() {
        let pairs = [("stay", "2=1h"), ("stay", "via=5m"), ("via", "node:a"), ("via", "node:b")];
        let options = Options::parse(Service::Route, pairs).unwrap();
        assert_eq!([1, 2].map(|number| options.stay_at_via(number).as_secs()), [300, 3600]);
        assert!(refusal(Service::Route, &pairs[..3]).contains("via 2 has no via to stay at"));
    }
}
