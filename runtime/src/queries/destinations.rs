//! The destinations of a matrix, and all that can be worked out from their side.
//!
//! With an overlay, those are their buckets. With rides, each also has its ways from the core.

use super::{goals::Goals, one_to_all::OneToAll};
use crate::{
    engine::Stats,
    error::Error,
    index::{Buckets, Catalog, CchQuery, Egress, Network, SearchSpaces},
    location::Location,
    metric::{Fit, Product},
    pattern::Pattern,
    search::{Limits, Pool, Task},
    snap::Terminal,
    solver::Workspace,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedOverlay, Cost, Overlay, Ragged};

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pub(super) pattern: &'p Pattern,
    pub(super) locations: Vec<Location>,
    pub(super) goals: Goals,
    /// Empty without an overlay, or if every route must ride.
    buckets: Buckets,
    pub(super) egress: Egress,
}

/// The index that a pattern's matrices use.
#[derive(Clone, Copy)]
pub enum MatrixIndex<'a> {
    Overlay(&'a ArchivedOverlay),
    Rounds(Network<'a>),
}

impl<'a> MatrixIndex<'a> {
    pub fn of(view: &View<'a>, pattern: &'a Pattern) -> Result<Option<Self>, Error> {
        let catalog = Catalog::new(view, pattern);
        // An index knows a route's weight or its time, and a matrix needs both.
        if catalog.metric.has_extras() {
            return Ok(None);
        }
        Ok(catalog.get::<Overlay>(Fit::Exact)?.map(Self::Overlay).or(catalog.network()?.map(Self::Rounds)))
    }

    /// Searches upwards from the one end that a task has.
    pub fn climb(self, cch: &mut CchQuery, task: &Task<'_>, stats: &mut Stats) -> Result<(), Error> {
        match self {
            Self::Overlay(overlay) => cch.run(overlay, task, stats),
            Self::Rounds(network) => cch.run_in(network.overlay, network.overlay_state(), task, stats),
        }
        .map(|_| ())
    }

    fn prepare(
        self,
        product: Product<'_>,
        goals: &Ragged<usize, Terminal>,
        pool: Pool<'_>,
    ) -> Result<(Buckets, Egress), Error> {
        let mut cch = pool.lease::<CchQuery>();
        let mut spaces = SearchSpaces::default();
        let mut egress = Egress::default();
        for number in 0..goals.len() {
            let task = Task {
                product,
                first: &[],
                last: &goals[number],
                bound: Cost::INFINITE,
                limits: Limits::DEFAULT,
                pool,
            };
            self.climb(&mut cch, &task, &mut Stats::default())?;
            spaces.add(number, &cch);
            if let Self::Rounds(network) = self {
                egress.add(network, &task, &cch);
            }
        }
        let buckets = match self {
            Self::Rounds(network) if !network.allows_no_ride() => Buckets::default(),
            _ => spaces.into(),
        };
        Ok((buckets, egress))
    }
}

impl<'p> Destinations<'p> {
    pub(crate) fn new(
        workspace: &mut Workspace<'_>,
        pattern: &'p Pattern,
        locations: Vec<Location>,
    ) -> Result<Self, Error> {
        let Workspace { view, ends, shelf, .. } = workspace;
        pattern.check_belongs_to(view)?;
        let product = Product::new(view, pattern);
        let goals = Goals::new(product, locations.iter().map(Into::into), ends);
        let prepared =
            MatrixIndex::of(view, pattern)?.map(|index| index.prepare(product, &goals.terminals, Pool::new(shelf)));
        let (buckets, egress) = prepared.transpose()?.unwrap_or_default();
        Ok(Self { pattern, locations, goals, buckets, egress })
    }

    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.goals.faults
    }

    /// The destinations whose best route from an origin may pass no node at all, or must stay on their island.
    pub(super) fn near(&self, start: &OneToAll<'_>, origin: &Location) -> Vec<usize> {
        self.goals
            .near(start.task.product.view, start.task.first, &start.islands, |number| self.locations[number] == *origin)
    }

    /// The costs without a ride from the origin whose search space `cch` holds.
    pub(super) fn scan_buckets(&self, cch: &CchQuery) -> Vec<Cost> {
        self.buckets.costs(cch, self.locations.len())
    }
}
