//! A pattern and a profile, with the indexes that one blob has for the pair.

mod bases;
mod chunks;
mod composed;
mod derived;
mod stretches;

pub use bases::Base;
pub(crate) use chunks::Chunks;
pub use composed::Composed;
pub use stretches::{Stretch, Stretches};

use crate::{
    error::{Error, damaged},
    metric::IndexKind,
    pattern::{self, Automaton, Misread, Pattern, compile, dfa::Budget, names::Vocabulary, recipes, syntax},
    profile::{Profile, preferences, settings},
    view::View,
};
use alloc::{sync::Arc, vec::Vec};
use wayword_formats::{Cost, Layer, Patterns, Transitions, container::Buffer};

/// All that a query needs besides its ends and its time. The public `Pattern` wraps it.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub pattern: Arc<Pattern>,
    pub profile: Arc<Profile>,
    pub indexes: Indexes,
    /// What each ride weighs beyond its time. `None` if RAPTOR is not exact under the profile.
    pub(crate) ride_penalty: Option<Cost>,
    /// `None` unless the profile needs rounds with weights, and they are exact under it.
    pub(crate) weighed: Option<Arc<Weighed>>,
    /// The blob's checksum. Classes, states, keys and costs all belong to one blob.
    blob: u32,
}

/// A pattern whose extras are penalties for rides and one factor for all walking. Its core is that of the pattern without them.
#[derive(Debug)]
pub(crate) struct Weighed {
    pub unweighed: Prepared,
    pub walk_share: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Indexes {
    pub(crate) stored: Option<Stored>,
    pub(crate) temporary: Option<Arc<Temporary>>,
    /// How the overlays of other patterns can serve this pattern, if it has no exact overlay of its own.
    pub composed: Option<Arc<Composed>>,
}

/// The blob's indexes for a declared language, and the profile that they were built with.
#[derive(Clone, Debug)]
pub(crate) struct Stored {
    pub key: u32,
    pub profile: Arc<Profile>,
}

/// The sections of an overlay that was customized after the build, and the profile that went into them.
#[derive(Debug)]
pub(crate) struct Temporary {
    pub profile: Arc<Profile>,
    pub sections: Vec<(IndexKind, Buffer)>,
}

impl Prepared {
    fn new(view: &View<'_>, pattern: Arc<Pattern>, profile: Arc<Profile>, mut indexes: Indexes) -> Self {
        let is_served = pattern.rides_on_foot || indexes.stored.is_some() && profile.stays.is_empty();
        // A composition cannot scale its distances down for a quicker traveller.
        if !is_served && indexes.composed.is_none() && profile.speedup(view) == 1.0 {
            indexes.composed = Composed::of(view, &pattern).map(Arc::new);
        }
        // Sharing an equal profile lets `fit` tell by the address, without comparing each class.
        let stored_profile = indexes.stored.as_ref().map(|stored| stored.profile.clone());
        let profile = stored_profile.filter(|stored| *stored == profile).unwrap_or(profile);
        let ride_penalty = preferences::ride_penalty(view, &profile, &pattern.automaton);
        let needs_weights = ride_penalty.is_none() && !profile.extras.is_empty() && !pattern.automaton.has_delays();
        let walk_share = needs_weights.then(|| preferences::walk_share(view, &profile, &pattern.automaton)).flatten();
        let weighed = walk_share.and_then(|walk_share| {
            let stored = indexes.stored.clone().filter(|stored| stored.profile.extras.is_empty());
            let unweighed = Self::new(
                view,
                pattern.clone(),
                Arc::new(profile.without_extras()),
                Indexes { stored, ..Indexes::default() },
            );
            unweighed.ride_penalty.map(|_| Arc::new(Weighed { unweighed, walk_share }))
        });
        Self { pattern, profile, indexes, ride_penalty, weighed, blob: view.directory().checksum }
    }

    fn with_stored(view: &View<'_>, pattern: Pattern, profile: Arc<Profile>, stored: Option<Stored>) -> Self {
        Self::new(view, Arc::new(pattern), profile, Indexes { stored, ..Indexes::default() })
    }

    /// The pattern at a position among the declared ones.
    pub fn declared(view: &View<'_>, number: usize) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?.ok_or_else(damaged)?;
        let key = patterns.keys.get(number).ok_or_else(damaged)?;
        let language = patterns.languages.get(key as usize).ok_or_else(damaged)?;
        let pattern = Pattern::stored(view, patterns.sources.at(number), language);
        let profile = Arc::new(Profile::stored(view, key)?);
        Ok(Self::with_stored(view, pattern, profile.clone(), Some(Stored { key, profile })))
    }

    pub fn find_or_compile(view: &View<'_>, text: &str) -> Result<Self, Error> {
        Self::compile(view, text, false)
    }

