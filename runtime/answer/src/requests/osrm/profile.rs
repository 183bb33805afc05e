//! A declared pattern as one of OSRM's profiles, and the question that a request asks of that profile.

use super::{fault::Fault, request::Request};
use crate::{
    Options, Question, Service,
    requests::{Host, limits::Caps, parameters::Parameters},
};
use alloc::borrow::Cow;
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{Atlas, Error, Time, index::Catalog};
use wayword_formats::{Layer, Layers};

/// What clients call the usual profiles.
const ALIASES: [(&str, &str); 5] =
    [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];
/// The options of a request that change its question.
const SHAPING: [&str; 2] = ["exclude", "depart"];

pub struct Profile {
    name: String,
    /// Whether the pattern travels by car alone.
    pub is_driven: bool,
    /// OSRM's mode for a leg of no length.
    pub mode: &'static str,
    /// The question of every request without options, if an overlay answers it regardless of time and live data.
    quick: Option<Question>,
}

impl Profile {
    pub fn new(atlas: &Atlas, name: &str, caps: Caps, now: Time) -> Result<Self, Error> {
        let mut options = Options::parse(Service::Matrix, [("pattern", name)])?;
        caps.limit(&mut options, 1);
        let question = Question::new(atlas, options, now)?;
        let pattern = &question.pattern;
        let layers = pattern.automaton().travelled_layers();
        let is_fixed = !pattern.depends_on_time() && !layers.has(Layer::Rental);
        let mode = match layers.iter().next() {
            Some(Layer::Walk) => "walking",
            Some(Layer::Bike) => "cycling",
            _ => "driving",
        };
        let is_driven = layers == Layers::default().with(Layer::Car);
        let is_quick = is_fixed && Catalog::new(&atlas.view(), pattern).has_best_overlay();
        Ok(Self { name: name.into(), is_driven, mode, quick: is_quick.then_some(question) })
    }

    /// Which of the declared patterns a request means.
    pub(super) fn position(names: &[&str], wanted: &str) -> Result<usize, Fault> {
        let named = |name: &str| names.iter().position(|&own| own == name);
        named(wanted).or_else(|| named(ALIASES.iter().find(|(alias, _)| *alias == wanted)?.1)).ok_or_else(|| {
            Fault::new(
                "InvalidValue",
                format!("the profile {wanted:?} is no declared pattern; use {}", names.join(", ")),
            )
        })
    }

    pub fn find<'p>(all: &'p [Self], wanted: &str) -> Result<&'p Self, Fault> {
        Ok(&all[Self::position(&Vec::from_iter(all.iter().map(|profile| profile.name.as_str())), wanted)?])
    }

    pub fn is_quick_for(&self, request: &Request) -> bool {
        self.quick.is_some() && SHAPING.iter().all(|name| request.given.text(name).is_none())
    }

    pub(super) fn question(&self, host: &dyn Host, request: &Request) -> Result<Cow<'_, Question>, Fault> {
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
        Ok(Cow::Owned(shaping.question(host, Service::Matrix, 1)?))
    }
}
