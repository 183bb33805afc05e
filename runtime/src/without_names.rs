//! Stands in for `names.rs` without the feature `names`, where no text is read as a name.

use crate::Error;
use alloc::borrow::Cow;
use wayword_engine::{Location, Query, View};

pub fn located<'q, 'a>(_: &View<'_>, query: &'q Query<'a>) -> Result<Cow<'q, Query<'a>>, Error> {
    Ok(Cow::Borrowed(query))
}

#[allow(dead_code, reason = "only the feature `queries` needs it")]
pub fn located_one(_: &View<'_>, location: Location) -> Result<Location, Error> {
    Ok(location)
}
