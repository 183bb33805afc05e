//! Which row of `transfers.txt` governs a change.

use super::stops::Stops;
use crate::gtfs::{Effect, Feed, Scope};
use std::collections::BTreeMap;
use wayword_formats::{Column, Cost, StopId};

/// The two sides of a change.
pub const ARRIVING: usize = 0;
pub const LEAVING: usize = 1;

/// The vehicles that arrive at, or leave, a stop under the same rules: those of a trip, of a route, or all others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub route: Option<usize>,
    trip: Option<usize>,
}

impl Group {
    const OTHERS: Self = Self { route: None, trip: None };

    pub fn of_trip(feed: &Feed, trip: usize) -> Self {
        Self { route: Some(feed.trips[trip].route), trip: Some(trip) }
    }

    fn of_scope(feed: &Feed, scope: Scope) -> Self {
        match scope {
            Scope::Any => Self::OTHERS,
            Scope::Route(route) => Self { route: Some(route), trip: None },
            Scope::Trip(trip) => Self::of_trip(feed, trip),
        }
    }

    pub fn without_trip(self) -> Self {
        Self { trip: None, ..self }
    }

    /// This group, and then the groups that contain it.
    fn widening(self) -> [Self; 3] {
        [self, self.without_trip(), Self::OTHERS]
    }
}

/// The number of trips, then of routes, then of stops rather than stations that a row names. The greatest wins.
type Specificity = [usize; 3];
/// The rows for one pair of stops, by the groups that arrive and leave.
type Rows = BTreeMap<[Group; 2], (Specificity, Effect)>;

pub struct Rules {
    min_change: Cost,
    pairs: BTreeMap<[StopId; 2], Rows>,
    /// For each stop, the groups that arrive and those that leave. Sorted, so `OTHERS` is first.
    pub groups: Column<StopId, [Vec<Group>; 2]>,
}

impl Rules {
    pub fn of(feeds: &[Feed], stops: &Stops<'_>, min_change: Cost) -> Self {
        let groups = Column::filled([vec![Group::OTHERS], vec![Group::OTHERS]], stops.all.len());
        let mut rules = Self { min_change, pairs: BTreeMap::new(), groups };
        for (number, feed) in feeds.iter().enumerate() {
            for transfer in &feed.transfers {
                if let Some(named) = transfer.stops {
                    let named = named.map(|stop| stops.id(number, stop));
                    let groups = transfer.scopes.map(|scope| Group::of_scope(feed, scope));
                    rules.add_row(stops, named, groups, transfer.effect);
                }
            }
        }
        rules.pairs.retain(|_, rows| rows.values().any(|&(_, effect)| effect != Effect::Usual));
        for groups in rules.groups.as_mut_slice().iter_mut().flatten() {
            groups.sort_unstable();
            groups.dedup();
        }
        rules
    }

    /// Applies a row to each pair of the stops that it names and of their platforms, unless a more specific one does.
    fn add_row(&mut self, stops: &Stops<'_>, named: [StopId; 2], groups: [Group; 2], effect: Effect) {
        let [froms, tos] = named.map(|stop| stops.active_in(stop));
        for pair in froms.flat_map(|from| tos.clone().map(move |to| [from, to])) {
            let specificity = [
                groups.iter().filter(|group| group.trip.is_some()).count(),
                groups.iter().filter(|group| group.route.is_some()).count(),
                pair.iter().zip(named).filter(|&(&stop, named)| stop == named).count(),
            ];
            let rows = self.pairs.entry(pair).or_default();
            if rows.get(&groups).is_none_or(|&(known, _)| known < specificity) {
                rows.insert(groups, (specificity, effect));
            }
            for side in [ARRIVING, LEAVING] {
                self.groups[pair[side]][side].push(groups[side]);
            }
        }
    }

    /// The pairs of stops with a rule that changes anything.
    pub fn pairs(&self) -> impl Iterator<Item = [StopId; 2]> {
        self.pairs.keys().copied()
    }

    pub fn governs(&self, pair: [StopId; 2]) -> bool {
        self.pairs.contains_key(&pair)
    }

    /// The position of a trip's group among those on one side of a change.
    pub fn position(&self, stop: StopId, side: usize, trip: Group) -> usize {
        trip.widening().iter().find_map(|group| self.groups[stop][side].binary_search(group).ok()).unwrap_or(0)
    }

    pub fn effect(&self, pair: [StopId; 2], [from, to]: [Group; 2]) -> Effect {
        let Some(rows) = self.pairs.get(&pair) else { return Effect::Usual };
        let applying =
            from.widening().into_iter().flat_map(|from| to.widening().map(|to| rows.get(&[from, to]))).flatten();
        applying.max_by_key(|(specificity, _)| specificity).map_or(Effect::Usual, |&(_, effect)| effect)
    }

    /// The time between two rides for someone who walks to the stop.
    pub fn change_time(&self, stop: StopId) -> Cost {
        match self.effect([stop; 2], [Group::OTHERS; 2]) {
            Effect::Seconds(seconds) => Cost::from_seconds(seconds),
            _ => self.min_change,
        }
    }

    /// The whole time of a direct change, or `None` if there is none. `walk` is the straight walk between the stops,
    /// and `is_walkable` whether that is how one gets there without a rule.
    pub fn direct(&self, pair: [StopId; 2], groups: [Group; 2], walk: Cost, is_walkable: bool) -> Option<Cost> {
        match self.effect(pair, groups) {
            Effect::Seconds(seconds) => Some(Cost::from_seconds(seconds)),
            Effect::Timed => Some(Cost::ZERO),
            Effect::Forbidden => None,
            Effect::Usual | Effect::Seated(_) => is_walkable.then(|| walk + self.change_time(pair[1])),
        }
    }
}
