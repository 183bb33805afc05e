//! The few places on a leg where a traveller must be told something, as data.

use super::{
    decisions::{Decision, Passed, decide, streets_passed},
    junction::{Kind, Streets},
    trace::Trace,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_engine::{Coordinate, Leg, turn::Turn};
use wayword_formats::TextId;

/// A way without a name goes by that of a street which it leads to within this.
const NAMELESS_METERS: f64 = 40.0;
const NOTES: [&str; 6] = ["ferry", "steps", "toll", "tunnel", "unpaved", "push"];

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
    /// The name of the street to take.
    pub name: Option<&'r str>,
    /// That street's class, such as `footway`.
    pub road_class: &'r str,
    /// That street's road numbers.
    pub number: Option<&'r str>,
    /// What is signposted.
    pub towards: Option<&'r str>,
    /// Which of `ferry`, `steps`, `toll`, `tunnel`, `unpaved` and `push` lie on the way.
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

/// The manoeuvre in the typed form that `words` needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct How {
    pub kind: Kind,
    pub turn: Turn,
    pub is_link: bool,
    pub is_square: bool,
}

/// `ahead` runs from the street that the manoeuvre names up to the next manoeuvre.
fn describe<'r>(
    trace: &Trace<'r>,
    decision: Decision,
    steps: Range<usize>,
    first: &Passed<'r>,
    ahead: &[Passed<'r>],
) -> Maneuver<'r> {
    let along = &trace.steps[steps.clone()];
    let texts = &trace.view.map.texts;
    let text = |id: TextId| Some(texts.at(id)).filter(|text| !text.is_empty());
    let is_near = |next: &&Passed<'_>| next.meters_before - ahead[0].meters_before < NAMELESS_METERS;
    let named = ahead.iter().take_while(is_near).find(|next| !next.street.name.is_empty());
    let street = named.unwrap_or(&ahead[0]).street;
    let signposted =
        |next: &Passed<'_>| text(next.street.sign?.towards[usize::from(next.street.directed.is_reversed())]);
    let has_tag = |note: &&str| along.iter().any(|step| trace.tags(step).iter().skip(1).any(|tag| tag == note));
    let Decision { kind, turn, exit, .. } = decision;
    Maneuver {
        kind: kind.name(),
        modifier: (kind != Kind::Depart).then(|| turn.name()),
        exit,
        name: Some(street.name).filter(|name| !name.is_empty()),
        road_class: street.class,
        number: street.sign.and_then(|sign| text(sign.number)),
        towards: signposted(&ahead[0])
            .or_else(|| ahead.iter().take_while(|next| next.street.is_link()).find_map(signposted)),
        notes: NOTES.into_iter().filter(has_tag).collect(),
        point: Coordinate::from(trace.points[trace.steps[first.step].points.start]),
        bearing: if kind == Kind::Depart { &ahead[0] } else { first }.headings[0].degrees(),
        meters: along.iter().map(|traced| traced.step.meters()).sum(),
        cost: along.iter().map(|traced| traced.step.cost()).sum(),
        steps,
        how: How { kind, turn, is_link: street.is_link(), is_square: street.is_square() },
    }
}

pub fn maneuvers_of_trace<'r>(trace: &Trace<'r>) -> Vec<Maneuver<'r>> {
    let view = trace.view;
    let mut streets = Streets::new(view);
    let passed = streets_passed(trace, &streets);
    let Some(start) = passed.first() else { return Vec::new() };
    let layer = view.graph.layer(view.graph.edge(start.edge).head);
    let decisions = decide(&passed, &mut streets, layer);
    let maneuver = |(number, &decision): (usize, &Decision)| {
        let end = decisions.get(number + 1).map_or(passed.len(), |next| next.first);
        let first = &passed[decision.first];
        let steps =
            if number == 0 { 0 } else { first.step }..passed.get(end).map_or(trace.steps.len(), |next| next.step);
        describe(trace, decision, steps, first, &passed[decision.onto..end])
    };
    decisions.iter().enumerate().map(maneuver).collect()
}

/// The manoeuvres of a walk, a bike ride or a drive, in order. Together they cover the leg's steps. A leg that follows
/// no street has none.
pub fn maneuvers<'r>(leg: &Leg<'r>) -> Vec<Maneuver<'r>> {
    maneuvers_of_trace(&Trace::of(leg))
}
