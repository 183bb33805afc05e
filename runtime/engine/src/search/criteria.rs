//! The criteria of a multi-criteria search, besides the time.

use super::{changes, longest_walk::Walks, task::Hop};
use crate::{
    direction::Direction,
    metric::{Node, Product},
    snap::{Access, Terminal},
    view::View,
};
use wayword_formats::{Action, ArchivedTimetable, Cost, EdgeId, Layer, Meters, SiteId, VertexId};

/// The resources that a route uses up.
#[derive(Clone, Copy, Default)]
pub struct Amounts<T> {
    /// In millimetres.
    pub walked: T,
    /// In millimetres.
    pub length: T,
    /// Edges that another route takes too.
    pub shared: T,
}

#[derive(Clone, Copy, Default)]
pub struct Criteria<'a> {
    /// Counts rides, up to this many.
    pub most_rides: Option<u32>,
    /// Whether only routes with a ride count.
    pub needs_ride: bool,
    /// Counts each amount that has a cap.
    pub caps: Amounts<Option<u64>>,
    /// Whether, of routes that arrive together, the one that walks least is wanted.
    pub prefers_less_walking: bool,
    /// The exits whose rules for changes are kept over the streets too. Sorted.
    pub watched: &'a [VertexId],
    /// The [`identity`] of each edge of the other route. Sorted.
    pub shared: &'a [u64],
    /// Up to 128 sites that may be passed only once.
    pub once: &'a [SiteId],
    /// A bound on the time, for a task whose own bound is on the weight.
    pub deadline: Option<Cost>,
    /// Whether every route is wanted that no other beats in time, extras and capped distances together.
    pub keeps_front: bool,
    /// Without goals: the search ends once every label that is sooner than this has been settled.
    pub within: Option<Cost>,
    /// A label also dominates those that cost this share less.
    pub tolerance: f64,
    /// Whether labels are settled by their weight alone, so that the potential prunes but does not choose among ties.
    pub is_unguided: bool,
    /// Potentials are raised by this share.
    pub bias: f64,
}

/// A change between two rides that is under way.
#[derive(Clone, Copy)]
struct Change {
    /// Where the search left the last ride: a watched exit or, backwards, a platform with a rule from one.
    vertex: VertexId,
    since: Cost,
    /// From then on no rule binds it.
    until: Cost,
}

/// A route's values under the [`Criteria`] so far.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The route's weight beyond its time. A search compares it together with the time.
    pub extra: Cost,
    /// What rounding has left of that.
    pub fraction: u32,
    pub rides: u32,
    owes_ride: bool,
    pub used: Amounts<u64>,
    change: Option<Change>,
    walks: Walks,
    /// A bit for each of the sites in `once`.
    passed: u128,
}

impl Tally {
    /// Whether it is no worse than another by any criterion.
    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        let is_as_free = |change: Change| {
            other.change.is_some_and(|other| other.vertex == change.vertex && other.since >= change.since)
        };
        self.rides <= other.rides
            && self.owes_ride <= other.owes_ride
            && self.used.walked <= other.used.walked
            && self.used.length <= other.used.length
            && self.used.shared <= other.used.shared
            && self.passed & !other.passed == 0
            && self.walks.is_within(&other.walks)
            && self.change.is_none_or(is_as_free)
    }

    fn after_moving(self, product: Product<'_>, movement: impl FnOnce() -> (Action, Cost)) -> Option<Self> {
        let Some(longest) = product.metric.longest_walk() else { return Some(self) };
        let (action, time) = movement();
        Some(Self { walks: self.walks.after(action, time, longest)?, ..self })
    }

    /// The fewest rides that the whole route can have.
    pub fn least_rides(&self) -> u32 {
        self.rides + u32::from(self.owes_ride)
    }
}

/// A key that is equal for hops that count as the same edge: a street in one layer and direction, whatever the turn into
/// it; a line; or else the edge itself. `None` for a silent edge.
pub fn identity(view: &View<'_>, hop: Hop) -> Option<u64> {
    match hop {
        Hop::Ride(run) if run.is_live() => Some(u64::MAX - view.live?.side.metadata.line_number(run.line)),
        Hop::Ride(run) => Some(u64::MAX - u64::from(run.line.0)),
        Hop::Edge(id) => {
            let action =
                Some(view.alphabet.action(view.graph.passage(id).class)).filter(|action| action.is_letter())?;
            let subject = view.graph.subject(id);
            Some(subject.map_or(id.0.into(), |subject| u64::from(action.code() + 1) << 32 | u64::from(subject)))
        }
    }
}

