//! The feature `names`.

use crate::{Atlas, Coordinate, Error, Location, Place};
use alloc::{borrow::Cow, vec::Vec};
use wayword_engine::{Query, View};
pub use wayword_names::located as located_one;

impl Atlas {
    /// Finds up to `limit` addresses, streets, towns, stops and other places that match a text, the best first. Among
    /// equally good matches, important places and those close to `near` come first. If the text is a position, it finds
    /// the places there.
    ///
    /// It fails if the blob has no names, or the text is empty or has over 200 characters.
    pub fn find(&self, text: &str, near: Option<Coordinate>, limit: usize) -> Result<Vec<Place>, Error> {
        wayword_names::find(&self.0.view(), text, near, limit)
    }
}

/// The query with each name replaced by the place that it means.
pub fn located<'q, 'a>(view: &View<'_>, query: &'q Query<'a>) -> Result<Cow<'q, Query<'a>>, Error> {
    let vias = query.constraints.vias.iter().map(|(via, _)| via);
    if ![&query.from, &query.to].into_iter().chain(vias).any(|location| matches!(location, Location::Name(_))) {
        return Ok(Cow::Borrowed(query));
    }
    let mut query = query.clone();
    let vias = query.constraints.vias.iter_mut().map(|(via, _)| via);
    for location in [&mut query.from].into_iter().chain(vias).chain([&mut query.to]) {
        *location = located_one(view, location.clone())?;
    }
    Ok(Cow::Owned(query))
}
