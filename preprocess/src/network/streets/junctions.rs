//! Which moves a junction allows by its shape, where no sign says anything.

use super::{
    plan::Plan,
    turns::{TurnKind, heading},
};
use crate::osm::rules::{Access, Profile};
use wayword_formats::{Column, DirectedSegment, Meters, SiteId, ids};

/// Two junctions that lie closer than this are one place, such as the gap in a median.
const GAP: Meters = Meters { millis: 25_000 };

/// The streets of one profile, as an ordinary traveller without a time meets them.
pub struct Junctions<'a> {
    plan: &'a Plan<'a>,
    profile: Profile,
    pub access: Column<DirectedSegment, Access>,
}

impl<'a> Junctions<'a> {
    pub fn of(plan: &'a Plan<'a>, profile: Profile) -> Self {
        Self {
            plan,
            profile,
            access: ids(2 * plan.ends.len()).map(|directed| plan.access(directed, profile)).collect(),
        }
    }

    /// In its more open direction.
    fn best_access(&self, directed: DirectedSegment) -> Access {
        self.access[directed].max(self.access[directed.opposite()])
    }

    /// The streets at a site that can be used in either direction, each as it leaves.
    fn streets(&self, site: SiteId) -> impl Iterator<Item = DirectedSegment> {
        self.plan.leaving[site].iter().copied().filter(|&directed| self.best_access(directed) != Access::No)
    }

    /// Whether it is public, and neither a service road nor a track.
    fn is_major(&self, directed: DirectedSegment) -> bool {
        self.best_access(directed) == Access::Yes
            && !matches!(self.plan.rule(directed.segment()).class(), "service" | "track")
    }

    fn major_streets(&self, site: SiteId) -> impl Iterator<Item = DirectedSegment> {
        self.streets(site).filter(|&directed| self.is_major(directed))
    }

    /// Whether a car that has come by `last` left another junction only a few metres before.
    fn is_in_a_gap(&self, last: DirectedSegment) -> bool {
        let mut back = last.opposite();
        let mut length = self.plan.lengths[back.segment()];
        // Streets of no length may form a ring.
        for _ in 0..GAP.millis / 1000 {
            let mut others = self.major_streets(self.plan.head(back)).filter(|&other| other != back.opposite());
            match (others.next().filter(|_| length < GAP), others.next()) {
                (None, _) => break,
                (Some(_), Some(_)) => return true,
                (Some(onward), None) => back = onward,
            }
            length += self.plan.lengths[back.segment()];
        }
        false
    }

    /// A roundabout's street from a site, if the site lies on one.
    fn round_from(&self, site: SiteId) -> Option<DirectedSegment> {
        self.streets(site)
            .find(|&street| self.plan.rule(street.segment()).roundabout && self.access[street] != Access::No)
    }

    /// Whether a car would turn here although it could go on.
    fn has_room_to_turn(&self, last: DirectedSegment) -> bool {
        let site = self.plan.head(last);
        if self.plan.streets.node_rules.get(&self.plan.sites[site]).is_some_and(|node| node.is_turning_place) {
            return true;
        }
        let is_junction = self.streets(site).count() > 2 && self.round_from(site).is_none();
        match self.major_streets(site).count() {
            _ if !self.is_major(last) => is_junction,
            // The street only passes the mouth of a service road.
            2 => false,
            _ => is_junction && !self.is_in_a_gap(last),
        }
    }

    /// The streets by which one could go on after `last`, without entering a more private one.
    pub fn onward(&self, last: DirectedSegment) -> impl Iterator<Item = DirectedSegment> {
        let leaving = self.plan.leaving[self.plan.head(last)].iter().copied();
        leaving.filter(move |&other| {
            other != last.opposite() && self.access[other] >= self.access[last].max(Access::Private)
        })
    }

    /// Turning in mid-street would undo restrictions by a way, and a car's heading at a visit. `is_midway` is whether the route is
    /// on the via way of a restriction, which two turns would dodge.
    pub fn can_turn_back(&self, last: DirectedSegment, is_midway: bool) -> bool {
        let site = self.plan.head(last);
        if self.onward(last).next().is_none() {
            return true;
        }
        if self.profile != Profile::Car {
            return self.streets(site).count() > 2 && !is_midway;
        }
        // Where a street goes on one-way is the last chance to turn.
        let is_last_chance =
            self.streets(site).all(|other| other == last.opposite() || self.access[other.opposite()] == Access::No);
        is_last_chance || !is_midway && self.has_room_to_turn(last)
    }

    fn by_angle(&self, last: DirectedSegment, next: DirectedSegment) -> TurnKind {
        TurnKind::between(heading(self.plan, last.opposite()), heading(self.plan, next))
    }

    /// The turn from one street into another. `None` from one side of a road into the other where both meet a roundabout.
    pub fn turn(&self, last: DirectedSegment, next: DirectedSegment) -> Option<TurnKind> {
        let site = self.plan.head(last);
        let others = || self.streets(site).filter(|&other| other != next && other != last.opposite());
        if self.profile != Profile::Car || others().next().is_none() {
            return Some(TurnKind::None);
        }
        let [was_circling, will_circle] = [last, next].map(|directed| self.plan.rule(directed.segment()).roundabout);
        if was_circling && will_circle {
            return Some(TurnKind::Straight);
        }
        let turn = self.by_angle(last, next);
        let are_carriageways =
            !was_circling && !will_circle && [last, next].iter().all(|side| self.access[side.opposite()] == Access::No);
        let round = || self.round_from(site).filter(|_| are_carriageways).map(|round| self.by_angle(last, round));
        let is_hairpin = turn != TurnKind::Straight
            && round().is_some_and(|round| turn == TurnKind::Back || round != turn && round != TurnKind::Straight);
        (!is_hairpin).then_some(turn)
    }
}
