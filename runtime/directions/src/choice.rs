//! Judges one junction: whether the way on is obvious, and if not, what to call the choice.
//!
//! The rules aim at the instructions that OSRM gives, since drivers and their apps are used to those.

use crate::{
    angles::{ALIKE, NARROW, WIDE, graded, hand},
    decision::Kind,
    junction::{Arm, Junction},
};
use alloc::vec::Vec;
use wayword_engine::turn::{Hand, Turn};
use wayword_formats::Layer;

/// Up to this angle a road does not bend at all.
const DEAD_STRAIGHT: f64 = 3.0;
/// An exit that leaves its motorway by less is a slight turn.
const SLIGHT_EXIT: f64 = 35.0;

type Choice = (Kind, Turn);

fn is_same(one: &Arm<'_>, other: &Arm<'_>) -> bool {
    one.street.directed == other.street.directed
}

impl<'j, 'r> Junction<'j, 'r> {
    fn is_lesser(&self, arm: &Arm<'_>) -> bool {
        arm.street.group() > self.from.group() || arm.street.is_link_of(self.from)
    }

    /// Whether a traveller who gets no instruction might take `other` instead of `way`.
    fn is_rival(&self, way: &Arm<'_>, other: &Arm<'_>) -> bool {
        let [own, its] = [way.angle.abs(), other.angle.abs()];
        let keeps_rank = way.street.rank() == self.from.rank();
        if own >= WIDE {
            let is_link = other.street.is_link_of(self.from) && other.street.is_link_of(&way.street);
            return its <= 2.0 * own && !(is_link && graded(its) != Turn::Straight);
        }
        if own < NARROW && !other.is_open {
            return false;
        }
        let [keeps_name, other_keeps_name] = [way, other].map(|arm| self.from.goes_on_as(&arm.street));
        let is_far_wider = its > 2.0 * own && its - own > ALIKE / 2.0;
        let is_plain = keeps_name || !other_keeps_name || self.arms.len() > 2 || self.from.group() > 2;
        let differs_in_rank = other.street.rank() > way.street.rank() || other.street.rank() + 4 < way.street.rank();
        let is_wider_side_road = keeps_name && differs_in_rank && its > 1.4 * own;
        let is_side_road = other.street.is_link() || self.is_lesser(other) && !other_keeps_name;
        !(is_far_wider && is_plain || keeps_rank && (is_wider_side_road || is_side_road && !way.street.is_link()))
    }

