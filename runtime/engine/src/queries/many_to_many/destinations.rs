//! The destinations of a matrix, and all that can be worked out from their side.
//!
//! With an overlay, that is their buckets. With rides, it is also the egress from the core to each destination.

use super::{by_buckets::SearchTrees, goals::Goals};
use crate::{
    Error, Location, Prepared, Query, Router,
    index::{Catalog, CchQuery, Egress, TransitCore},
    router::Started,
    search::Task,
    view::View,
};
use alloc::{sync::Arc, vec::Vec};
use wayword_formats::OverlayView;

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pub(super) prepared: &'p Prepared,
    pub(super) goals: Goals,
    /// Empty without an index, or if every route must ride.
    pub(super) trees: Arc<SearchTrees>,
    pub(super) egress: Egress,
    pub(super) with_meters: bool,
}

/// The index that a pattern's matrices use.
#[derive(Clone, Copy)]
pub enum MatrixIndex<'a> {
    Overlay(OverlayView<'a>),
    Rounds(TransitCore<'a>),
    None,
}

impl<'a> MatrixIndex<'a> {
    pub fn of(view: &View<'a>, prepared: &'a Prepared) -> Result<Self, Error> {
        let catalog = Catalog::new(view, prepared);
        if let Some(overlay) = catalog.exact_overlay()? {
            return Ok(Self::Overlay(overlay));
        }
        // A matrix's RAPTOR does not count rides, so it cannot apply a penalty to them.
        Ok(catalog.transit_core()?.filter(|_| !catalog.metric.has_extras()).map_or(Self::None, Self::Rounds))
    }
}

/// A location that is an error, or that the blob lacks, becomes one of the faults.
pub fn destinations<'p>(
    router: &mut Router<'_>,
    prepared: &'p Prepared,
    locations: Vec<Result<Location, Error>>,
) -> Result<Destinations<'p>, Error> {
    Destinations::new(router, &Query::without_ends(prepared), locations, false)
}

impl<'p> Destinations<'p> {
    pub(super) fn new(
        router: &mut Router<'_>,
        query: &Query<'p>,
        locations: Vec<Result<Location, Error>>,
        with_meters: bool,
    ) -> Result<Self, Error> {
        let Started { view, task, ends, out } = router.start(query)?;
        let goals = Goals::new(task.product, locations, query.on_rental[1], ends);
        let mut egress = Egress::default();
        let trees = match MatrixIndex::of(view, query.prepared)? {
            MatrixIndex::Overlay(overlay) => {
                // An overlay knows a route's weight alone, so its time or its length takes unpacking.
                let keeps_trees = with_meters || task.product.metric.has_extras();
                SearchTrees::new(overlay, None, &task, &goals.terminals, keeps_trees, out.stats, |_, _| {})?
            }
            MatrixIndex::Rounds(core) => {
                let add_egress = |task: &Task<'_>, cch: &CchQuery| egress.add(core, task, cch);
                let state = core.overlay_state();
                let trees =
                    SearchTrees::new(core.overlay, state, &task, &goals.terminals, false, out.stats, add_egress)?;
                if core.allows_no_ride() { trees } else { SearchTrees::default() }
            }
            MatrixIndex::None => SearchTrees::default(),
        };
        Ok(Self { prepared: query.prepared, goals, trees: Arc::new(trees), egress, with_meters })
    }

    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.goals.faults
    }
}
