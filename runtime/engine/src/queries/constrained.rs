//! Budgets, simple paths and grammars: the best route under more than a pattern.
//!
//! Budgets are resource constraints, which a multi-criteria search keeps. Simple paths use decremental state-space
//! relaxation: the first search may repeat any site, and each later search forbids repeating the sites that an earlier
//! best route passed twice. Each search bounds the answer from below, so the first simple route is the best.

use super::{earley, simple};
use crate::{
    Engine, Error, Query, Route, Router, Time,
    index::{CchPotential, Window},
    metric::Product,
    query::Constraints,
    search::{
        Amounts, Criteria, Forward, Hop, Limits, Output, Path, Potentials, Remaining, Task, WatchedExits, identity,
        passes,
    },
    solver::{AnyPotential, Attempt, ByHeap, Cutoff, Departure, Guidance, Method, Problem, Solver, solve},
    view::View,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{Cost, Meters, SiteId};

const DEFAULT_WORK: u64 = 5_000_000;
/// A label has one bit for each critical site.
const MAX_CRITICAL_SITES: usize = 128;

/// Searches under the query's constraints. It first finds the best route without them, which often satisfies them too.
struct Constrained<'p, 'a> {
    problem: &'p Problem<'p, 'a>,
    unconstrained: &'p mut dyn Method<'a>,
    watched: WatchedExits,
}

/// The searches from one departure.
struct Searches<'s, 'a> {
    problem: &'s Problem<'s, 'a>,
    task: Task<'s>,
    space: Forward<'s>,
    cutoff: Cutoff,
    watched: &'s mut WatchedExits,
    out: Output<'s>,
}

/// A search under constraints can take exponential time, so it has a limit on work even if the query sets none.
pub(super) fn limits_of(query: &Query<'_>) -> Limits<'static> {
    let needs_default = query.constraints.rule_out_routes() && query.limits.settled == Limits::DEFAULT.settled;
    Limits { settled: if needs_default { DEFAULT_WORK } else { query.limits.settled }, ..query.limits }
}

/// Like [`solve`], with a method that keeps the query's constraints.
pub(super) fn solve_constrained<'a, T>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    mut work: impl FnMut(&mut Solver<'_, 'a>) -> Attempt<T>,
) -> Result<T, Error> {
    if !query.constraints.rule_out_routes() {
        return solve(router, query, work);
    }
    solve(router, query, |Solver { problem, method, out }| {
        let limits = Limits { settled: limits_of(query).settled, ..problem.task.limits };
        let problem = &Problem { task: Task { limits, ..problem.task }, ..**problem };
        let method = &mut Constrained { problem, unconstrained: *method, watched: WatchedExits::default() };
        work(&mut Solver { problem, method, out: out.reborrow() })
    })
}

/// Tight lower bounds on the rest of the way, from the overlay if there is one.
pub(super) fn tight_potential<'p>(problem: &Problem<'p, '_>, task: &Task<'p>) -> Result<AnyPotential<'p>, Error> {
    Ok(match (problem.exact_overlay(), problem.plan.guidance()) {
        (Some(overlay), _) => AnyPotential::Cch(CchPotential::towards(overlay, task)),
        (_, guidance @ Guidance::Cch(bounding)) if bounding.is_often_exact => guidance.towards(task),
        _ => AnyPotential::Remaining(Remaining::cost(task)?),
    })
}

/// As [`Potentials::length`] takes them.
fn remaining_millimeters<'p>(task: &Task<'p>, constraints: &Constraints<'_>) -> Result<Option<Remaining<'p>>, Error> {
    match (constraints.max_meters, constraints.max_walk) {
        (Some(meters), _) => Remaining::length(task, meters).map(Some),
        (None, walk) => walk.map(|meters| Remaining::walking(task, meters)).transpose(),
    }
}

/// Lower bounds that take no search of their own.
fn quick_potential<'p>(problem: &Problem<'p, '_>, task: &Task<'p>) -> AnyPotential<'p> {
    match problem.plan.guidance() {
        Guidance::None if !task.product.metric.has_shortcuts() => Guidance::StraightLine(0.0).towards(task),
        guidance => guidance.towards(task),
    }
}

