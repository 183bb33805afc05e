//! The destinations of a matrix, and all that can be worked out from their side.
//!
//! With an overlay, each destination's upward search space is stored in buckets at its nodes, and an origin's upward search
//! scans the buckets that it meets (Knopp et al.). With rides, each also has its ways from the core.

use super::one_to_all::OneToAll;
use crate::{
    engine::Stats,
    error::Error,
    index::{Catalog, CchQuery, Egress, Network},
    location::Location,
    metric::{Fit, Product},
    pattern::Pattern,
    search::{Limits, Pool, Task},
    snap::{Ends, Island, Side, Terminal},
    solver::Workspace,
    view::View,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{ArchivedOverlay, Cost, DirectedSegment, Overlay, Ragged, Rank, SegmentId, SiteId};

/// A destination's cost from one node of the overlay.
#[derive(Clone, Copy)]
struct BucketEntry {
    destination: u32,
    cost: Cost,
}

type Buckets = Ragged<Rank, BucketEntry>;

/// Two locations can have a route that passes no node of the overlay only if they have one of these in common. On one
/// island, they may also snap otherwise than each does alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbourhood {
    Site(SiteId),
    Street(SegmentId),
    /// The open country beside the stops, where one walks straight.
    Fields,
    Island(Island),
}

fn neighbourhoods(view: &View<'_>, terminals: &[Terminal]) -> impl Iterator<Item = Neighbourhood> {
    terminals.iter().flat_map(|&Terminal { node, access, .. }| {
        let site = Neighbourhood::Site(view.graph.sites.at(node.vertex));
        let street = access.part.and_then(|part| Some(DirectedSegment(view.graph.subject(part.edge)?).segment()));
        let is_at_stop = view.timetable.is_some_and(|timetable| timetable.exit(node.vertex).is_some());
        let fields = (is_at_stop && access.line.is_some()).then_some(Neighbourhood::Fields);
        [Some(site), street.map(Neighbourhood::Street), fields].into_iter().flatten()
    })
}

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pub(super) pattern: &'p Pattern,
    pub(super) locations: Vec<Location>,
    pub(super) goals: Ragged<usize, Terminal>,
    /// Empty without an overlay, or if every route must ride.
    buckets: Buckets,
    pub(super) egress: Egress,
    /// Each destination under each of its neighbourhoods. Sorted.
    neighbours: Vec<(Neighbourhood, usize)>,
    faults: Vec<(usize, Error)>,
}

struct Snapped {
    goals: Ragged<usize, Terminal>,
    islands: Vec<(Neighbourhood, usize)>,
    faults: Vec<(usize, Error)>,
}

fn snap_destinations(product: Product<'_>, locations: &[Location], ends: &mut Ends) -> Snapped {
    let mut goals = Ragged::default();
    let mut faults = Vec::new();
    let mut islands = Vec::new();
    for (number, location) in locations.iter().enumerate() {
        match ends.find_goals(product, location.into()) {
            Ok(()) => islands
                .extend(ends.islands(Side::Target).into_iter().map(|island| (Neighbourhood::Island(island), number))),
            Err(fault) => faults.push((number, fault)),
        }
        goals.push(ends.goals.iter().copied());
    }
    Snapped { goals, islands, faults }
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
        let mut entries = Vec::new();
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
            let destination = number as u32;
            entries
                .extend(cch.search_space().map(|node| (node.rank, BucketEntry { destination, cost: node.to_goals })));
            if let Self::Rounds(network) = self {
                egress.add(network, &task, &cch);
            }
        }
        let buckets = match self {
            Self::Rounds(network) if !network.allows_no_ride() => Buckets::default(),
            Self::Rounds(Network { overlay, .. }) | Self::Overlay(overlay) => {
                Ragged::grouped(overlay.nodes.len(), entries.iter().copied())
            }
        };
        Ok((buckets, egress))
    }
}

fn index_neighbours(
    view: &View<'_>,
    goals: &Ragged<usize, Terminal>,
    islands: Vec<(Neighbourhood, usize)>,
) -> Vec<(Neighbourhood, usize)> {
    let of_destination = |number: usize| neighbourhoods(view, &goals[number]).map(move |near| (near, number));
    let mut neighbours: Vec<_> = (0..goals.len()).flat_map(of_destination).chain(islands).collect();
    neighbours.sort_unstable();
    neighbours.dedup();
    neighbours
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
        let Snapped { goals, islands, faults } = snap_destinations(product, &locations, ends);
        let prepared = MatrixIndex::of(view, pattern)?.map(|index| index.prepare(product, &goals, Pool::new(shelf)));
        let (buckets, egress) = prepared.transpose()?.unwrap_or_default();
        let neighbours = index_neighbours(view, &goals, islands);
        Ok(Self { pattern, locations, goals, buckets, egress, neighbours, faults })
    }

    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.faults
    }

    /// The destinations whose best route from an origin may pass no node at all, or must stay on their island.
    pub(super) fn near(&self, start: &OneToAll<'_>, origin: &Location) -> Vec<usize> {
        let seeds = start.task.first;
        // Of two ends that pass over nothing, neither has an anchor to drop.
        let islands = start.islands.iter().map(|&island| Island { is_passed_over: !island.is_passed_over, ..island });
        let mut near = Vec::new();
        for wanted in neighbourhoods(start.task.product.view, seeds).chain(islands.map(Neighbourhood::Island)) {
            let from_here = &self.neighbours[self.neighbours.partition_point(|&(known, _)| known < wanted)..];
            near.extend(from_here.iter().take_while(|&&(known, _)| known == wanted).map(|&(_, number)| number));
        }
        if seeds.is_empty() {
            near.extend((0..self.locations.len()).filter(|&number| self.locations[number] == *origin));
        }
        near.sort_unstable();
        near.dedup();
        near
    }

    /// The costs without a ride from the origin whose search space `cch` holds.
    pub(super) fn scan_buckets(&self, cch: &CchQuery) -> Vec<Cost> {
        let mut costs = vec![Cost::INFINITE; self.locations.len()];
        for node in cch.search_space().filter(|_| !self.buckets.is_empty()) {
            for entry in &self.buckets[node.rank] {
                let cost = &mut costs[entry.destination as usize];
                *cost = (*cost).min(node.from_seeds + entry.cost);
            }
        }
        costs
    }
}
