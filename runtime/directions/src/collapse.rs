//! Joins the decisions at junctions that are one place to a traveller, and drops the changes of name that are not worth a word.

use crate::{
    angles::{NARROW, graded, hand_of},
    course::Course,
    decision::{Decision, Kind},
};
use alloc::vec::Vec;
use wayword_engine::turn::Turn;
use wayword_formats::Layer;

/// Junctions that are closer than this may be one place, as where a road crosses both carriageways of another.
pub const CLOSE_METERS: f64 = 30.0;
/// A step to the side of less than this leaves the way in sight: for a driver, and on foot or by bike.
const SIDESTEP_METERS: [f64; 2] = [3.0, 12.0];
/// A name that lasts for less is not told.
const SHORT_NAME_METERS: f64 = 105.0;
/// Two turns that add up to more than this lead back.
const REVERSAL_DEGREES: f64 = 145.0;

impl Decision<'_> {
    fn is_turn(&self) -> bool {
        matches!(self.kind, Kind::Turn | Kind::EndOfRoad)
    }

    /// Whether it tells only of a name.
    fn goes_straight_on(&self) -> bool {
        self.kind == Kind::NewName || self.kind == Kind::Turn && self.turn == Turn::Straight
    }

    fn can_be_joined(&self) -> bool {
        !matches!(self.kind, Kind::Depart | Kind::Roundabout | Kind::ExitRoundabout | Kind::Ferry)
            && self.turn != Turn::Back
    }
}

/// Two successive decisions.
struct Pair<'c, 'r> {
    course: &'c Course<'r>,
    last: Decision<'r>,
    next: Decision<'r>,
    /// The distance between them, and whether no other junction lies there.
    meters: f64,
    is_undisturbed: bool,
    /// By how much they turn together.
    angle: f64,
}

impl<'r> Pair<'_, 'r> {
    fn is_driven(&self) -> bool {
        self.course.layer == Layer::Car
    }

    fn keeps_name(&self) -> bool {
        self.course.passed[self.last.first - 1].street.is_named_as(&self.course.passed[self.next.onto].street)
    }

    fn is_to_one_side(&self) -> bool {
        hand_of(self.last.turn).is_some() && hand_of(self.last.turn) == hand_of(self.next.turn)
    }

    fn has_choice_at_next(&self) -> bool {
        self.course.junction(self.next.first).is_some_and(|junction| junction.has_choice())
    }

    fn as_one(&self, kind: Kind, turn: Turn) -> Decision<'r> {
        Decision { kind, turn, onto: self.next.onto, ..self.last }
    }

    /// For two turns that cancel out.
    fn as_none(&self) -> Decision<'r> {
        let [before, after] = [self.last.first - 1, self.next.onto].map(|at| &self.course.passed[at].street);
        self.as_one(if before.goes_on_as(after) { Kind::Silent } else { Kind::NewName }, Turn::Straight)
    }

    /// Through a gap in the median, or along a link that leads nowhere else.
    fn is_u_turn(&self) -> bool {
        let is_link = !self.course.passed[self.last.onto].street.has_title() && self.meters <= 2.0 * CLOSE_METERS;
        let is_short = self.meters <= CLOSE_METERS || self.is_undisturbed && (is_link || !self.has_choice_at_next());
        self.last.is_turn() && self.angle.abs() >= REVERSAL_DEGREES && self.keeps_name() && is_short
    }

    /// One way to the left and the next to the right, or the other way round.
    fn is_jog(&self) -> bool {
        let is_plain = |decision: &Decision<'_>| decision.is_turn() || decision.kind == Kind::Fork && !self.is_driven();
        let had_way_ahead =
            || self.course.arms(self.last.first).iter().any(|arm| !arm.is_taken && arm.angle.abs() < NARROW);
        let is_slight = self.last.turn.is_ahead() && self.next.turn.is_ahead();
        let is_in_sight = self.meters < SIDESTEP_METERS[usize::from(!self.is_driven())]
            || is_slight && self.keeps_name()
            || !self.is_driven() && !had_way_ahead() && (self.keeps_name() || self.course.layer == Layer::Walk);
        is_plain(&self.last) && is_plain(&self.next) && self.angle.abs() < NARROW && is_in_sight
    }

    /// `None` if both must be told.
    fn joined(&self) -> Option<Decision<'r>> {
        let Self { last, next, .. } = *self;
        // A fork, an exit and a merge are told by their side, whatever the road does next.
        let combined = |decision: &Decision<'_>| match decision.kind {
            Kind::Fork | Kind::OffRamp | Kind::Merge => decision.turn,
            _ => graded(self.angle),
        };
        if self.is_u_turn() {
            return Some(self.as_one(Kind::Turn, Turn::Back));
        }
        let reach = if next.kind == Kind::NewName && next.turn == Turn::Straight { 1.5 } else { 1.0 };
        if self.meters > reach * CLOSE_METERS || self.angle.abs() >= REVERSAL_DEGREES {
            return None;
        }
        if next.kind == Kind::Silent {
            let is_bending_on = self.is_undisturbed && self.is_to_one_side() && last.kind != Kind::NewName;
            return is_bending_on.then(|| self.as_one(last.kind, combined(&last)));
        }
        if self.is_jog() {
            return Some(self.as_none());
        }
        match (last.goes_straight_on(), next.goes_straight_on()) {
            (true, true) if self.angle.abs() < NARROW => Some(Decision { turn: graded(self.angle), ..self.as_none() }),
            (true, true) => Some(self.as_one(Kind::Turn, graded(self.angle))),
            (true, false) => Some(self.as_one(next.kind, combined(&next))),
            (false, true) if self.angle.abs() <= 20.0 => Some(self.as_one(last.kind, last.turn)),
            (false, true) => Some(self.as_one(last.kind, combined(&last))),
            (false, false) => {
                let is_plain =
                    |decision: &Decision<'_>| decision.is_turn() || decision.kind == Kind::Fork && !self.is_driven();
                let is_one_turn = self.is_to_one_side() || !self.is_driven() && self.angle.abs() >= NARROW;
                let kind = if next.kind == Kind::OnRamp || last.kind == Kind::Fork { next.kind } else { last.kind };
                (is_plain(&last) && (is_plain(&next) || next.kind == Kind::OnRamp) && is_one_turn)
                    .then(|| self.as_one(if kind == Kind::Fork { Kind::Turn } else { kind }, graded(self.angle)))
            }
        }
    }
}

