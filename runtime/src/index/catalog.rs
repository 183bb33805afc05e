//! Finds the indexes that are of use to a pattern.

use super::raptor::Network;
use crate::{
    error::Error,
    metric::{Basis, Fit, IndexKind, MaybeLive, Metric, fit},
    pattern::Pattern,
    view::View,
};
use wayword_formats::{Landmarks, Overlay, Rounds, container::Section};
#[cfg(feature = "queries")]
use {
    super::compose::hierarchy,
    crate::pattern::{Composed, Stretch},
    alloc::collections::BTreeSet,
};

/// Taking or leaving a vehicle anywhere around the rides means a sweep of whole overlays. On a larger map, a heap search
/// that stays near the journey is quicker.
#[cfg(feature = "queries")]
const MAX_SWEPT_NODES: usize = 2_000_000;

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
                basis: Basis { adjustments: &temporary.adjustments, ..Basis::stored(kind) },
                is_shared: false,
            });
        }
        if let Some(bytes) = self.pattern.key.and_then(|key| self.stored(kind, key)) {
            let basis = Basis { adjustments: &self.pattern.indexed, ..Basis::stored(kind) };
            return Some(Found { bytes, basis, is_shared: false });
        }
        let (key, basis) = match kind {
            IndexKind::LANDMARKS => (Landmarks::GENERAL, Basis::general_landmarks()),
            IndexKind::ROUNDS if self.pattern.rides_on_foot() => (Rounds::ON_FOOT, Basis::stored(kind)),
            _ => return None,
        };
        Some(Found { bytes: self.stored(kind, key)?, basis, is_shared: true })
    }

    fn stored(&self, kind: IndexKind, key: u32) -> Option<&'a [u8]> {
        let entry = self.view.directory().entry(kind.section, kind.version, key)?;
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
        let network = Network {
            overlay: Overlay::access(overlay).ok_or_else(Error::damaged)?,
            rounds: Rounds::access(rounds.bytes).ok_or_else(Error::damaged)?,
            timetable,
            words: rounds.is_shared.then(|| self.pattern.words()),
            is_wider: false,
            live: MaybeLive::NONE,
        };
        #[cfg(feature = "live")]
        if let Some(live) = self.metric.live_rides() {
            let owner =
                self.pattern.temporary.clone().filter(|_| !rounds.is_shared).map(|owner| owner as super::raptor::Owner);
            let routes = super::raptor::live_routes(network, live, &self.pattern.automaton, owner);
            return Ok(routes.map(|routes| Network { live: MaybeLive::new(Some((live, routes))), ..network }));
        }
        Ok(Some(network))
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
        let metric = Metric::new(&self.view.as_built(), self.pattern);
        let present = best(&|kind| Some(fit(&self.find(kind)?.basis, &metric)));
        present >= best(&|kind| Some(fit(&Basis::fresh(kind, &metric), &metric)))
    }
}

#[cfg(feature = "queries")]
impl<'a> Catalog<'a> {
    /// The rounds on foot, for the rides of a composed pattern whose streets have fixed costs.
    pub(crate) fn composed_network(&self, composed: &'a Composed) -> Result<Option<Network<'a>>, Error> {
        let has_its_costs = fit(&Basis::fresh(IndexKind::ROUNDS, &self.metric), &self.metric) == Fit::Exact;
        let Some(rides) = composed.rides.as_ref().filter(|_| has_its_costs && !self.metric.has_extras()) else {
            return Ok(None);
        };
        let has_switches = |stretch: &&Stretch| stretch.ways_out.iter().any(|ways| !ways.switches.is_empty());
        for base in composed.stretches.list.iter().filter(has_switches).filter_map(|stretch| stretch.base) {
            if hierarchy(&self.view, base)?.node_count() > MAX_SWEPT_NODES {
                return Ok(None);
            }
        }
        Ok(Self::new(&self.view, rides).network()?.map(|network| Network { is_wider: true, ..network }))
    }

    /// The size of the overlays and the rounds that it is composed from.
    pub fn composed_bytes(&self) -> u64 {
        let Some(composed) = self.pattern.composed.as_deref() else { return 0 };
        let keys: BTreeSet<u32> =
            crate::sort::tree(composed.stretches.list.iter().filter_map(|stretch| Some(stretch.base?.key)));
        let base = |key| self.stored(IndexKind::OVERLAY, key).or(self.stored(IndexKind::LOWER_BOUNDS, key));
        let rounds = composed.rides.as_ref().and(self.stored(IndexKind::ROUNDS, Rounds::ON_FOOT));
        keys.into_iter().filter_map(base).chain(rounds).map(|bytes| bytes.len() as u64).sum()
    }

    /// Whether it has lower bounds that were customized with its adjustments.
    pub fn has_adjusted_overlay(&self) -> bool {
        let without_rest = Metric::adjusted(self.metric.adjustments);
        self.find(IndexKind::LOWER_BOUNDS).is_some_and(|found| fit(&found.basis, &without_rest) == Fit::Exact)
    }
}
