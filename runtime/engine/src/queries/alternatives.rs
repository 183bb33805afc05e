//! Alternative routes. An overlay offers via routes through its separators. If those are too few, the penalty method
//! finds more: it raises the cost of the edges that have been used, and searches again.

use super::constrained::{budgets, solve_constrained, tight_potential};
use crate::{
    Router,
    error::Error,
    index::ViaRoutes,
    itinerary::Route,
    query::{Query, When},
    search::{Adjusted, Dijkstra, Forward, Hop, Output, Path, Unguided, identity, passes},
    solver::{Attempt, Best, Problem, Solver, by_the_clock},
    time::Zone,
    view::View,
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::{cmp::Reverse, time::Duration};
use wayword_formats::{Cost, OverlayView};

/// An alternative costs at most this many times the best.
const MAX_STRETCH: f64 = 1.5;
/// An alternative shares less than this fraction of its cost with any earlier route.
const MAX_OVERLAP: f64 = 0.7;
const SEARCHES_EACH: usize = 6;
/// How many of an overlay's candidates are unpacked for each route that is wanted.
const TRIES_EACH: usize = 12;
const MAX_COUNT: usize = 20;
const JOURNEY_WINDOW: Duration = Duration::from_secs(3600);

pub fn alternatives<'a>(router: &mut Router<'a>, query: &Query<'_>, count: usize) -> Result<Vec<Route<'a>>, Error> {
    if !query.constraints.limit_only_distances() || !(1..=MAX_COUNT).contains(&count) {
        let cause = "ask for 1 to 20 alternatives, and for no via, limit on sharing, grammar or simple path with them";
        return Err(Error::Query { cause });
    }
    by_the_clock(router, query, &mut |router, query| in_one_period(router, query, count))
}

fn in_one_period<'a>(router: &mut Router<'a>, query: &Query<'_>, count: usize) -> Result<Vec<Route<'a>>, Error> {
    solve_constrained(router, query, |solver| {
        if !solver.problem.has_rides() {
            return on_streets(solver, count);
        }
        let mut journeys = solver.journeys(Some(JOURNEY_WINDOW))?;
        journeys.sort_by_key(|route| (route.weighed_arrival() + 999).div_euclid(1000));
        if matches!(solver.problem.when, Some(When::Arrive(_))) {
            journeys.sort_by_key(|route| Reverse(route.depart()));
        }
        journeys.truncate(count);
        Ok(journeys)
    })
}

/// The edges of a path that spell a letter, each with its weight, sorted.
fn edges_of(view: &View<'_>, path: &Path) -> Vec<(u64, u32)> {
    let weighed = |hop| match hop {
        Hop::Edge(id) => Some((identity(view, hop)?, view.graph.passage(id).weight)),
        Hop::Ride(_) => None,
    };
    let mut edges = Vec::from_iter(path.all_hops().filter_map(weighed));
    edges.sort_unstable();
    edges
}

/// The share of one path's weight that lies on another's edges.
fn overlap(edges: &[(u64, u32)], other: &[(u64, u32)]) -> f64 {
    let mut rest = other.iter().map(|&(edge, _)| edge).peekable();
    let mut total = 0;
    let mut shared = 0;
    for &(edge, weight) in edges {
        while rest.next_if(|&next| next < edge).is_some() {}
        total += u64::from(weight);
        shared += if rest.peek() == Some(&edge) { u64::from(weight) } else { 0 };
    }
    if total == 0 { 1.0 } else { shared as f64 / total as f64 }
}

/// Whether a path visits a site twice, as on a way out to a via node and back.
fn has_loop(view: &View<'_>, path: &Path) -> bool {
    let site = |&hop: &Hop| match hop {
        Hop::Edge(id) if passes(view, hop) => Some(view.graph.site(view.graph.edge(id).head)),
        _ => None,
    };
    let mut sites = Vec::from_iter(path.hops.iter().filter_map(site));
    sites.sort_unstable();
    sites.windows(2).any(|pair| pair[0] == pair[1])
}

/// A path as a route, unless it is too long or too late.
fn acceptable_route<'a>(problem: &Problem<'_, 'a>, path: &Path, best: Best) -> Result<Option<Route<'a>>, Error> {
    let view = problem.view;
    let metric = problem.task.product.metric;
    let constraints = &problem.query.constraints;
    if constraints.has_budgets() && !budgets(problem.task.product, constraints).allow(problem.task.product, path) {
        return Ok(None);
    }
    let route = Route::travel(view, metric, path, best.depart)?;
    let is_late = matches!(problem.when, Some(When::Arrive(due)) if route.arrive() > Some(due));
    if route.exact_weight().0 as f64 > MAX_STRETCH * best.cost.0 as f64 || is_late && metric.is_time_dependent() {
        return Ok(None);
    }
    let Some(When::Arrive(due)) = problem.when.filter(|_| is_late) else { return Ok(Some(route)) };
    // With fixed costs, a longer route is in time by leaving earlier.
    let late_seconds = (route.arrival_millis() - due.unix_millis() + 999) / 1000;
    let earlier = best.depart.map(|depart| Zone::of(view).before(depart, late_seconds));
    Route::travel(view, metric, path, earlier).map(Some)
}

/// The routes that have been found, the best first.
struct Selection<'s, 'a> {
    problem: &'s Problem<'s, 'a>,
    /// Its path is the candidate that was found last.
    out: Output<'s>,
    best: Best,
    count: usize,
    routes: Vec<Route<'a>>,
    edges: Vec<Vec<(u64, u32)>>,
}

impl Selection<'_, '_> {
    fn is_full(&self) -> bool {
        self.routes.len() == self.count
    }

    fn differs(&self, edges: &[(u64, u32)]) -> bool {
        self.edges.iter().all(|other| overlap(edges, other) < MAX_OVERLAP)
    }

    /// Accepts `self.out.path`, whose edges are `edges`, unless it is too long or too late.
    fn offer(&mut self, edges: Vec<(u64, u32)>) -> Result<(), Error> {
        if let Some(route) = acceptable_route(self.problem, self.out.path, self.best)? {
            self.routes.push(route);
            self.edges.push(edges);
        }
        Ok(())
    }

    fn add_via_routes(&mut self, overlay: OverlayView<'_>) -> Result<(), Error> {
        let task = self.problem.task_below(Cost((self.best.cost.0 as f64 * MAX_STRETCH) as u64));
        let mut via_routes = task.pool.lease::<ViaRoutes>();
        let mut candidates = via_routes.find(overlay, &task, self.out.stats)?;
        candidates.sort_by_key(|candidate| Reverse(candidate.plateau.0 as i64 - candidate.cost.0 as i64));
        for candidate in candidates.into_iter().take(TRIES_EACH * (self.count - 1)) {
            via_routes.path(overlay, &task, candidate, self.out.path)?;
            let edges = edges_of(self.problem.view, self.out.path);
            if self.differs(&edges) && !has_loop(self.problem.view, self.out.path) {
                self.offer(edges)?;
            }
            if self.is_full() {
                break;
            }
        }
        Ok(())
    }

    fn add_by_penalties(&mut self) -> Result<(), Error> {
        let task = self.problem.task_below(Cost::INFINITE);
        let mut potential = tight_potential(self.problem, &task)?;
        let mut search = task.pool.lease::<Dijkstra>();
        let plain = Forward::with_extras(task.product, self.best.depart);
        // How often each edge has been used. Each time adds a quarter of its cost.
        let mut uses: BTreeMap<u64, u64> = BTreeMap::new();
        let mut last = self.edges[0].clone();
        for _ in 0..SEARCHES_EACH * self.count {
            last.dedup_by_key(|&mut (edge, _)| edge);
            last.iter().for_each(|&(edge, _)| *uses.entry(edge).or_default() += 1);
            let adjust = |hop, _, before: Cost, after: Cost| {
                let uses = identity(task.product.view, hop).and_then(|edge| uses.get(&edge)).unwrap_or(&0);
                Some(after + Cost(((after - before).0 * uses).div_ceil(4)))
            };
            let space = Adjusted { space: &plain, adjust };
            let Some(arrival) = search.run(&task, &space, &mut potential, &Unguided, self.out.stats)? else { break };
            search.path(&task, arrival, self.out.path);
            last = edges_of(self.problem.view, self.out.path);
            if self.differs(&last) {
                self.offer(last.clone())?;
            }
            if self.is_full() {
                break;
            }
        }
        Ok(())
    }
}

fn on_streets<'a>(solver: &mut Solver<'_, 'a>, count: usize) -> Attempt<Vec<Route<'a>>> {
    let Some(best) = solver.best(true)? else { return Ok(Vec::new()) };
    let Solver { problem, out, .. } = solver;
    let routes = vec![problem.replay(out.path, best)?];
    let edges = vec![edges_of(problem.view, out.path)];
    let mut selection = Selection { problem, out: out.reborrow(), best, count, routes, edges };
    if let Some(overlay) = problem.exact_overlay().filter(|_| !selection.is_full()) {
        selection.add_via_routes(overlay)?;
    }
    if !selection.is_full() {
        selection.add_by_penalties()?;
    }
    selection.routes.sort_by_key(Route::exact_weight);
    Ok(selection.routes)
}
