//! What a search with several labels a node tells apart, besides the time.

use super::{Hop, Node, Task, changes};
use crate::{snap::Access, view::View};
use wayword_formats::{Action, Cost, EdgeId, Layer, Meters, SiteId, VertexId};

/// Positions in [`Tally::used`]: millimetres walked, millimetres in all, and edges shared with another route.
pub const WALKED: usize = 0;
pub const LENGTH: usize = 1;

#[derive(Clone, Copy, Default)]
pub struct Criteria<'a> {
    /// Counts rides, up to this many.
    pub rides: Option<u32>,
    /// Counts each amount that has a cap.
    pub caps: [Option<u64>; 3],
    /// Whether, of routes that arrive together, the one that walks least is wanted.
    pub prefers_less_walking: bool,
    /// The exits whose rules for changes are kept over the streets too. Sorted.
    pub watched: &'a [VertexId],
    /// The [`identity`] of each edge of the other route. Sorted.
    pub shared: &'a [u64],
    /// Up to 128 sites that may be passed only once.
    pub once: &'a [SiteId],
    /// A label also beats those that cost this share less, and potentials count this share more.
    pub tolerance: f64,
    pub bias: f64,
}

/// What a route has done so far, in those respects.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub rides: u32,
    pub used: [u64; 3],
    /// The watched exit that the current change began at, and the cost there.
    change: Option<(VertexId, Cost)>,
    /// A bit for each of the sites in `once`.
    passed: u128,
}

impl Tally {
    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        self.rides <= other.rides
            && (0..3).all(|at| self.used[at] <= other.used[at])
            && self.passed & !other.passed == 0
            && self
                .change
                .is_none_or(|(exit, since)| other.change.is_some_and(|other| other.0 == exit && other.1 >= since))
    }
}

/// What makes two letters the same edge: a street in one layer and direction, whatever the turn into it; a line; or the
/// edge itself. `None` for a silent edge.
pub fn identity(view: &View<'_>, hop: Hop) -> Option<u64> {
    match hop {
        Hop::Ride(run) => Some(u64::MAX - u64::from(run.line.0)),
        Hop::Edge(id) => {
            let action = Some(view.alphabet.action(view.graph.edge(id).class)).filter(|action| action.is_letter())?;
            let subject = view.map.subjects.get(id).filter(|&subject| subject != u32::MAX);
            Some(subject.map_or(id.0.into(), |subject| u64::from(action.code() + 1) << 32 | u64::from(subject)))
        }
    }
}

/// Whether taking a hop passes the site at its head. A visit or a change of layer does not.
pub fn passes(view: &View<'_>, hop: Hop) -> bool {
    !matches!(hop, Hop::Edge(id) if !matches!(view.alphabet.action(view.graph.edge(id).class), Action::Travel(_)))
}

impl Criteria<'_> {
    fn spend(&self, mut tally: Tally, amounts: [u64; 3]) -> Option<Tally> {
        for ((used, cap), amount) in tally.used.iter_mut().zip(self.caps).zip(amounts) {
            *used = cap.map_or(Some(0), |cap| Some(*used + amount).filter(|&used| used <= cap))?;
        }
        Some(tally)
    }

    fn shares(&self, view: &View<'_>, hop: Hop) -> u64 {
        u64::from(
            !self.shared.is_empty() && identity(view, hop).is_some_and(|own| self.shared.binary_search(&own).is_ok()),
        )
    }

    fn over_edge(&self, view: &View<'_>, tally: Tally, id: EdgeId, share: f64) -> Option<Tally> {
        let edge = view.graph.edge(id);
        let length = if share == 1.0 { edge.length() } else { Meters::from_f64(edge.length().as_f64() * share) };
        // Visits and rental stations are reached on foot.
        let is_on_foot = !matches!(view.alphabet.action(edge.class), Action::Travel(layer) if layer != Layer::Walk);
        self.spend(tally, [length.millis * u64::from(is_on_foot), length.millis, self.shares(view, Hop::Edge(id))])
    }

    pub fn over_hop(&self, view: &View<'_>, tally: Tally, hop: Hop) -> Option<Tally> {
        match hop {
            Hop::Ride(run) => self.spend(tally, [0, run.length(view.timetable?).millis, self.shares(view, hop)]),
            Hop::Edge(edge) => self.over_edge(view, tally, edge, 1.0),
        }
    }

    pub fn over_access(&self, view: &View<'_>, tally: Tally, access: &Access) -> Option<Tally> {
        let line = access.line.map_or(0, |line| line.length.millis);
        let tally = self.spend(tally, [line, line, 0])?;
        access.part.map_or(Some(tally), |part| self.over_edge(view, tally, part.edge, part.to - part.from))
    }

    pub fn arriving(&self, view: &View<'_>, tally: Tally, node: Node) -> Option<Tally> {
        let bit = self.once.iter().position(|&site| site == view.graph.sites.at(node.vertex)).map_or(0, |at| 1 << at);
        (tally.passed & bit == 0).then_some(Tally { passed: tally.passed | bit, ..tally })
    }

    /// The tally after a hop that reaches `node` at `cost`, which a rule for changes may raise.
    pub fn after(&self, task: &Task<'_>, mut tally: Tally, hop: Hop, node: Node, cost: &mut Cost) -> Option<Tally> {
        let view = task.product.view;
        if !self.once.is_empty() && passes(view, hop) {
            tally = self.arriving(view, tally, node)?;
        }
        match hop {
            Hop::Ride(_) => {
                tally.rides += u32::from(self.rides.is_some());
                tally.change = self.watched.binary_search(&node.vertex).is_ok().then_some((node.vertex, *cost));
            }
            Hop::Edge(edge) => {
                if let Some((timetable, (exit, since))) = view.timetable.zip(tally.change.take())
                    && changes::continues(view.alphabet.action(view.graph.edge(edge).class))
                {
                    if timetable.platform(node.vertex).is_some() {
                        *cost = (*cost).max(since + changes::required(timetable, exit, node.vertex));
                    } else if *cost < since + changes::longest(timetable, exit) {
                        tally.change = Some((exit, since));
                    }
                }
            }
        }
        self.over_hop(view, tally, hop).filter(|tally| tally.rides <= self.rides.unwrap_or(0))
    }
}
