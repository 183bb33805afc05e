//! Sensibly different routes, by the penalty method: make what has been used dearer, and search again.

use super::constrained::all_hops;
use crate::{
    Error, Query, Route, Router,
    router::Memory,
    search::{Forward, Hop, Node, Remaining, Space, Unguided, identity},
    snap::Terminal,
    view::View,
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};
use core::time::Duration;
use wayword_formats::Cost;

/// An alternative costs at most this many times the best, and spends at most this share of that on any earlier route.
const MAX_STRETCH: f64 = 1.5;
const MAX_OVERLAP: f64 = 0.7;
const SEARCHES_EACH: usize = 6;
const MAX_COUNT: usize = 20;

struct Penalized<'a> {
    plain: Forward<'a>,
    view: &'a View<'a>,
    /// How often each edge has been used. Each time adds a quarter of its cost.
    uses: &'a BTreeMap<u64, u64>,
}

impl Space for Penalized<'_> {
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        self.plain.expand(node, cost, bound, |head, after, hop| {
            let uses = identity(self.view, hop).and_then(|edge| self.uses.get(&edge)).unwrap_or(&0);
            reach(head, after + Cost(((after - cost).0 * uses).div_ceil(4)), hop);
        });
    }

    fn open(&self, seed: &Terminal) -> Cost {
        self.plain.open(seed)
    }

    fn close(&self, goal: &Terminal, cost: Cost) -> Cost {
        self.plain.close(goal, cost)
    }
}

impl<'a> Router<'a> {
    /// Up to `count` routes, the best first. Each other costs at most half as much again, and shares at most 70% of its
    /// way with any before it. Under a pattern with rides they are the journeys worth taking within the hour.
    pub fn alternatives(&mut self, query: &Query<'_>, count: usize) -> Result<Vec<Route<'a>>, Error> {
        if query.extras.has_vias() || query.extras.constrains() || !(1..=MAX_COUNT).contains(&count) {
            return Err(Error::Query {
                cause: "ask for 1 to 20 alternatives, and for no via, budget, grammar or simple path with them",
            });
        }
        let view = self.view;
        let mut solver = self.prepare(query)?;
        if solver.has_rides() {
            let mut journeys = solver.journeys(&view, Some(Duration::from_secs(3600)))?;
            journeys.sort_by_key(|route| route.arrive());
            if matches!(query.when, Some(crate::query::When::Arrive(_))) {
                journeys.sort_by_key(|route| core::cmp::Reverse(route.depart()));
            }
            journeys.truncate(count);
            return Ok(journeys);
        }
        let Some((depart, best)) = solver.best(true)? else { return Ok(Vec::new()) };
        let task = solver.task(Cost::INFINITE);
        let mut routes = vec![solver.replay(&view, depart, best)?];
        let Memory { searches: [search, behind], path, stats, .. } = &mut *solver.memory;
        let edges = |path: &_| all_hops(path).filter_map(|hop| identity(&view, hop)).collect::<BTreeSet<u64>>();
        let mut remaining = Remaining::new(&task, |edge| edge.weight, behind);
        let mut taken = vec![edges(path)];
        let mut uses = BTreeMap::new();
        for _ in 0..SEARCHES_EACH * count {
            edges(path).into_iter().for_each(|edge| *uses.entry(edge).or_default() += 1);
            let space = Penalized { plain: Forward::new(task.product, depart), view: &view, uses: &uses };
            let found =
                if routes.len() < count { search.run(&task, &space, &mut remaining, &Unguided, stats)? } else { None };
            let Some(arrival) = found else { break };
            search.path(&task, arrival, path);
            let route = Route::travel(&view, task.product.automaton, path, depart)?;
            let spent = |on: &dyn Fn(u64) -> bool| -> f64 {
                let hops = all_hops(path).filter(|&hop| identity(&view, hop).is_some_and(on));
                hops.map(|hop| if let Hop::Edge(id) = hop { f64::from(view.graph.edge(id).weight) } else { 0.0 }).sum()
            };
            let is_different =
                taken.iter().all(|other| spent(&|edge| other.contains(&edge)) < MAX_OVERLAP * spent(&|_| true));
            let is_in_time = !matches!(query.when, Some(crate::query::When::Arrive(due)) if route.arrive() > Some(due));
            if is_different
                && route.exact_cost().0 as f64 <= MAX_STRETCH * best.0 as f64
                && (is_in_time || !task.product.automaton.is_timed())
            {
                // With fixed costs, a longer route is in time by leaving earlier.
                let earlier = |time: crate::Time| {
                    crate::time::Zone::of(&view)
                        .at(time.unix_millis() - (view.millis(route.exact_cost() - best) + 999) / 1000 * 1000)
                };
                routes.push(if is_in_time {
                    route
                } else {
                    Route::travel(&view, task.product.automaton, path, depart.map(earlier))?
                });
                taken.push(edges(path));
            }
        }
        routes.sort_by_key(Route::exact_cost);
        Ok(routes)
    }
}
