//! Budgets, simple paths and grammars: the best route under more than a pattern.
//!
//! Budgets are resource constraints, which a multi-criteria search keeps. Passing each site once is first left out, then
//! demanded of just the sites that a best route has passed twice (decremental state-space relaxation). Each search
//! bounds the answer from below, so the first route that is simple is the best.

use super::simple;
use crate::{
    engine::Engine,
    error::Error,
    index::{CchPotential, Hierarchy},
    metric::Product,
    query::Extras,
    search::{
        Amounts, Criteria, Forward, Hop, Limits, ParetoSearch, Path, Potential, Potentials, Remaining, Task,
        first_cheat, identity, passes, watch,
    },
    solver::{Method, Solver},
    sort,
    time::Time,
    view::View,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{Cost, Meters, SiteId};

const DEFAULT_WORK: u64 = 5_000_000;
/// A label has a bit for each.
const MAX_CRITICAL_SITES: usize = 128;

/// The [`Strategy`](crate::solver::Strategy) under a query's extras. It always leaves the path.
pub fn constrained(solver: &mut Solver<'_>, depart: Option<Time>, bound: Cost, _: bool) -> Result<Option<Cost>, Error> {
    let Some(unconstrained) = Solver::earliest_arrival(solver, depart, bound, true)? else { return Ok(None) };
    let extras = &solver.query.extras;
    let product = solver.product;
    let space = Forward::new(product, depart);
    let bound = solver.within(depart, bound);
    let mut task = solver.task(bound);
    if task.limits.settled == Limits::DEFAULT.settled {
        task.limits.settled = DEFAULT_WORK;
    }
    if let Some(grammar) = extras.grammar {
        solver.stats.engine = Engine::Dijkstra;
        return (grammar.search)(&grammar.rules, &task, &space, &solver.ends.direct, solver.path, solver.stats);
    }

    let best_edges = if extras.max_shared.is_some() { sorted_edges(product.view, solver.path) } else { Vec::new() };
    let criteria = Criteria { shared: &best_edges, deadline: solver.deadline(&space), ..budgets(product, extras) };
    let is_simple_enough = !extras.is_simple || repeated_site(product.view, solver.path).is_none();
    if is_simple_enough && criteria.allow(product, solver.path) {
        return Ok(Some(unconstrained));
    }

    solver.stats.engine = Engine::Dijkstra;
    let potential: &mut dyn Potential = match solver.plan.method {
        Method::Cch(overlay) => &mut CchPotential::towards(Hierarchy::Overlay(overlay), &task),
        _ => &mut Remaining::cost(&task),
    };
    let suits_tree_decomposition =
        !extras.has_budgets() && product.view.is_table() && !product.metric.is_time_dependent();
    if suits_tree_decomposition
        && let Some(answer) = simple::on_narrow_graph(&task, potential, solver.path, solver.stats)
    {
        return Ok(answer);
    }
    search_within_budgets(solver, &task, &space, criteria, potential)
}

fn budgets(product: Product<'_>, extras: &Extras<'_>) -> Criteria<'static> {
    let millimeters = |meters: f64| Meters::from_f64(meters).millis;
    let caps = Amounts {
        walked: extras.max_walk.map(millimeters),
        length: extras.max_meters.map(millimeters),
        shared: extras.max_shared.map(u64::from),
    };
    // Half of epsilon's allowance goes to the potential, and half is spread over the most hops that a route needs.
    let half_allowance = libm::sqrt(1.0 + extras.epsilon);
    let most_hops = product.view.graph.roles.len() as f64 * product.automaton.state_count() as f64;
    let tolerance = libm::expm1(libm::log(half_allowance) / most_hops);
    Criteria { caps, tolerance, bias: half_allowance - 1.0, ..Criteria::default() }
}

