//! Budgets and simple paths, by a search with several labels a node.
//!
//! Passing each site once is first left out, then demanded of just the sites that a best route has passed twice. Each
//! search bounds the answer from below, so the first route that is simple is the best.

use super::{Extras, descent::Descent, grammar, simple};
use crate::{
    Engine, Error, Time,
    router::{Memory, Method, Solver},
    search::{
        Ahead, Criteria, Forward, Hop, Limits, Path, Potential, Remaining, Tally, Task, first_cheat, identity, passes,
    },
    view::View,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{Cost, Id, Meters, SiteId};

const DEFAULT_WORK: u64 = 5_000_000;
/// A label has a bit for each.
const MAX_SITES_WATCHED: usize = 128;

/// The parts of edges at its ends count as hops.
pub fn all_hops(path: &Path) -> impl Iterator<Item = Hop> {
    let [first, last] = [path.source, path.target].map(|access| access.part.map(|part| Hop::Edge(part.edge)));
    first.into_iter().chain(path.hops.iter().copied()).chain(last)
}

/// The first site that a path passes for the second time.
fn repeated_site(view: &View<'_>, path: &Path) -> Option<SiteId> {
    let ends = |hop: &Hop| match (*hop, view.timetable) {
        (Hop::Ride(run), Some(timetable)) => {
            [run.board, run.alight].map(|at| timetable.stops.at(timetable.calls.of(run.line).at(at.into()).stop).site)
        }
        (Hop::Edge(id), _) => {
            [view.graph.edges.owner(id.index()), view.graph.edge(id).head].map(|vertex| view.graph.sites.at(vertex))
        }
        _ => [SiteId::NONE; 2],
    };
    let mut passed = BTreeSet::from([ends(path.hops.first()?)[0]]);
    path.hops.iter().filter(|&&hop| passes(view, hop)).map(|hop| ends(hop)[1]).find(|&site| !passed.insert(site))
}

impl Solver<'_> {
    /// Like `forward`, under the query's extras. The path is always left in memory.
    pub(crate) fn constrained(
        &mut self,
        extras: &Extras<'_>,
        depart: Option<Time>,
        bound: Cost,
    ) -> Result<Option<Cost>, Error> {
        let Some(best) = self.plain(depart, bound, true)? else { return Ok(None) };
        let product = self.product;
        let space = Forward::new(self.product, depart);
        let mut task = self.task(bound);
        if task.limits.settled == Limits::DEFAULT.settled {
            task.limits.settled = DEFAULT_WORK;
        }
        let view = product.view;
        if let Some(grammar) = extras.grammar {
            self.memory.stats.engine = Engine::Dijkstra;
            return grammar::search(grammar, &task, &space, &self.ends.direct, self.memory);
        }
        let mut shared: Vec<u64> = all_hops(&self.memory.path).filter_map(|hop| identity(view, hop)).collect();
        shared.sort_unstable();
        let millis = |meters: f64| Meters::from_f64(meters).millis;
        let caps = [extras.max_walk.map(millis), extras.max_meters.map(millis), extras.max_shared.map(u64::from)];
        // Half of the allowance goes to the potential, and half is spread over the most hops that a route needs.
        let half = libm::sqrt(1.0 + extras.epsilon);
        let hops = view.graph.edges.len() as f64 * product.automaton.state_count() as f64;
        let tolerance = libm::expm1(libm::log(half) / hops);
        let respects = Criteria {
            caps,
            shared: extras.max_shared.map_or(&[], |_| &shared),
            tolerance,
            bias: half - 1.0,
            ..Criteria::default()
        };
        let repeated = |path: &Path| if extras.is_simple { repeated_site(view, path) } else { None };
        if respects.allow(&task, &self.memory.path) && repeated(&self.memory.path).is_none() {
            return Ok(Some(best));
        }
        self.memory.stats.engine = Engine::Dijkstra;
        let Memory { searches: [costs, lengths], climb, pareto, watched, path, stats, .. } = &mut *self.memory;
        let cost: &mut dyn Potential = match self.method {
            Method::Climb(overlay) => &mut Descent::new(overlay, &task, climb)?,
            _ => &mut Remaining::new(&task, |edge| edge.weight, costs),
        };
        if !extras.has_budgets()
            && view.is_table()
            && !product.automaton.is_timed()
            && let Some(answer) = simple::on_narrow_graph(&task, cost, path, stats)
        {
            return Ok(answer);
        }

        let direct = self.ends.direct.iter().map(|&[source, target]| {
            (space.finish(&target, space.leave(&source)), Path { source, target, hops: Vec::new() })
        });
        let direct =
            direct.filter(|(cost, path)| *cost < bound && respects.allow(&task, path)).min_by_key(|&(cost, _)| cost);
        // A biased search would drop routes by keys that are too high, so it gets no bound to beat.
        let task =
            Task { bound: direct.as_ref().filter(|_| extras.epsilon == 0.0).map_or(bound, |&(cost, _)| cost), ..task };
        let mut length = extras.max_meters.map(|meters| Remaining::length(&task, meters, lengths));
        let mut ahead = Ahead { cost, length: length.as_mut().map(|length| length as _) };
        let mut once = Vec::new();
        loop {
            pareto.run(&task, &space, &mut ahead, &Criteria { watched, once: &once, ..respects }, stats)?;
            let Some(winner) =
                pareto.winners.first().filter(|winner| direct.as_ref().is_none_or(|&(cost, _)| winner.cost < cost))
            else {
                return Ok(direct.map(|(cost, own)| {
                    *path = own;
                    cost
                }));
            };
            pareto.path(&task, winner, path);
            match (first_cheat(view, path), repeated(path)) {
                (Some(exit), _) => crate::search::watch(watched, exit)?,
                (_, Some(_)) if once.len() == MAX_SITES_WATCHED => {
                    return Err(Error::Limit { what: "repeated vertices", limit: MAX_SITES_WATCHED as u64 });
                }
                (_, Some(site)) => once.push(site),
                (None, None) => return Ok(Some(winner.cost)),
            }
        }
    }
}

impl Criteria<'_> {
    /// Whether a path keeps within the caps.
    fn allow(&self, task: &Task<'_>, path: &Path) -> bool {
        let view = task.product.view;
        let tally = self.over_access(view, Tally::default(), &path.source);
        let tally =
            tally.and_then(|tally| path.hops.iter().try_fold(tally, |tally, &hop| self.over_hop(view, tally, hop)));
        tally.and_then(|tally| self.over_access(view, tally, &path.target)).is_some()
    }
}
