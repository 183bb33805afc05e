//! The best route under a pattern without rides that is composed from the stored overlays.

use super::{astar::AnyPotential, first_try};
use crate::{
    direction::Direction,
    error::Error,
    index::{Composer, Composition, Scope},
    metric::Node,
    prepared::Stretches,
    search::{Dijkstra, Forward, Output, Potential, Task, Unguided},
    solver::Guidance,
};
use wayword_formats::Cost;

/// The efforts of the probes for a first route, tried in turn.
const EFFORTS: [usize; 2] = [1, 16];
/// Margins on the probed cost, as divisors of it, for when the bases may have made the route look cheaper than it is.
const MARGINS: [u64; 2] = [12, 2];

/// The composition for the nodes that it covers, and another potential for the nodes before them.
struct Guided<'a> {
    composition: Composition<'a>,
    before: Option<AnyPotential<'a>>,
}

impl Potential for Guided<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        match &mut self.before {
            Some(guide) if !self.composition.knows(node) => guide.estimate(node),
            _ => self.composition.estimate(node),
        }
    }
}

/// The searches of one query.
struct Composing<'s, 'q> {
    out: Output<'s>,
    composer: &'s Composer<'q>,
    guidance: Guidance<'q>,
    space: &'s Forward<'s>,
}

impl<'q> Composing<'_, 'q> {
    fn compose(&mut self, task: &Task<'q>, scope: Scope) -> Result<Composition<'q>, Error> {
        Composition::new(self.composer, task, Direction::Backward, scope, self.out.stats)
    }

    fn search(&mut self, task: &Task<'q>, composition: Composition<'q>) -> Result<Option<Cost>, Error> {
        let needs_guide = self.composer.stretches.list.iter().any(|stretch| stretch.is_before_vehicle);
        let mut potential = Guided { composition, before: needs_guide.then(|| self.guidance.towards(task)) };
        let mut search = task.pool.lease::<Dijkstra>();
        let arrival = search.run(task, self.space, &mut potential, &Unguided, self.out.stats)?;
        let Some(arrival) = arrival else { return Ok(None) };
        search.path(task, arrival, self.out.path);
        Ok(Some(arrival.cost))
    }

    fn search_below(&mut self, task: &Task<'q>, bound: Cost) -> Result<Option<Cost>, Error> {
        let task = Task { bound: bound.min(task.bound), ..*task };
        let composition = self.compose(&task, Scope::Bounded)?;
        self.search(&task, composition)
    }

    /// Estimates the cost of the best route from a few of the joints.
    fn probe(&mut self, task: &Task<'q>) -> Result<Option<Cost>, Error> {
        for effort in EFFORTS {
            let mut composition = self.compose(task, Scope::Probe(effort))?;
            let knows_seeds = task.first.iter().all(|seed| composition.knows(seed.node));
            let cost = if knows_seeds { composition.least() } else { self.search(task, composition)? };
            if cost.is_some() {
                return Ok(cost);
            }
        }
        Ok(None)
    }

    /// A tighter bound leaves fewer joints to take, and any bound that a route is found below gives the best.
    fn run(&mut self, task: &Task<'q>) -> Result<Option<Cost>, Error> {
        let stretches = self.composer.stretches;
        let probed = if stretches.has_joints() { self.probe(task)? } else { None };
        if let Some(cost) = probed {
            let is_tight = stretches.is_tight && !task.product.metric.is_time_dependent();
            let margins = is_tight.then_some(0).into_iter().chain(MARGINS.map(|share| cost.0 / share));
            for bound in margins.map(|margin| cost + Cost(margin + 1)).filter(|&bound| bound < task.bound) {
                if let Some(best) = self.search_below(task, bound)? {
                    return Ok(Some(best));
                }
            }
        }
        self.search_below(task, task.bound)
    }
}

/// The least cost below the task's bound, with its path.
pub fn run<'q>(
    stretches: &'q Stretches,
    guidance: Guidance<'q>,
    task: &Task<'q>,
    space: &Forward<'_>,
    out: &mut Output<'_>,
) -> Result<Option<Cost>, Error> {
    if let Some(answer) = first_try::by_base(stretches, task, out)? {
        return Ok(answer);
    }
    let composer = Composer::new(task.product.view, stretches)?;
    Composing { out: out.reborrow(), composer: &composer, guidance, space }.run(task)
}
