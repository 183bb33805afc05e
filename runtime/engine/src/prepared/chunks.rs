//! The parts of a pattern between two of its states, which a route with vias is put together from.

use super::Prepared;
use crate::{Error, profile::Profile, view::View};
use alloc::{
    collections::{BTreeMap, btree_map::Entry},
    sync::Arc,
};
use wayword_formats::{State, Transitions};

/// The chunks of one pattern. Compiling one takes longer than a query on it, so a router keeps the last pattern's.
#[derive(Default)]
pub struct Chunks {
    whole: Option<(Transitions, Arc<Profile>)>,
    /// `None` for a chunk that is the whole pattern.
    known: BTreeMap<(State, Option<State>), Option<Prepared>>,
}

impl Chunks {
    /// The most chunks that are kept from one query to the next.
    const KEPT: usize = 64;

    pub fn kept_for(self, prepared: &Prepared) -> Self {
        let is_same = self
            .whole
            .as_ref()
            .is_some_and(|(words, profile)| *words == prepared.pattern.words && *profile == prepared.profile);
        if is_same && self.known.len() <= Self::KEPT {
            return self;
        }
        Self { whole: Some((prepared.pattern.words.clone(), prepared.profile.clone())), known: BTreeMap::new() }
    }

    /// The part of the pattern that leads from the state `from` to the state `to`, or to a match if `to` is `None`.
    pub fn get<'p>(
        &'p mut self,
        view: &View<'_>,
        prepared: &'p Prepared,
        from: State,
        to: Option<State>,
    ) -> Result<&'p Prepared, Error> {
        if prepared.pattern.word_states().len() == 1 && prepared.pattern.words.accepting[from] == 1 {
            return Ok(prepared);
        }
        let chunk = match self.known.entry((from, to)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let chunk = prepared.derive(view, prepared.expression(), |products| products.chunk(from, to))?;
                place.insert((chunk.pattern.words != prepared.pattern.words).then_some(chunk))
            }
        };
        Ok(chunk.as_ref().unwrap_or(prepared))
    }
}
