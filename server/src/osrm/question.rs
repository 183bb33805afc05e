//! Which profile a request means, and the question that it asks of it.

use super::{fault::Fault, request::Request};
use crate::{edition::Edition, profile::Profile};
use std::borrow::Cow;
use wayword_answer::{Question, Service, requests::parameters::Parameters};

/// What clients call the usual profiles.
const ALIASES: [(&str, &str); 5] =
    [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];
/// Those of a request's options that shape its question.
const SHAPING: [&str; 2] = ["exclude", "depart"];

impl Profile {
    pub(super) fn find<'p>(all: &'p [Self], wanted: &str) -> Result<&'p Self, Fault> {
        let named = |name: &str| all.iter().find(|profile| profile.name == name);
        named(wanted).or_else(|| named(ALIASES.iter().find(|(alias, _)| *alias == wanted)?.1)).ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|profile| profile.name.as_str())).join(", ");
            Fault::new("InvalidValue", format!("the profile {wanted:?} is no declared pattern; use {names}"))
        })
    }

    pub(super) fn is_quick_for(&self, request: &Request) -> bool {
        self.quick.is_some() && SHAPING.iter().all(|name| request.given.text(name).is_none())
    }

    pub(super) fn question(&self, edition: &Edition, request: &Request) -> Result<Cow<'_, Question>, Fault> {
        if let Some(question) = self.quick.as_ref().filter(|_| self.is_quick_for(request)) {
            return Ok(Cow::Borrowed(question));
        }
        let given = SHAPING.iter().flat_map(|&name| request.given.each(name).map(move |value| (name, value)));
        let pairs =
            given.filter(|&pair| !matches!(pair, ("exclude", "" | "none"))).chain([("pattern", self.name.as_str())]);
        let shaping = Parameters::new(
            pairs.map(|(name, value)| (name.into(), value.into())).collect(),
            &["pattern", "exclude", "depart"],
        )?;
        Ok(Cow::Owned(shaping.question(edition, Service::Matrix, 1)?))
    }
}
