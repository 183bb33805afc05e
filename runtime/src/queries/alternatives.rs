//! Sensibly different routes, by the penalty method: make what has been used dearer, and search again.

use crate::{
    error::Error,
    itinerary::Route,
    metric::{Node, Product},
    query::{Query, When},
    search::{Dijkstra, Forward, Hop, Path, Remaining, Space, Unguided, identity},
    snap::Terminal,
    solver::{Best, Solver, Workspace},
    time::Zone,
    view::View,
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};
use core::{cmp::Reverse, time::Duration};
use wayword_formats::Cost;

/// An alternative costs at most this many times the best.
const MAX_STRETCH: f64 = 1.5;
/// It spends less than this share of its cost on any earlier route.
const MAX_OVERLAP: f64 = 0.7;
const SEARCHES_EACH: usize = 6;
const MAX_COUNT: usize = 20;
const JOURNEY_WINDOW: Duration = Duration::from_secs(3600);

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

pub fn alternatives<'a>(
    workspace: &mut Workspace<'a>,
    query: &Query<'_>,
    count: usize,
) -> Result<Vec<Route<'a>>, Error> {
    if query.extras.has_vias() || query.extras.constrains() || !(1..=MAX_COUNT).contains(&count) {
        let cause = "ask for 1 to 20 alternatives, and for no via, budget, grammar or simple path with them";
        return Err(Error::Query { cause });
    }
    let view = workspace.view;
    workspace.solve(query, |solver| {
        if solver.has_rides() { soonest_journeys(solver, &view, count) } else { by_penalties(solver, &view, count) }
    })
}

fn soonest_journeys<'a>(solver: &mut Solver<'_>, view: &View<'a>, count: usize) -> Result<Vec<Route<'a>>, Error> {
    let mut journeys = solver.journeys(view, Some(JOURNEY_WINDOW))?;
    journeys.sort_by_key(Route::arrive);
    if matches!(solver.when, Some(When::Arrive(_))) {
        journeys.sort_by_key(|route| Reverse(route.depart()));
    }
    journeys.truncate(count);
    Ok(journeys)
}

fn edges_of(view: &View<'_>, path: &Path) -> BTreeSet<u64> {
    path.all_hops().filter_map(|hop| identity(view, hop)).collect()
}

/// Whether a path spends little enough of its cost on another's edges.
fn differs_from(product: Product<'_>, path: &Path, other: &BTreeSet<u64>) -> bool {
    let mut total = 0.0;
    let mut shared = 0.0;
    for hop in path.all_hops() {
        if let (Hop::Edge(id), Some(edge)) = (hop, identity(product.view, hop)) {
            let weight = f64::from(product.view.graph.edge(id).weight);
            total += weight;
            shared += if other.contains(&edge) { weight } else { 0.0 };
        }
    }
    shared < MAX_OVERLAP * total
}

/// The solver's path as a route, unless it is too long or too late.
fn acceptable_route<'a>(solver: &Solver<'_>, view: &View<'a>, best: Best) -> Result<Option<Route<'a>>, Error> {
    let metric = solver.product.metric;
    let route = Route::travel(view, metric, solver.path, best.depart)?;
    let is_late = matches!(solver.when, Some(When::Arrive(due)) if route.arrive() > Some(due));
    if route.exact_cost().0 as f64 > MAX_STRETCH * best.cost.0 as f64 || is_late && metric.is_time_dependent() {
        return Ok(None);
    }
    if !is_late {
        return Ok(Some(route));
    }
    // With fixed costs, a longer route is in time by leaving earlier.
    let extra_seconds = (view.millis(route.exact_cost() - best.cost) + 999) / 1000;
    let earlier = best.depart.map(|depart| Zone::of(view).before(depart, extra_seconds));
    Route::travel(view, metric, solver.path, earlier).map(Some)
}

fn by_penalties<'a>(solver: &mut Solver<'_>, view: &View<'a>, count: usize) -> Result<Vec<Route<'a>>, Error> {
    let Some(best) = solver.best(Solver::earliest_arrival, true)? else { return Ok(Vec::new()) };
    let task = solver.task(Cost::INFINITE);
    let mut routes = vec![solver.replay(view, best)?];
    let mut edges_taken = vec![edges_of(view, solver.path)];
    let mut remaining = Remaining::cost(&task);
    let mut search = task.pool.lease::<Dijkstra>();
    let mut uses = BTreeMap::new();
    for _ in 0..SEARCHES_EACH * count {
        if routes.len() == count {
            break;
        }
        for edge in edges_of(view, solver.path) {
            *uses.entry(edge).or_default() += 1;
        }
        let space = Penalized { plain: Forward::new(task.product, best.depart), view, uses: &uses };
        let Some(arrival) = search.run(&task, &space, &mut remaining, &Unguided, solver.stats)? else { break };
        search.path(&task, arrival, solver.path);
        if edges_taken.iter().all(|other| differs_from(task.product, solver.path, other))
            && let Some(route) = acceptable_route(solver, view, best)?
        {
            routes.push(route);
            edges_taken.push(edges_of(view, solver.path));
        }
    }
    routes.sort_by_key(Route::exact_cost);
    Ok(routes)
}
