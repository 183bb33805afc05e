//! Finds the indexes that are of use to a pattern and its profile.

use super::{
    compose::overlay_of,
    raptor::{TransitCore, live_routes},
};
use crate::{
    error::{Error, damaged},
    live::Owner,
    metric::{Basis, Fit, IndexKind, Metric, differs_by_conditions, fit},
    prepared::{Composed, Prepared, Stretch},
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Landmarks, OverlayView, Rounds, Shortened, container::Section};

/// Taking or leaving a vehicle anywhere around the rides means a sweep of whole overlays. On a larger map, a heap search
/// that stays near the journey is quicker. An overlay without its cells cannot be swept at all.
const MAX_SWEPT_NODES: usize = 2_000_000;

/// A pattern's temporary indexes, those of its language in the blob, and those that patterns share.
pub struct Catalog<'v, 'a> {
    view: &'v View<'a>,
    prepared: &'a Prepared,
    pub metric: Metric<'a>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Temporary(&'a [u8]),
    /// In the blob, under the key of the pattern's language.
    Own(u32),
    /// In the blob, under a key that serves many patterns.
    Shared(u32),
}

/// Where an index lies, and what it was built for.
#[derive(Clone, Copy)]
struct Found<'a> {
    source: Source<'a>,
    basis: Basis<'a>,
}

/// An overlay whose distances never overestimate, once they are divided by any speedup of another traveller.
#[derive(Clone, Copy)]
pub struct Bounding<'a> {
    /// The kind of section that holds it.
    pub kind: IndexKind,
    pub overlay: OverlayView<'a>,
    pub is_for_same_traveller: bool,
    /// Whether its own best route is worth trying before a search.
    pub is_often_exact: bool,
}

impl<'v, 'a> Catalog<'v, 'a> {
    pub fn new(view: &'v View<'a>, prepared: &'a Prepared) -> Self {
        Self { view, prepared, metric: Metric::new(view, prepared) }
    }

