//! Patterns and profiles made from others: with visits in any order, a limit on turns, a tag left out, stays or an area to avoid.

use super::Prepared;
use crate::{
    error::{Error, bad_query, bad_syntax},
    pattern::{
        dfa::{Budget, TooLarge},
        names::Vocabulary,
        products::{Products, has_tag},
        syntax::end_of_language,
    },
    profile::{Area, Profile},
    view::View,
};
use alloc::{format, sync::Arc, vec::Vec};
use core::time::Duration;
use wayword_formats::{Action, ClassId, Id, TagId, Transitions, ids};

const MAX_KINDS: usize = 6;

fn kind_tag(view: &View<'_>, kind: &str) -> Result<TagId, Error> {
    let tag = format!("@{}", kind.trim().trim_start_matches('@'));
    let vocabulary = Vocabulary { view, declared: None };
    vocabulary.tag(&tag, false).map_err(|remedy| bad_syntax(kind, "a kind of place", remedy))
}

impl Prepared {
    pub(super) fn derive(
        &self,
        view: &View<'_>,
        expression: &str,
        product: impl FnOnce(Products<'_>) -> Result<Transitions, TooLarge>,
    ) -> Result<Self, Error> {
        self.check_belongs_to(view)?;
        let mut budget = Budget::new();
        let words = product(Products { view, words: &self.pattern.words, budget: &mut budget })
            .map_err(|limit| limit.at(0).within(expression))?;
        Self::of_words(view, expression, words, self.profile.clone(), &mut budget)
    }

    /// The expression's language, and the preferences that follow it.
    fn split_expression(&self) -> (&str, &str) {
        self.expression().split_at(end_of_language(self.expression()))
    }

    pub fn with_max_left_turns(&self, view: &View<'_>, most: u32) -> Result<Self, Error> {
        let left = view.alphabet.tags.find("left").next();
        let tag = left.ok_or(Error::Query { cause: "no edge of this table has the tag `left`" })?;
        let (language, preferences) = self.split_expression();
        let expression = format!("({language}) & [!left]* ([left] [!left]*){{,{most}}}{preferences}");
        self.derive(view, &expression, |products| products.limiting(tag, most))
    }

    /// Excludes the routes in which any letter has the tag `name`.
    pub fn excluding(&self, view: &View<'_>, name: &str) -> Result<Self, Error> {
        let vocabulary = Vocabulary { view, declared: None };
        let tag = vocabulary.tag(name, false).map_err(|remedy| bad_syntax(name, "a tag", remedy))?;
        let (language, preferences) = self.split_expression();
        self.derive(view, &format!("({language}) & [!{name}]*{preferences}"), |products| products.limiting(tag, 0))
    }

    /// The routes without a ride, and those with one. The expression stays the same.
    pub(crate) fn split_by_rides(&self, view: &View<'_>) -> Result<[Self; 2], Error> {
        let ride = view.alphabet.tags.find("ride").next().ok_or_else(crate::error::damaged)?;
        let without = self.derive(view, self.expression(), |products| products.limiting(ride, 0))?;
        Ok([without, self.derive(view, self.expression(), |products| products.requiring(ride))?])
    }

    pub fn with_visits(&self, view: &View<'_>, kinds: &[&str]) -> Result<Self, Error> {
        if kinds.len() > MAX_KINDS {
            return Err(Error::Query { cause: "at most 6 kinds can be visited in any order; put some in the pattern" });
        }
        let expression = format!("{}, visiting {}", self.expression(), kinds.join(" and "));
        let kinds = kinds.iter().map(|kind| kind_tag(view, kind)).collect::<Result<Vec<_>, _>>()?;
        self.derive(view, &expression, |products| products.visiting(&kinds))
    }

    pub fn with_stay(&self, view: &View<'_>, kind: &str, stay: Duration) -> Result<Self, Error> {
        self.check_belongs_to(view)?;
        let tag = kind_tag(view, kind)?;
        let stay = u32::try_from(view.cost_of(stay).0).map_err(|_| Error::Query { cause: "this stay is too long" })?;
        let mut profile = Profile::clone(&self.profile);
        profile.stays.resize(view.alphabet.actions.len(), 0);
        for class in ids::<ClassId>(profile.stays.len()) {
            if view.alphabet.action(class) == Action::Visit && has_tag(view, class, tag) {
                profile.stays[class.index()] = stay.max(profile.stays[class.index()]);
            }
        }
        Ok(Self::new(view, self.pattern.clone(), Arc::new(profile), self.indexes.clone()))
    }

    /// Sets `longest_walk`.
    pub fn with_longest_walk(&self, view: &View<'_>, longest: Duration) -> Self {
        let mut profile = Profile::clone(&self.profile);
        profile.settings.longest_walk = longest.as_millis().min(u128::from(u32::MAX - 1)) as u32;
        Self::new(view, self.pattern.clone(), Arc::new(profile), self.indexes.clone())
    }

    /// The pattern for a route that starts or ends on a rented bike, which none of its own indexes covers. `systems` are
    /// those of the bikes.
    pub(crate) fn on_rented_bike(&self, view: &View<'_>, systems: [TagId; 2]) -> Result<Self, Error> {
        let mut prepared = self.without_indexes();
        if systems != [TagId::NONE; 2] {
            prepared.pattern = Arc::new(self.pattern.between_systems(view, systems)?);
        }
        Ok(prepared)
    }

    pub fn avoiding(self, view: &View<'_>, area: Arc<Area>) -> Result<Self, Error> {
        if !view.has_coordinates() {
            return Err(bad_query("this blob has no coordinates, and so no area to avoid; build it with --nodes"));
        }
        if view.extent().is_some_and(|extent| area.looks_swapped(extent)) {
            let cause = "the area to avoid misses the map, and its positions look swapped; write [longitude, latitude]";
            return Err(Error::Query { cause });
        }
        let mut profile = Profile::clone(&self.profile);
        profile.avoided = Some(area);
        Ok(Self::new(view, self.pattern, Arc::new(profile), self.indexes))
    }
}
