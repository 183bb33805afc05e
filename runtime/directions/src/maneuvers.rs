//! The few places on a leg where a traveller must be told something, as data.

use crate::{
    angles::{bearing, reversed, side_of},
    decision::{Decision, Kind},
    guide::Guide,
    markings::Lane,
    street::Street,
    trace::Trace,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_engine::{
    Coordinate, Leg,
    geometry::Plane,
    itinerary::street_of,
    turn::{Hand, Turn},
};

/// A manoeuvre is named for the longest street that begins within so many metres of it.
const NAMING_METERS: f64 = 40.0;
pub const NOTES: [&str; 6] = ["ferry", "steps", "toll", "tunnel", "unpaved", "push"];

/// What to do at one place of a leg, and the way from there to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Maneuver<'r> {
    /// `depart`, `turn`, `end of road`, `fork`, `on ramp`, `off ramp`, `merge`, `roundabout`, `exit roundabout`, `ferry`, or
    /// `notification` where a toll begins or a bike must be pushed. Any other kind can be worded as a turn.
    pub kind: &'static str,
    /// `straight`, `uturn`, or `left` or `right`, alone or after `slight` or `sharp`. A departure has none.
    pub modifier: Option<&'static str>,
    /// Which exit of a roundabout, from 1. `None` if the leg ends in it.
    pub exit: Option<u32>,
    /// The number that a motorway's exit has on its signs.
    pub exit_number: Option<&'r str>,
    /// A large roundabout's own name.
    pub roundabout_name: Option<&'r str>,
    /// The lanes before it, from left to right. Empty if the map has no arrows for them.
    pub lanes: Vec<Lane>,
    /// The name of the street to take.
    pub name: Option<&'r str>,
    /// That street's class, such as `footway`.
    pub road_class: &'r str,
    /// That street's road numbers.
    pub number: Option<&'r str>,
    /// What is signposted.
    pub towards: Option<&'r str>,
    /// Which of `ferry`, `steps`, `toll`, `tunnel`, `unpaved` and `push` lie on the way. A tunnel counts only if it is most of the way.
    pub notes: Vec<&'static str>,
    /// Where the manoeuvre is made.
    pub point: Coordinate,
    /// In degrees clockwise from north, as one leaves that point.
    pub bearing: f64,
    /// The positions of the leg's steps that it leads along.
    pub steps: Range<usize>,
    /// The length of those steps.
    pub meters: f64,
    /// The cost of those steps.
    pub cost: f64,
    pub(super) how: How,
}

/// The manoeuvre in the typed form that its wording needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct How {
    pub kind: Kind,
    pub turn: Turn,
    pub is_link: bool,
    pub is_square: bool,
}

impl<'r> Guide<'r> {
    /// The street that some passed streets are named for.
    fn main_street(&self, streets: Range<usize>) -> Street<'r> {
        let street = |at: usize| &self.passed()[at].street;
        let run = |start: usize| {
            let end = (start..streets.end).find(|&at| !street(at).has_title_of(street(start))).unwrap_or(streets.end);
            self.course.length(start..end)
        };
        let near = streets.clone().take_while(|&at| self.course.length(streets.start..at) < NAMING_METERS);
        let longest = near.filter(|&at| street(at).has_title()).max_by(|&one, &other| run(one).total_cmp(&run(other)));
        self.passed()[longest.unwrap_or(streets.start)].street
    }

    /// A decision with the way from it to the passed street at `end`.
    pub fn maneuver(&self, trace: &Trace<'r>, decision: &Decision<'r>, end: usize) -> Maneuver<'r> {
        let Decision { turn, exit, first, onto, circle, .. } = *decision;
        let kind = if decision.kind == Kind::NewName { Kind::Turn } else { decision.kind };
        let steps = self.steps(trace, first..end);
        let along = &trace.steps[steps.clone()];
        let meters: f64 = along.iter().map(|traced| traced.step.meters()).sum();
        let is_noted = |note: &&str| {
            let mut noted = along.iter().filter(|traced| trace.tags(traced).iter().skip(1).any(|tag| tag == note));
            match *note {
                "tunnel" => 2.0 * noted.map(|traced| traced.step.meters()).sum::<f64>() > meters,
                _ => noted.next().is_some(),
            }
        };
        let street = self.main_street(onto..end);
        let text = |text: &'r str| Some(text).filter(|text| !text.is_empty());
        Maneuver {
            kind: kind.name(),
            modifier: (kind != Kind::Depart).then(|| turn.name()),
            exit,
            exit_number: self.exit_number(decision),
            roundabout_name: circle.name(),
            lanes: self.passed()[first..=onto]
                .iter()
                .map(|passed| &passed.lanes)
                .find(|lanes| !lanes.is_empty())
                .cloned()
                .unwrap_or_default(),
            name: text(street.title()),
            road_class: street.class(),
            number: text(street.number()),
            towards: self.towards(decision, end),
            notes: NOTES.into_iter().filter(is_noted).collect(),
            point: Coordinate::from(trace.points[trace.steps[self.passed()[first].step].points.start]),
            bearing: self.passed()[if kind == Kind::Depart { onto } else { first }].departure,
            meters,
            cost: along.iter().map(|traced| traced.step.cost()).sum(),
            steps,
            how: How { kind, turn, is_link: street.is_link(), is_square: street.is_square() },
        }
    }

    /// A mere change of name is told only at a corner, or where a toll begins.
    fn told(&self, decision: &Decision<'r>) -> Option<Decision<'r>> {
        let is_restricted = |at: usize| self.passed()[at].street.is_toll() || self.passed()[at].street.is_pushed();
        match decision.kind {
            Kind::NewName if !decision.turn.is_ahead() => Some(*decision),
            Kind::NewName if is_restricted(decision.onto) && !is_restricted(decision.first - 1) => {
                Some(Decision { kind: Kind::Notification, turn: Turn::Straight, ..*decision })
            }
            Kind::NewName => None,
            _ => Some(*decision),
        }
    }
}

pub fn maneuvers_of_trace<'r>(trace: &Trace<'r>) -> Vec<Maneuver<'r>> {
    let Some(guide) = Guide::of(trace) else { return Vec::new() };
    let told = Vec::from_iter(guide.decisions.iter().filter_map(|decision| guide.told(decision)));
    let ends = told.iter().skip(1).map(|next| next.first).chain([guide.passed().len()]);
    told.iter().zip(ends).map(|(decision, end)| guide.maneuver(trace, decision, end)).collect()
}

/// On which side of its last street a leg ends. `None` if it ends on that street, or follows none.
pub fn side(trace: &Trace<'_>) -> Option<Hand> {
    let last = trace.steps.iter().rfind(|traced| street_of(&traced.step).is_some() && traced.points.len() > 1)?;
    let line = &trace.points[last.points.clone()];
    side_of(*line.last()?, reversed(bearing(Plane::at(line[0]), line.iter().rev().copied())?), *trace.points.last()?)
}

/// The manoeuvres of a walk, a bike ride or a drive, in order. Together they cover the leg's steps. A leg that follows
/// no street has none.
pub fn maneuvers<'r>(leg: &Leg<'r>) -> Vec<Maneuver<'r>> {
    maneuvers_of_trace(&Trace::of(leg))
}
