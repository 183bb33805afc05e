//! Reads a query's options from text, and checks them against each other.

use super::{
    recipe::Recipe,
    service::{Figure, Service},
    specs::{Fault, Spec, specs},
};
use crate::{Engine, Error, Location};
use alloc::{format, string::String, vec::Vec};
use core::time::Duration;

/// A query's options, checked as far as that can be done without a blob.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub(super) recipe: Recipe,
    pub(super) depart: Option<String>,
    pub(super) arrive_by: Option<String>,
    pub(super) horizon: Option<Duration>,
    pub(super) window: Option<Duration>,
    pub(super) percentiles: Vec<u8>,
    pub(super) figures: Vec<Figure>,
    pub(super) alternatives: Option<usize>,
    pub(super) within: Vec<String>,
    pub(super) via: Vec<Location>,
    /// Each with its via's number from 1, or none for every via.
    pub(super) via_stays: Vec<(Option<usize>, Duration)>,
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
        let usual_name = name.trim_start_matches("--").trim_end_matches('_').replace('_', "-");
        let Some(spec) = specs(None).find(|spec| spec.name == usual_name) else {
            let known: Vec<&str> = specs(Some(service)).map(|spec| spec.name).collect();
            return Err(Error::Option { message: format!("{name:?} is not an option; use {}", known.join(", ")) });
        };
        // A value that asks for nothing suits any service: the engine `auto`, or an epsilon with no budget to loosen.
        let before = (!spec.services.contains(&service)).then(|| self.clone());
        (spec.read)(self, text).map_err(|fault| match fault {
            Fault::Remedy(remedy) => cannot_be(name, text, remedy),
            Fault::Whole(error) => error,
        })?;
        if before.is_some_and(|before| Self { epsilon: self.epsilon, ..before } != *self) {
            return Err(Error::Option { message: format!("{} takes no {name}; leave it out", service.noun()) });
        }
        Ok(spec)
    }

    fn check_complete(&self, service: Service) -> Result<(), String> {
        if service == Service::Reach && self.within.is_empty() {
            return Err("within is missing; give a duration such as 30m, or on a table a cost".into());
        }
        if !self.percentiles.is_empty() && self.window.is_none() {
            return Err("percentiles need a window of departures; add one, such as 1h".into());
        }
        if service == Service::Matrix && self.window.is_some() && self.arrive_by.is_some() {
            return Err("a matrix's window begins at a departure; give one instead of an arrival".into());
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

    /// The columns that a batch adds.
    #[doc(hidden)]
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// Fails if a batch that unpacks no route could not give its columns.
    #[doc(hidden)]
    pub fn check_cost_only(&self) -> Result<(), Error> {
        let message = "the added columns need whole routes; leave out either them or cost-only";
        if self.figures.is_empty() { Ok(()) } else { Err(Error::Option { message: message.into() }) }
    }

    /// Those of a matrix. Empty without a window.
    #[doc(hidden)]
    pub fn percentiles(&self) -> &[u8] {
        if self.window.is_some() && self.percentiles.is_empty() { &[50] } else { &self.percentiles }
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
