//! The destinations of a matrix, and all that can be worked out from their side.
//!
//! With an overlay, that is their buckets. With rides, it is also the egress from the core to each destination.

use super::{by_buckets::SearchTrees, goals::Goals};
use crate::{
    Error, Location, Prepared, Query, Router,
    error::bad_query,
    index::{Catalog, CchQuery, Egress, Leads, TransitCore},
    router::Started,
    search::Task,
    snap::Side,
    view::View,
};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use once_cell::race::OnceBox;
use wayword_formats::{Moment, OverlayView};

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pub(super) prepared: &'p Prepared,
    pub(super) targets: Targets,
    /// The same with each edge at its best, once a row has had a time.
    at_best: OnceBox<Targets>,
}

/// The destinations, snapped and searched from at one moment.
pub(super) struct Targets {
    pub goals: Goals,
    /// Empty without an index, or if every route must ride.
    pub trees: Arc<SearchTrees>,
    pub egress: Egress,
    /// Those for the first arrival that a row has asked for.
    pub leads: OnceBox<Option<Leads>>,
    pub with_meters: bool,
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
        Ok(catalog.transit_core()?.map_or(Self::None, Self::Rounds))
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

impl Targets {
    fn new(
        router: &mut Router<'_>,
        query: &Query<'_>,
        locations: Vec<Result<Location, Error>>,
        with_meters: bool,
    ) -> Result<Self, Error> {
        let Started { view, task, ends, out } = router.start(query)?;
        let goals = Goals::new(task.product, locations, Side::Target, query.on_rental[1], ends);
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
        Ok(Self { goals, trees: Arc::new(trees), egress, leads: OnceBox::new(), with_meters })
    }
}

impl<'p> Destinations<'p> {
    pub(super) fn new(
        router: &mut Router<'_>,
        query: &Query<'p>,
        locations: Vec<Result<Location, Error>>,
        with_meters: bool,
    ) -> Result<Self, Error> {
        let targets = Targets::new(router, query, locations, with_meters)?;
        Ok(Self { prepared: query.prepared, targets, at_best: OnceBox::new() })
    }

    pub(super) fn at_best(&self, router: &mut Router<'_>, query: &Query<'_>) -> Result<&Targets, Error> {
        self.at_best.get_or_try_init(|| {
            let unknown = || bad_query("a destination is not on the map");
            let locations =
                self.targets.goals.locations.iter().map(|location| location.clone().ok_or_else(unknown)).collect();
            router.at(Moment::Best, |router| Targets::new(router, query, locations, false)).map(Box::new)
        })
    }

    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.targets.goals.faults
    }
}
