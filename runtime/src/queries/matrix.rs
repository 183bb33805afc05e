//! Costs from one origin to many destinations.
//!
//! With an overlay on fixed costs, each destination's climb is stored in buckets at the nodes that it passes, and an
//! origin's climb meets them all (Knopp et al.). Otherwise one search from the origin reaches them all.

use crate::{
    Engine, Error, Location, Pattern, Query, Router, Stats,
    search::{Forward, Limits, Product, Space, Task},
    snap::Terminal,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedOverlay, Cost, Overlay, Ragged, Rank};

/// The destinations of a matrix, prepared for one pattern. Share them between threads.
pub struct Destinations<'p> {
    pattern: &'p Pattern,
    locations: Vec<Location>,
    goals: Ragged<usize, Terminal>,
    /// For each node of the overlay, the destinations that climb past it, with their costs.
    buckets: Option<Ragged<Rank, (u32, Cost)>>,
    /// Each destination under each of its `neighbourhoods`. Sorted.
    near: Vec<(u64, u32)>,
    faults: Vec<(usize, Error)>,
}

impl Destinations<'_> {
    /// The positions of the locations that the blob lacks, and why. Their costs are `None`.
    pub fn faults(&self) -> &[(usize, Error)] {
        &self.faults
    }
}

/// Two locations may have a route that passes no node of the overlay only if they have one of these in common: a site,
/// a street, or the open country beside the stops.
fn neighbourhoods(view: &View<'_>, terminals: &[Terminal]) -> impl Iterator<Item = u64> {
    terminals.iter().flat_map(|terminal| {
        let street = terminal.access.part.map(|part| 1 << 32 | u64::from(view.map.subjects.at(part.edge) / 2));
        let is_afield = terminal.access.line.is_some()
            && view.timetable.is_some_and(|own| own.exit(terminal.node.vertex).is_some());
        [Some(view.graph.sites.at(terminal.node.vertex).0.into()), street, is_afield.then_some(u64::MAX)]
            .into_iter()
            .flatten()
    })
}

fn overlay<'a>(view: &View<'a>, pattern: &'a Pattern) -> Result<Option<&'a ArchivedOverlay>, Error> {
    Ok(pattern.index::<Overlay>(view)?.filter(|_| !pattern.depends_on_time()))
}

impl Router<'_> {
    /// Prepares the destinations of [`Router::matrix_row`].
    pub fn destinations<'p>(
        &mut self,
        pattern: &'p Pattern,
        locations: Vec<Location>,
    ) -> Result<Destinations<'p>, Error> {
        if !pattern.belongs_to(&self.view) {
            return Err(Error::FOREIGN_PATTERN);
        }
        let view = &self.view;
        let (mut goals, mut faults, mut near, mut passed) = <(Ragged<_, _>, Vec<_>, Vec<_>, Vec<_>)>::default();
        let product = Product { view, automaton: &pattern.automaton };
        let overlay = overlay(view, pattern)?;
        for (location, number) in locations.iter().zip(0u32..) {
            faults.extend(self.ends.find_goals(product, location).err().map(|fault| (number as usize, fault)));
            goals.push(self.ends.goals.iter().copied());
            near.extend(neighbourhoods(view, &self.ends.goals).map(|key| (key, number)));
            if let Some(overlay) = overlay {
                let task = Task {
                    product,
                    first: &[],
                    last: &self.ends.goals,
                    bound: Cost::INFINITE,
                    limits: Limits::DEFAULT,
                };
                self.memory.climb.run(overlay, &task, &mut Stats::default())?;
                passed.extend(self.memory.climb.reached().map(|(rank, [_, cost])| (rank, (number, cost))));
            }
        }
        near.sort_unstable();
        near.dedup();
        let buckets = overlay.map(|overlay| Ragged::grouped(overlay.nodes.len(), passed.iter().copied()));
        Ok(Destinations { pattern, locations, goals, buckets, near, faults })
    }

    /// One row of a matrix: the cost from the query's start to each destination, or `None` where there is no route. The
    /// query's own target is ignored, and its pattern must be the destinations'.
    ///
    /// ```
    /// # use wayword_runtime::{Atlas, Query};
    /// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
    /// let (pattern, mut router) = (atlas.pattern("walk")?, atlas.router());
    /// let destinations = router.destinations(&pattern, vec!["node:1".parse()?, "node:4".parse()?])?;
    /// let row = router.matrix_row(&Query::around("node:1".parse()?, &pattern), &destinations)?;
    /// assert!(row[0] == Some(0.0) && row[1] > row[0]);
    /// # Ok::<(), wayword_runtime::Error>(())
    /// ```
    pub fn matrix_row(
        &mut self,
        query: &Query<'_>,
        destinations: &Destinations<'_>,
    ) -> Result<Vec<Option<f64>>, Error> {
        if !core::ptr::eq(query.pattern, destinations.pattern) {
            return Err(Error::Query { cause: "the destinations were prepared for another pattern; use the same one" });
        }
        let view = self.view;
        let (depart, bound) = self.set_out(query)?;
        let product = Product { view: &view, automaton: &query.pattern.automaton };
        let mut best = alloc::vec![bound; destinations.locations.len()];
        if let Some((overlay, buckets)) = overlay(&view, query.pattern)?.zip(destinations.buckets.as_ref()) {
            let task = Task { product, first: &self.ends.seeds, last: &[], bound, limits: query.limits };
            self.memory.climb.run(overlay, &task, &mut self.memory.stats)?;
            for (rank, [ahead, _]) in self.memory.climb.reached() {
                buckets[rank]
                    .iter()
                    .for_each(|&(number, behind)| best[number as usize] = best[number as usize].min(ahead + behind));
            }
        } else {
            self.explore(query, depart, bound)?;
            let space = Forward::new(product, depart);
            for (number, goal) in destinations.goals.entries() {
                best[number] = self
                    .memory
                    .pareto
                    .cost_at(goal.node)
                    .map_or(bound, |cost| space.close(goal, cost))
                    .min(best[number]);
            }
        }
        let mut costs: Vec<Option<f64>> =
            best.into_iter().map(|cost| (cost < bound).then(|| view.shown(cost))).collect();

        let with_key = |key: u64| {
            destinations.near[destinations.near.partition_point(|&(own, _)| own < key)..]
                .iter()
                .take_while(move |own| own.0 == key)
        };
        let mut close: Vec<usize> =
            neighbourhoods(&view, &self.ends.seeds).flat_map(with_key).map(|&(_, number)| number as usize).collect();
        if self.ends.seeds.is_empty() {
            close.extend((0..costs.len()).filter(|&number| destinations.locations[number] == query.from));
        }
        close.sort_unstable();
        close.dedup();
        let mut settled = self.memory.stats.settled;
        for number in close {
            let to = destinations.locations[number].clone();
            let single = Query { to, engine: Engine::Auto, overdo: 0.0, ..query.clone() };
            costs[number] = self.cost(&single)?.map(|totals| totals.cost());
            settled += self.memory.stats.settled;
            query.limits.check(0, settled)?;
        }
        self.memory.stats.settled = settled;
        Ok(costs)
    }
}
