//! Finds the indexes that are of use to a pattern.

use super::raptor::Network;
use crate::{
    error::Error,
    metric::{Basis, Fit, IndexKind, Metric, fit},
    pattern::Pattern,
    view::View,
};
use wayword_formats::{Landmarks, Overlay, Rounds, container::Section};

/// The indexes of one pattern: its temporary ones, those of its language in the blob, and those that patterns share.
pub struct Catalog<'a> {
    view: View<'a>,
    pattern: &'a Pattern,
    pub metric: Metric<'a>,
}

/// The bytes of an index, and what it was built for.
struct Found<'a> {
    bytes: &'a [u8],
    basis: Basis<'a>,
    is_shared: bool,
}

impl<'a> Catalog<'a> {
    pub fn new(view: &View<'a>, pattern: &'a Pattern) -> Self {
        Self { view: *view, pattern, metric: Metric::new(view, pattern) }
    }

    fn find(&self, kind: IndexKind) -> Option<Found<'a>> {
        if let Some(temporary) = self.pattern.temporary.as_deref()
            && let Some((_, bytes)) = temporary.sections.iter().find(|(section, _)| *section == kind.section)
        {
            return Some(Found {
                bytes,
                basis: Basis { stays: &temporary.stays, ..Basis::stored(kind) },
                is_shared: false,
            });
        }
        if let Some(bytes) = self.pattern.key.and_then(|key| self.stored(kind, key)) {
            return Some(Found { bytes, basis: Basis::stored(kind), is_shared: false });
        }
        let (key, basis) = match kind {
            IndexKind::LANDMARKS => (Landmarks::GENERAL, Basis::general_landmarks()),
            IndexKind::ROUNDS if self.pattern.rides_on_foot() => (Rounds::ON_FOOT, Basis::stored(kind)),
            _ => return None,
        };
        Some(Found { bytes: self.stored(kind, key)?, basis, is_shared: true })
    }

    fn stored(&self, kind: IndexKind, key: u32) -> Option<&'a [u8]> {
        let mut entries = self.view.directory().entries.iter();
        let entry =
            entries.find(|entry| (entry.kind, entry.version, entry.key) == (kind.section, kind.version, key))?;
        Some(&self.view.bytes()[entry.bytes.clone()])
    }

    /// Exact rounds, with the overlay that they were built on. By itself that overlay is of no use, and it fits as they do.
    fn rounds(&self) -> Option<(Found<'a>, &'a [u8])> {
        let rounds = self.find(IndexKind::ROUNDS).filter(|found| fit(&found.basis, &self.metric) == Fit::Exact)?;
        let overlay = match rounds.is_shared {
            true => self.stored(IndexKind::OVERLAY, Rounds::access(rounds.bytes)?.walk_key.to_native())?,
            false => self.find(IndexKind::OVERLAY)?.bytes,
        };
        Some((rounds, overlay))
    }

    /// What a round-based search runs on.
    pub fn network(&self) -> Result<Option<Network<'a>>, Error> {
        let Some(((rounds, overlay), timetable)) = self.rounds().zip(self.metric.timetable()) else { return Ok(None) };
        Ok(Some(Network {
            overlay: Overlay::access(overlay).ok_or_else(Error::damaged)?,
            rounds: Rounds::access(rounds.bytes).ok_or_else(Error::damaged)?,
            timetable,
            words: rounds.is_shared.then(|| self.pattern.words()),
        }))
    }

    pub fn network_bytes(&self) -> u64 {
        self.rounds().map_or(0, |(rounds, overlay)| (rounds.bytes.len() + overlay.len()) as u64)
    }

    /// An index, if it fits the pattern's metric at least that well.
    pub fn get<S: Section>(&self, least: Fit) -> Result<Option<&'a S::Archived>, Error> {
        let found = IndexKind::of_section(S::KIND).and_then(|kind| self.find(kind));
        let fitting = found.filter(|found| fit(&found.basis, &self.metric) >= least);
        fitting.map(|found| S::access(found.bytes).ok_or_else(Error::damaged)).transpose()
    }

    /// The size of an index, or 0 without one.
    pub fn bytes(&self, kind: IndexKind) -> u64 {
        self.find(kind).map_or(0, |found| found.bytes.len() as u64)
    }

    /// Whether customizing an overlay now would give nothing that fits better than what is there.
    pub fn has_best_overlay(&self) -> bool {
        let best = |fit_of: &dyn Fn(IndexKind) -> Option<Fit>| {
            [IndexKind::OVERLAY, IndexKind::ROUNDS, IndexKind::LOWER_BOUNDS].into_iter().filter_map(fit_of).max()
        };
        let present = best(&|kind| Some(fit(&self.find(kind)?.basis, &self.metric)));
        present >= best(&|kind| Some(fit(&Basis::fresh(kind, &self.metric), &self.metric)))
    }
}