    /// The arm that one takes without being told.
    fn obvious(&self) -> Option<&'j Arm<'r>> {
        if let [only] = self.arms {
            return Some(only);
        }
        let is_equal = |arm: &Arm<'_>| arm.is_open && !self.is_lesser(arm);
        let is_only_way_ahead = |arm: &Arm<'_>| {
            arm.angle.abs() <= WIDE || self.arms.iter().all(|other| (other.angle.abs() <= 90.0) == is_same(arm, other))
        };
        let candidates = [
            self.straightest(|arm| is_equal(arm) && self.from.is_named_as(&arm.street)),
            self.straightest(is_equal),
            self.straightest(|arm| arm.is_open).filter(|arm| is_only_way_ahead(arm) && !arm.street.is_minor()),
        ];
        let is_unrivalled =
            |way: &&Arm<'_>| self.arms.iter().all(|other| is_same(way, other) || !self.is_rival(way, other));
        candidates.into_iter().flatten().find(is_unrivalled)
    }

    /// Whether one of two prongs is so much the straighter or the larger that they are no fork.
    fn outdoes(&self, way: &Arm<'_>, other: &Arm<'_>) -> bool {
        let by_class = |way: &Arm<'_>, other: &Arm<'_>| {
            let is_far_larger = way.street.rank() == self.from.rank() && 2 * way.street.rank() < other.street.rank();
            is_far_larger || other.street.is_minor() && !way.street.is_minor() && !self.from.is_minor()
        };
        let [own, its] = [way.angle.abs(), other.angle.abs()];
        let by_shape = own < 0.5 && self.from.is_named_as(&way.street) || its > 1.4 * own && its - own > ALIKE;
        by_class(way, other) || by_shape && !by_class(other, way)
    }

    /// Two or three like roads that lead ahead, well apart from all others.
    fn prongs(&self) -> Option<&'j [Arm<'r>]> {
        let arms = self.arms;
        let straightest = self.straightest(|_| true).filter(|arm| arm.angle.abs() <= NARROW)?;
        let middle = arms.iter().position(|arm| is_same(arm, straightest))?;
        let belongs = |inner: usize, outer: usize| {
            let [inner, outer] = [arms[inner].angle, arms[outer].angle];
            outer.abs() <= NARROW || (outer - inner).abs() <= NARROW && inner.abs() <= WIDE
        };
        let first = (0..middle).rev().take_while(|&outer| belongs(outer + 1, outer)).last().unwrap_or(middle);
        let last = (middle + 1..arms.len()).take_while(|&outer| belongs(outer - 1, outer)).last().unwrap_or(middle);
        let prongs = &arms[first..=last];
        let is_apart = arms[..first].last().is_none_or(|left| arms[first].angle - left.angle >= WIDE)
            && arms.get(last + 1).is_none_or(|right| right.angle - arms[last].angle >= WIDE);
        let is_alike = |arm: &Arm<'_>| arm.is_open && arm.street.is_link() == prongs[0].street.is_link();
        let is_even =
            prongs.windows(2).all(|pair| !self.outdoes(&pair[0], &pair[1]) && !self.outdoes(&pair[1], &pair[0]));
        (matches!(prongs.len(), 2 | 3) && is_apart && is_even && prongs.iter().all(is_alike)).then_some(prongs)
    }

    /// The side of the arm that is taken, among some that lead ahead.
    fn fork(&self, prongs: impl Iterator<Item = &'j Arm<'r>> + Clone) -> Choice {
        let others = prongs.clone().filter(|arm| !arm.is_taken);
        let has = |side: Hand| others.clone().any(|other| hand(other.angle - self.taken.angle) == side);
        let turn = match (has(Hand::Left), has(Hand::Right)) {
            (true, true) => Turn::Straight,
            (true, false) => Turn::Slight(Hand::Right),
            (false, _) => Turn::Slight(Hand::Left),
        };
        let is_through = |way: &Arm<'_>| {
            let is_unchanged = way.street.has_title_of(self.from) && way.street.rank() == self.from.rank();
            let is_apart = prongs.clone().all(|other| is_same(way, other) || other.angle.abs() > ALIKE);
            is_unchanged && way.angle.abs() < DEAD_STRAIGHT && (is_apart || way.is_taken && turn == Turn::Straight)
        };
        match prongs.clone().find(|way| is_through(way)) {
            Some(way) if way.is_taken => (Kind::Silent, Turn::Straight),
            Some(_) if prongs.clone().count() == 2 => (Kind::Turn, turn),
            _ => (Kind::Fork, turn),
        }
    }

    /// Whether the arm that is taken is half of a road that passes through the junction.
    fn joins_through_road(&self) -> bool {
        let to = &self.taken.street;
        self.others().any(|other| {
            let is_opposite = (other.angle - self.taken.angle).abs() > 180.0 - NARROW;
            is_opposite && other.street.rank() == to.rank() && other.street.is_named_as(to)
        })
    }

    /// For the way that one would take anyway.
    fn following(&self) -> Choice {
        let to = &self.taken.street;
        let turn = graded(self.taken.angle);
        match (self.from.goes_on_as(to), self.joins_through_road()) {
            _ if to.is_ramp() && !self.from.is_ramp() => (Kind::OnRamp, turn),
            (true, _) => (Kind::Silent, turn),
            (false, false) => (Kind::NewName, turn),
            (false, true) if to.is_highway() => (Kind::Merge, Turn::Slight(hand(-self.taken.angle))),
            (false, true) if to.is_ramp() => (Kind::Silent, turn),
            (false, true) => (Kind::Turn, turn),
        }
    }

    /// Two arms to one side that would be called the same are called by different words.
    fn distinct_turn(&self, obvious: Option<&Arm<'_>>) -> Turn {
        let angle = self.taken.angle;
        let side = hand(angle);
        let Some(twin) = self.others().find(|other| other.is_open && graded(other.angle) == graded(angle)) else {
            return graded(angle);
        };
        let is_outer = angle.abs() > twin.angle.abs();
        let has_room_inside = angle.abs().min(twin.angle.abs()) < 90.0 - ALIKE / 2.0;
        match graded(angle) {
            Turn::Straight if obvious.is_some() || is_outer => Turn::Slight(hand(angle - twin.angle)),
            Turn::Slight(_) if is_outer => Turn::Plain(side),
            Turn::Plain(_) if has_room_inside && !is_outer => Turn::Slight(side),
            Turn::Plain(_) if !has_room_inside && is_outer => Turn::Sharp(side),
            Turn::Sharp(_) if !is_outer => Turn::Plain(side),
            turn => turn,
        }
    }

    /// `None` unless only motorways, trunk roads and their links meet here, and all lead ahead.
    fn on_highways(&self) -> Option<Choice> {
        let from_highway = self.from.is_highway();
        let belongs = |arm: &Arm<'_>| {
            let is_link = arm.street.is_ramp() || from_highway && arm.street.is_link();
            (arm.street.is_highway() || is_link) && (!arm.is_open || arm.angle.abs() <= WIDE)
        };
        let highways = self.open().filter(|arm| arm.street.is_highway());
        let count = highways.clone().count();
        if !self.arms.iter().all(belongs) || !from_highway && count == 0 {
            return None;
        }
        let angle = self.taken.angle;
        if let Some(joined) =
            self.others().find(|other| other.street.is_highway() && !other.is_open).filter(|_| !from_highway)
        {
            let is_exit = self.taken.street.is_link();
            return Some(if is_exit {
                (Kind::OffRamp, graded(angle))
            } else {
                (Kind::Merge, Turn::Slight(hand(joined.angle)))
            });
        }
        if !self.has_choice() {
            return Some(if self.taken.street.is_link() { (Kind::Silent, graded(angle)) } else { self.following() });
        }
        if !from_highway || count == 0 || count == self.open().count() {
            return Some(self.fork(self.open()));
        }
        let is_highway = |arm: &Arm<'_>| arm.is_open && arm.street.is_highway();
        let main = self
            .straightest(|arm| is_highway(arm) && self.from.is_named_as(&arm.street))
            .or(self.straightest(is_highway))?;
        let side = hand(angle - main.angle);
        let turn = if angle.abs() > SLIGHT_EXIT { Turn::Plain(side) } else { Turn::Slight(side) };
        Some(if main.is_taken {
            self.following()
        } else {
            (if self.taken.street.is_link() { Kind::OffRamp } else { Kind::Turn }, turn)
        })
    }

    fn on_streets(&self) -> Choice {
        let obvious = self.obvious();
        let has_only_links = self.from.is_link() && self.arms.iter().all(|arm| arm.street.is_link());
        let prongs = self.prongs().filter(|prongs| prongs.iter().any(|arm| arm.is_taken));
        if let Some(prongs) = prongs.filter(|_| obvious.is_none() || has_only_links) {
            return self.fork(prongs.iter());
        }
        if obvious.is_some_and(|arm| arm.is_taken) {
            return self.following();
        }
        let is_square_turn = |arm: &Arm<'_>, side: f64| (arm.angle - side * 90.0).abs() < NARROW;
        let ahead = Vec::from_iter(self.arms.iter().filter(|arm| arm.angle.abs() < 90.0 + NARROW));
        let has_ended = matches!(ahead[..], [left, right] if is_square_turn(left, -1.0) && is_square_turn(right, 1.0) && left.is_taken | right.is_taken);
        match self.taken.street {
            to if to.is_ramp() && !self.from.is_ramp() => (
                if self.from.is_highway() && obvious.is_some_and(|way| way.street.is_highway()) {
                    Kind::OffRamp
                } else {
                    Kind::OnRamp
                },
                self.distinct_turn(obvious),
            ),
            _ if has_ended && obvious.is_none() && !self.from.is_square() => {
                (Kind::EndOfRoad, Turn::Plain(hand(self.taken.angle)))
            }
            _ => (Kind::Turn, self.distinct_turn(obvious)),
        }
    }

    pub fn choice(&self) -> Choice {
        let turn = graded(self.taken.angle);
        // Most junctions are passed like this, and need none of the rules.
        if turn == Turn::Straight
            && self.from.is_like(&self.taken.street)
            && self.others().all(|other| other.angle.abs() > WIDE)
            && !self.from.is_link()
        {
            return (Kind::Silent, turn);
        }
        match (self.from.is_ferry(), self.taken.street.is_ferry()) {
            (false, true) => (Kind::Ferry, turn),
            (true, true) => (Kind::Silent, turn),
            (true, false) => (Kind::Turn, turn),
            (false, false) if self.layer == Layer::Car => self.on_highways().unwrap_or_else(|| self.on_streets()),
            (false, false) => self.on_streets(),
        }
    }
}
