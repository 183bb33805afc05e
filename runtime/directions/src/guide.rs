//! All that a traveller is told on one leg.

use crate::{
    angles::graded,
    course::{Course, Passed},
    decision::{Decision, Kind},
    junction::Arm,
    roundabout::circle,
    street::{Street, Streets},
    trace::Trace,
};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use wayword_engine::{
    geometry::Plane,
    itinerary::street_of,
    turn::{Hand, Turn},
};
use wayword_formats::Layer;

pub struct Guide<'r> {
    pub(crate) course: Course<'r>,
    pub(crate) streets: Streets<'r>,
    /// The first is the departure.
    pub decisions: Vec<Decision<'r>>,
}

impl<'r> Course<'r> {
    /// The decision that begins at a junction, as if no other junction were near.
    fn decision_at(&self, streets: &mut Streets<'r>, at: usize) -> Option<Decision<'r>> {
        let junction = self.junction(at)?;
        // Walkers go round either way, and see no exits.
        if self.layer != Layer::Walk {
            let inner = junction.open().find(|arm| arm.street.is_roundabout());
            match (junction.from.is_roundabout(), inner) {
                (true, _) if junction.taken.street.is_roundabout() => return None,
                (true, _) => {
                    let circle = circle(streets, *junction.from);
                    return Some(Decision {
                        circle,
                        ..Decision::at(at, Kind::ExitRoundabout, graded(junction.taken.angle))
                    });
                }
                (false, Some(inner)) => return Some(self.roundabout(streets, at, inner.street)),
                _ if junction.from.ends_at_mini_roundabout()
                    && (self.is_crossroads(at) || self.passed[at].turns_back) =>
                {
                    return Some(self.mini_roundabout(at, streets.view.traffic_side()));
                }
                _ => {}
            }
        }
        if self.passed[at].turns_back {
            return Some(Decision::at(at, Kind::Turn, Turn::Back));
        }
        let (kind, turn) = junction.choice();
        let may_slip =
            self.layer == Layer::Car && matches!(kind, Kind::Turn | Kind::Fork | Kind::OnRamp | Kind::OffRamp);
        Some(match may_slip.then(|| self.end_of_slip_road(streets, at)).flatten() {
            Some(onto) => Decision { onto, ..Decision::at(at, Kind::Turn, graded(self.angle(at, onto))) },
            None => Decision::at(at, kind, turn),
        })
    }

    fn decide(&self, streets: &mut Streets<'r>) -> Vec<Decision<'r>> {
        let mut kept = vec![Decision::at(0, Kind::Depart, Turn::Straight)];
        let mut at = 1;
        // What a mapper has stated is joined with nothing.
        let mut follows_stated = false;
        while at < self.passed.len() {
            let own = self.decision_at(streets, at);
            let stated = self.stated(streets, own.unwrap_or(Decision::at(at, Kind::Silent, Turn::Straight)));
            let Some(decision) = stated.or(own) else {
                at += 1;
                continue;
            };
            match stated.is_some() || follows_stated {
                true => kept.extend((decision.kind != Kind::Silent).then_some(decision)),
                false => self.add_decision(&mut kept, decision),
            }
            follows_stated = stated.is_some() || follows_stated && decision.kind == Kind::Silent;
            at = decision.onto + 1;
        }
        self.without_short_names(&kept)
    }

    /// Adds a notification where a toll begins or the bike must be pushed, unless a manoeuvre is told there anyway.
    fn add_notifications(&self, decisions: &mut Vec<Decision<'r>>) {
        let is_restricted = |at: usize| self.passed[at].street.is_toll() || self.passed[at].street.is_pushed();
        for at in (1..self.passed.len()).filter(|&at| is_restricted(at) && !is_restricted(at - 1)) {
            let place = decisions.partition_point(|decision| decision.onto < at);
            if decisions.get(place).is_none_or(|next| next.first > at) {
                decisions.insert(place, Decision::at(at, Kind::Notification, Turn::Straight));
            }
        }
    }
}

impl<'r> Guide<'r> {
    /// `None` for a leg that follows no street.
    pub fn of(trace: &Trace<'r>) -> Option<Self> {
        let graph = &trace.view.graph;
        let (edge, ..) = trace.steps.iter().find_map(|traced| street_of(&traced.step))?;
        let mut streets = Streets::new(trace.view, graph.layer(graph.head(edge)), Plane::at(*trace.points.first()?));
        let mut course = Course::of(trace, &mut streets);
        course.passed.first()?;
        let mut decisions = course.decide(&mut streets);
        if course.layer == Layer::Car {
            course.add_lanes(&streets, &decisions);
        }
        course.add_notifications(&mut decisions);
        Some(Self { course, streets, decisions })
    }

    pub fn passed(&self) -> &[Passed<'r>] {
        &self.course.passed
    }

    /// The roads at the start of a passed street, from left to right and without the way back. There are none if nothing changes there.
    pub fn arms(&self, at: usize) -> &[Arm<'r>] {
        self.course.arms(at)
    }

    pub fn turn_at(&self, at: usize) -> Turn {
        graded(self.course.angle(at, at))
    }

    /// How far round a roundabout its exit lies, where 180 is straight on.
    pub fn degrees_round(&self, decision: &Decision<'_>) -> f64 {
        let outwards = if self.streets.view.traffic_side() == Hand::Right { 1.0 } else { -1.0 };
        if decision.turn == Turn::Back {
            359.0
        } else {
            180.0 - outwards * self.course.angle(decision.first, decision.onto)
        }
    }

    /// The trace's steps along some passed streets. The first and the last take in those that follow no street.
    pub fn steps(&self, trace: &Trace<'_>, streets: Range<usize>) -> Range<usize> {
        let step = |at: usize| self.passed().get(at).map_or(trace.steps.len(), |passed| passed.step);
        (if streets.start == 0 { 0 } else { step(streets.start) })..step(streets.end)
    }

    /// The first text that some passed streets have, as far as they are the first or links.
    fn first_sign(&self, streets: Range<usize>, text: impl Fn(&Street<'r>) -> &'r str) -> Option<&'r str> {
        let passed = &self.passed()[streets];
        let links = passed.iter().take_while(|passed| passed.street.is_link());
        passed[..1].iter().chain(links).map(|passed| text(&passed.street)).find(|text| !text.is_empty())
    }

    /// What is signposted at a decision. `end` is where the next begins.
    pub fn towards(&self, decision: &Decision<'_>, end: usize) -> Option<&'r str> {
        let from = |at: usize| self.first_sign(at..end, |street| self.streets.towards(street));
        (decision.kind != Kind::Roundabout).then(|| from(decision.first)).flatten().or_else(|| from(decision.onto))
    }

    /// The signed number of the exit that a decision takes.
    pub fn exit_number(&self, decision: &Decision<'_>) -> Option<&'r str> {
        let number = self.streets.exit_number(&self.passed()[decision.first].street);
        Some(number).filter(|number| !number.is_empty() && !matches!(decision.kind, Kind::Depart | Kind::OnRamp))
    }
}
