//! A declared pattern as one of OSRM's profiles.

use super::{fault::Fault, request::Request};
use crate::edition::Edition;
use std::borrow::Cow;
use wayword_formats::{Layer, Layers};
use wayword_jobs::blob;
use wayword_requests::{limits::Caps, parameters::Parameters};
use wayword_runtime::{
    Atlas, Error,
    answer::{Options, Question, Service},
    internal::Catalog,
};

/// What clients call the usual profiles.
const ALIASES: [(&str, &str); 5] =
    [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];
/// Those of a request's options that shape its question.
const SHAPING: [&str; 2] = ["exclude", "depart"];

pub struct Profile {
    name: String,
    /// Whether it goes by car alone.
    pub is_driven: bool,
    /// That of a leg which goes nowhere.
    pub mode: &'static str,
    /// That of every plain request, if an overlay answers it whatever the time and the live data.
    quick: Option<Question>,
}

impl Profile {
    pub fn new(atlas: &Atlas, name: &str, caps: Caps) -> Result<Self, Error> {
        let options = Options::parse(Service::Matrix, [("pattern", name.into())].into_iter().chain(caps.options(1)))?;
        let question = Question::new(atlas, options, blob::now(atlas))?;
        let pattern = question.pattern();
        let layers = pattern.automaton().travelled_layers();
        let is_fixed = !pattern.depends_on_time() && !layers.has(Layer::Rental);
        let mode = match layers.iter().next() {
            Some(Layer::Walk) => "walking",
            Some(Layer::Bike) => "cycling",
            _ => "driving",
        };
        let is_quick = is_fixed && Catalog::new(&atlas.view(), pattern).has_best_overlay();
        Ok(Self {
            name: name.into(),
            is_driven: layers == Layers::default().with(Layer::Car),
            mode,
            quick: is_quick.then_some(question),
        })
    }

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