    /// Like `find_or_compile`. `gains_visits` is whether visits are going to be added to the pattern.
    pub fn compile(view: &View<'_>, text: &str, gains_visits: bool) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?;
        if let Some(number) = patterns.and_then(|patterns| patterns.names.iter().position(|name| name == text.trim())) {
            return Self::declared(view, number);
        }
        let vocabulary = Vocabulary { view, declared: patterns };
        let typed = text;
        let text = &*recipes::spelled_out(typed, |name| vocabulary.expression_of(name));
        let place = |misread: Misread| recipes::as_typed(misread, text, typed).within(typed);
        let mut budget = Budget::new();
        let tree = syntax::parse(text, &vocabulary).map_err(place)?;
        let words = compile::words(&tree, view.alphabet, &mut budget).map_err(place)?;
        let (preferences, given) = syntax::parse_profile(text, &vocabulary).map_err(place)?;
        let extras = preferences::extras(view, &preferences, &mut budget).map_err(place)?;
        let profile = Profile::new(view, extras, settings::read(view, &given).map_err(place)?)?;
        let prepared = Self::of_words(view, text, words, Arc::new(profile), &mut budget)?;
        settings::check(&given, prepared.automaton(), gains_visits).map_err(place)?;
        Ok(prepared)
    }

    /// Several declared patterns may have this language. The result takes the indexes of the heaviest of them whose
    /// weights are still lower bounds for `profile`.
    fn of_words(
        view: &View<'_>,
        text: &str,
        words: Transitions,
        profile: Arc<Profile>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let languages = view.section::<Patterns>(0)?.into_iter().flat_map(|patterns| patterns.languages.iter());
        let mut nearest: Option<(Stored, _)> = None;
        for (language, key) in languages.zip(0..).filter(|(language, _)| pattern::load(&language.words) == words) {
            let stored = Stored { key, profile: Arc::new(Profile::stored(view, key)?) };
            let is_nearer = nearest.as_ref().is_none_or(|(known, _)| known.profile.is_within(&stored.profile));
            if is_nearer && stored.profile.is_within(&profile) {
                nearest = Some((stored, language));
            }
        }
        if let Some((stored, language)) = nearest {
            return Ok(Self::with_stored(view, Pattern::stored(view, text, language), profile, Some(stored)));
        }
        let pattern = Pattern::of_words(view, text, words, budget).map_err(|limit| limit.at(0).within(text))?;
        Ok(Self::with_stored(view, pattern, profile, None))
    }

    /// A copy that uses `sections`, which were customized for this pattern and profile.
    pub fn with_sections(&self, sections: Vec<(IndexKind, Buffer)>) -> Self {
        let mut prepared = self.clone();
        prepared.indexes.temporary = Some(Arc::new(Temporary { profile: self.profile.clone(), sections }));
        prepared
    }

    /// A copy that uses only the general indexes, which serve every pattern.
    pub(crate) fn without_indexes(&self) -> Self {
        Self { indexes: Indexes::default(), weighed: None, ..self.clone() }
    }

    pub fn check_belongs_to(&self, view: &View<'_>) -> Result<(), Error> {
        if self.blob == view.directory().checksum {
            return Ok(());
        }
        Err(Error::Query { cause: "the pattern was compiled for another blob; compile it with this one" })
    }

    pub fn expression(&self) -> &str {
        &self.pattern.expression
    }

    #[inline]
    pub fn automaton(&self) -> &Automaton {
        &self.pattern.automaton
    }

    pub fn is_declared(&self) -> bool {
        self.indexes.stored.as_ref().is_some_and(|stored| stored.profile == self.profile)
    }

    pub fn depends_on_time(&self) -> bool {
        self.automaton().has_delays() || self.automaton().layers().has(Layer::Ride) || self.waits_for_opening()
    }

    pub(crate) fn waits_for_opening(&self) -> bool {
        self.profile.settings.waits_for_opening == 1 && self.automaton().has_visits()
    }

    /// Whether RAPTOR on the overlay for walking can answer this pattern.
    pub fn rides_on_foot(&self) -> bool {
        self.pattern.rides_on_foot && self.ride_penalty.is_some() && self.profile.walks_as_built()
    }

    /// Whether two patterns have the same language and profile, whatever their text.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.pattern.words == other.pattern.words && self.profile == other.profile
    }

    /// About how much memory it holds, with any temporary overlay.
    pub fn bytes(&self) -> usize {
        let sections = self.indexes.temporary.iter().flat_map(|temporary| &temporary.sections);
        let unweighed = self.weighed.as_ref().map_or(0, |weighed| weighed.unweighed.bytes());
        self.pattern.bytes() + self.profile.bytes() + unweighed + sections.map(|(_, bytes)| bytes.len()).sum::<usize>()
    }
}
