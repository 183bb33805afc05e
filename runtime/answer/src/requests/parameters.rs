//! A request's parameters. The options of a query go to the shared parser, and so mean the same as the command's flags.

use crate::{
    Options, Question, Service, Spec,
    requests::{
        host::Host,
        limits::{MAX_PATTERN_CHARACTERS, MAX_VIAS},
        refusal::Refusal,
    },
    specs,
};
use alloc::{format, string::String, vec::Vec};
use wayword_engine::Location;

/// Names and values, as they stand in an address.
pub type Pairs = Vec<(String, String)>;

pub struct Parameters(Pairs);

/// The options that a request may set. None of them names a file or lifts a limit.
pub fn options(service: Service) -> impl Iterator<Item = &'static Spec> {
    specs(Some(service)).filter(|spec| !spec.is_local)
}

/// The names of a service's locations, and then of its options.
pub fn names(locations: &[&'static str], service: Service) -> Vec<&'static str> {
    locations.iter().copied().chain(options(service).map(|spec| spec.name)).collect()
}

pub fn check_name(name: &str, known: &[&str]) -> Result<(), Refusal> {
    match known {
        _ if known.contains(&name) => Ok(()),
        [] => Err(Refusal::bad(format!("{name:?} is not a parameter here; this address takes none"))),
        _ => Err(Refusal::bad(format!("{name:?} is not a parameter here; use {}", known.join(", ")))),
    }
}

impl Parameters {
    pub fn new(pairs: Pairs, known: &[&str]) -> Result<Self, Refusal> {
        pairs.iter().try_for_each(|(name, _)| check_name(name, known))?;
        let all = Self(pairs);
        let repeats = |name: &str| specs(None).any(|spec| spec.name == name && spec.kind.repeats());
        if let Some(name) = known.iter().find(|name| all.each(name).count() > 1 && !repeats(name)) {
            return Err(Refusal::bad(format!("{name} is given more than once; give one")));
        }
        Refusal::at_most(MAX_VIAS, all.each("via").count(), "vias")?;
        let length = all.each("pattern").chain(all.each("modes")).map(|text| text.chars().count()).sum();
        Refusal::at_most(MAX_PATTERN_CHARACTERS, length, "characters in a pattern")?;
        Ok(all)
    }

    pub fn each(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(given, _)| given == name).map(|(_, value)| value.as_str())
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.each(name).next()
    }

    pub fn location(&self, name: &str) -> Result<Location, Refusal> {
        let text = self
            .text(name)
            .ok_or_else(|| Refusal::bad(format!("{name} is missing; give a name, LAT,LON, node:ID or stop:ID")))?;
        text.parse().map_err(|fault| Refusal::bad(format!("{name}: {fault}")))
    }

    /// Compiles the parameters that are options of a query. The request's limit on work is shared among `searches`
    /// searches.
    pub fn question(&self, host: &dyn Host, service: Service, searches: usize) -> Result<Question, Refusal> {
        let pairs = self.0.iter().filter(|(name, _)| options(service).any(|spec| spec.name == name)).cloned();
        let mut options = Options::parse(service, pairs).map_err(|fault| Refusal::bad(format!("{fault}")))?;
        host.caps().limit(&mut options, searches);
        let pattern = host.pattern(&options.pattern)?;
        Ok(Question::with_pattern(host.atlas(), options, host.now(), pattern)?)
    }
}
