//! Finds the indexes that are of use to a pattern.

use crate::{
    error::Error,
    metric::{Basis, Fit, IndexKind, Metric, fit},
    pattern::Pattern,
    view::View,
};
use wayword_formats::{Landmarks, container::Section};

/// The indexes of one pattern: its temporary ones, those of its language in the blob, and the general landmarks.
pub struct Catalog<'a> {
    view: View<'a>,
    pattern: &'a Pattern,
    pub metric: Metric<'a>,
}

/// The bytes of an index, and what it was built for.
struct Found<'a> {
    bytes: &'a [u8],
    basis: Basis<'a>,
}

impl<'a> Catalog<'a> {
    pub fn new(view: &View<'a>, pattern: &'a Pattern) -> Self {
        Self { view: *view, pattern, metric: Metric::new(view, pattern) }
    }

    fn find(&self, kind: IndexKind) -> Option<Found<'a>> {
        if let Some(temporary) = self.pattern.temporary.as_deref()
            && let Some((_, bytes)) = temporary.sections.iter().find(|(section, _)| *section == kind.section)
        {
            return Some(Found { bytes, basis: Basis { stays: &temporary.stays, ..Basis::stored(kind) } });
        }
        let stored = |key: u32, basis| {
            let mut entries = self.view.directory().entries.iter();
            let entry =
                entries.find(|entry| (entry.kind, entry.version, entry.key) == (kind.section, kind.version, key))?;
            Some(Found { bytes: &self.view.bytes()[entry.bytes.clone()], basis })
        };
        let declared = self.pattern.key.and_then(|key| stored(key, Basis::stored(kind)));
        declared.or_else(|| {
            (kind == IndexKind::LANDMARKS).then(|| stored(Landmarks::GENERAL, Basis::general_landmarks()))?
        })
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
