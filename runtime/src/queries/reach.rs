//! Everything that a pattern reaches from one location within a cost.

use crate::{
    Coordinate, Error, Location, Pattern, Query, Router, Step,
    query::When,
    router::now,
    search::{Ahead, Criteria, Forward, Product, Space, Task, Unguided},
    time::Zone,
};
use alloc::{collections::BTreeMap, vec::Vec};
use wayword_formats::{Cost, EdgeId, Layer, SiteId};

/// What can be reached within a cost.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reach {
    /// Junctions, stops or a table's nodes, the nearest first.
    pub locations: Vec<Reached>,
    /// The edges, or their first parts, on which a matching route can end.
    pub lines: Vec<Vec<Coordinate>>,
}

/// One location within reach.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reached {
    /// How a query would name it.
    pub location: Location,
    /// `None` on a table without coordinates.
    pub point: Option<Coordinate>,
    /// In seconds, or the table's own unit.
    pub cost: f64,
}

impl<'a> Query<'a> {
    /// A query with no single target, for [`Router::reach`] and [`Router::matrix_row`].
    pub fn around(from: Location, pattern: &'a Pattern) -> Self {
        Self::new(from.clone(), from, pattern)
    }
}

impl Router<'_> {
    /// Checks a query that has no single target, finds its seeds, and gives its departure and its horizon.
    pub(super) fn set_out(&mut self, query: &Query<'_>) -> Result<(Option<crate::Time>, Cost), Error> {
        let view = &self.view;
        let automaton = &query.pattern.automaton;
        if !query.pattern.belongs_to(view) {
            return Err(Error::FOREIGN_PATTERN);
        }
        let depart = match query.when {
            _ if query.extras.has_vias() || query.extras.constrains() => None,
            Some(When::Depart(depart)) => Some(Some(depart)),
            Some(When::Arrive(_)) => None,
            None => Some(automaton.is_timed().then(|| now(view)).transpose()?),
        };
        let depart = depart.ok_or(Error::Query {
            cause: "a matrix or a reach takes a pattern and a departure, but no arrival, via, budget or grammar",
        })?;
        self.memory.stats = Default::default();
        self.ends.find_seeds(Product { view, automaton }, &query.from)?;
        let Some(time) = depart.filter(|_| automaton.layers().has(Layer::Ride)) else {
            return Ok((depart, Cost::INFINITE));
        };
        let horizon = view.cost_of(query.horizon);
        Zone::of(view).check_covers(time, time.unix_millis(), time.unix_millis() + horizon.0 as i64)?;
        Ok((depart, horizon + Cost(1)))
    }

    /// Searches from the seeds to everywhere below `bound`.
    pub(super) fn explore(&mut self, query: &Query<'_>, depart: Option<crate::Time>, bound: Cost) -> Result<(), Error> {
        let product = Product { view: &self.view, automaton: &query.pattern.automaton };
        let task = Task { product, first: &self.ends.seeds, last: &[], bound, limits: query.limits };
        // No single route shows which rules for changes matter, so all are watched.
        let mut watched: Vec<_> = self
            .view
            .timetable
            .iter()
            .flat_map(|timetable| timetable.change_rules.iter())
            .map(|rule| rule.exit)
            .collect();
        watched.dedup();
        let respects = Criteria { watched: &watched, ..Criteria::default() };
        let mut ahead = Ahead { cost: &mut Unguided, length: None };
        self.memory.pareto.run(&task, &Forward::new(product, depart), &mut ahead, &respects, &mut self.memory.stats)
    }

    /// Everything that the query's pattern reaches from its start at a cost of at most `within`. Its target is ignored.
    ///
    /// ```
    /// # use wayword_runtime::{Atlas, Query};
    /// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
    /// let pattern = atlas.pattern("walk")?;
    /// let reach = atlas.router().reach(&Query::around("node:1".parse()?, &pattern), 600.0)?;
    /// assert!(reach.locations.len() > 1 && reach.locations.iter().all(|place| place.cost <= 600.0));
    /// # Ok::<(), wayword_runtime::Error>(())
    /// ```
    pub fn reach(&mut self, query: &Query<'_>, within: f64) -> Result<Reach, Error> {
        if within.is_nan() || within < 0.0 {
            return Err(Error::Query { cause: "the cost to reach within is a number from 0 up" });
        }
        let (depart, horizon) = self.set_out(query)?;
        let bound = (Cost((within * f64::from(self.view.facts.cost_scale) + 1e-6) as u64).min(Cost::INFINITE)
            + Cost(1))
        .min(horizon);
        self.explore(query, depart, bound)?;
        let view = &self.view;
        let automaton = &query.pattern.automaton;
        let space = Forward::new(Product { view, automaton }, depart);
        let mut sites = BTreeMap::<SiteId, Cost>::new();
        let mut edges = BTreeMap::<(EdgeId, u32), f32>::new();
        let mut cover = |edge, from: f32, start: Cost, end: Cost| {
            let share = if end < bound { 1.0 } else { (bound - start).0 as f32 / (end - start).0.max(1) as f32 };
            edges
                .entry((edge, from.to_bits()))
                .and_modify(|to| *to = to.max(from + share * (1.0 - from)))
                .or_insert(from + share * (1.0 - from));
        };
        for seed in
            self.ends.seeds.iter().filter(|seed| automaton.accepts(seed.node.state) && seed.access.line_cost() < bound)
        {
            seed.access
                .part
                .inspect(|part| cover(part.edge, part.from as f32, seed.access.line_cost(), space.open(seed)));
        }
        for (node, cost) in self.memory.pareto.reached() {
            if automaton.accepts(node.state) && view.graph.roles.at(node.vertex).ends() {
                sites
                    .entry(view.graph.sites.at(node.vertex))
                    .and_modify(|least| *least = cost.min(*least))
                    .or_insert(cost);
            }
            space.expand(node, cost, bound, |head, end, hop| {
                if let crate::search::Hop::Edge(edge) = hop
                    && automaton.accepts(head.state)
                    && view.graph.roles.at(head.vertex).ends()
                    && crate::search::passes(view, hop)
                {
                    cover(edge, 0.0, cost, end);
                }
            });
        }
        let mut places: Vec<(Cost, SiteId)> = sites.into_iter().map(|(site, cost)| (cost, site)).collect();
        places.sort_unstable();
        let place = |(cost, site)| Reached {
            location: view.location_of(site),
            point: view.map.points.get(site).map(Coordinate),
            cost: view.shown(cost),
        };
        let lines =
            edges.into_iter().map(|((edge, from), to)| Step::shape_of_edge(view, edge, [f32::from_bits(from), to]));
        Ok(Reach {
            locations: places.into_iter().map(place).collect(),
            lines: lines.filter(|line| !line.is_empty()).collect(),
        })
    }
}