/// The best of the routes over the graph and those that pass no vertex.
fn search_within_budgets(
    solver: &mut Solver<'_>,
    task: &Task<'_>,
    space: &Forward<'_>,
    criteria: Criteria<'_>,
    potential: &mut dyn Potential,
) -> Result<Option<Cost>, Error> {
    let extras = &solver.query.extras;
    let mut direct_path = Path::default();
    let allowed = solver.direct_routes(space, task.bound).filter(|direct| {
        direct.write_to(&mut direct_path);
        criteria.allow(task.product, &direct_path)
    });
    let direct = allowed.min_by_key(|direct| direct.cost);
    let to_beat = direct.map_or(task.bound, |direct| direct.cost);

    // A biased search would drop routes by keys that are too high, so it gets no bound to beat.
    let task = Task { bound: if extras.epsilon > 0.0 { task.bound } else { to_beat }, ..*task };
    let mut length = extras.max_meters.map(|meters| Remaining::length(&task, meters));
    let mut potentials = Potentials { cost: potential, length: length.as_mut().map(|length| length as _) };
    if let Some(cost) = tighten_until_valid(solver, &task, space, criteria, &mut potentials, to_beat)? {
        return Ok(Some(cost));
    }
    direct.inspect(|direct| direct.write_to(solver.path));
    Ok(direct.map(|direct| direct.cost))
}

/// Searches again for as long as the best route breaks a rule for changes or, where it must be simple, repeats a site.
fn tighten_until_valid(
    solver: &mut Solver<'_>,
    task: &Task<'_>,
    space: &Forward<'_>,
    criteria: Criteria<'_>,
    potentials: &mut Potentials<'_>,
    to_beat: Cost,
) -> Result<Option<Cost>, Error> {
    let view = task.product.view;
    let mut search = task.pool.lease::<ParetoSearch>();
    let mut critical_sites = Vec::new();
    loop {
        let criteria = Criteria { watched: &solver.watched, once: &critical_sites, ..criteria };
        search.run(task, &space.into(), potentials, &criteria, solver.stats)?;
        let Some(best) = search.optima.first().filter(|best| best.cost < to_beat) else { return Ok(None) };
        search.path(task, best, solver.path);
        if let Some(exit) = first_cheat(view, solver.path) {
            watch(&mut solver.watched, exit)?;
            continue;
        }
        let repeated = solver.query.extras.is_simple.then(|| repeated_site(view, solver.path)).flatten();
        let Some(site) = repeated else { return Ok(Some(best.cost)) };
        if critical_sites.len() == MAX_CRITICAL_SITES {
            return Err(Error::Limit { what: "repeated vertices", limit: MAX_CRITICAL_SITES as u64 });
        }
        critical_sites.push(site);
    }
}

fn sorted_edges(view: &View<'_>, path: &Path) -> Vec<u64> {
    let mut edges: Vec<u64> = path.all_hops().filter_map(|hop| identity(view, hop)).collect();
    sort::ascending(&mut edges);
    edges
}

/// The sites at which a hop starts and ends.
fn sites_of(view: &View<'_>, hop: Hop) -> Option<[SiteId; 2]> {
    Some(match hop {
        Hop::Ride(run) => {
            let timetable = view.timetable?;
            let calls = view.timetable_of(run)?.calls.of(run.line);
            [run.board, run.alight].map(|position| timetable.stops.at(calls.at(position.into()).stop).site)
        }
        Hop::Edge(id) => [view.graph.tail(id), view.graph.edge(id).head].map(|vertex| view.graph.sites.at(vertex)),
    })
}

/// The first site that a path passes for the second time.
fn repeated_site(view: &View<'_>, path: &Path) -> Option<SiteId> {
    let [start, _] = sites_of(view, *path.hops.first()?)?;
    let mut passed: BTreeSet<_> = sort::tree([start]);
    let moves = path.hops.iter().filter(|&&hop| passes(view, hop));
    moves.filter_map(|&hop| sites_of(view, hop)).map(|[_, end]| end).find(|&site| !passed.insert(site))
}