impl<'r> Course<'r> {
    /// A turn across a divided road begins at its nearer carriageway.
    fn begun_at_near_side(&self, decision: Decision<'r>, earliest: usize) -> Decision<'r> {
        let near = (earliest..decision.first).rev().find(|&at| self.is_crossroads(at));
        let Some(near) = near.filter(|&near| self.length(near..decision.first) <= CLOSE_METERS) else {
            return decision;
        };
        let target = &self.passed[decision.onto].street;
        let crosses_target =
            self.arms(near).iter().any(|arm| !arm.is_taken && arm.flows != [true; 2] && arm.street.is_named_as(target));
        let bends_into_it =
            hand_of(graded(self.angle(near, near))).is_some_and(|hand| Some(hand) == hand_of(decision.turn));
        let angle = self.angle(near, decision.onto);
        match decision.is_turn() && !decision.turn.is_ahead() && angle.abs() < REVERSAL_DEGREES {
            true if crosses_target => Decision { first: near, turn: graded(angle), ..decision },
            true if bends_into_it => Decision { turn: graded(angle), ..decision },
            _ => decision,
        }
    }

    /// Adds the decision at a junction to those before it. Silent ones are not kept.
    pub fn add_decision(&self, kept: &mut Vec<Decision<'r>>, next: Decision<'r>) {
        let Some(&last) = kept.last() else { return kept.push(next) };
        let meters = self.length(last.onto..next.first);
        let is_sidestep = self.layer != Layer::Car && meters < SIDESTEP_METERS[1];
        let joined = if last.kind == Kind::Depart && is_sidestep && (next.is_turn() || next.kind == Kind::Fork) {
            Some(Decision { onto: next.onto, ..last })
        } else if last.can_be_joined() && next.can_be_joined() && !self.passed[last.first - 1].street.is_ferry() {
            let is_undisturbed = !(last.onto + 1..next.first).any(|at| self.is_crossroads(at));
            Pair { course: self, last, next, meters, is_undisturbed, angle: self.angle(last.first, next.onto) }.joined()
        } else {
            None
        };
        kept.truncate(kept.len() - usize::from(joined.is_some()));
        let decision = joined.unwrap_or_else(|| self.begun_at_near_side(next, last.onto + 1));
        kept.extend((decision.kind != Kind::Silent).then_some(decision));
    }

    /// Drops each change of name that is soon over, or that leads back to the name that was last told.
    pub fn without_short_names(&self, decisions: &[Decision<'r>]) -> Vec<Decision<'r>> {
        let mut kept: Vec<Decision<'r>> = Vec::with_capacity(decisions.len());
        for (position, &decision) in decisions.iter().enumerate() {
            let end = decisions.get(position + 1).map_or(self.passed.len(), |next| next.first);
            let street = &self.passed[decision.onto].street;
            let is_known = kept.last().is_some_and(|last| self.passed[last.onto].street.goes_on_as(street));
            let is_idle =
                decision.kind == Kind::NewName && (is_known || self.length(decision.first..end) < SHORT_NAME_METERS);
            // A corner is told whatever the names.
            if !is_idle || !decision.turn.is_ahead() && self.is_crossroads(decision.first) {
                kept.push(decision);
            }
        }
        kept
    }
}
