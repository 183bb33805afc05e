//! Costs from one origin to many destinations.
//!
//! With an exact overlay, each destination's upward search space is stored in buckets at its nodes, and an origin's
//! upward search scans the buckets that it meets (Knopp et al.). Otherwise one search from the origin reaches them all.

use super::one_to_all::OneToAll;
use crate::{
    engine::{Engine, Stats},
    error::Error,
    index::{Catalog, CchQuery},
    location::Location,
    metric::{Fit, Product},
    pattern::Pattern,
    query::Query,
    search::{Limits, Pool, Space, Task},
    snap::{Ends, Terminal},
    solver::{Solver, Workspace},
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

/// Two locations can have a route that passes no node of the overlay only if they have one of these in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbourhood {
    Site(SiteId),
    Street(SegmentId),
    /// The open country beside the stops, where one walks straight.
    Fields,
}

fn neighbourhoods(view: &View<'_>, terminals: &[Terminal]) -> impl Iterator<Item = Neighbourhood> {
    terminals.iter().flat_map(|&Terminal { node, access, .. }| {
        let site = Neighbourhood::Site(view.graph.sites.at(node.vertex));
        let street = access.part.map(|part| DirectedSegment(view.map.subjects.at(part.edge)).segment());
        let is_at_stop = view.timetable.is_some_and(|timetable| timetable.exit(node.vertex).is_some());
        let fields = (is_at_stop && access.line.is_some()).then_some(Neighbourhood::Fields);
        [Some(site), street.map(Neighbourhood::Street), fields].into_iter().flatten()
    })
}

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pattern: &'p Pattern,
    locations: Vec<Location>,
    goals: Ragged<usize, Terminal>,
    /// `None` without an exact overlay.
    buckets: Option<Buckets>,
    /// Each destination under each of its neighbourhoods. Sorted.
    neighbours: Vec<(Neighbourhood, usize)>,
    faults: Vec<(usize, Error)>,
}

struct Snapped {
    goals: Ragged<usize, Terminal>,
    faults: Vec<(usize, Error)>,
}

fn snap_destinations(product: Product<'_>, locations: &[Location], ends: &mut Ends) -> Snapped {
    let mut goals = Ragged::default();
    let mut faults = Vec::new();
    for (number, location) in locations.iter().enumerate() {
        if let Err(fault) = ends.find_goals(product, location.into()) {
            faults.push((number, fault));
        }
        goals.push(ends.goals.iter().copied());
    }
    Snapped { goals, faults }
}

fn fill_buckets(
    product: Product<'_>,
    overlay: &ArchivedOverlay,
    goals: &Ragged<usize, Terminal>,
    pool: Pool<'_>,
) -> Result<Buckets, Error> {
    let mut cch = pool.lease::<CchQuery>();
    let mut entries = Vec::new();
    for destination in 0..goals.len() {
        let task = Task {
            product,
            first: &[],
            last: &goals[destination],
            bound: Cost::INFINITE,
            limits: Limits::DEFAULT,
            pool,
        };
        cch.run(overlay, &task, &mut Stats::default())?;
        let destination = destination as u32;
        entries.extend(cch.search_space().map(|node| (node.rank, BucketEntry { destination, cost: node.to_goals })));
    }
    Ok(Ragged::grouped(overlay.nodes.len(), entries.iter().copied()))
}

fn index_neighbours(view: &View<'_>, goals: &Ragged<usize, Terminal>) -> Vec<(Neighbourhood, usize)> {
    let of_destination = |number: usize| neighbourhoods(view, &goals[number]).map(move |near| (near, number));
    let mut neighbours: Vec<_> = (0..goals.len()).flat_map(of_destination).collect();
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
        let Snapped { goals, faults } = snap_destinations(product, &locations, ends);
        let overlay = Catalog::new(view, pattern).get::<Overlay>(Fit::Exact)?;
        let buckets = overlay.map(|overlay| fill_buckets(product, overlay, &goals, Pool::new(shelf))).transpose()?;
        let neighbours = index_neighbours(view, &goals);
        Ok(Self { pattern, locations, goals, buckets, neighbours, faults })
    }

    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.faults
    }

    pub(crate) fn row(&self, workspace: &mut Workspace<'_>, query: &Query<'_>) -> Result<Vec<Option<f64>>, Error> {
        if !core::ptr::eq(query.pattern, self.pattern) {
            return Err(Error::Query { cause: "the destinations were prepared for another pattern; use the same one" });
        }
        let view = workspace.view;
        let mut origin = OneToAll::new(workspace, query)?;
        let bound = origin.task.bound;
        let overlay = Catalog::new(&view, self.pattern).get::<Overlay>(Fit::Exact)?;
        let mut costs = match overlay.zip(self.buckets.as_ref()) {
            Some((overlay, buckets)) => self.scan_buckets(&mut origin, overlay, buckets)?,
            None => self.search_all(&mut origin)?,
        };
        let near = self.near(&view, origin.task.first, &query.from);
        self.ask_singly(workspace, query, &near, &mut costs)?;
        Ok(costs.into_iter().map(|cost| (cost < bound).then(|| view.shown(cost))).collect())
    }

    fn scan_buckets(
        &self,
        origin: &mut OneToAll<'_>,
        overlay: &ArchivedOverlay,
        buckets: &Buckets,
    ) -> Result<Vec<Cost>, Error> {
        let mut costs = vec![Cost::INFINITE; self.locations.len()];
        let mut cch = origin.task.pool.lease::<CchQuery>();
        cch.run(overlay, &origin.task, origin.stats)?;
        for node in cch.search_space() {
            for entry in &buckets[node.rank] {
                let cost = &mut costs[entry.destination as usize];
                *cost = (*cost).min(node.from_seeds + entry.cost);
            }
        }
        Ok(costs)
    }

    fn search_all(&self, origin: &mut OneToAll<'_>) -> Result<Vec<Cost>, Error> {
        let search = origin.explore()?;
        let through = |goal: &Terminal| Some(origin.space.close(goal, search.cost_at(goal.node)?));
        let cost_of =
            |destination: usize| self.goals[destination].iter().filter_map(through).fold(Cost::INFINITE, Cost::min);
        Ok((0..self.locations.len()).map(cost_of).collect())
    }

    /// The destinations whose best route from an origin may pass no node at all.
    fn near(&self, view: &View<'_>, seeds: &[Terminal], origin: &Location) -> Vec<usize> {
        let mut near = Vec::new();
        for wanted in neighbourhoods(view, seeds) {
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

    /// Replaces some costs by those of ordinary queries, whose work counts for the row.
    fn ask_singly(
        &self,
        workspace: &mut Workspace<'_>,
        query: &Query<'_>,
        numbers: &[usize],
        costs: &mut [Cost],
    ) -> Result<(), Error> {
        let mut settled = workspace.stats.settled;
        for &number in numbers {
            let single =
                Query { to: self.locations[number].clone(), engine: Engine::Auto, overdo: 0.0, ..query.clone() };
            let best = workspace.solve(&single, |solver| solver.best(Solver::earliest_arrival, false))?;
            costs[number] = best.map_or(Cost::INFINITE, |best| best.cost);
            settled += workspace.stats.settled;
            query.limits.check(0, settled)?;
        }
        workspace.stats.settled = settled;
        Ok(())
    }
}