    fn temporary(&self, kind: IndexKind) -> Option<&'a [u8]> {
        let sections = &self.prepared.indexes.temporary.as_deref()?.sections;
        sections.iter().find(|(own, _)| *own == kind).map(|(_, bytes)| &bytes[..])
    }

    fn find(&self, kind: IndexKind) -> Option<Found<'a>> {
        let built_with = |profile| Basis { profile, ..Basis::stored(kind) };
        let indexes = &self.prepared.indexes;
        if let Some((temporary, bytes)) = indexes.temporary.as_deref().zip(self.temporary(kind)) {
            return Some(Found { source: Source::Temporary(bytes), basis: built_with(&temporary.profile) });
        }
        if let Some(stored) = indexes.stored.as_ref().filter(|stored| self.view.index_entry(kind, stored.key).is_some())
        {
            return Some(Found { source: Source::Own(stored.key), basis: built_with(&stored.profile) });
        }
        let (key, basis) = match kind {
            IndexKind::LANDMARKS => (Landmarks::GENERAL, Basis::general_landmarks()),
            IndexKind::ROUNDS if self.prepared.rides_on_foot() => (Rounds::ON_FOOT, Basis::stored(kind)),
            _ => return None,
        };
        self.view.index_entry(kind, key).map(|_| Found { source: Source::Shared(key), basis })
    }

    fn open<S: Section>(&self, kind: IndexKind, source: Source<'a>) -> Result<&'a S::Archived, Error> {
        let bytes = match source {
            Source::Temporary(bytes) => Some(bytes),
            Source::Own(key) | Source::Shared(key) => self.view.index(kind, key),
        };
        bytes.and_then(S::access).ok_or_else(damaged)
    }

    fn open_overlay(&self, kind: IndexKind, source: Source<'a>) -> Result<OverlayView<'a>, Error> {
        let overlay = match source {
            Source::Temporary(bytes) => OverlayView::whole(bytes),
            Source::Own(key) | Source::Shared(key) => self.view.overlay(kind, key),
        };
        overlay.ok_or_else(damaged)
    }

    fn size(&self, kind: IndexKind, source: Source<'a>) -> u64 {
        match source {
            Source::Temporary(bytes) => bytes.len() as u64,
            Source::Own(key) | Source::Shared(key) => {
                self.view.index_entry(kind, key).map_or(0, |(_, entry)| entry.bytes.len() as u64)
            }
        }
    }

    fn fitting(&self, kind: IndexKind, least: Fit) -> Option<Source<'a>> {
        self.find(kind).filter(|found| fit(&found.basis, &self.metric) >= least).map(|found| found.source)
    }

    /// An index, if it fits the metric at least that well.
    pub fn get<S: Section>(&self, least: Fit) -> Result<Option<&'a S::Archived>, Error> {
        let Some(kind) = IndexKind::of_section(S::KIND) else { return Ok(None) };
        self.fitting(kind, least).map(|source| self.open::<S>(kind, source)).transpose()
    }

    fn is_for_same_traveller(&self, found: Found<'_>) -> bool {
        found.basis.profile.settings.traveller == self.metric.profile.settings.traveller
    }

    /// An overlay or lower bounds, with the shortened arcs if the metric needs them.
    fn open_for_metric(&self, found: Found<'a>) -> Result<OverlayView<'a>, Error> {
        let overlay = self.open_overlay(found.basis.kind, found.source)?;
        let is_eased = self.metric.has_period || self.metric.is_at_best || !self.is_for_same_traveller(found);
        let shortened = match found.source {
            _ if !is_eased || found.basis.kind != IndexKind::OVERLAY => None,
            Source::Own(key) | Source::Shared(key) => self.view.shortened(key),
            Source::Temporary(_) => self.temporary(IndexKind::SHORTENED).and_then(Shortened::access),
        };
        Ok(overlay.with(shortened))
    }

    pub fn exact_overlay(&self) -> Result<Option<OverlayView<'a>>, Error> {
        let found = self.find(IndexKind::OVERLAY).filter(|found| fit(&found.basis, &self.metric) == Fit::Exact);
        found.map(|found| self.open_for_metric(found)).transpose()
    }

    pub(crate) fn bounding_overlay(&self) -> Result<Option<Bounding<'a>>, Error> {
        let bounds = |kind| self.find(kind).filter(|found| fit(&found.basis, &self.metric) != Fit::Useless);
        let Some(found) = [IndexKind::LOWER_BOUNDS, IndexKind::OVERLAY].into_iter().find_map(bounds) else {
            return Ok(None);
        };
        let kind = found.basis.kind;
        Ok(Some(Bounding {
            kind,
            overlay: self.open_for_metric(found)?,
            is_for_same_traveller: self.is_for_same_traveller(found),
            is_often_exact: kind == IndexKind::OVERLAY && differs_by_conditions(&found.basis, &self.metric),
        }))
    }

    /// Exact rounds, and the overlay that they were built on. That overlay lacks the rides, so only RAPTOR can use it.
    fn rounds(&self) -> Result<Option<[Source<'a>; 2]>, Error> {
        let Some(rounds) = self.fitting(IndexKind::ROUNDS, Fit::Exact) else { return Ok(None) };
        Ok(match rounds {
            Source::Shared(_) => {
                let key = self.open::<Rounds>(IndexKind::ROUNDS, rounds)?.walk_key.to_native();
                self.view.index_entry(IndexKind::OVERLAY, key).map(|_| [rounds, Source::Shared(key)])
            }
            _ => self.find(IndexKind::OVERLAY).map(|overlay| [rounds, overlay.source]),
        })
    }

    /// What a round-based search runs on.
    pub fn transit_core(&self) -> Result<Option<TransitCore<'a>>, Error> {
        let Some(([rounds, overlay], timetable)) = self.rounds()?.zip(self.metric.timetable()) else { return Ok(None) };
        let is_shared = matches!(rounds, Source::Shared(_));
        let core = TransitCore {
            overlay: self.open_overlay(IndexKind::OVERLAY, overlay)?,
            rounds: self.open::<Rounds>(IndexKind::ROUNDS, rounds)?,
            timetable,
            words: is_shared.then_some(&self.prepared.pattern.words),
            is_wider: false,
            live: None,
        };
        let Some(live) = self.metric.live_rides() else { return Ok(Some(core)) };
        let owner = self.prepared.indexes.temporary.clone().filter(|_| !is_shared).map(|owner| owner as Owner);
        let routes = live_routes(core, live, self.prepared.automaton(), owner);
        Ok(routes.map(|routes| TransitCore { live: Some((live, routes)), ..core }))
    }

    fn of_unweighed(&self) -> Option<Self> {
        self.prepared.weighed.as_deref().map(|weighed| Self::new(self.view, &weighed.unweighed))
    }

    /// What the rounds with weights run on.
    pub(crate) fn weighed_core(&self) -> Result<Option<TransitCore<'a>>, Error> {
        self.of_unweighed().map_or(Ok(None), |catalog| catalog.transit_core())
    }

    /// The shared core for walking, to run the rides of a composed pattern whose streets have fixed costs.
    pub(crate) fn composed_core(&self, composed: &'a Composed) -> Result<Option<TransitCore<'a>>, Error> {
        let has_its_costs = fit(&Basis::fresh(IndexKind::ROUNDS, &self.metric), &self.metric) == Fit::Exact;
        let has_its_costs = has_its_costs && self.metric.profile.walks_as_built();
        let Some(rides) = composed.rides.as_ref().filter(|_| has_its_costs && !self.metric.has_extras()) else {
            return Ok(None);
        };
        let has_switches = |stretch: &&Stretch| stretch.ways_out.iter().any(|ways| !ways.switches.is_empty());
        for base in composed.stretches.list.iter().filter(has_switches).filter_map(|stretch| stretch.base) {
            let overlay = overlay_of(self.view, base)?;
            if overlay.lacks_cells() || overlay.node_count() > MAX_SWEPT_NODES {
                return Ok(None);
            }
        }
        Ok(Self::new(self.view, rides).transit_core()?.map(|core| TransitCore { is_wider: true, ..core }))
    }

    /// The size of an index, or 0 without one.
    pub(crate) fn bytes(&self, kind: IndexKind) -> u64 {
        self.find(kind).map_or(0, |found| self.size(kind, found.source))
    }

    pub(crate) fn core_bytes(&self) -> u64 {
        if let Some(unweighed) = self.of_unweighed() {
            return unweighed.core_bytes();
        }
        let sizes = |[rounds, overlay]: [Source<'a>; 2]| {
            self.size(IndexKind::ROUNDS, rounds) + self.size(IndexKind::OVERLAY, overlay)
        };
        self.rounds().ok().flatten().map_or(0, sizes)
    }

    /// The size of the overlays and the rounds that the pattern is composed from.
    pub(crate) fn composed_bytes(&self) -> u64 {
        let Some(composed) = self.prepared.indexes.composed.as_deref() else { return 0 };
        let mut keys = Vec::from_iter(composed.stretches.list.iter().filter_map(|stretch| Some(stretch.base?.key)));
        keys.sort_by_cached_key(|&key| u64::from(key));
        keys.dedup();
        let size = |kind, key| self.size(kind, Source::Shared(key));
        let bases = keys.into_iter().map(|key| size(IndexKind::OVERLAY, key) + size(IndexKind::LOWER_BOUNDS, key));
        bases.chain(composed.rides.as_ref().map(|_| size(IndexKind::ROUNDS, Rounds::ON_FOOT))).sum()
    }

    /// Whether customizing an overlay now would give nothing that fits better than what is there.
    pub fn has_best_overlay(&self) -> bool {
        if let Some(unweighed) = self.of_unweighed() {
            return unweighed.has_best_overlay();
        }
        let best = |fit_of: &dyn Fn(IndexKind) -> Option<Fit>| {
            [IndexKind::OVERLAY, IndexKind::ROUNDS, IndexKind::LOWER_BOUNDS].into_iter().filter_map(fit_of).max()
        };
        let metric = Metric::new(&self.view.as_built(), self.prepared);
        let present = best(&|kind| Some(fit(&self.find(kind)?.basis, &metric)));
        present >= best(&|kind| Some(fit(&Basis::fresh(kind, &metric), &metric)))
    }

    /// Whether the pattern has lower bounds that were customized with its own profile.
    pub(crate) fn has_own_lower_bounds(&self) -> bool {
        let profile_alone = Metric::adjusted(self.metric.profile);
        self.find(IndexKind::LOWER_BOUNDS).is_some_and(|found| fit(&found.basis, &profile_alone) == Fit::Exact)
    }
}