/// Whether taking a hop passes the site at its head. A visit or a change of layer does not.
pub fn passes(view: &View<'_>, hop: Hop) -> bool {
    match hop {
        Hop::Ride(_) => true,
        Hop::Edge(id) => matches!(view.alphabet.action(view.graph.passage(id).class), Action::Travel(_)),
    }
}

/// A live ride may end at a spare seat, which does not stand at its stop.
fn site_after(view: &View<'_>, hop: Hop, head: Node, direction: Direction) -> SiteId {
    match (hop, view.live.zip(view.timetable)) {
        (Hop::Ride(run), Some((live, timetable))) if run.is_live() => {
            let position = if direction == Direction::Forward { run.alight } else { run.board };
            timetable.stops.at(live.timetable.calls.of(run.line).at(position.into()).stop).site
        }
        _ => view.graph.site(head.vertex),
    }
}

/// Each method gives the tally after some movement, or `None` if that breaks a criterion.
impl Criteria<'_> {
    pub fn at_seed(&self, product: Product<'_>, seed: &Terminal) -> Option<Tally> {
        let start = Tally { owes_ride: self.needs_ride, ..Tally::default() };
        let tally = self.over_access(product, start, &seed.access)?;
        self.passing(tally, product.view.graph.site(seed.node.vertex))
    }

    pub fn at_goal(&self, product: Product<'_>, tally: Tally, target: &Access) -> Option<Tally> {
        self.over_access(product, tally, target).filter(|tally| !tally.owes_ride)
    }

    /// The tally after a hop that reaches `head` at `cost`. A rule for changes may raise `cost`.
    pub fn after(
        &self,
        product: Product<'_>,
        direction: Direction,
        mut tally: Tally,
        hop: Hop,
        head: Node,
        cost: &mut Cost,
    ) -> Option<Tally> {
        if !self.once.is_empty() && passes(product.view, hop) {
            tally = self.passing(tally, site_after(product.view, hop, head, direction))?;
        }
        match hop {
            Hop::Ride(run) => {
                let timetable = product.metric.timetable()?;
                tally.extra += product.ride_extra(product.view.class_of(run)?);
                tally.rides += u32::from(self.most_rides.is_some());
                tally.owes_ride = false;
                tally.change = self.change_at(timetable, direction, head.vertex, *cost);
            }
            Hop::Edge(id) => {
                if product.metric.has_extras() {
                    let edge = product.view.graph.edge(id);
                    tally.extra += product.metric.next_extra(product.view, id, edge, &mut tally.fraction);
                }
                tally.change = tally.change.and_then(|change| change.over(product, direction, id, head, cost));
            }
        }
        self.over_hop(product, tally, hop).filter(|tally| tally.rides <= self.most_rides.unwrap_or(0))
    }

    /// The change that begins where a search leaves a ride, if a watched rule can bind it.
    fn change_at(
        &self,
        timetable: &ArchivedTimetable,
        direction: Direction,
        vertex: VertexId,
        since: Cost,
    ) -> Option<Change> {
        let longest = match direction {
            Direction::Forward => self.watched.binary_search(&vertex).ok().map(|_| changes::longest(timetable, vertex)),
            Direction::Backward => self.watched.iter().map(|&exit| changes::required(timetable, exit, vertex)).max(),
        };
        longest.filter(|&longest| longest > Cost::ZERO).map(|longest| Change { vertex, since, until: since + longest })
    }

    /// Whether a whole path keeps within the caps and the longest walk.
    pub fn allow(&self, product: Product<'_>, path: &super::task::Path) -> bool {
        let tally = || {
            let start = self.over_access(product, Tally::default(), &path.source)?;
            let end = path.hops.iter().try_fold(start, |tally, &hop| self.over_hop(product, tally, hop))?;
            self.over_access(product, end, &path.target)
        };
        tally().is_some()
    }

    fn spend(&self, tally: Tally, amounts: Amounts<u64>) -> Option<Tally> {
        // What has no cap is not counted, so that it tells no labels apart.
        let add = |used: u64, more: u64, cap: Option<u64>| match cap {
            Some(cap) => (used + more <= cap).then_some(used + more),
            None => Some(0),
        };
        let used = Amounts {
            walked: add(tally.used.walked, amounts.walked, self.caps.walked)?,
            length: add(tally.used.length, amounts.length, self.caps.length)?,
            shared: add(tally.used.shared, amounts.shared, self.caps.shared)?,
        };
        Some(Tally { used, ..tally })
    }

    fn shares(&self, view: &View<'_>, hop: Hop) -> u64 {
        let is_shared = |edge| self.shared.binary_search(&edge).is_ok();
        u64::from(!self.shared.is_empty() && identity(view, hop).is_some_and(is_shared))
    }

    fn over_edge(&self, view: &View<'_>, tally: Tally, id: EdgeId, share: f64) -> Option<Tally> {
        let edge = view.graph.edge(id);
        let length = if share == 1.0 { edge.length() } else { Meters::from_f64(edge.length().as_f64() * share) }.millis;
        let walked = if view.is_walked(id) { length } else { 0 };
        self.spend(tally, Amounts { walked, length, shared: self.shares(view, Hop::Edge(id)) })
    }

    fn over_hop(&self, product: Product<'_>, tally: Tally, hop: Hop) -> Option<Tally> {
        match hop {
            Hop::Ride(run) => {
                let length = run.length(product.view.timetable_of(run)?).millis;
                let tally = tally.after_moving(product, || (Action::Travel(Layer::Ride), Cost::ZERO))?;
                self.spend(tally, Amounts { walked: 0, length, shared: self.shares(product.view, hop) })
            }
            Hop::Edge(id) => {
                let movement = || {
                    let edge = product.view.graph.passage(id);
                    (product.view.alphabet.action(edge.class), Cost(edge.weight.into()))
                };
                self.over_edge(product.view, tally.after_moving(product, movement)?, id, 1.0)
            }
        }
    }

    fn over_access(&self, product: Product<'_>, tally: Tally, access: &Access) -> Option<Tally> {
        let view = product.view;
        let movement = || {
            let action = access.letter(view).map_or(Action::Travel(Layer::Walk), |class| view.alphabet.action(class));
            (action, access.cost())
        };
        let tally = tally.after_moving(product, movement)?;
        let length = access.line.map_or(0, |line| line.length.millis);
        let tally = Tally { extra: tally.extra + access.extra(), ..tally };
        let tally = self.spend(tally, Amounts { walked: length, length, shared: 0 })?;
        access.part.map_or(Some(tally), |part| self.over_edge(view, tally, part.edge, part.to - part.from))
    }

    fn passing(&self, tally: Tally, passed: SiteId) -> Option<Tally> {
        let position = self.once.iter().position(|&site| site == passed);
        let bit = position.map_or(0, |position| 1 << position);
        (tally.passed & bit == 0).then_some(Tally { passed: tally.passed | bit, ..tally })
    }
}

impl Change {
    /// The change after an edge, if a rule can still bind it. At the next ride, it raises `cost` to what the rule asks.
    fn over(
        self,
        product: Product<'_>,
        direction: Direction,
        edge: EdgeId,
        head: Node,
        cost: &mut Cost,
    ) -> Option<Self> {
        let timetable = product.metric.timetable()?;
        if !changes::continues(product.view.alphabet.action(product.view.graph.passage(edge).class)) {
            return None;
        }
        let (exit, platform) = match direction {
            Direction::Forward => (self.vertex, head.vertex),
            Direction::Backward => (head.vertex, self.vertex),
        };
        let is_at_ride = timetable.platform(platform).is_some() && timetable.exit(exit).is_some();
        if is_at_ride {
            *cost = (*cost).max(self.since + changes::required(timetable, exit, platform));
        }
        let has_ended = is_at_ride && direction == Direction::Forward;
        (*cost < self.until && !has_ended).then_some(self)
    }
}