pub(super) fn budgets(product: Product<'_>, constraints: &Constraints<'_>) -> Criteria<'static> {
    let millimeters = |meters: f64| Meters::from_f64(meters).millis;
    let caps = Amounts {
        walked: constraints.max_walk.map(millimeters),
        length: constraints.max_meters.map(millimeters),
        shared: constraints.max_shared.map(u64::from),
    };
    // Half of epsilon's allowance goes to the potential, and half is spread over the most hops that a route needs.
    let half_allowance = libm::sqrt(1.0 + constraints.epsilon);
    let most_hops = product.view.graph.vertex_count() as f64 * product.automaton.state_count() as f64;
    let tolerance = libm::expm1(libm::log(half_allowance) / most_hops);
    Criteria { caps, tolerance, bias: half_allowance - 1.0, ..Criteria::default() }
}

impl<'a> Method<'a> for Constrained<'_, 'a> {
    /// Always writes the path to `out`, even if `departure` does not ask for it.
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        let Some(least) = self.unconstrained.earliest(Departure { with_path: true, ..departure }, out)? else {
            return Ok(None);
        };
        let problem = self.problem;
        let cutoff = problem.cutoff(departure.time, departure.within);
        let task = problem.task_below(cutoff.weight);
        let space = problem.forward(departure.time);
        Ok(Searches { problem, task, space, cutoff, watched: &mut self.watched, out: out.reborrow() }.run(least)?)
    }

    fn latest(&mut self, arrive: Time, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        self.unconstrained.latest(arrive, out)
    }

    fn window(&mut self, window: Window, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        self.within_distances(out, &mut |method, out| method.window(window, out))
    }

    fn front(&mut self, depart: Option<Time>, bound: Cost, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        self.within_distances(out, &mut |method, out| method.front(depart, bound, out))
    }
}

type Routes<'a> = Attempt<Vec<Route<'a>>>;

impl<'a> Constrained<'_, 'a> {
    /// Asks heap searches that keep the budgets on distance, and no other constraint.
    fn within_distances(
        &self,
        out: &mut Output<'_>,
        ask: &mut dyn FnMut(&mut dyn Method<'a>, &mut Output<'_>) -> Routes<'a>,
    ) -> Routes<'a> {
        let problem = self.problem;
        let criteria = budgets(problem.task.product, &problem.query.constraints);
        let is_allowed = |&[source, target]: &[_; 2]| {
            criteria.allow(problem.task.product, &Path { source, hops: Vec::new(), target })
        };
        let direct = &Vec::from_iter(problem.direct.iter().copied().filter(is_allowed));
        let problem = &Problem { direct, ..*problem };
        out.stats.engine = Engine::Dijkstra;
        let millimeters = remaining_millimeters(&problem.task, &problem.query.constraints)?;
        ask(&mut ByHeap::within(problem, criteria.caps, millimeters), out)
    }
}

impl Searches<'_, '_> {
    /// On entry, `out.path` is the best route without constraints, which costs `least`.
    fn run(&mut self, least: Cost) -> Result<Option<Cost>, Error> {
        let Self { task, space, cutoff, .. } = *self;
        let Problem { view, query, direct, .. } = self.problem;
        let constraints = &query.constraints;
        if let Some(grammar) = constraints.grammar {
            self.out.stats.engine = Engine::Dijkstra;
            return earley::search(grammar, &task, &space, direct, &mut self.out);
        }
        let mut potential = None;
        let mut best_edges = Vec::new();
        if constraints.max_shared.is_some() {
            let potential = potential.insert(tight_potential(self.problem, &task)?);
            self.choose_among_ties(least, potential)?;
            best_edges.extend(self.out.path.all_hops().filter_map(|hop| identity(view, hop)));
            best_edges.sort_unstable();
        }
        let criteria =
            Criteria { shared: &best_edges, deadline: cutoff.deadline(&space), ..budgets(task.product, constraints) };
        let is_simple_enough = !constraints.is_simple || repeated_site(view, self.out.path).is_none();
        if is_simple_enough && criteria.allow(task.product, self.out.path) {
            return Ok(Some(least));
        }

        self.out.stats.engine = Engine::Dijkstra;
        // A small budget on walking leaves so few labels that measuring a tight potential would take longer than the search.
        if constraints.max_walk.is_some() && potential.is_none() && self.problem.has_rides() {
            let trial_steps = self.out.stats.settled + view.graph.site_count() as u64;
            self.task.limits.settled = task.limits.settled.min(trial_steps);
            let found = self.within_budgets(criteria, &mut quick_potential(self.problem, &task));
            self.task = task;
            if !matches!(found, Err(Error::Limit { what: "work", .. })) || task.limits.settled <= trial_steps {
                return found;
            }
        }
        let potential = &mut potential.map_or_else(|| tight_potential(self.problem, &task), Ok)?;
        let suits_tree_decomposition =
            !constraints.has_budgets() && view.is_table() && !task.product.metric.is_time_dependent();
        if suits_tree_decomposition && let Some(answer) = simple::on_narrow_graph(&task, potential, &mut self.out) {
            return Ok(answer);
        }
        self.within_budgets(criteria, potential)
    }

