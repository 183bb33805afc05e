//! Reads a query's options from text, and checks them against each other.

use super::{
    options::{Options, cannot_be},
    service::Service,
    specs::{Spec, specs},
    values::Fault,
};
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{Error, error::bad_option};

impl Options {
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
        options.check_complete(service).map_err(bad_option)?;
        Ok(options)
    }

    fn read(&mut self, service: Service, name: &str, text: &str) -> Result<&'static Spec, Error> {
        let usual_name = name.trim_start_matches("--").trim_end_matches('_').replace('_', "-");
        let Some(spec) = specs(None).find(|spec| spec.name == usual_name) else {
            let known: Vec<&str> = specs(Some(service)).map(|spec| spec.name).collect();
            return Err(bad_option(format!("{name:?} is not an option; use {}", known.join(", "))));
        };
        // Another service's option is accepted if its value has no effect: the engine `auto`, or an epsilon with no
        // budget to loosen.
        let before = (!spec.services.contains(&service)).then(|| self.clone());
        (spec.read)(self, text).map_err(|fault| match fault {
            Fault::Remedy(remedy) => cannot_be(name, text, remedy),
            Fault::Whole(error) => error,
        })?;
        if before.is_some_and(|before| Self { epsilon: self.epsilon, ..before } != *self) {
            return Err(bad_option(format!("{} takes no {name}; leave it out", service.noun())));
        }
        Ok(spec)
    }

    fn check_complete(&self, service: Service) -> Result<(), String> {
        if matches!(service, Service::Reach | Service::Access) && self.within.is_empty() {
            return Err("within is missing; give a duration such as 30m, or on a table a cost".into());
        }
        if !self.percentiles.is_empty() && self.window.is_none() {
            return Err("percentiles need a window of departures; add one, such as 1h".into());
        }
        if service != Service::Route && self.window.is_some() && self.arrive_by.is_some() {
            return Err(format!("{}'s window begins at a departure; give one instead of an arrival", service.noun()));
        }
        let mut numbers = self.via_stays.iter().map(|(number, _)| number.unwrap_or(1));
        match numbers.find(|number| !(1..=self.via.len()).contains(number)) {
            Some(number) => Err(format!("the stay at via {number} has no via to stay at; add one, and count from 1")),
            None => Ok(()),
        }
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
    Err(bad_option(message))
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
