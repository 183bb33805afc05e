//! Checks what queries take for granted: that every id lies in its array, and that what is searched is in order.
//!
//! Checksums catch damage; this catches a blob that was written wrongly. It cannot tell a wrong cost from a right one.

mod backdrop;
mod conditions;
mod fares;
mod feeds;
mod graph;
mod indexes;
mod names;
mod network;
mod nightly;
mod rounds;
mod streets;

use crate::{Error, error::blob_fault, view::View};
use wayword_formats::{
    ArchivedPackedLists, ArchivedRagged, Backdrop, Fields, Gazetteer, Id, Plain,
    container::{Fault, Section},
};

/// The first invariant that does not hold.
type Verdict = Result<(), &'static str>;

fn check(holds: bool, cause: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(cause) }
}

/// Lists of lists, whether they are stored flat or packed.
trait Lists {
    /// The number of lists, or `None` if some list cannot be read.
    fn sound_len(&self) -> Option<usize>;
}

impl<I: Id, T: Plain> Lists for ArchivedRagged<I, T> {
    fn sound_len(&self) -> Option<usize> {
        self.is_sound().then(|| self.len())
    }
}

impl<I: Id, T: Fields, const FRAMED: bool> Lists for ArchivedPackedLists<I, T, FRAMED> {
    fn sound_len(&self) -> Option<usize> {
        self.is_sound().then(|| self.len())
    }
}

fn lists(lists: &impl Lists, count: usize) -> Verdict {
    check(lists.sound_len() == Some(count), "its lists do not fit together")
}

/// Packed columns must pass this before they are read.
fn packed(are_sound: bool) -> Verdict {
    check(are_sound, "a packed array is malformed")
}

fn within<I: Id>(mut ids: impl Iterator<Item = I>, count: usize) -> Verdict {
    check(ids.all(|id| id.index() < count), "an id lies outside its array")
}

fn blame<S: Section>(verdict: Verdict) -> Result<(), Error> {
    verdict.map_err(|cause| blob_fault(Fault::Section { section: S::NAME.into(), cause }))
}

/// Checks the section with key 0 of some kind, if the blob has it.
fn optional<S: Section>(view: &View<'_>, verdict: impl FnOnce(&S::Archived) -> Verdict) -> Result<(), Error> {
    blame::<S>(view.section::<S>(0)?.map_or(Ok(()), verdict))
}

pub fn all(view: &View<'_>) -> Result<(), Error> {
    network::all(view)?;
    streets::all(view)?;
    feeds::all(view)?;
    nightly::all(view)?;
    optional::<Gazetteer>(view, names::gazetteer)?;
    optional::<Backdrop>(view, backdrop::backdrop)?;
    indexes::all(view)
}