    /// Writes one of the best routes to `out.path`, chosen independently of the engine and the potential: the one with
    /// the fewest rides, and then the least walking.
    fn choose_among_ties(&mut self, least: Cost, potential: &mut AnyPotential<'_>) -> Result<(), Error> {
        let cutoff = Cutoff { weight: least + Cost(1), ..self.cutoff };
        let space = &self.space;
        if let Some(direct) = self.problem.best_direct(space, cutoff) {
            direct.write_to(self.out.path);
            return Ok(());
        }
        let mut criteria = Criteria { deadline: cutoff.deadline(space), is_unguided: true, ..Criteria::default() };
        if self.problem.has_rides() {
            criteria.most_rides = Some(u32::MAX);
            criteria.caps.walked = Some(u64::MAX);
            criteria.prefers_less_walking = true;
        }
        let task = Task { bound: cutoff.weight, ..self.task };
        let potentials = &mut Potentials { cost: potential, length: None };
        self.watched.search(&task, &space.into(), potentials, criteria, &mut self.out)?;
        Ok(())
    }

    /// The best route within the budgets, which may run over the graph or be a direct route that passes no vertex.
    fn within_budgets(
        &mut self,
        criteria: Criteria<'_>,
        potential: &mut AnyPotential<'_>,
    ) -> Result<Option<Cost>, Error> {
        let Self { task, ref space, cutoff, .. } = *self;
        let constraints = &self.problem.query.constraints;
        let mut direct_path = Path::default();
        let allowed = self.problem.direct_routes(space, cutoff).filter(|direct| {
            direct.write_to(&mut direct_path);
            criteria.allow(task.product, &direct_path)
        });
        let direct = allowed.min_by_key(|direct| direct.cost);
        let to_beat = direct.map_or(task.bound, |direct| direct.cost);

        // A biased search would drop routes by keys that are too high, so it gets no bound to beat.
        let task = Task { bound: if constraints.epsilon > 0.0 { task.bound } else { to_beat }, ..task };
        let mut length = remaining_millimeters(&task, constraints)?;
        let mut potentials = Potentials { cost: potential, length: length.as_mut().map(|length| length as _) };
        let mut critical_sites = Vec::new();
        loop {
            let criteria = Criteria { once: &critical_sites, ..criteria };
            let search = self.watched.search(&task, &space.into(), &mut potentials, criteria, &mut self.out)?;
            let Some(best) = search.optima.first().filter(|best| best.cost < to_beat) else { break };
            let repeated = constraints.is_simple.then(|| repeated_site(task.product.view, self.out.path)).flatten();
            let Some(site) = repeated else { return Ok(Some(best.cost)) };
            if critical_sites.len() == MAX_CRITICAL_SITES {
                return Err(Error::Limit { what: "repeated vertices", limit: MAX_CRITICAL_SITES as u64 });
            }
            critical_sites.push(site);
        }
        if let Some(direct) = direct {
            direct.write_to(self.out.path);
        }
        Ok(direct.map(|direct| direct.cost))
    }
}

/// The sites at which a hop starts and ends.
fn sites_of(view: &View<'_>, hop: Hop) -> Option<[SiteId; 2]> {
    Some(match hop {
        Hop::Ride(run) => {
            let timetable = view.timetable?;
            let calls = view.timetable_of(run)?.calls.of(run.line);
            [run.board, run.alight].map(|position| timetable.stops.at(calls.at(position.into()).stop).site)
        }
        Hop::Edge(id) => [view.graph.tail_site(id), view.graph.site(view.graph.edge(id).head)],
    })
}

/// The first site that a path passes for the second time.
fn repeated_site(view: &View<'_>, path: &Path) -> Option<SiteId> {
    let [start, _] = sites_of(view, *path.hops.first()?)?;
    let mut passed = BTreeSet::from_iter([start]);
    let moves = path.hops.iter().filter(|&&hop| passes(view, hop));
    moves.filter_map(|&hop| sites_of(view, hop)).map(|[_, end]| end).find(|&site| !passed.insert(site))
}
